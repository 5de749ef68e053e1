//! The state before each recent step, from which a correction starts again.

use std::collections::VecDeque;
use std::sync::Arc;

use super::undo::{Direction, UndoStep};
use super::{Executor, Result};
use crate::engine::Machine;
use crate::workbench::message::EntryLabel;
use crate::workbench::notice::{Refusal, Restored, Reversal};
use crate::workbench::state::Changes;
use crate::workbench::tape::StepId;

const MAX_STEPS: usize = 1000;
/// Counts the numbers and arrays that only checkpoints, or steps to undo, still hold.
const MAX_BYTES: u64 = 512 << 20;

pub struct Checkpoint {
    pub label: EntryLabel,
    pub before: Arc<Machine>,
    /// With its references spelled out.
    pub code: Option<String>,
    pub answers: Vec<Option<String>>,
    /// What the step did, if it was an undo or a redo.
    pub jump: Option<Jump>,
    pub bytes: u64,
}

/// A return to the state before another step.
#[derive(Clone)]
pub struct Jump {
    pub target: StepId,
    /// That state as it was at the time.
    pub machine: Arc<Machine>,
    pub entry: Option<String>,
}

#[derive(Default)]
pub struct Checkpoints(VecDeque<Checkpoint>);

/// A correction that is under way.
pub struct CorrectionStart {
    label: Option<EntryLabel>,
    before: Arc<Machine>,
    /// Later steps are its own.
    latest_step: Option<StepId>,
}

impl Checkpoints {
    pub fn get(&self, step: StepId) -> Option<&Checkpoint> {
        let index = self
            .0
            .binary_search_by_key(&step, |checkpoint| checkpoint.label.step);
        self.0.get(index.ok()?)
    }

    pub fn oldest(&self) -> Option<StepId> {
        self.0.front().map(|checkpoint| checkpoint.label.step)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn push(&mut self, checkpoint: Checkpoint) {
        self.0.push_back(checkpoint);
    }

    /// A correction needs those of the steps that it repeats, so this waits for its end.
    pub fn trim(&mut self) {
        let mut bytes: u64 = self.0.iter().map(|checkpoint| checkpoint.bytes).sum();
        while self.0.len() > MAX_STEPS || (bytes > MAX_BYTES && self.0.len() > 1) {
            bytes -= self.0.pop_front().expect("it is not empty").bytes;
        }
    }
}

impl Executor {
    pub(super) fn begin_correction(&mut self, step: StepId, label: Option<EntryLabel>) -> Result {
        self.require_no_paused_program()?;
        let checkpoint = self.checkpoints.get(step).ok_or(Refusal::CannotCorrect)?;
        self.engine.machine = Machine::clone(&checkpoint.before);
        self.correction = Some(CorrectionStart {
            label,
            before: Arc::clone(&self.globals),
            latest_step: self.checkpoints.0.back().map(|latest| latest.label.step),
        });
        Ok(())
    }

    pub(super) fn end_correction(&mut self, is_kept: bool) {
        let Some(CorrectionStart { label, before, .. }) = self.correction.take() else {
            return;
        };
        if is_kept {
            let mut step = UndoStep::new(label, before, &self.engine.machine);
            step.is_correction = true;
            self.history().record(step);
        } else {
            self.engine.machine = Machine::clone(&before);
        }
    }

    /// In a correction, an undo or a redo returns to the same point of the tape as it did then.
    pub(super) fn repeat_jump(&mut self, step: StepId, direction: Direction) {
        let Some(mut jump) = self.checkpoints.get(step).and_then(|old| old.jump.clone()) else {
            return;
        };
        let earlier = self
            .correction
            .as_ref()
            .and_then(|correction| correction.latest_step);
        let mut own = self
            .checkpoints
            .0
            .iter()
            .rev()
            .take_while(|own| Some(own.label.step) > earlier);
        if let Some(repeated) = own.find(|own| own.label.repeats == Some(jump.target)) {
            (jump.target, jump.machine) = (repeated.label.step, Arc::clone(&repeated.before));
            jump.entry = jump
                .entry
                .filter(|_| direction == Direction::Redo)
                .or(Some(repeated.label.text.clone()));
        }
        let last = self.engine.machine.last().cloned();
        self.engine.machine = Machine::clone(&jump.machine);
        self.engine.machine.set_last(last);
        let restored = Restored::of(
            &Changes::between(&self.globals, &jump.machine),
            &jump.machine,
        );
        self.outbox.record(direction.notice(Reversal {
            entry: jump.entry.clone(),
            is_correction: false,
            restored,
        }));
        self.jump = Some(jump);
    }
}
