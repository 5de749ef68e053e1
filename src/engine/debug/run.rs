//! Running the debugged program from one stop to the next.

use std::sync::Arc;
use std::time::Instant;

use super::watcher::{self, Watcher};
use super::{Breakpoint, Breakpoints, Profile, Trigger};
use crate::engine::bytecode::{Address, FunctionId, Op, StatementStart};
use crate::engine::machine::Progress;
use crate::engine::{Diagnostic, Engine, Host, Outcome, Pause, Prepared, Sandbox};
use crate::syntax::{Location, Reader, TextLines};

const STEPS_BETWEEN_PAUSES: u32 = 256;

#[derive(Clone, Debug)]
pub enum Motion {
    Step,
    /// To the next statement of the call at this depth, or of a caller.
    Next(usize),
    /// Out of the call at this depth.
    Finish(usize),
    Continue,
    Until {
        origin: Arc<str>,
        line: u64,
    },
}

/// Why the program is not running.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Step,
    Breakpoint(u32),
    /// The breakpoint's condition has an error.
    BadCondition(u32, String),
    /// With the value, unless the function is void.
    Returned(String, Option<String>),
    Change {
        name: String,
        old: String,
        new: String,
    },
    Truncation {
        operation: String,
        scale: u32,
        kept: String,
        kept_scale: u32,
        dropped: String,
    },
    Error(String),
    Interrupted,
    Ended,
}

/// The checks already made at the next instruction, which must not stop the program twice.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Checked {
    Nothing,
    Statement,
    Truncation,
}

/// With the machine, all there is to know about a moment of the run.
#[derive(Clone)]
pub struct RunState {
    pub reader: Arc<Reader>,
    pub lines: TextLines<Arc<[u8]>>,
    pub is_in_block: bool,
    pub checked: Checked,
    /// For each call in progress, the line and address of its latest statement.
    pub visited: Vec<Option<(u64, Address)>>,
    pub answers_used: usize,
    pub profile: Arc<Profile>,
    pub stop: Stop,
    /// What to point at, where that is not the next instruction.
    pub focus: Option<Location>,
}

/// The program in motion.
pub struct Run<'a> {
    pub state: &'a mut RunState,
    pub engine: &'a mut Engine,
    pub host: &'a mut dyn Host,
    pub motion: &'a Motion,
    pub breakpoints: &'a Breakpoints,
    pub watchers: Vec<(&'a Breakpoint, Watcher)>,
    /// When time was last charged to a function.
    pub clock: Instant,
}

