//! The states that entries have left behind: what `:undo` returns to, and what the debugger must
//! keep when it goes back.

use std::sync::Arc;

use super::checkpoints::{Checkpoint, Jump};
use super::undo::{Direction, UndoHistory, UndoStep};
use super::{Executor, Result};
use crate::engine::{Engine, Machine, Registers};
use crate::syntax::{Origin, Register, Source};
use crate::workbench::message::EntryLabel;
use crate::workbench::notice::{Notice, Refusal, Restored, Reversal};
use crate::workbench::state::{Audience, Changes, patch, run_patch};

pub struct Timeline {
    /// The top level as of the latest request that left no program paused.
    settled: Arc<Machine>,
    history: UndoHistory,
    /// For the entries at the present stop of a paused program.
    history_at_stop: UndoHistory,
    /// The entry that started a run of the debugger, which is one step as a whole. `Some(None)` if
    /// a key did.
    debugger_run: Option<Option<EntryLabel>>,
    /// The top level as the debugged program left it.
    program_end: Option<Arc<Machine>>,
    /// What was entered each time that the debugged program had ended.
    interludes: Vec<Interlude>,
}

#[derive(Clone)]
struct Interlude {
    changes: Changes,
    script: Source,
}

/// A request's effect on the machine, as far as undo cares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RequestEffect {
    /// It may change values, and can then be undone.
    Edits,
    /// An undo or a redo.
    Jumps,
    MovesProgram,
    /// It puts the machine in a state that is no step to undo, or leaves it alone.
    None,
}

impl Timeline {
    pub fn new(start: Arc<Machine>) -> Self {
        Self {
            settled: start,
            history: UndoHistory::default(),
            history_at_stop: UndoHistory::default(),
            debugger_run: None,
            program_end: None,
            interludes: Vec::new(),
        }
    }
}

/// The machine before an entry in a paused program: whole, and as the selected call sees it.
pub struct PausedState(Arc<Machine>, Machine);

impl Executor {
    pub(super) fn paused_state(&mut self, effect: RequestEffect) -> Option<PausedState> {
        if matches!(effect, RequestEffect::Edits | RequestEffect::Jumps) {
            self.debugger.note_edit();
        }
        let machine = &mut self.engine.machine;
        (effect == RequestEffect::Edits && self.debugger.is_paused()).then(|| {
            PausedState(
                Arc::new(machine.clone()),
                machine.fork_at(self.debugger.selected_depth()),
            )
        })
    }

    /// Notes what a request has done. `self.globals` must be up to date.
    pub(super) fn record_step(
        &mut self,
        effect: RequestEffect,
        label: Option<EntryLabel>,
        before: Option<PausedState>,
    ) {
        let timeline = &mut self.timeline;
        if effect == RequestEffect::MovesProgram {
            self.checkpoints.clear();
            timeline.history_at_stop.clear();
            timeline.debugger_run.get_or_insert(label.clone());
            let has_ended = self.debugger.stop().is_some_and(|stop| stop.is_end());
            if !has_ended {
                timeline.program_end = None;
            } else if timeline.program_end.is_none() {
                timeline.program_end = Some(Arc::clone(&self.globals));
            }
        }
        let (old, new, step) = if self.debugger.is_paused() {
            let Some(PausedState(whole, seen)) = before else {
                return;
            };
            let new = self.engine.machine.fork_at(self.debugger.selected_depth());
            (
                Arc::new(seen),
                Arc::new(new),
                UndoStep::new(label, whole, &self.engine.machine),
            )
        } else {
            let old = std::mem::replace(&mut timeline.settled, Arc::clone(&self.globals));
            let run = timeline.debugger_run.take();
            if effect == RequestEffect::None {
                return;
            }
            let is_debugger_run = run.is_some();
            let mut step = UndoStep::new(run.unwrap_or(label), Arc::clone(&old), &self.globals);
            step.is_debugger_run = is_debugger_run;
            (old, Arc::clone(&self.globals), step)
        };
        let changes = Changes::between(&old, &new);
        if self.outbox.has_syntax_error {
            let lost = new.lost_library_functions();
            let is_lost = |name: &&Arc<str>| {
                new.user_function(name).is_none()
                    && (old.user_function(name).is_some() || lost.contains(&&***name))
            };
            for name in changes.functions.iter().filter(is_lost) {
                self.outbox.record(Notice::FunctionLost(Arc::clone(name)));
            }
        }
        if self.debugger.is_paused() || step.is_debugger_run {
            self.checkpoints.clear();
        } else if let Some(label) = step.label.clone() {
            self.add_checkpoint(label, old, step.bytes);
        }
        if changes.is_significant() && effect != RequestEffect::Jumps && self.correction.is_none() {
            self.history().record(step);
        }
    }

