//! The hot loop: machine-word arithmetic, jumps, existing array elements, and calls.
//!
//! It cannot fail. At anything else it stops with that instruction not begun, for `step` to run.

use super::stack::{Arrays, Frame, Stack};
use super::{Machine, Position, State, code_of};
use crate::engine::Array;
use crate::engine::bytecode::{Code, Op, Operands, Slot, Test};
use crate::engine::program::Program;
use crate::number::{Limits, Number, Operator};
use crate::syntax::{Register, Relation};

// These are out of line, each with its own operator, so that the loop's registers serve integers.

#[inline(never)]
fn apply_inline<const OPERATOR: u8>(slots: &mut [Number], operands: &Operands, scale: u32) -> bool {
    Number::apply_inline(
        Operator::ALL[OPERATOR as usize],
        slots,
        operands.indexes(),
        scale,
    )
    .is_some()
}

#[inline(never)]
fn apply_medium<const OPERATOR: u8>(
    slots: &mut [Number],
    operands: &Operands,
    scale: u32,
    limits: &Limits,
) -> bool {
    Number::apply_medium(
        Operator::ALL[OPERATOR as usize],
        slots,
        operands.indexes(),
        scale,
        limits,
    )
    .is_some()
}

#[inline(always)]
fn on_integers(
    slots: &mut [Number],
    operands: &Operands,
    apply: impl Fn(i64, i64) -> Option<i64>,
) -> Option<()> {
    let result = apply(
        slots[operands.left.index()].as_int()?,
        slots[operands.right.index()].as_int()?,
    )?;
    slots[operands.into.index()].set_int(result);
    Some(())
}

#[inline(never)]
fn compare_quickly(left: &Number, right: &Number) -> Option<std::cmp::Ordering> {
    left.compare_quickly(right)
}

#[inline(always)]
fn holds(
    slots: &[Number],
    left: Slot,
    right: Slot,
    relation: Relation,
    on_integers: impl Fn(&i64, &i64) -> bool,
) -> Option<bool> {
    let (left, right) = (&slots[left.index()], &slots[right.index()]);
    match (left.as_int(), right.as_int()) {
        (Some(left), Some(right)) => Some(on_integers(&left, &right)),
        _ => compare_quickly(left, right).map(|ordering| relation.holds(ordering)),
    }
}

#[inline(always)]
fn subscript(index: &Number) -> Option<usize> {
    usize::try_from(index.as_int()?)
        .ok()
        .filter(|&index| index <= Array::MAX_INDEX)
}

#[inline(always)]
fn may_cut(op: &Op, slots: &[Number], scale: u32) -> bool {
    let values = |operands: &Operands| {
        (
            &slots[operands.left.index()],
            &slots[operands.right.index()],
        )
    };
    match op {
        Op::Multiply(operands) => {
            let (left, right) = values(operands);
            !left.has_exact_product(right, scale)
        }
        Op::Divide(operands) => {
            let (left, right) = values(operands);
            left.as_int()
                .zip(right.as_int())
                .and_then(|(left, right)| left.checked_rem(right))
                != Some(0)
        }
        Op::Remainder(_) => scale > 0,
        Op::Power(operands) => {
            let (left, right) = values(operands);
            left.scale() > 0 || right.as_int().is_none_or(|count| count < 0)
        }
        _ => false,
    }
}

/// What calls and returns need. Both give `None`, having done nothing, for a hard case.
struct Calls<'a> {
    program: &'a Program,
    block: &'a Code,
    code: &'a Code,
    position: &'a mut Position,
    stack: &'a mut Stack,
    arrays: &'a mut Arrays,
    loaded_bases: &'a [u8],
    ibase: u8,
}

