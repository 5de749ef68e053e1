//! Looking at a machine without changing it.

use std::sync::Arc;

use super::{Machine, Registers};
use crate::engine::bytecode::{FunctionId, Op, Slot};
use crate::engine::library::Library;
use crate::engine::program::name_text;
use crate::engine::{Array, FunctionInfo};
use crate::number::{Number, Operator};
use crate::syntax::{Builtin, Register};

#[derive(Clone)]
pub enum Value {
    Scalar(Number),
    Array(Array),
}

impl Value {
    /// Whether nothing has been assigned since one was cloned from the other, or nothing new.
    pub fn same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => a.same_as(b),
            (Self::Array(a), Self::Array(b)) => a.is_clone_of(b),
            _ => false,
        }
    }
}

/// What the next instruction is about to do, as far as hints and the debugger care.
pub enum Operation<'a> {
    Arithmetic(Operator, &'a Number, &'a Number),
    Sqrt(&'a Number),
    /// With the source text of the value, if it is a constant.
    SetRegister(Register, &'a Number, Option<&'a [u8]>),
    Other,
}

impl Machine {
    pub fn registers(&self) -> Registers {
        self.state.registers
    }

    /// The count of calls in progress.
    pub fn depth(&self) -> usize {
        self.state.stack.frames.len()
    }

    pub fn has_library(&self) -> bool {
        self.program.library != Library::None
    }

    /// The variable's value, if it was ever assigned.
    pub fn variable(&self, name: &str) -> Option<&Number> {
        self.assigned(self.program.variable(name.as_bytes())?)
    }

    pub fn array(&self, name: &str) -> Option<&Array> {
        self.program
            .arrays
            .get(name.as_bytes())
            .map(|&array| self.state.arrays.named(array))
    }

    pub fn last(&self) -> Option<&Number> {
        self.assigned(Slot::LAST)
    }

    fn assigned(&self, slot: Slot) -> Option<&Number> {
        Some(&self.state.slots[slot.index()]).filter(|value| !value.is_unassigned())
    }

    /// Every variable and array that holds something, by name, as the running code sees them.
    pub fn values(&self) -> Vec<(&str, Value)> {
        let variables =
            self.program.variables.iter().filter_map(|(name, &slot)| {
                Some((name, Value::Scalar(self.assigned(slot)?.clone())))
            });
        let arrays = self
            .program
            .arrays
            .iter()
            .map(|(name, &array)| (name, self.state.arrays.named(array)));
        let arrays = arrays
            .filter(|(_, array)| !array.is_clone_of(&Array::default()))
            .map(|(name, array)| (name, Value::Array(array.clone())));
        let mut values: Vec<_> = variables
            .chain(arrays)
            .map(|(name, value)| (name_text(name), value))
            .collect();
        values.sort_by_key(|&(name, _)| name);
        values
    }

    pub fn functions(&self) -> Vec<Arc<FunctionInfo>> {
        self.program.function_list()
    }

    pub(in crate::engine) fn next_op(&self) -> Op {
        self.code(self.state.position.function)
            .ops
            .get(self.state.position.address as usize)
            .copied()
            .unwrap_or(Op::End)
    }

    pub fn is_at_read(&self) -> bool {
        matches!(self.next_op(), Op::Read { .. })
    }

    /// Whether both have the same variables, arrays and functions.
    pub fn holds_same_as(&self, other: &Self) -> bool {
        let (own, others) = (self.values(), other.values());
        own.len() == others.len()
            && own
                .iter()
                .zip(&others)
                .all(|(a, b)| a.0 == b.0 && a.1.same_as(&b.1))
            && self
                .program
                .user_functions()
                .map(Arc::as_ptr)
                .eq(other.program.user_functions().map(Arc::as_ptr))
    }

    /// The function that the next instruction calls.
    pub(in crate::engine) fn callee(&self) -> Option<FunctionId> {
        let Op::Call(index) = self.next_op() else {
            return None;
        };
        Some(self.code(self.state.position.function).calls[index as usize].function)
    }

    pub fn operation(&self) -> Operation<'_> {
        let value = |slot: Slot| &self.state.slots[slot.index()];
        match self.next_op() {
            Op::Builtin {
                builtin: Builtin::Sqrt,
                from,
                ..
            } => Operation::Sqrt(value(from)),
            Op::StoreRegister { register, from } => {
                let code = self.code(self.state.position.function);
                // A constant for `ibase` arrives through a temporary.
                let before = (self.state.position.address as usize)
                    .checked_sub(1)
                    .map(|address| code.ops[address]);
                let source = if let Some(Op::Move { into, from: moved }) = before
                    && into == from
                {
                    moved
                } else {
                    from
                };
                let constant = code
                    .constants
                    .iter()
                    .find(|constant| constant.slot == source);
                Operation::SetRegister(
                    register,
                    value(from),
                    constant.map(|constant| code.source.slice(constant.span)),
                )
            }
            op => op
                .as_arithmetic()
                .map_or(Operation::Other, |(operator, operands)| {
                    Operation::Arithmetic(operator, value(operands.left), value(operands.right))
                }),
        }
    }

    /// A variable that the next instruction reads, though it was never assigned. Adding to one, as
    /// in `total += x`, is how bc is written and does not count.
    pub fn unassigned_operand(&self) -> Option<&str> {
        let op = self.next_op();
        let read: &[Slot] = match op {
            Op::Move { from, .. }
            | Op::Negate { from, .. }
            | Op::Builtin { from, .. }
            | Op::Print { from, .. } => &[from],
            Op::StoreElement { from, .. } | Op::StoreRegister { from, .. } => &[from],
            Op::Compare(_, operands) => &[operands.left, operands.right],
            Op::Call(index) => {
                self.code(self.state.position.function).calls[index as usize].scalars()
            }
            _ => match op.as_arithmetic()? {
                (Operator::Add | Operator::Subtract, operands)
                    if operands.into == operands.left =>
                {
                    &[operands.right]
                }
                (_, operands) => &[operands.left, operands.right],
            },
        };
        let unassigned = read.iter().find(|&&slot| self.assigned(slot).is_none())?;
        self.program
            .variables
            .iter()
            .find(|(_, slot)| *slot == unassigned)
            .map(|(name, _)| name_text(name))
    }
}
