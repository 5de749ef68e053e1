//! Running a script under an observer, from any point to a limit.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::time::Instant;

use super::Stop;
use super::breakpoint::Hits;
use super::observer::{Observation, Observer};
use super::script::{Cursor, Script, ScriptHost};
use crate::engine::{
    Diagnostic, Driver, Engine, Host, Machine, Moment, Outcome, Pause, Progress, RunMode,
};
use crate::syntax::{Lines, Location, Reader, Tree};

/// The checks already made at the next instruction, which must not stop the program twice.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Checked {
    Nothing,
    /// What the instruction before it did.
    Effect,
    Statement,
    Operation,
}

/// With the machine, all there is to know about a moment of the run.
#[derive(Clone)]
pub struct RunState {
    reader: Arc<Reader>,
    pub cursor: Cursor,
    is_in_block: bool,
    pub checked: Checked,
    pub stop: Stop,
    pub hits: Hits,
    /// What to point at, where that is not the next instruction.
    pub focus: Option<Location>,
}

impl RunState {
    pub fn new(script: &Script, engine: &Engine) -> Self {
        Self {
            reader: Arc::new(engine.reader(script.parts[0].origin.clone())),
            cursor: Cursor::new(script),
            is_in_block: false,
            checked: Checked::Nothing,
            stop: Stop::Step,
            hits: Hits::new(),
            focus: None,
        }
    }

    /// Moves on to the last of `count` items, which is a block, without running any.
    pub fn skip_items(&mut self, count: u64) {
        let reader = Arc::make_mut(&mut self.reader);
        for _ in 0..count {
            reader.next_item(&mut self.cursor).ok();
        }
        self.is_in_block = true;
    }

    pub fn moment(&self, machine: &Machine) -> Moment {
        if self.stop.is_end() {
            Moment::END
        } else {
            machine.site().moment()
        }
    }
}

#[derive(Clone, Copy)]
pub enum Limit {
    Moment(Moment),
    /// The start of this part of the script.
    Part(usize),
    Time(Instant),
}

pub enum RunEnd {
    Trapped,
    Limit,
    /// The machine stands at the instruction. A replay goes on after an error instead.
    Failed(Box<Diagnostic>),
    Interrupted,
    Ended,
}

pub struct Run<'a, O: Observer> {
    pub script: &'a Script,
    pub answers: &'a mut Vec<Option<String>>,
    /// `None` for a replay.
    pub user: Option<&'a mut dyn Host>,
    pub observation: &'a mut Observation<O>,
    pub limit: Limit,
}

struct PartDriver<'a, O: Observer> {
    host: ScriptHost<'a>,
    observation: &'a mut Observation<O>,
    limit: Limit,
    is_in_block: bool,
}

impl<O: Observer> Run<'_, O> {
    pub fn go(self, state: &mut RunState, engine: &mut Engine) -> RunEnd {
        let Self {
            script,
            answers,
            user,
            observation,
            limit,
        } = self;
        match std::mem::replace(&mut state.stop, Stop::Step) {
            // As in bc, an error ends its block and the script goes on.
            Stop::Error(_) => {
                engine.machine.unwind();
                state.is_in_block = false;
            }
            stop => debug_assert!(!stop.is_end()),
        }
        let user = user.map(|user| user as &mut dyn Host);
        let host = ScriptHost {
            cursor: state.cursor.clone(),
            user,
            answers,
            transcript: script.transcript.as_ref(),
        };
        let mut driver = PartDriver {
            host,
            observation,
            limit,
            is_in_block: state.is_in_block,
        };
        let mode = RunMode {
            echo: script.echo,
            ..RunMode::default()
        };
        let end = engine.in_mode(mode, |engine| {
            driver.run_parts(script, &mut state.reader, engine)
        });
        (state.cursor, state.is_in_block) = (driver.host.cursor, driver.is_in_block);
        (state.checked, state.focus) = (Checked::Nothing, None);
        end
    }
}

impl<O: Observer> PartDriver<'_, O> {
    fn run_parts(
        &mut self,
        script: &Script,
        reader: &mut Arc<Reader>,
        engine: &mut Engine,
    ) -> RunEnd {
        if self.is_in_block
            && let Break(end) = self.finish_block(engine)
        {
            return end;
        }
        loop {
            if matches!(self.limit, Limit::Part(part) if self.host.cursor.part >= part) {
                return RunEnd::Limit;
            }
            if let Some(end) = engine.run(Arc::make_mut(reader), self) {
                return end;
            }
            let next = self.host.cursor.part + 1;
            let Some(source) = script.parts.get(next) else {
                return RunEnd::Ended;
            };
            self.host.cursor.enter(next, script);
            *reader = Arc::new(engine.reader(source.origin.clone()));
        }
    }

    fn finish_block(&mut self, engine: &mut Engine) -> ControlFlow<RunEnd> {
        self.observation.set_traps(&engine.machine);
        let until = match self.limit {
            Limit::Moment(moment) => moment,
            Limit::Part(_) | Limit::Time(_) => Moment::END,
        };
        let progress = loop {
            let now = engine.machine.site().moment();
            let mut probes = self.observation.probes();
            let result = if now >= until {
                return Break(RunEnd::Limit);
            } else if now.clock < until.clock {
                engine.run_probed(&mut probes, until.clock, &mut self.host)
            } else {
                // The clock does not tell the last few instructions apart.
                if engine.load_operands(&mut self.host) {
                    probes.check(&engine.machine);
                }
                if probes.has_stopped {
                    Ok(Progress::Running)
                } else {
                    engine.step(&mut self.host)
                }
            };
            match result {
                Ok(Progress::Running) if probes.has_stopped => return Break(RunEnd::Trapped),
                Ok(Progress::Running) => self.host.pause(&engine.machine, Pause::Routine),
                Ok(end) => break end,
                Err(diagnostic) if diagnostic.is_interrupt() => return Break(RunEnd::Interrupted),
                Err(diagnostic) if self.host.user.is_some() => {
                    return Break(RunEnd::Failed(diagnostic));
                }
                Err(_) => break Progress::Finished,
            }
            if matches!(self.limit, Limit::Time(time) if Instant::now() >= time) {
                return Break(RunEnd::Limit);
            }
        };
        engine.machine.unwind();
        self.is_in_block = false;
        if progress == Progress::Halted {
            Break(RunEnd::Ended)
        } else {
            Continue(())
        }
    }
}

impl<O: Observer> Driver for PartDriver<'_, O> {
    /// `None` at the end of the part.
    type End = Option<RunEnd>;

    fn lines(&mut self) -> &mut dyn Lines {
        &mut self.host.cursor
    }

    fn host(&mut self) -> &mut dyn Host {
        &mut self.host
    }

    fn run_block(&mut self, engine: &mut Engine, _: &Tree) -> ControlFlow<Self::End, Outcome> {
        self.is_in_block = true;
        self.finish_block(engine).map_break(Some)?;
        Continue(Outcome::Done)
    }

    fn after_item(&mut self, _: &mut Engine, outcome: Outcome) -> ControlFlow<Self::End> {
        match outcome {
            Outcome::EndOfSource => Break(None),
            Outcome::Quit => Break(Some(RunEnd::Ended)),
            Outcome::Done | Outcome::Failed | Outcome::Interrupted => Continue(()),
        }
    }
}
