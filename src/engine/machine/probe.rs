//! Looking in on a run without slowing the rest of it. The prober gives copies of functions'
//! instructions in which some are [`Op::Trap`]s, and is asked at each of those whether to go on.

use std::cmp::Reverse;

use super::stack::{Arrays, Stack};
use super::{Machine, Registers};
use crate::engine::Defined;
use crate::engine::bytecode::{Address, ArrayName, Code, FunctionId, Op, Operands, Slot};
use crate::engine::program::Program;
use crate::number::Number;

/// A point in a run, the same however the run was made. The clock moves at each backward jump,
/// call and block. In between, a run only goes down its code or returns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    pub clock: u64,
    depth: Reverse<usize>,
    address: Address,
}

impl Moment {
    pub const END: Self = Self::at_clock(u64::MAX);

    /// Before every instruction that runs at this reading of the clock.
    pub const fn at_clock(clock: u64) -> Self {
        Self {
            clock,
            depth: Reverse(usize::MAX),
            address: 0,
        }
    }

    /// No instruction comes between this and the moment itself.
    pub fn successor(self) -> Self {
        Self {
            address: self.address + 1,
            ..self
        }
    }
}

/// A machine before an instruction.
pub struct Site<'a> {
    pub(super) program: &'a Program,
    pub code: &'a Code,
    pub function: FunctionId,
    pub address: Address,
    pub slots: &'a [Number],
    pub arrays: &'a Arrays,
    pub registers: &'a Registers,
    pub(super) stack: &'a Stack,
    pub(super) clock: u64,
}

pub trait TrapHandler {
    /// False stops the run before the instruction.
    fn passes(&mut self, trap: u32, site: &Site) -> bool;
}

#[derive(Default)]
pub struct Probes<'a> {
    /// By function. Empty for one without traps.
    pub(super) traps: &'a [Vec<Op>],
    handler: Option<&'a mut dyn TrapHandler>,
    /// Makes arithmetic that may lose digits a hard case.
    pub(super) stops_at_cuts: bool,
    pub has_stopped: bool,
}

impl<'a> Probes<'a> {
    pub fn new(traps: &'a [Vec<Op>], handler: &'a mut dyn TrapHandler) -> Self {
        Self {
            traps,
            handler: Some(handler),
            ..Self::default()
        }
    }

    pub(super) fn for_cuts() -> Self {
        Self {
            stops_at_cuts: true,
            ..Self::default()
        }
    }

    #[inline(always)]
    pub(super) fn passes(&mut self, trap: u32, site: &Site) -> bool {
        self.has_stopped = !self
            .handler
            .as_mut()
            .is_none_or(|handler| handler.passes(trap, site));
        !self.has_stopped
    }

    /// Springs any trap at the machine's next instruction, whose operands must be loaded.
    pub fn check(&mut self, machine: &Machine) {
        let site = machine.site();
        let trapped = self.traps.get(site.function.index());
        if let Some(&Op::Trap(trap)) = trapped.and_then(|ops| ops.get(site.address as usize)) {
            self.passes(trap, &site);
        }
    }
}

impl Site<'_> {
    #[inline]
    pub fn op(&self) -> Op {
        self.code.ops[self.address as usize]
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.frames.len()
    }

    #[inline]
    pub fn moment(&self) -> Moment {
        Moment {
            clock: self.clock,
            depth: Reverse(self.depth()),
            address: self.address,
        }
    }

    /// Whether the function is written in bc.
    #[inline]
    pub fn is_defined(&self, function: FunctionId) -> bool {
        self.program.defined(function).is_some()
    }

    pub fn array_name(&self, array: ArrayName) -> Option<&str> {
        self.program.arrays.name_of(array)
    }

    pub fn variable_name(&self, slot: Slot) -> Option<&str> {
        self.program.variables.name_of(slot)
    }

    /// The function of the call at `depth`; `None` at the top level.
    #[inline]
    pub fn function_at(&self, depth: usize) -> Option<&Defined> {
        let caller = self
            .stack
            .frames
            .get(depth)
            .map(|frame| frame.resume_at.function);
        self.program.defined(caller.unwrap_or(self.function))
    }

    /// The innermost call, no deeper than `depth`, whose function `declares` a name.
    #[inline]
    pub fn owner(&self, depth: usize, declares: impl Fn(&Code) -> bool) -> Option<usize> {
        (1..=depth).rev().find(|&depth| {
            self.function_at(depth)
                .is_some_and(|defined| declares(&defined.code))
        })
    }

    /// The slot that gets the value of the innermost call, and what the caller has in it.
    #[inline]
    pub fn result(&self) -> Option<(Slot, &Number)> {
        let frame = self.stack.frames.last()?;
        let hidden = self.stack.saved[frame.floor..self.stack.top]
            .iter()
            .find(|saved| saved.slot == frame.result);
        Some((
            frame.result,
            hidden.map_or(&self.slots[frame.result.index()], |saved| &saved.value),
        ))
    }

    /// Whether the instruction is arithmetic that might lose digits, by a quick look.
    #[inline]
    pub fn may_cut(&self) -> bool {
        may_cut(&self.op(), self.slots, self.registers.scale)
    }
}

impl Machine {
    pub fn site(&self) -> Site<'_> {
        let state = &self.state;
        Site {
            program: &self.program,
            code: self.code(state.position.function),
            function: state.position.function,
            address: state.position.address,
            slots: &state.slots,
            arrays: &state.arrays,
            registers: &state.registers,
            stack: &state.stack,
            clock: state.clock,
        }
    }
}

#[inline(always)]
pub(super) fn may_cut(op: &Op, slots: &[Number], scale: u32) -> bool {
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
