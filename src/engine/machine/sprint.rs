//! The hot loop: machine-word arithmetic, jumps, existing array elements, and calls.
//!
//! It cannot fail. At anything else it stops with that instruction not begun, for `step` to run.

use super::stack::Scope;
use super::{Machine, Position, State, code_of};
use crate::engine::bytecode::{FunctionId, Op, Operands, Slot, Test};
use crate::number::{Number, Operator};
use crate::syntax::{Register, Relation};

/// Out of line, so that the loop's registers serve the integer case.
#[inline(never)]
fn apply_inline<const OPERATOR: u8>(
    slots: &mut [Number],
    Operands { into, left, right }: &Operands,
    scale: u32,
) -> bool {
    Number::apply_inline(
        Operator::ALL[OPERATOR as usize],
        slots,
        [into.index(), left.index(), right.index()],
        scale,
    )
}

#[inline(always)]
fn arithmetic<const OPERATOR: u8>(
    slots: &mut [Number],
    operands: &Operands,
    scale: u32,
    on_integers: impl Fn(i64, i64) -> Option<i64>,
) -> bool {
    if let (Some(left), Some(right)) =
        (slots[operands.left.index()].as_int(), slots[operands.right.index()].as_int())
        && let Some(result) = on_integers(left, right)
    {
        slots[operands.into.index()].set_int(result);
        return true;
    }
    apply_inline::<OPERATOR>(slots, operands, scale)
}

#[inline(never)]
fn compare_inline(left: &Number, right: &Number) -> Option<std::cmp::Ordering> {
    left.compare_inline(right)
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
        _ => compare_inline(left, right).map(|ordering| relation.holds(ordering)),
    }
}

#[inline(always)]
fn subscript(index: &Number) -> Option<usize> {
    usize::try_from(index.as_int()?).ok().filter(|&index| index <= crate::engine::Array::MAX_INDEX)
}

impl Machine {
    /// Runs until `fuel`, counted roughly in instructions, is spent, or the loop meets a hard case.
    pub(super) fn sprint(&mut self, mut fuel: i64, max_depth: usize) -> i64 {
        let (program, block) = (&*self.program, &*self.block);
        let State { slots, temporaries, arrays, registers, stack, position, loaded_bases, .. } =
            &mut self.state;
        let slots = &mut slots[..];
        let mut code = code_of(program, block, position.function);
        let mut ops = &code.ops[..];
        let mut address = position.address as usize;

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
                let Test { left, right, target } = $test;
                match holds(slots, left, right, $relation, $on_integers) {
                    Some(true) => jump!(target),
                    Some(false) => true,
                    None => false,
                }
            }};
        }
        macro_rules! arithmetic {
            ($operator:ident, $operands:expr, $on_integers:expr) => {
                arithmetic::<{ Operator::$operator as u8 }>(
                    slots,
                    $operands,
                    registers.scale,
                    $on_integers,
                )
            };
        }
        macro_rules! switch_to {
            ($code:expr, $position:expr) => {{
                (code, *position) = ($code, $position);
                (ops, address) = (&code.ops[..], position.address as usize);
                fuel -= ops.len() as i64;
                if fuel <= 0 || loaded_bases[position.function.index()] != position.base {
                    break;
                }
                continue;
            }};
        }

        while let Some(op) = ops.get(address) {
            let is_done = match *op {
                Op::Move { into, from } => {
                    let value = slots[from.index()].value();
                    slots[into.index()].assign(value);
                    true
                }
                Op::Add(ref operands) => arithmetic!(Add, operands, i64::checked_add),
                Op::Subtract(ref operands) => arithmetic!(Subtract, operands, i64::checked_sub),
                Op::Multiply(ref operands) => arithmetic!(Multiply, operands, i64::checked_mul),
                Op::Divide(ref operands) => arithmetic!(Divide, operands, |a, b| (registers.scale
                    == 0)
                    .then(|| a.checked_div(b))?),
                Op::Remainder(ref operands) => {
                    arithmetic!(Remainder, operands, |a, b| (registers.scale == 0)
                        .then(|| a.checked_rem(b))?)
                }
                Op::Power(ref operands) => {
                    arithmetic!(Power, operands, |a, b| a.checked_pow(b.try_into().ok()?))
                }
                Op::Compare(relation, Operands { into, left, right }) => {
                    let truth =
                        holds(slots, left, right, relation, |a, b| relation.holds(a.cmp(b)));
                    truth.map(|truth| slots[into.index()].set_int(truth.into())).is_some()
                }
                Op::Negate { into, from } => arithmetic!(
                    Subtract,
                    &Operands { into, left: Slot::ZERO, right: from },
                    i64::checked_sub
                ),
                Op::Jump(target) => jump!(target),
                Op::JumpIfLess(test) => branch!(test, Relation::Less, i64::lt),
                Op::JumpIfLessOrEqual(test) => branch!(test, Relation::LessOrEqual, i64::le),
                Op::JumpIfEqual(test) => branch!(test, Relation::Equal, i64::eq),
                Op::JumpIfNotEqual(test) => branch!(test, Relation::NotEqual, i64::ne),
                Op::LoadElement { into, array, index } => {
                    let Some(index) = subscript(&slots[index.index()]) else { break };
                    slots[into.index()]
                        .assign(arrays.named(array).get(index).map_or(Number::ZERO, Number::value));
                    true
                }
                Op::StoreElement { array, index, from } => {
                    let cell = subscript(&slots[index.index()])
                        .and_then(|index| arrays.named_mut(array).existing_cell(index));
                    cell.map(|cell| cell.assign(slots[from.index()].value())).is_some()
                }
                Op::LoadRegister { into, register } => {
                    slots[into.index()].set_int(registers.get(register));
                    true
                }
                Op::StoreRegister { register: Register::Scale, from } => {
                    let scale =
                        slots[from.index()].as_int().and_then(|scale| u16::try_from(scale).ok());
                    scale.map(|scale| registers.scale = scale.into()).is_some()
                }
                Op::Call(index) => {
                    let site = &code.calls[index as usize];
                    let Some(callee) = program.defined(site.function).map(|defined| &defined.code)
                    else {
                        break;
                    };
                    let fits = site.signature.packed == callee.signature.packed
                        && site.signature.packed != 0;
                    if !fits || stack.frames.len() >= max_depth || !stack.has_room(site, callee) {
                        break;
                    }
                    stack.enter(
                        Scope { slots, temporaries, arrays },
                        site,
                        callee,
                        Position { address: address as u32 + 1, ..*position },
                    );
                    switch_to!(
                        callee,
                        Position { function: site.function, address: 0, base: registers.ibase }
                    )
                }
                Op::Return(from) => {
                    let value = slots[from.index()].value();
                    let Some(frame) = stack.leave(Scope { slots, temporaries, arrays }, code)
                    else {
                        break;
                    };
                    slots[frame.result.index()].assign(value);
                    let function = frame.resume_at.function;
                    let base = if function == FunctionId::BLOCK {
                        registers.ibase
                    } else {
                        frame.resume_at.base
                    };
                    switch_to!(
                        code_of(program, block, function),
                        Position { base, ..frame.resume_at }
                    )
                }
                _ => false,
            };
            if !is_done {
                break;
            }
            address += 1;
        }
        position.address = address as u32;
        fuel
    }
}