impl Calls<'_> {
    #[inline(always)]
    fn call(&mut self, slots: &mut [Number], site: u32, address: usize) -> Option<()> {
        let site = &self.code.calls[site as usize];
        let callee = &self.program.defined(site.function)?.code;
        let fits = site.signature.packed == callee.signature.packed && site.signature.packed != 0;
        if !fits
            || self.loaded_bases[site.function.index()] != self.ibase
            || !self.stack.has_room(site, callee)
        {
            return None;
        }
        let resume_at = Position {
            address: address as u32 + 1,
            ..*self.position
        };
        (self.code, *self.position) = (
            callee,
            Position {
                function: site.function,
                address: 0,
                base: self.ibase,
            },
        );
        self.stack
            .enter(slots, self.arrays, site, callee, resume_at);
        Some(())
    }

    /// Gives the address to go on from.
    #[inline(always)]
    fn return_value(&mut self, slots: &mut [Number], from: Slot) -> Option<usize> {
        let Frame {
            resume_at, result, ..
        } = *self.stack.frames.last()?;
        if resume_at.base != self.ibase
            || self.loaded_bases[resume_at.function.index()] != self.ibase
        {
            return None;
        }
        let callee = std::mem::replace(
            &mut self.code,
            code_of(self.program, self.block, resume_at.function),
        );
        self.position.function = resume_at.function;
        // The value is held aside, as its slot may be one that the return restores.
        if let Some(integer) = slots[from.index()].as_int() {
            self.stack.leave(slots, self.arrays, callee);
            slots[result.index()].set_int(integer);
        } else {
            let value = slots[from.index()].value();
            self.stack.leave(slots, self.arrays, callee);
            slots[result.index()] = value;
        }
        self.position.base = resume_at.base;
        Some(resume_at.address as usize)
    }
}

