//! The debugger's commands.

use super::{Executor, Result};
use crate::debug::{DebugError, LineRef, Movement, Retreat, Stop};
use crate::engine::Outcome;
use crate::workbench::command::DebugCommand;
use crate::workbench::notice::Notice;

impl Executor {
    pub(super) fn debug(&mut self, command: DebugCommand, cursor_line: u64) -> Result<Outcome> {
        let outcome = self.carry_out_debugging(command, cursor_line);
        self.save_marks();
        outcome
    }

    fn carry_out_debugging(&mut self, command: DebugCommand, cursor_line: u64) -> Result<Outcome> {
        let Self {
            debugger,
            engine,
            outbox,
            ..
        } = self;
        match command {
            DebugCommand::Start(target) => {
                self.start(target)?;
                return Ok(self.announce_stop());
            }
            DebugCommand::Restart => {
                self.restart()?;
                return Ok(self.announce_stop());
            }
            DebugCommand::Run => {
                self.restart()?;
                return self.advance(&Movement::Continue);
            }
            DebugCommand::Reload(named) => return self.after_edit(named.as_deref()),
            DebugCommand::Move(movement) => return self.advance(&movement),
            DebugCommand::UntilCursor => {
                return self.advance(&Movement::Until(LineRef {
                    file: None,
                    line: cursor_line,
                }));
            }
            DebugCommand::Retreat(retreat) => self.retreat(retreat)?,
            DebugCommand::Stop if !debugger.is_open() => return Err(DebugError::NoProgram.into()),
            DebugCommand::Stop => {
                if debugger.script().is_some() {
                    outbox.record(Notice::DebuggerClosed);
                }
                self.end_calls();
                self.debugger.abandon();
                self.blocked = None;
            }
            DebugCommand::List(name) => debugger.list_named(name.as_deref(), &engine.machine)?,
            DebugCommand::ListBreakpoints => {
                outbox.record(Notice::Breakpoints(debugger.breakpoints().to_vec()))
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
                debugger.watch(expression.clone(), &engine.machine);
                outbox.record(Notice::Watching(expression));
            }
            DebugCommand::Unwatch(expression) => debugger.unwatch(expression)?,
            DebugCommand::SelectFrame(depth) => debugger.select_frame(depth, &engine.machine)?,
            DebugCommand::ShowFrames { only_selected } => outbox.record(Notice::Frames(
                debugger.frames(only_selected, &mut engine.machine)?,
            )),
            DebugCommand::Profile => {
                let profile = debugger.profile(engine)?;
                outbox.record(Notice::Profile(
                    profile.functions(&engine.machine),
                    profile.losses(),
                ));
            }
            DebugCommand::HideProfile => debugger.hide_profile(),
        }
        Ok(Outcome::Done)
    }

    fn advance(&mut self, movement: &Movement) -> Result<Outcome> {
        self.debugger
            .advance(movement, &mut self.engine, &mut self.outbox)?;
        self.findings.previous = self.debugger.state_before_move().map(Into::into);
        Ok(self.announce_stop())
    }

    fn retreat(&mut self, retreat: Retreat) -> Result {
        let (mut is_call, wanted) = (false, retreat.clone());
        self.keeping_interludes(|this, catch_up| {
            is_call = this.debugger.retreat(retreat, &mut this.engine, catch_up)?;
            Ok(())
        })?;
        if let Retreat::Origin(value) = wanted {
            self.outbox.record(Notice::Origin { value, is_call });
        }
        Ok(())
    }

    /// Says why the program stopped, if there is more to say than the view does.
    pub(super) fn announce_stop(&mut self) -> Outcome {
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
