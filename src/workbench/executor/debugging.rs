//! The debugger's commands.

use super::Result;
use super::runtime::Runtime;
use super::scripts::Scripts;
use crate::debug::{DebugError, LineRef, Movement, Retreat};
use crate::engine::Outcome;
use crate::workbench::command::{BreakRequest, DebugCommand};
use crate::workbench::notice::Notice;

pub fn carry_out(
    command: DebugCommand,
    cursor_line: u64,
    scripts: &mut Scripts,
    runtime: &mut Runtime,
) -> Result<Outcome> {
    let outcome = dispatch(command, cursor_line, scripts, runtime);
    scripts.marks.save(runtime);
    outcome
}

fn dispatch(
    command: DebugCommand,
    cursor_line: u64,
    scripts: &mut Scripts,
    runtime: &mut Runtime,
) -> Result<Outcome> {
    let Runtime {
        debugger,
        engine,
        outbox,
        ..
    } = runtime;
    match command {
        DebugCommand::Debug(target) => {
            scripts.start(target, runtime)?;
            return Ok(runtime.announce_stop());
        }
        DebugCommand::Restart => {
            scripts.restart(runtime)?;
            return Ok(runtime.announce_stop());
        }
        DebugCommand::Run => {
            scripts.restart(runtime)?;
            return advance(Movement::Continue, runtime);
        }
        DebugCommand::Step => return advance(Movement::Step, runtime),
        DebugCommand::Next => return advance(Movement::Next, runtime),
        DebugCommand::Finish => return advance(Movement::Finish, runtime),
        DebugCommand::Continue => return advance(Movement::Continue, runtime),
        DebugCommand::Until(line) => {
            let line = line.unwrap_or(LineRef {
                file: None,
                line: cursor_line,
            });
            return advance(Movement::Until(line), runtime);
        }
        DebugCommand::Back => retreat(Retreat::PreviousStop, scripts, runtime)?,
        DebugCommand::ReverseStep => retreat(Retreat::Statement, scripts, runtime)?,
        DebugCommand::Origin(value) => retreat(Retreat::Origin(value), scripts, runtime)?,
        DebugCommand::Stop if !debugger.is_open() => return Err(DebugError::NoProgram.into()),
        DebugCommand::Stop => {
            if debugger.script().is_some() {
                outbox.record(Notice::DebuggerClosed);
            }
            scripts.stop(runtime);
        }
        DebugCommand::List(name) => debugger.list_named(name.as_deref(), &engine.machine)?,
        DebugCommand::Break(BreakRequest::List) => {
            outbox.record(Notice::Breakpoints(debugger.breakpoints().to_vec()))
        }
        DebugCommand::Break(BreakRequest::Add(place, condition)) => {
            let breakpoint = debugger.add_breakpoint(place, condition, engine)?;
            outbox.record(Notice::Breakpoints(vec![breakpoint]));
        }
        DebugCommand::Break(BreakRequest::ToggleAtCursor) => {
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
        DebugCommand::Frame(Some(depth)) => debugger.select_frame(depth, &engine.machine)?,
        DebugCommand::Frame(None) => {
            outbox.record(Notice::Frames(debugger.frames(true, &mut engine.machine)?))
        }
        DebugCommand::Backtrace => {
            outbox.record(Notice::Frames(debugger.frames(false, &mut engine.machine)?))
        }
        DebugCommand::Profile(Some(false)) => debugger.hide_profile(),
        DebugCommand::Profile(_) => {
            let profile = debugger.profile(engine)?;
            outbox.record(Notice::Profile(
                profile.functions(&engine.machine),
                profile.losses(),
            ));
        }
    }
    Ok(Outcome::Done)
}

fn advance(movement: Movement, runtime: &mut Runtime) -> Result<Outcome> {
    runtime
        .debugger
        .advance(&movement, &mut runtime.engine, &mut runtime.outbox)?;
    runtime.findings.previous = runtime.debugger.state_before_move().map(Into::into);
    Ok(runtime.announce_stop())
}

fn retreat(retreat: Retreat, scripts: &mut Scripts, runtime: &mut Runtime) -> Result {
    let is_call = scripts.later_edits.keep(runtime, |runtime, catch_up| {
        Ok(runtime
            .debugger
            .retreat(retreat.clone(), &mut runtime.engine, catch_up)?)
    })?;
    if let Retreat::Origin(value) = retreat {
        runtime.outbox.record(Notice::Origin { value, is_call });
    }
    Ok(())
}
