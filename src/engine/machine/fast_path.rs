//! The hot loop: machine-word arithmetic, jumps, existing array elements, and calls.
//!
//! It cannot fail. At anything else it stops with that instruction not begun, for `step` to run.

use super::probe::{Probes, Site, may_cut};
use super::stack::{Arrays, Frame, Stack};
use super::{Machine, Position, State, code_of};
use crate::engine::array::{Array, StoredElement};
use crate::engine::bytecode::{Code, FunctionId, Op, Operands, Slot, Test};
use crate::engine::program::Program;
use crate::number::{Limits, Number, Operator};
use crate::syntax::{Register, Relation};

// These are out of line, each with its own operator, so that the loop's registers serve integers.
// The first needs few registers itself, and ends in a jump to one of the others.

#[inline(never)]
fn apply<const OPERATOR: u8>(
    slots: &mut [Number],
    operands: &Operands,
    scale: u32,
    limits: &Limits,
) -> bool {
    let (operator, indexes @ [_, left, right]) =
        (Operator::ALL[OPERATOR as usize], operands.indexes());
    if Number::apply_at_one_scale(operator, slots, indexes, scale).is_some() {
        true
    } else if slots[left].is_inline() && slots[right].is_inline() {
        apply_inline::<OPERATOR>(slots, operands, scale, limits)
    } else {
        apply_medium::<OPERATOR>(slots, operands, scale, limits)
    }
}

#[inline(never)]
fn apply_inline<const OPERATOR: u8>(
    slots: &mut [Number],
    operands: &Operands,
    scale: u32,
    limits: &Limits,
) -> bool {
    let operator = Operator::ALL[OPERATOR as usize];
    Number::apply_inline(operator, slots, operands.indexes(), scale).is_some()
        || apply_medium::<OPERATOR>(slots, operands, scale, limits)
}

#[inline(never)]
fn apply_medium<const OPERATOR: u8>(
    slots: &mut [Number],
    operands: &Operands,
    scale: u32,
    limits: &Limits,
) -> bool {
    let operator = Operator::ALL[OPERATOR as usize];
    Number::apply_medium(operator, slots, operands.indexes(), scale, limits).is_some()
}

/// Runs `op` on an element where it lies, as a copy takes about as long as a sum.
#[inline(never)]
fn apply_to_element(
    slots: &mut [Number],
    op: &Op,
    element: &Number,
    scale: u32,
    limits: &Limits,
) -> bool {
    macro_rules! apply {
        ($operator:ident, $operands:expr) => {{
            let indexes = [$operands.into.index(), $operands.left.index()];
            Number::apply_medium_with(Operator::$operator, slots, indexes, element, scale, limits)
                .is_some()
        }};
    }
    match op {
        Op::Add(operands) => apply!(Add, operands),
        Op::Subtract(operands) => apply!(Subtract, operands),
        Op::Multiply(operands) => apply!(Multiply, operands),
        _ => false,
    }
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

/// What calls and returns need. Both give `None`, having done nothing, for a hard case.
struct CallContext<'a> {
    program: &'a Program,
    block: &'a Code,
    code: &'a Code,
    position: &'a mut Position,
    stack: &'a mut Stack,
    arrays: &'a mut Arrays,
    loaded_bases: &'a [u8],
    ibase: u8,
}

impl<'a> CallContext<'a> {
    /// The function's code, if its constants are loaded in the present base.
    #[inline(always)]
    fn ready_code(&self, function: FunctionId) -> Option<&'a Code> {
        // A recursion need not wait for the look-ups.
        if function == self.position.function && self.position.base == self.ibase {
            return Some(self.code);
        }
        if self.loaded_bases[function.index()] != self.ibase {
            return None;
        }
        match function {
            FunctionId::BLOCK => Some(self.block),
            _ => Some(&self.program.defined(function)?.code),
        }
    }

    #[inline(always)]
    fn call(&mut self, slots: &mut [Number], site: u32, address: usize) -> Option<()> {
        let site = &self.code.calls[site as usize];
        let callee = self.ready_code(site.function)?;
        let fits = site.signature.packed == callee.signature.packed && site.signature.packed != 0;
        if !fits || !self.stack.has_room(site, callee) {
            return None;
        }
        let resume_at = Position {
            address: address as u32 + 1,
            ..*self.position
        };
        self.code = callee;
        (self.position.function, self.position.base) = (site.function, self.ibase);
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
        if resume_at.base != self.ibase {
            return None;
        }
        let caller = self.ready_code(resume_at.function)?;
        let callee = std::mem::replace(&mut self.code, caller);
        self.position.function = resume_at.function;
        // The value is held aside, as its slot may be one that the return restores.
        if let Some(integer) = slots[from.index()].as_int() {
            self.stack.leave(slots, self.arrays, callee);
            slots[result.index()].set_int(integer);
        } else {
            let value = slots[from.index()].value();
            self.stack.leave(slots, self.arrays, callee);
            slots[result.index()].assign(value);
        }
        self.position.base = resume_at.base;
        Some(resume_at.address as usize)
    }
}

