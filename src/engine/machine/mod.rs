//! The virtual machine: a program, its state, and two ways to run it.
//!
//! [`step`] executes any one instruction. [`fast_path`] runs the common cases of many, and stops
//! at the first that is not one. A machine is plain data, so a clone is a snapshot.

mod fast_path;
mod fault;
mod inspect;
mod memory;
mod registers;
mod stack;
mod step;

use rustc_hash::FxHashSet;
use triomphe::Arc;

pub use fault::Fault;
pub use inspect::{Operation, Value};
pub use registers::Registers;
pub use stack::{ArrayId, Position};
pub use step::{Context, Progress};

use super::bytecode::{ArrayName, Code, FunctionId, Slot};
use super::library::{Library, Random};
use super::program::{Body, Program};
use crate::number::Number;
use stack::{Arrays, Stack};

#[derive(Clone)]
pub struct Machine {
    pub(super) program: Arc<Program>,
    pub(super) block: Arc<Code>,
    pub(super) state: State,
}

/// Everything that running code changes.
#[derive(Clone, Default)]
pub struct State {
    pub slots: Vec<Number>,
    free_slots: Vec<Slot>,
    pub temporaries: Vec<Slot>,
    pub arrays: Arrays,
    pub registers: Registers,
    pub stack: Stack,
    pub position: Position,
    /// For each function, the base that its constants' slots were filled in; 0 for none.
    loaded_bases: Vec<u8>,
    /// Constants that have had their one warning.
    warned: FxHashSet<Slot>,
    /// What `read()` has left of its last line, from `unread_from` on.
    unread: Vec<u8>,
    unread_from: usize,
    random: Random,
    /// At least [`Machine::value_bytes`]: the latest measurement, and all allocation since.
    pub held_bytes: u64,
}

impl State {
    #[inline]
    pub fn new_slot(&mut self) -> Slot {
        self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(Number::ZERO);
            Slot(self.slots.len() as u32 - 1)
        })
    }

    #[inline]
    pub fn temporary(&mut self, index: usize) -> Slot {
        if index == self.temporaries.len() {
            let slot = self.new_slot();
            self.temporaries.push(slot);
        }
        self.temporaries[index]
    }

    #[inline]
    pub fn release_constants(&mut self, code: &Code) {
        for constant in &code.constants {
            self.slots[constant.slot.index()] = Number::ZERO;
            self.free_slots.push(constant.slot);
            if !self.warned.is_empty() {
                self.warned.remove(&constant.slot);
            }
        }
    }
}

impl Default for Machine {
    fn default() -> Self {
        let slots = (0..Slot::DIGITS)
            .map(|digit| i64::from(digit).into())
            .chain([Number::UNASSIGNED])
            .collect();
        Self {
            program: Arc::default(),
            block: Arc::default(),
            state: State {
                slots,
                loaded_bases: vec![0],
                ..State::default()
            },
        }
    }
}

/// The block and calls of a paused run, set aside while other code runs.
pub struct Suspended {
    block: Arc<Code>,
    stack: Stack,
    position: Position,
    temporaries: Vec<Number>,
}

impl Machine {
    #[inline]
    pub(super) fn variable_slot(&mut self, name: &[u8]) -> Slot {
        self.program
            .variable(name)
            .unwrap_or_else(|| self.add_variable(name))
    }

    #[cold]
    fn add_variable(&mut self, name: &[u8]) -> Slot {
        let slot = self.state.new_slot();
        self.state.slots[slot.index()] = Number::UNASSIGNED;
        Arc::make_mut(&mut self.program).add_variable(name, slot);
        slot
    }

    pub(super) fn array_name(&mut self, name: &[u8]) -> ArrayName {
        self.program.arrays.get(name).copied().unwrap_or_else(|| {
            let array = self.state.arrays.add_name();
            Arc::make_mut(&mut self.program)
                .arrays
                .insert(name.into(), array);
            array
        })
    }

    pub(super) fn function_id(&mut self, name: &[u8]) -> FunctionId {
        self.program
            .function_ids
            .get(name)
            .copied()
            .unwrap_or_else(|| {
                self.state.loaded_bases.push(0);
                Arc::make_mut(&mut self.program).add_function_name(name)
            })
    }

