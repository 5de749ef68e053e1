//! What the user entered after a debugged program had ended. Going back in the program keeps it.

use std::sync::Arc;

use super::Result;
use super::runtime::Runtime;
use crate::engine::{Engine, Machine, Registers};
use crate::syntax::{Origin, Register, Source};
use crate::workbench::notice::Notice;
use crate::workbench::state::{Changes, patch, run_patch};

#[derive(Default)]
pub struct LaterEdits {
    /// The top level as the program left it. What has changed since is the user's own doing.
    program_end: Option<Arc<Machine>>,
    /// One for each time that the program had ended. The debugger's epoch is their count.
    edits: Vec<Edit>,
}

#[derive(Clone)]
struct Edit {
    changes: Changes,
    script: Source,
}

impl LaterEdits {
    /// For another program, which may have ended already.
    pub fn start_over(&mut self, program_end: Option<Arc<Machine>>, runtime: &mut Runtime) {
        *self = Self {
            program_end,
            edits: Vec::new(),
        };
        runtime.debugger.epoch = 0;
    }

    pub fn follow_program(&mut self, runtime: &Runtime) {
        if runtime.debugger.stop().is_some_and(|stop| stop.is_end()) {
            self.program_end
                .get_or_insert_with(|| Arc::clone(&runtime.globals));
        } else {
            self.program_end = None;
        }
    }

    /// Lets `go_back` take the debugger to an earlier moment. It gets a function that applies, to
    /// a machine of an earlier epoch, the edits that have been made since.
    pub fn keep<T>(
        &mut self,
        runtime: &mut Runtime,
        go_back: impl FnOnce(&mut Runtime, &mut dyn FnMut(&mut Engine, usize) -> bool) -> Result<T>,
    ) -> Result<T> {
        let (mut edits, mut kept) = (self.edits.clone(), None);
        if let Some(end) = &self.program_end {
            let changes = Changes {
                last: false,
                random: false,
                ..Changes::between(end, &runtime.globals)
            };
            if changes.is_significant() {
                kept = Some(changes.summary(&runtime.globals));
                let script =
                    Source::new(Origin::Workspace, &patch(end, &runtime.globals, &changes));
                edits.push(Edit { changes, script });
            }
        }
        let old_epoch = std::mem::replace(&mut runtime.debugger.epoch, edits.len());
        let mut catch_up = |engine: &mut Engine, epoch: usize| {
            edits[epoch..]
                .iter()
                .all(|edit| engine.in_frame(0, |engine| edit.apply(engine)))
        };
        let result =
            go_back(runtime, &mut catch_up).inspect_err(|_| runtime.debugger.epoch = old_epoch)?;
        *self = Self {
            program_end: None,
            edits,
        };
        if let Some(kept) = kept {
            runtime.outbox.record(Notice::CarriedBack(kept));
        }
        Ok(result)
    }
}

impl Edit {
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
