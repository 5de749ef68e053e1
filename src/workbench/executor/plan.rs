//! From an instruction to what has to be done, by a look at the log. Nothing is changed here.

use std::sync::Arc;

use super::runtime::Runtime;
use super::{Result, true_values};
use crate::engine::Machine;
use crate::number::Number;
use crate::workbench::command::{self, Command, DebugCommand, EngineCommand, References};
use crate::workbench::entry_id::EntryId;
use crate::workbench::log::{Branch, Change, Effect, Log, Reach, Record, correctable, target};
use crate::workbench::notice::{Direction, Refusal, Subject};
use crate::workbench::parts::Instruction;

pub enum Plan {
    /// With its references spelled out.
    Run(String),
    Engine(EngineCommand),
    Debug(DebugCommand),
    Clear,
    Return(Return),
    Branch {
        branch: Box<Branch>,
        start: Arc<Machine>,
        /// Whether a `history = 0` in it is new, and not one that the window has since left.
        may_turn_private: bool,
    },
}

/// An undo or a redo.
pub struct Return {
    pub direction: Direction,
    pub target: EntryId,
    pub subject: Subject,
    pub change: Change,
    pub state: Arc<Machine>,
    /// `last`, as what is reversed had left it.
    pub last_after: Option<Number>,
}

impl Plan {
    /// Its effect, if that is not to be told from how the state has changed.
    pub fn effect(&self) -> Option<Effect> {
        match *self {
            Self::Clear => Some(Effect::Changed(Change::Scrollback)),
            Self::Return(Return {
                direction,
                target,
                subject,
                change,
                ..
            }) => Some(Effect::Reversed {
                direction,
                target,
                subject,
                change,
            }),
            Self::Run(_) | Self::Engine(_) | Self::Debug(_) | Self::Branch { .. } => None,
        }
    }
}

/// The last entry of `log` is the instruction's own.
pub fn of(instruction: Instruction, log: &Log, reach: Reach, runtime: &Runtime) -> Result<Plan> {
    let ibase = runtime.engine.machine.registers().ibase;
    let mut command = match instruction {
        Instruction::Code(code) => return Ok(Plan::Run(log.resolve(&code, ibase)?)),
        Instruction::Invalid(error) => return Err(error.into()),
        Instruction::Command(command) => command,
    };
    if command.spec().references == References::Resolved
        && let Some(line) = log.latest().input().filter(|line| line.contains('@'))
    {
        command = command::parse(&log.resolve(line, ibase)?)?;
    }
    Ok(match command {
        Command::Engine(EngineCommand::Print(code)) => Plan::Run(code),
        Command::Engine(EngineCommand::Clear) => Plan::Clear,
        Command::Engine(EngineCommand::Undo) => reversal(Direction::Undo, log, reach, runtime)?,
        Command::Engine(EngineCommand::Redo) => reversal(Direction::Redo, log, reach, runtime)?,
        Command::Engine(EngineCommand::Precise(id)) => more_scale(id, log, runtime)?,
        Command::Engine(command) => Plan::Engine(command),
        Command::Debug(command) => Plan::Debug(command),
        Command::Screen(_) | Command::Window(_) => unreachable!("the workbench keeps these"),
    })
}

pub fn correction(log: &Log, id: EntryId, text: &str, runtime: &Runtime) -> Result<Plan> {
    runtime.require_no_paused_program()?;
    let (branch, start) = Branch::correcting(log, id, text)?;
    Ok(Plan::Branch {
        branch: branch.into(),
        start,
        may_turn_private: text.contains("history"),
    })
}

/// Corrects the entry `id`, or else the latest that was cut, to run at a scale that is enough.
fn more_scale(id: Option<EntryId>, log: &Log, runtime: &Runtime) -> Result<Plan> {
    runtime.require_no_paused_program()?;
    let id = id
        .or_else(|| log.find_entry(Record::is_cut))
        .ok_or(Refusal::NothingWasCut)?;
    let (text, before) = correctable(log, id)?;
    if text.trim_start().starts_with(':') {
        return Err(Refusal::NothingWasCut);
    }
    let code = log.resolve(text, before.registers().ibase)?;
    let answers = &log
        .entry(id)
        .expect("it can be corrected")
        .run
        .taken
        .answers;
    let change = true_values::find_scale(
        &code,
        before,
        answers,
        &runtime.engine,
        runtime.limits.precise,
    )?;
    correction(log, id, &change.apply(text), runtime)
}

fn reversal(direction: Direction, log: &Log, reach: Reach, runtime: &Runtime) -> Result<Plan> {
    let is_paused = runtime.debugger.is_paused();
    let nothing = || match direction {
        Direction::Undo => Refusal::NothingToUndo { is_paused },
        Direction::Redo => Refusal::NothingToRedo,
    };
    let reach = if is_paused { Reach::Stop } else { reach };
    let (first, last) = target(log, direction, reach).ok_or_else(nothing)?;
    let (subject, change) = match last.run.effect {
        Effect::Changed(Change::DebuggerRun) => (Subject::DebuggerRun, Change::DebuggerRun),
        Effect::Changed(change) => (Subject::Entry(first.id), change),
        Effect::Reversed {
            subject, change, ..
        } => (subject, change),
        Effect::Swapped(_) => {
            let (branch, start) = Branch::reversing(log, last.id).ok_or_else(nothing)?;
            return Ok(Plan::Branch {
                branch: branch.into(),
                start,
                may_turn_private: false,
            });
        }
        Effect::None | Effect::MovedProgram => unreachable!("it is no target"),
    };
    Ok(Plan::Return(Return {
        direction,
        target: first.id,
        subject,
        change,
        state: first.run.before.clone().ok_or_else(nothing)?,
        last_after: last.run.last.clone(),
    }))
}
