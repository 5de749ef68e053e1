//! The debugger's commands.

use super::{Executor, Result, files};
use crate::debug::{DebugError, LineRef, Movement, Stop};
use crate::engine::Outcome;
use crate::syntax::{Origin, Source};
use crate::workbench::command::{DebugCommand, DebugTarget};
use crate::workbench::notice::{Notice, Refusal};

impl Executor {
    pub(super) fn debug(&mut self, command: DebugCommand, cursor_line: u64) -> Result<Outcome> {
        let Self {
            debugger,
            engine,
            outbox,
            ..
        } = self;
        let runs_program =
            command.moves_program() && !matches!(command, DebugCommand::Back | DebugCommand::Stop);
        match command {
            DebugCommand::Start(target) => {
                let script = self.script_to_debug(target)?;
                self.check_syntax(&script)?;
                self.forget_interludes();
                self.debugger
                    .start(script, &mut self.engine, &mut self.outbox);
            }
            DebugCommand::Move(movement) => debugger.advance(&movement, engine, outbox)?,
            DebugCommand::UntilCursor => {
                let place = LineRef {
                    file: None,
                    line: cursor_line,
                };
                debugger.advance(&Movement::Until(place), engine, outbox)?;
            }
            DebugCommand::Back => {
                self.keeping_interludes(|this, catch_up| {
                    Ok(this.debugger.back(&mut this.engine, catch_up)?)
                })?;
            }
            DebugCommand::Restart => self.keeping_interludes(|this, catch_up| {
                Ok(this
                    .debugger
                    .restart(&mut this.engine, &mut this.outbox, catch_up)?)
            })?,
            DebugCommand::Stop => {
                debugger.close(engine)?;
                outbox.record(Notice::DebuggerClosed);
            }
            DebugCommand::Reload => self.reload()?,
            DebugCommand::ListBreakpoints => {
                outbox.record(Notice::Breakpoints(debugger.breakpoints().to_vec()));
            }
            DebugCommand::Break { place, condition } => {
                let breakpoint = debugger.add_breakpoint(place, condition, engine)?;
                outbox.record(Notice::Breakpoints(vec![breakpoint]));
            }
            DebugCommand::ToggleBreakAtCursor => {
                debugger.toggle_breakpoint(cursor_line, &engine.machine)?
            }
            DebugCommand::Delete(numbers) => {
                for breakpoint in debugger.delete_breakpoints(numbers.as_deref())? {
                    outbox.record(Notice::BreakpointDeleted(breakpoint));
                }
            }
            DebugCommand::Watch(expression) => {
                debugger.watch(expression.clone());
                outbox.record(Notice::Watching(expression));
            }
            DebugCommand::Unwatch(expression) => debugger.unwatch(expression)?,
            DebugCommand::SelectFrame(depth) => debugger.select_frame(depth, &engine.machine)?,
            DebugCommand::Profile => {
                outbox.record(Notice::Profile(debugger.profile(&engine.machine)?))
            }
        }
        Ok(if runs_program {
            self.announce_stop()
        } else {
            Outcome::Done
        })
    }

    fn script_to_debug(&self, target: DebugTarget) -> Result<Source> {
        match target {
            DebugTarget::LastFailure => self.last_failure.clone().ok_or(Refusal::NothingToDebug),
            DebugTarget::FileOrCode(path, code) if !path.is_file() => {
                Ok(Source::new(Origin::Debug, code.as_bytes()))
            }
            DebugTarget::File(path) | DebugTarget::FileOrCode(path, _) => Ok(files::read(&path)?.0),
        }
    }

    /// The edited file is the one shown, which may be a library that the script relies on.
    fn reload(&mut self) -> Result {
        let origin = self.debugger.shown_origin().ok_or(DebugError::NoProgram)?;
        let (edited, _) = files::read(origin.path().ok_or(Refusal::NoFileToEdit)?)?;
        self.check_syntax(&edited)?;
        self.outbox.record(Notice::Reloaded(edited.origin.clone()));
        self.keeping_interludes(|this, catch_up| {
            Ok(this
                .debugger
                .reload(edited, &mut this.engine, &mut this.outbox, catch_up)?)
        })
    }

    /// Says why the program stopped, if there is more to say than the view does.
    fn announce_stop(&mut self) -> Outcome {
        match self.debugger.stop() {
            Some(Stop::Interrupted) => return Outcome::Interrupted,
            None
            | Some(Stop::Step | Stop::Breakpoint(_) | Stop::Error(_) | Stop::Returned(_, None)) => {
            }
            Some(stop) => self.outbox.record(Notice::Stopped(stop.clone())),
        }
        Outcome::Done
    }
}
