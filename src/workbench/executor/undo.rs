//! Taking entries back. A step is the machine as it was, which shares all that has not changed.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::engine::Machine;
use crate::number::Number;
use crate::workbench::message::EntryLabel;
use crate::workbench::notice::{Notice, Restored, RestoredItem, Reversal};
use crate::workbench::state::Changes;
use crate::workbench::tape::StepId;

const MAX_STEPS: usize = 1000;
/// Counts the numbers and arrays that only these steps still hold.
const MAX_BYTES: u64 = 512 << 20;
const ITEMS_NAMED: usize = 5;

pub struct UndoStep {
    /// The entry that led away from `machine`.
    pub label: Option<EntryLabel>,
    pub machine: Arc<Machine>,
    /// The step that `machine` was the state before.
    pub origin: StepId,
    pub is_debugger_run: bool,
    pub is_correction: bool,
    /// `last` as that entry left it.
    last_after: Option<Number>,
    pub bytes: u64,
}

impl UndoStep {
    pub fn new(label: Option<EntryLabel>, before: Arc<Machine>, after: &Machine) -> Self {
        Self {
            origin: label.as_ref().map(|label| label.step).unwrap_or_default(),
            is_correction: false,
            label,
            bytes: before.bytes_beside(after),
            machine: before,
            is_debugger_run: false,
            last_after: after.last().cloned(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

impl Direction {
    pub fn notice(self, reversal: Reversal) -> Notice {
        match self {
            Self::Undo => Notice::Undone(reversal),
            Self::Redo => Notice::Redone(reversal),
        }
    }
}

pub struct UndoHistory {
    undo: VecDeque<UndoStep>,
    redo: VecDeque<UndoStep>,
    pub max_bytes: u64,
}

impl Default for UndoHistory {
    fn default() -> Self {
        Self {
            undo: VecDeque::new(),
            redo: VecDeque::new(),
            max_bytes: MAX_BYTES,
        }
    }
}

impl UndoHistory {
    pub fn clear(&mut self) {
        self.undo.clear();
        self.redo.clear();
    }

    /// The parts of one entry make one step.
    pub fn record(&mut self, step: UndoStep) {
        self.redo.clear();
        let number = |step: &UndoStep| step.label.as_ref().map(|label| label.number);
        match self.undo.back_mut() {
            Some(latest) if number(&step).is_some() && number(&step) == number(latest) => {
                latest.last_after = step.last_after;
                latest.bytes += step.bytes;
                latest.is_debugger_run |= step.is_debugger_run;
            }
            _ => self.undo.push_back(step),
        }
        // The latest step is kept whatever its size.
        let mut bytes: u64 = self.undo.iter().map(|step| step.bytes).sum();
        while self.undo.len() > MAX_STEPS || (bytes > self.max_bytes && self.undo.len() > 1) {
            bytes -= self.undo.pop_front().expect("it is not empty").bytes;
        }
    }

    /// Replaces `machine` with the state one step away, and returns that step. `origin` is the step
    /// that asks for it.
    pub fn step(
        &mut self,
        direction: Direction,
        origin: StepId,
        machine: &mut Machine,
    ) -> Option<UndoStep> {
        let (from, to) = match direction {
            Direction::Undo => (&mut self.undo, &mut self.redo),
            Direction::Redo => (&mut self.redo, &mut self.undo),
        };
        let step = from.pop_back()?;
        let mut restored = Machine::clone(&step.machine);
        // A number that was printed after the entry is still the last one.
        let is_untouched = match (machine.last(), &step.last_after) {
            (Some(now), Some(then)) => now.same_as(then),
            (now, then) => now.is_none() && then.is_none(),
        };
        if !is_untouched {
            restored.set_last(machine.last().cloned());
        }
        let left = std::mem::replace(machine, restored);
        to.push_back(UndoStep {
            is_debugger_run: step.is_debugger_run,
            is_correction: step.is_correction,
            origin,
            ..UndoStep::new(step.label.clone(), Arc::new(left), machine)
        });
        Some(step)
    }
}

impl Restored {
    pub(super) fn of(changes: &Changes, now: &Machine) -> Self {
        let functions = changes.functions.iter().map(|name| RestoredItem::Function {
            name: Arc::clone(name),
            is_defined: now
                .functions()
                .iter()
                .any(|function| function.name == *name),
        });
        let variables = changes
            .variables
            .iter()
            .map(|name| RestoredItem::Variable(name.clone(), now.variable(name).cloned()));
        let arrays = changes.arrays.iter().map(|name| {
            let array = now.array(name).filter(|array| !array.is_empty());
            RestoredItem::Array(name.clone(), array.map(|array| array.count()))
        });
        let registers = changes
            .registers
            .iter()
            .map(|&register| RestoredItem::Register(register, now.registers().get(register)));
        let library = changes.library.then(|| RestoredItem::Library {
            is_loaded: now.has_library(),
        });
        let all = library
            .into_iter()
            .chain(registers)
            .chain(functions)
            .chain(variables)
            .chain(arrays);
        let count = all.size_hint().0;
        let items: Vec<_> = all.take(ITEMS_NAMED).collect();
        Self {
            more: count - items.len(),
            items,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::{engine, output_of};

    #[test]
    fn steps_are_bounded_by_the_arrays_that_only_they_hold() {
        let steps_kept = |entry: &str| {
            let (mut engine, mut history) = (
                engine(),
                UndoHistory {
                    max_bytes: 1 << 20,
                    ..UndoHistory::default()
                },
            );
            output_of(&mut engine, "for (i = 0; i < 25000; i++) a[i] = i");
            for _ in 0..20 {
                let before = Arc::new(engine.machine.fork());
                output_of(&mut engine, entry);
                history.record(UndoStep::new(None, before, &engine.machine));
            }
            history.undo.len()
        };
        assert_eq!(steps_kept("a[7] += 1"), 20);
        assert_eq!(steps_kept("for (i = 0; i < 25000; i++) a[i] += 1"), 5);
    }
}