impl Run<'_> {
    pub fn until_stop(&mut self) -> Stop {
        loop {
            for _ in 0..STEPS_BETWEEN_PAUSES {
                let stop = if self.state.is_in_block {
                    self.instruction()
                } else {
                    self.next_item()
                };
                if let Some(stop) = stop {
                    return stop;
                }
            }
            self.host.pause(&self.engine.machine, Pause::Routine);
        }
    }

    fn next_item(&mut self) -> Option<Stop> {
        let RunState { reader, lines, .. } = self.state;
        let item = Arc::make_mut(reader).next_item(lines);
        match self.engine.prepare(item, reader, self.host) {
            Prepared::Block => {
                (
                    self.state.is_in_block,
                    self.state.checked,
                    self.state.visited,
                ) = (true, Checked::Nothing, vec![None])
            }
            Prepared::Settled(Outcome::EndOfSource | Outcome::Quit) => return Some(Stop::Ended),
            Prepared::Settled(_) => {}
        }
        None
    }

    fn instruction(&mut self) -> Option<Stop> {
        if self.state.checked < Checked::Statement {
            self.state.checked = Checked::Statement;
            let machine = &self.engine.machine;
            let position = machine.state.position;
            if let Some(start) =
                machine.code(position.function).statements()[position.address as usize]
                && let Some(stop) = self.at_statement(start)
            {
                self.state.focus = Some(
                    self.engine
                        .machine
                        .code(position.function)
                        .source
                        .locate(start.span),
                );
                return Some(stop);
            }
        }
        if self.state.checked < Checked::Truncation {
            self.state.checked = Checked::Truncation;
            if let stop @ Some(_) = self.at_truncation() {
                return stop;
            }
        }
        self.execute()
    }

    fn at_statement(&mut self, StatementStart { line, .. }: StatementStart) -> Option<Stop> {
        let machine = &self.engine.machine;
        let (depth, position) = (machine.depth(), machine.state.position);
        let origin = &machine.code(position.function).source.origin;
        let previous = self.state.visited[depth].replace((line, position.address));
        // A line counts once for each arrival and each turn of a loop, however many statements it has.
        let arrives = previous.is_none_or(|(previous_line, address)| {
            previous_line != line || address >= position.address
        });
        if arrives {
            Arc::make_mut(&mut self.state.profile).count_hit(origin, line);
        }
        let is_here = |wanted_origin: &Arc<str>, wanted_line: u64| {
            arrives && wanted_line == line && wanted_origin == origin
        };
        let hit = self
            .breakpoints
            .list
            .iter()
            .filter(|breakpoint| match &breakpoint.trigger {
                Trigger::Line { origin, line } => is_here(origin, *line),
                Trigger::Function(name) => {
                    previous.is_none()
                        && depth > 0
                        && name == machine.function_name(position.function)
                }
                Trigger::Change(_) | Trigger::Truncation => false,
            });
        let has_arrived = match self.motion {
            Motion::Step => true,
            Motion::Next(from) => depth <= *from,
            Motion::Finish(from) => depth < *from,
            Motion::Continue => false,
            Motion::Until { origin, line } => is_here(origin, *line),
        };
        hit.into_iter()
            .find_map(|breakpoint| self.if_wanted(breakpoint, Stop::Breakpoint(breakpoint.number)))
            .or(has_arrived.then_some(Stop::Step))
    }

    fn at_truncation(&mut self) -> Option<Stop> {
        let breakpoint = self
            .breakpoints
            .list
            .iter()
            .find(|breakpoint| breakpoint.trigger == Trigger::Truncation)?;
        self.engine.load_constants(self.host).ok()?;
        self.if_wanted(
            breakpoint,
            watcher::truncation(&self.engine.machine, &self.engine.budget())?,
        )
    }

    /// `stop`, if the breakpoint's condition holds.
    fn if_wanted(&self, breakpoint: &Breakpoint, stop: Stop) -> Option<Stop> {
        let Some(condition) = &breakpoint.condition else {
            return Some(stop);
        };
        match Sandbox::new(
            &self.engine.machine,
            self.engine.settings,
            self.engine.interrupt(),
            None,
        )
        .evaluate(condition)
        {
            Ok(truth) => (!truth.is_zero()).then_some(stop),
            Err(_) if self.engine.interrupt().is_raised() => Some(Stop::Interrupted),
            Err(error) => Some(Stop::BadCondition(breakpoint.number, error.headline())),
        }
    }

    fn execute(&mut self) -> Option<Stop> {
        let machine = &self.engine.machine;
        let (op, from, depth, callee) = (
            machine.next_op(),
            machine.state.position,
            machine.depth(),
            machine.callee(),
        );
        let result_slot = machine.state.stack.frames.last().map(|frame| frame.result);
        let budget = (!self.watchers.is_empty()).then(|| self.engine.budget());
        let befores: Vec<_> = self
            .watchers
            .iter()
            .map(|(_, watcher)| watcher.before(&mut self.engine.machine, budget.as_ref()?))
            .collect();
        if matches!(op, Op::Call(_) | Op::Return(_) | Op::Read { .. }) {
            self.charge_time(from.function);
        }
        match self.engine.step(self.host) {
            Ok(Progress::Running) => self.state.checked = Checked::Nothing,
            Ok(end) => {
                self.engine.machine.unwind();
                self.state.is_in_block = false;
                return (end == Progress::Halted).then_some(Stop::Ended);
            }
            Err(fault) if fault.is_interrupt() => return Some(Stop::Interrupted),
            Err(fault) => {
                let diagnostic = self.engine.machine.diagnose(&fault);
                self.state.focus = diagnostic.location.clone();
                let stop = Stop::Error(diagnostic.message.clone());
                // The calls are all there to see.
                self.host.report(Diagnostic {
                    calls: Vec::new(),
                    ..diagnostic
                });
                return Some(stop);
            }
        }
        self.state
            .visited
            .resize(self.engine.machine.depth() + 1, None);
        if let Some(callee) = callee {
            Arc::make_mut(&mut self.state.profile)
                .usage_of(callee)
                .calls += 1;
            self.charge_time(callee);
        } else if matches!(op, Op::Read { .. }) {
            // Waiting for the user is nobody's time.
            self.clock = Instant::now();
        }
        let machine = &self.engine.machine;
        let has_returned = machine.depth() < depth;
        let change =
            self.watchers
                .iter()
                .zip(befores)
                .find_map(|((breakpoint, watcher), before)| {
                    self.if_wanted(breakpoint, watcher.after(before?, machine)?)
                });
        let stop = change.or_else(|| {
            let is_finished =
                has_returned && matches!(self.motion, Motion::Finish(from) if depth <= *from);
            let defined = machine
                .program
                .defined(from.function)
                .filter(|_| is_finished)?;
            let value = result_slot
                .filter(|_| !defined.is_void)
                .map(|slot| machine.state.slots[slot.index()].abbreviate(60));
            Some(Stop::Returned(defined.info.name.to_string(), value))
        })?;
        let code = machine.code(machine.state.position.function);
        let done = if has_returned {
            machine.state.position.address - 1
        } else {
            from.address
        };
        self.state.focus = Some(code.source.locate(code.spans[done as usize]));
        Some(stop)
    }

    pub fn charge_time(&mut self, function: FunctionId) {
        let start = std::mem::replace(&mut self.clock, Instant::now());
        Arc::make_mut(&mut self.state.profile)
            .usage_of(function)
            .time += self.clock - start;
    }
}