    /// Changes what a function's name stands for, freeing the old body's constants.
    pub(super) fn replace_function(&mut self, id: FunctionId, replace: impl FnOnce(&mut Program)) {
        if let Some(old) = self.program.defined(id) {
            self.state.release_constants(&old.code);
        }
        self.state.loaded_bases[id.index()] = 0;
        replace(Arc::make_mut(&mut self.program));
    }

    pub(super) fn undefine(&mut self, id: FunctionId) {
        self.replace_function(id, |program| {
            program.functions[id.index()].body = Body::Undefined
        });
    }

    pub(super) fn load_library(&mut self, library: Library) {
        Arc::make_mut(&mut self.program).load_library(library);
    }

    /// Removes the variable, the array and the function called `name`; false if there is none.
    pub fn forget(&mut self, name: &str) -> bool {
        let (name, only_array) = name
            .strip_suffix("[]")
            .map_or((name, false), |name| (name, true));
        let (name, only_function) = name
            .strip_suffix("()")
            .map_or((name, false), |name| (name, true));
        let mut found = false;
        if let Some(slot) = self
            .program
            .variables
            .get(name.as_bytes())
            .filter(|_| !only_array && !only_function)
        {
            found |= !std::mem::replace(&mut self.state.slots[slot.index()], Number::UNASSIGNED)
                .is_unassigned();
        }
        if let Some(&array) = self
            .program
            .arrays
            .get(name.as_bytes())
            .filter(|_| !only_function)
        {
            found |= std::mem::take(self.state.arrays.named_mut(array)).count() > 0;
        }
        if let Some(&id) = self
            .program
            .function_ids
            .get(name.as_bytes())
            .filter(|&&id| !only_array && self.program.defined(id).is_some())
        {
            self.undefine(id);
            self.load_library(self.program.library);
            found = true;
        }
        found
    }

    #[inline(always)]
    pub(super) fn code(&self, function: FunctionId) -> &Code {
        code_of(&self.program, &self.block, function)
    }

    /// Aims at the start of a newly compiled block.
    #[inline]
    pub(super) fn start_block(&mut self) {
        self.state.loaded_bases[FunctionId::BLOCK.index()] = 0;
        self.state.position = Position {
            function: FunctionId::BLOCK,
            address: 0,
            base: self.state.registers.ibase,
        };
    }

    /// Ends the block, wherever it is: pops all calls, and lets go of what the temporaries hold.
    #[inline]
    pub fn unwind(&mut self) {
        self.state.unwind(&self.program);
    }

    /// A machine with the same names and visible values, and no calls in progress.
    pub fn fork(&self) -> Self {
        let State {
            slots,
            free_slots,
            temporaries,
            arrays,
            registers,
            loaded_bases,
            random,
            ..
        } = &self.state;
        let state = State {
            slots: slots.clone(),
            free_slots: free_slots.clone(),
            temporaries: temporaries.clone(),
            arrays: arrays.clone(),
            registers: *registers,
            loaded_bases: loaded_bases.clone(),
            random: random.clone(),
            held_bytes: self.state.held_bytes,
            ..State::default()
        };
        Self {
            program: self.program.clone(),
            block: Arc::default(),
            state,
        }
    }

    pub(super) fn suspend(&mut self) -> Suspended {
        let State {
            slots,
            temporaries,
            stack,
            position,
            ..
        } = &mut self.state;
        Suspended {
            block: std::mem::take(&mut self.block),
            stack: std::mem::take(stack),
            position: *position,
            temporaries: temporaries
                .iter()
                .map(|slot| slots[slot.index()].clone())
                .collect(),
        }
    }

    pub(super) fn resume(&mut self, suspended: Suspended) {
        self.state.release_constants(&self.block);
        self.block = suspended.block;
        self.start_block();
        (self.state.stack, self.state.position) = (suspended.stack, suspended.position);
        for (slot, value) in self.state.temporaries.iter().zip(suspended.temporaries) {
            self.state.slots[slot.index()] = value;
        }
    }
}

/// A function on the stack is always defined, so anything else is the block.
#[inline(always)]
fn code_of<'a>(program: &'a Program, block: &'a Code, function: FunctionId) -> &'a Code {
    program
        .defined(function)
        .map_or(block, |defined| &defined.code)
}