    fn add_checkpoint(&mut self, label: EntryLabel, before: Arc<Machine>, bytes: u64) {
        self.checkpoints.push(Checkpoint {
            label,
            before,
            code: self.code.take(),
            answers: std::mem::take(&mut self.outbox.log.answers),
            jump: self.jump.take(),
            bytes,
        });
        if self.correction.is_none() {
            self.checkpoints.trim();
        }
    }

    pub(super) fn history(&mut self) -> &mut UndoHistory {
        if self.debugger.is_paused() {
            &mut self.timeline.history_at_stop
        } else {
            &mut self.timeline.history
        }
    }

    pub(super) fn undo(&mut self, direction: Direction) -> Result {
        let (origin, repeats) = self
            .label
            .as_ref()
            .map(|label| (label.step, label.repeats))
            .unwrap_or_default();
        if let Some(repeated) = repeats {
            self.repeat_jump(repeated, direction);
            return Ok(());
        }
        let (is_paused, depth) = (self.debugger.is_paused(), self.debugger.selected_depth());
        let before = self.engine.machine.fork_at(depth);
        let history = if is_paused {
            &mut self.timeline.history_at_stop
        } else {
            &mut self.timeline.history
        };
        let step = history
            .step(direction, origin, &mut self.engine.machine)
            .ok_or(match direction {
                Direction::Undo => Refusal::NothingToUndo { is_paused },
                Direction::Redo => Refusal::NothingToRedo,
            })?;
        // Its stops belong to a run that has been taken back.
        if step.is_debugger_run {
            self.debugger.abandon();
        }
        let after = self.engine.machine.fork_at(depth);
        let entry = step.label.as_ref().map(|label| label.text.clone());
        if step.is_correction {
            self.findings.reversed_correction = step.label.map(|label| label.number);
        } else {
            self.jump = Some(Jump {
                target: step.origin,
                machine: step.machine,
                entry: entry.clone(),
            });
        }
        self.outbox.record(direction.notice(Reversal {
            entry,
            is_correction: step.is_correction,
            restored: Restored::of(&Changes::between(&before, &after), &after),
        }));
        Ok(())
    }

    /// What has changed since `end` is the user's own doing.
    pub(super) fn note_program_end(&mut self, end: Arc<Machine>) {
        self.timeline.program_end = Some(end);
    }

    pub(super) fn forget_interludes(&mut self) {
        self.timeline.interludes.clear();
        self.timeline.program_end = None;
        self.debugger.epoch = 0;
    }

    /// Lets `go_back` take the debugger to an earlier moment, with a function that brings a machine
    /// of an earlier epoch up to date with what the user entered after the program's end.
    pub(super) fn keeping_interludes(
        &mut self,
        go_back: impl FnOnce(&mut Self, &mut dyn FnMut(&mut Engine, usize) -> bool) -> Result,
    ) -> Result {
        let mut interludes = self.timeline.interludes.clone();
        let mut kept = None;
        if let Some(end) = &self.timeline.program_end {
            let changes = Changes {
                last: false,
                ..Changes::between(end, &self.globals)
            };
            if changes.is_significant() {
                kept = Some(Restored::of(&changes, &self.globals));
                let script = Source::new(
                    Origin::Workspace,
                    &patch(end, &self.globals, &changes, Audience::Bcx),
                );
                interludes.push(Interlude { changes, script });
            }
        }
        let old_epoch = std::mem::replace(&mut self.debugger.epoch, interludes.len());
        let mut catch_up = |engine: &mut Engine, epoch: usize| {
            interludes[epoch..]
                .iter()
                .all(|interlude| engine.in_frame(0, |engine| interlude.apply(engine)))
        };
        if let Err(refusal) = go_back(self, &mut catch_up) {
            self.debugger.epoch = old_epoch;
            return Err(refusal);
        }
        self.timeline.interludes = interludes;
        self.timeline.program_end = None;
        if let Some(kept) = kept {
            self.outbox.record(Notice::CarriedBack(kept));
        }
        Ok(())
    }
}

impl Interlude {
    /// False if the program is inside a function that this changes.
    fn apply(&self, engine: &mut Engine) -> bool {
        if self
            .changes
            .functions
            .iter()
            .any(|name| engine.is_pinned(name))
        {
            return false;
        }
        let own = engine.machine.registers();
        let is_whole = run_patch(&self.script, engine).is_ok();
        // The script sets all registers, but only those that the user changed are to stay so.
        let entered = engine.machine.registers();
        let source = |register| {
            if self.changes.registers.contains(&register) {
                entered
            } else {
                own
            }
        };
        engine.machine.set_registers(Registers {
            scale: source(Register::Scale).scale,
            ibase: source(Register::Ibase).ibase,
            obase: source(Register::Obase).obase,
            history: source(Register::History).history,
        });
        is_whole
    }
}