impl Machine {
    /// Runs until `fuel`, counted roughly in instructions, is spent, or the loop meets a hard case.
    /// Returns the fuel left, or `None` at the end of the block.
    ///
    /// `probes` count only if `IS_PROBED`, so the loop of a plain run has no trace of them.
    #[inline(never)]
    pub(super) fn run_fast_path<const IS_PROBED: bool>(
        &mut self,
        mut fuel: i64,
        limits: &Limits,
        probes: &mut Probes,
    ) -> Option<i64> {
        let (program, block) = (&*self.program, &*self.block);
        let State {
            slots,
            arrays,
            registers,
            stack,
            position,
            loaded_bases,
            clock,
            ..
        } = &mut self.state;
        // The clock runs on fuel, so that keeping it costs the loop nothing.
        let clock_at_empty = *clock + fuel as u64;
        let (traps, stops_at_cuts) = (probes.traps, probes.stops_at_cuts);
        let (slots, code) = (&mut slots[..], code_of(program, block, position.function));
        let mut address = position.address as usize;
        let mut calls = CallContext {
            program,
            block,
            code,
            position,
            stack,
            arrays,
            loaded_bases,
            ibase: registers.ibase,
        };

        macro_rules! current_ops {
            () => {
                match traps.get(calls.position.function.index()) {
                    Some(trapped) if IS_PROBED && !trapped.is_empty() => &trapped[..],
                    _ => &calls.code.ops[..],
                }
            };
        }
        let mut ops = current_ops!();
        let Some(mut op) = ops.get(address) else {
            return Some(fuel);
        };
        macro_rules! next {
            () => {{
                let Some(next) = ops.get(address) else { break };
                op = next;
                continue;
            }};
        }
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
                next!()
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
                    || apply::<{ Operator::$operator as u8 }>(
                        slots,
                        $operands,
                        registers.scale,
                        limits,
                    )
            };
        }
        loop {
            let is_done = match *op {
                Op::Move { into, from } => slots
                    .get_disjoint_mut([into.index(), from.index()])
                    .map(|[into, from]| into.copy_from(from))
                    .is_ok(),
                Op::Add(ref operands) => arithmetic!(Add, operands, i64::checked_add),
                Op::Subtract(ref operands) => arithmetic!(Subtract, operands, i64::checked_sub),
                Op::Multiply(_) | Op::Divide(_) | Op::Remainder(_) | Op::Power(_)
                    if IS_PROBED && stops_at_cuts && may_cut(op, slots, registers.scale) =>
                {
                    false
                }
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
                Op::LoadElement {
                    into,
                    array,
                    index,
                    is_next_operand,
                } => {
                    let Some(index) = subscript(&slots[index.index()]) else {
                        break;
                    };
                    match calls.arrays.named(array).element(index) {
                        StoredElement::Integer(integer) => slots[into.index()].set_int(integer),
                        // A probe may have to stop between the two instructions.
                        StoredElement::Number(element)
                            if !IS_PROBED
                                && is_next_operand
                                && !element.is_inline()
                                && apply_to_element(
                                    slots,
                                    &ops[address + 1],
                                    element,
                                    registers.scale,
                                    limits,
                                ) =>
                        {
                            address += 1
                        }
                        StoredElement::Number(element) => slots[into.index()].copy_from(element),
                    }
                    true
                }
                Op::StoreElement {
                    array,
                    index,
                    from,
                    is_last_use,
                } => {
                    let Some(index) = subscript(&slots[index.index()]) else {
                        break;
                    };
                    calls
                        .arrays
                        .named_mut(array)
                        .overwrite(index, &mut slots[from.index()], is_last_use && !IS_PROBED)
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
                        (ops, address) = (current_ops!(), 0);
                        // A call is charged as if all of its code ran once.
                        fuel -= ops.len() as i64;
                        if fuel <= 0 {
                            break;
                        }
                        next!()
                    }
                    None => false,
                },
                Op::Return(from) => match calls.return_value(slots, from) {
                    Some(resumed) => {
                        (ops, address) = (current_ops!(), resumed);
                        next!()
                    }
                    None => false,
                },
                Op::Trap(trap) if IS_PROBED => {
                    let site = Site {
                        program,
                        code: calls.code,
                        function: calls.position.function,
                        address: address as u32,
                        slots,
                        arrays: calls.arrays,
                        registers,
                        stack: calls.stack,
                        clock: clock_at_empty.wrapping_sub(fuel as u64),
                    };
                    if probes.passes(trap, &site) {
                        op = &calls.code.ops[address];
                        continue;
                    }
                    false
                }
                Op::Builtin { .. }
                | Op::StoreRegister { .. }
                | Op::CheckConstant(_)
                | Op::Print { .. }
                | Op::Echo { .. }
                | Op::Text(_)
                | Op::Read { .. }
                | Op::Trap(_)
                | Op::End
                | Op::Halt => false,
            };
            if !is_done {
                break;
            }
            address += 1;
            next!()
        }
        calls.position.address = address as u32;
        *clock = clock_at_empty.wrapping_sub(fuel as u64);
        // Tested here, as a second way out of the loop would add to every instruction's dispatch.
        let is_at_end = if IS_PROBED {
            matches!(op, Op::End)
        } else {
            fuel > 0 && matches!(ops.get(address), Some(Op::End))
        };
        (!is_at_end).then_some(fuel)
    }
}
