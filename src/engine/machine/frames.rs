//! Seeing a machine from one of its calls, where names mean what that call means by them.

use std::mem;

use triomphe::Arc;

use super::stack::{Position, Stack};
use super::{Machine, State};
use crate::engine::bytecode::Code;
use crate::engine::library::Random;
use crate::engine::program::Program;
use crate::number::Number;

/// The call whose locals are in the slots. No code may run until that is the innermost again,
/// unless the stack is set aside.
struct FrameCursor {
    depth: usize,
    /// How many saved array bindings belong to this call and its callers.
    saved_bindings: usize,
}

/// The block and calls of a paused run, set aside while other code runs.
pub struct Suspended {
    cursor: FrameCursor,
    block: Arc<Code>,
    stack: Stack,
    position: Position,
    temporaries: Vec<Number>,
    clock: u64,
    /// Other code draws from the run's sequence of random numbers, but must not use it up.
    random: Random,
}

impl State {
    pub(super) fn position_at(&self, depth: usize) -> Position {
        match self.stack.frames.get(depth) {
            Some(frame) => Position {
                address: frame.resume_at.address - 1,
                ..frame.resume_at
            },
            None => self.position,
        }
    }

    fn innermost(&self) -> FrameCursor {
        FrameCursor {
            depth: self.stack.frames.len(),
            saved_bindings: self.stack.saved_bindings.len(),
        }
    }

    /// Exchanges the locals of the call that `cursor` is in with the values that they hide.
    fn exchange_locals(&mut self, cursor: &FrameCursor, code: &Code) {
        let inner_frame = self.stack.frames.get(cursor.depth);
        let end = inner_frame.map_or(self.stack.top, |inner| inner.floor);
        for hidden in &mut self.stack.saved[end - code.scalar_locals.len()..end] {
            hidden.value.swap(&mut self.slots[hidden.slot.index()]);
        }
        let first = cursor.saved_bindings - code.array_locals.len();
        let saved = &mut self.stack.saved_bindings[first..];
        for ((name, _), hidden) in code.array_locals.iter().zip(saved) {
            mem::swap(&mut self.arrays.bindings[name.0 as usize], hidden);
        }
    }

    fn move_cursor(&mut self, cursor: &mut FrameCursor, depth: usize, program: &Program) {
        let depth = depth.min(self.stack.frames.len());
        let code_at = |state: &Self, depth| {
            let defined = program.defined(state.position_at(depth).function);
            &defined.expect("a function on the stack is defined").code
        };
        while cursor.depth > depth {
            let code = code_at(self, cursor.depth);
            self.exchange_locals(cursor, code);
            cursor.depth -= 1;
            cursor.saved_bindings -= code.array_locals.len();
        }
        while cursor.depth < depth {
            let code = code_at(self, cursor.depth + 1);
            cursor.depth += 1;
            cursor.saved_bindings += code.array_locals.len();
            self.exchange_locals(cursor, code);
        }
    }
}

impl Machine {
    /// Calls `look` while names mean what they mean at `depth`.
    pub fn seen_from<T>(&mut self, depth: usize, look: impl FnOnce(&Self) -> T) -> T {
        let mut cursor = self.state.innermost();
        self.state.move_cursor(&mut cursor, depth, &self.program);
        let seen = look(self);
        self.state
            .move_cursor(&mut cursor, usize::MAX, &self.program);
        seen
    }

    /// A fork in which names mean what they mean at `depth`.
    pub fn fork_at(&mut self, depth: usize) -> Self {
        self.seen_from(depth, Self::fork)
    }

    /// Calls `look` from each depth in turn, from the innermost call out to the top level.
    pub fn for_each_frame(&mut self, mut look: impl FnMut(&Self, usize)) {
        let mut cursor = self.state.innermost();
        for depth in (0..=self.depth()).rev() {
            self.state.move_cursor(&mut cursor, depth, &self.program);
            look(self, depth);
        }
        self.state
            .move_cursor(&mut cursor, usize::MAX, &self.program);
    }

    /// Leaves a machine with no calls in progress, whose names mean what they do at `depth`.
    pub(in crate::engine) fn suspend(&mut self, depth: usize) -> Suspended {
        let state = &mut self.state;
        let mut cursor = state.innermost();
        state.move_cursor(&mut cursor, depth, &self.program);
        let temporaries = state.slot_table.temporaries.iter();
        Suspended {
            cursor,
            temporaries: temporaries
                .map(|slot| state.slots[slot.index()].clone())
                .collect(),
            block: mem::take(&mut self.block),
            stack: mem::take(&mut state.stack),
            position: state.position,
            clock: state.clock,
            random: state.random.clone(),
        }
    }

    pub(in crate::engine) fn resume(&mut self, mut suspended: Suspended) {
        self.state.release_constants(&self.block);
        self.block = suspended.block;
        self.start_block();
        let state = &mut self.state;
        (state.stack, state.position) = (suspended.stack, suspended.position);
        (state.clock, state.random) = (suspended.clock, suspended.random);
        for (slot, value) in state
            .slot_table
            .temporaries
            .iter()
            .zip(suspended.temporaries)
        {
            state.slots[slot.index()] = value;
        }
        state.move_cursor(&mut suspended.cursor, usize::MAX, &self.program);
    }
}