impl Machine {
    /// Runs until `fuel`, counted roughly in instructions, is spent, or the loop meets a hard case.
    /// Returns the fuel left, or `None` at the end of the block. With `STOPS_AT_CUTS`, arithmetic
    /// that may lose digits is a hard case.
    #[inline(never)]
    pub(super) fn run_fast_path<const STOPS_AT_CUTS: bool>(
        &mut self,
        mut fuel: i64,
        limits: &Limits,
    ) -> Option<i64> {
        let (program, block) = (&*self.program, &*self.block);
        let State {
            slots,
            arrays,
            registers,
            stack,
            position,
            loaded_bases,
            ..
        } = &mut self.state;
        let (slots, code) = (&mut slots[..], code_of(program, block, position.function));
        let (mut ops, mut address) = (&code.ops[..], position.address as usize);
        let mut calls = Calls {
            program,
            block,
            code,
            position,
            stack,
            arrays,
            loaded_bases,
            ibase: registers.ibase,
        };

        macro_rules! jump {
            ($target:expr) => {{
                let from = std::mem::replace(&mut address, $target as usize);
                // A loop's turn is charged at its jump back, by its length.
                if address <= from {
                    fuel -= (from - address + 1) as i64;
                    if fuel <= 0 {
                        break;
                    }
                }
                continue;
            }};
        }
        macro_rules! branch {
            ($test:expr, $relation:expr, $on_integers:expr) => {{
                let Test {
                    left,
                    right,
                    target,
                } = $test;
                match holds(slots, left, right, $relation, $on_integers) {
                    Some(true) => jump!(target),
                    Some(false) => true,
                    None => false,
                }
            }};
        }
        macro_rules! arithmetic {
            ($operator:ident, $operands:expr, $on_integers:expr) => {
                on_integers(slots, $operands, $on_integers).is_some()
                    || apply_inline::<{ Operator::$operator as u8 }>(
                        slots,
                        $operands,
                        registers.scale,
                    )
                    || apply_medium::<{ Operator::$operator as u8 }>(
                        slots,
                        $operands,
                        registers.scale,
                        limits,
                    )
            };
        }
        while let Some(op) = ops.get(address) {
            if STOPS_AT_CUTS && may_cut(op, slots, registers.scale) {
                break;
            }
            let is_done = match *op {
                Op::Move { into, from } => slots
                    .get_disjoint_mut([into.index(), from.index()])
                    .map(|[into, from]| into.copy_from(from))
                    .is_ok(),
                Op::Add(ref operands) => arithmetic!(Add, operands, i64::checked_add),
                Op::Subtract(ref operands) => arithmetic!(Subtract, operands, i64::checked_sub),
                Op::Multiply(ref operands) => arithmetic!(Multiply, operands, i64::checked_mul),
                Op::Divide(ref operands) => {
                    arithmetic!(Divide, operands, |a, b| (registers.scale == 0)
                        .then(|| a.checked_div(b))?)
                }
                Op::Remainder(ref operands) => {
                    arithmetic!(Remainder, operands, |a, b| (registers.scale == 0)
                        .then(|| a.checked_rem(b))?)
                }
                Op::Power(ref operands) => {
                    arithmetic!(Power, operands, |a, b| a.checked_pow(b.try_into().ok()?))
                }
                Op::Compare(relation, Operands { into, left, right }) => {
                    let truth = holds(slots, left, right, relation, |a, b| {
                        relation.holds(a.cmp(b))
                    });
                    truth
                        .map(|truth| slots[into.index()].set_int(truth.into()))
                        .is_some()
                }
                Op::Negate { into, from } => {
                    arithmetic!(
                        Subtract,
                        &Operands {
                            into,
                            left: Slot::ZERO,
                            right: from
                        },
                        i64::checked_sub
                    )
                }
                Op::Jump(target) => jump!(target),
                Op::JumpIfLess(test) => branch!(test, Relation::Less, i64::lt),
                Op::JumpIfLessOrEqual(test) => branch!(test, Relation::LessOrEqual, i64::le),
                Op::JumpIfEqual(test) => branch!(test, Relation::Equal, i64::eq),
                Op::JumpIfNotEqual(test) => branch!(test, Relation::NotEqual, i64::ne),
                Op::LoadElement { into, array, index } => {
                    let Some(index) = subscript(&slots[index.index()]) else {
                        break;
                    };
                    calls
                        .arrays
                        .named(array)
                        .load(index, &mut slots[into.index()]);
                    true
                }
                Op::StoreElement { array, index, from } => {
                    let Some(index) = subscript(&slots[index.index()]) else {
                        break;
                    };
                    calls
                        .arrays
                        .named_mut(array)
                        .overwrite(index, &slots[from.index()])
                        .is_some()
                }
                Op::LoadRegister { into, register } => {
                    slots[into.index()].set_int(registers.get(register));
                    true
                }
                Op::StoreRegister {
                    register: Register::Scale,
                    from,
                } => {
                    let scale = slots[from.index()]
                        .as_int()
                        .and_then(|scale| u16::try_from(scale).ok());
                    scale.map(|scale| registers.scale = scale.into()).is_some()
                }
                Op::Call(site) => match calls.call(slots, site, address) {
                    Some(()) => {
                        (ops, address) = (&calls.code.ops[..], 0);
                        // A call is charged as if all of its code ran once.
                        fuel -= ops.len() as i64;
                        if fuel <= 0 {
                            break;
                        }
                        continue;
                    }
                    None => false,
                },
                Op::Return(from) => match calls.return_value(slots, from) {
                    Some(resumed) => {
                        (ops, address) = (&calls.code.ops[..], resumed);
                        continue;
                    }
                    None => false,
                },
                Op::End => {
                    calls.position.address = address as u32;
                    return None;
                }
                Op::Builtin { .. }
                | Op::StoreRegister { .. }
                | Op::CheckConstant(_)
                | Op::Print { .. }
                | Op::Echo { .. }
                | Op::Text(_)
                | Op::Read { .. }
                | Op::Halt => false,
            };
            if !is_done {
                break;
            }
            address += 1;
        }
        calls.position.address = address as u32;
        Some(fuel)
    }
}
