//! Running the debugged program from one stop to the next.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::time::Instant;

use super::watcher::{self, Watcher};
use super::{Breakpoint, Breakpoints, Profile, Stop, Trigger};
use crate::engine::bytecode::{Address, FunctionId, Op, StatementStart};
use crate::engine::{Diagnostic, Driver, Engine, Host, Machine, Outcome, Pause, Progress, Sandbox};
use crate::syntax::{Lines, Location, Origin, Reader, Source, TextLines, Tree};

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
        origin: Origin,
        line: u64,
    },
}

/// The checks already made at the next instruction, which must not stop the program twice.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Checked {
    Nothing,
    Statement,
    Truncation,
}

/// With the machine and the reader, all there is to know about a moment of the run.
#[derive(Clone)]
pub struct RunState {
    lines: TextLines<Arc<[u8]>>,
    is_in_block: bool,
    checked: Checked,
    /// For each call in progress, the line and address of its latest statement.
    visited: Vec<Option<(u64, Address)>>,
    pub answers_used: usize,
    pub profile: Arc<Profile>,
    pub stop: Stop,
    /// What to point at, where that is not the next instruction.
    pub focus: Option<Location>,
}

impl RunState {
    pub fn new(script: &Source) -> Self {
        Self {
            lines: TextLines::new(Arc::clone(&script.text)),
            is_in_block: false,
            checked: Checked::Nothing,
            visited: Vec::new(),
            answers_used: 0,
            profile: Arc::default(),
            stop: Stop::Step,
            focus: None,
        }
    }

    pub fn bytes(&self) -> u64 {
        (size_of::<Self>() + size_of_val(&self.visited[..]) + self.profile.bytes()) as u64
    }
}

/// The program between two stops.
pub struct Run<'a> {
    state: &'a mut RunState,
    host: &'a mut dyn Host,
    motion: &'a Motion,
    breakpoints: &'a Breakpoints,
    watchers: Vec<(&'a Breakpoint, Watcher)>,
    steps: u32,
    /// When time was last charged to a function.
    clock: Instant,
}

impl Driver for Run<'_> {
    type End = Stop;

    fn lines(&mut self) -> &mut dyn Lines {
        &mut self.state.lines
    }

    fn host(&mut self) -> &mut dyn Host {
        self.host
    }

    fn run_block(&mut self, engine: &mut Engine, _: &Tree) -> ControlFlow<Stop, Outcome> {
        self.state.is_in_block = true;
        self.state.checked = Checked::Nothing;
        self.state.visited = vec![None];
        self.finish_block(engine)?;
        Continue(Outcome::Done)
    }

    fn after_item(&mut self, _: &mut Engine, outcome: Outcome) -> ControlFlow<Stop> {
        match outcome {
            Outcome::EndOfSource | Outcome::Quit => Break(Stop::Ended),
            Outcome::Done | Outcome::Failed | Outcome::Interrupted => Continue(()),
        }
    }
}

impl<'a> Run<'a> {
    pub fn new(
        state: &'a mut RunState,
        host: &'a mut dyn Host,
        motion: &'a Motion,
        breakpoints: &'a Breakpoints,
        machine: &mut Machine,
    ) -> Self {
        let mut watchers = Vec::new();
        for breakpoint in &breakpoints.list {
            if let Trigger::Change(watched) = &breakpoint.trigger {
                watchers.push((breakpoint, Watcher::new(watched, machine)));
            }
        }
        Self {
            state,
            host,
            motion,
            breakpoints,
            watchers,
            steps: 0,
            clock: Instant::now(),
        }
    }

    pub fn until_stop(mut self, engine: &mut Engine, reader: &mut Arc<Reader>) -> Stop {
        // As in bc, an error ends its block and the script goes on.
        if matches!(self.state.stop, Stop::Error(_)) {
            engine.machine.unwind();
            self.state.is_in_block = false;
        }
        self.state.focus = None;
        let stop = match self.finish_block(engine) {
            Break(stop) => stop,
            Continue(()) => engine.run(Arc::make_mut(reader), &mut self),
        };
        self.charge_time(engine.machine.position().function);
        stop
    }

    fn finish_block(&mut self, engine: &mut Engine) -> ControlFlow<Stop> {
        while self.state.is_in_block {
            self.instruction(engine)?;
            self.steps = (self.steps + 1) % STEPS_BETWEEN_PAUSES;
            if self.steps == 0 {
                self.host.pause(&engine.machine, Pause::Routine);
            }
        }
        Continue(())
    }

    fn instruction(&mut self, engine: &mut Engine) -> ControlFlow<Stop> {
        if self.state.checked < Checked::Statement {
            self.state.checked = Checked::Statement;
            let position = engine.machine.position();
            let code = engine.machine.code(position.function);
            if let Some(start) = code.statements()[position.address as usize]
                && let Some(stop) = self.at_statement(start, engine)
            {
                self.state.focus = Some(code.source.locate(start.span));
                return Break(stop);
            }
        }
        if self.state.checked < Checked::Truncation {
            self.state.checked = Checked::Truncation;
            if let Some(stop) = self.at_truncation(engine) {
                return Break(stop);
            }
        }
        self.execute(engine)
    }

    fn at_statement(&mut self, start: StatementStart, engine: &Engine) -> Option<Stop> {
        let machine = &engine.machine;
        let (depth, position) = (machine.depth(), machine.position());
        let origin = &machine.code(position.function).source.origin;
        let previous = self.state.visited[depth].replace((start.line, position.address));
        // A line counts once for each arrival and each turn of a loop, however many statements it
        // has.
        let arrives = previous
            .is_none_or(|(line, address)| line != start.line || address >= position.address);
        if arrives {
            Arc::make_mut(&mut self.state.profile).count_hit(origin, start.line);
        }
        let is_here =
            |wanted: &Origin, line: u64| arrives && line == start.line && wanted == origin;
        let enters_call = previous.is_none() && depth > 0;
        for breakpoint in &self.breakpoints.list {
            let is_hit = match &breakpoint.trigger {
                Trigger::Line { origin, line } => is_here(origin, *line),
                Trigger::Function(name) => {
                    enters_call && **name == **machine.function_name(position.function)
                }
                Trigger::Change(_) | Trigger::Truncation => false,
            };
            if is_hit
                && let Some(stop) =
                    if_wanted(breakpoint, Stop::Breakpoint(breakpoint.number), engine)
            {
                return Some(stop);
            }
        }
        let has_arrived = match self.motion {
            Motion::Step => true,
            Motion::Next(from) => depth <= *from,
            Motion::Finish(from) => depth < *from,
            Motion::Continue => false,
            Motion::Until { origin, line } => is_here(origin, *line),
        };
        has_arrived.then_some(Stop::Step)
    }

    fn at_truncation(&mut self, engine: &mut Engine) -> Option<Stop> {
        let mut breakpoints = self.breakpoints.list.iter();
        let breakpoint =
            breakpoints.find(|breakpoint| breakpoint.trigger == Trigger::Truncation)?;
        if !engine.load_operands(self.host) {
            return None;
        }
        let truncation = watcher::truncation(&engine.machine, &engine.budget())?;
        if_wanted(breakpoint, Stop::Truncation(truncation.into()), engine)
    }

    fn execute(&mut self, engine: &mut Engine) -> ControlFlow<Stop> {
        let machine = &engine.machine;
        let (op, from, depth) = (machine.next_op(), machine.position(), machine.depth());
        let (callee, result_slot) = (machine.callee(), machine.result_slot());
        let watchers = self.watchers.iter();
        let befores: Vec<_> = watchers
            .map(|(_, watcher)| watcher.before(engine))
            .collect();
        if matches!(op, Op::Call(_) | Op::Return(_) | Op::Read { .. }) {
            self.charge_time(from.function);
        }

        match engine.step(self.host) {
            Ok(Progress::Running) => self.state.checked = Checked::Nothing,
            Ok(end) => {
                engine.machine.unwind();
                self.state.is_in_block = false;
                return if end == Progress::Halted {
                    Break(Stop::Ended)
                } else {
                    Continue(())
                };
            }
            Err(diagnostic) => return Break(self.on_error(*diagnostic)),
        }

        let machine = &engine.machine;
        self.state.visited.resize(machine.depth() + 1, None);
        if let Some(callee) = callee {
            Arc::make_mut(&mut self.state.profile).count_call(callee);
            self.charge_time(callee);
        } else if matches!(op, Op::Read { .. }) {
            // Waiting for the user is nobody's time.
            self.clock = Instant::now();
        }
        let has_returned = machine.depth() < depth;
        let mut stop =
            self.watchers
                .iter()
                .zip(befores)
                .find_map(|((breakpoint, watcher), before)| {
                    let change = watcher.after(before?, machine)?;
                    if_wanted(breakpoint, Stop::Change(change.into()), engine)
                });
        if stop.is_none()
            && has_returned
            && matches!(self.motion, Motion::Finish(target) if depth <= *target)
        {
            let defined = machine
                .defined(from.function)
                .expect("it has just returned");
            let value = result_slot.filter(|_| !defined.is_void);
            let value = value.map(|slot| machine.slot(slot).value());
            stop = Some(Stop::Returned(Arc::clone(&defined.info.name), value));
        }
        let Some(stop) = stop else {
            return Continue(());
        };
        let position = machine.position();
        let done = if has_returned {
            position.address - 1
        } else {
            from.address
        };
        let code = machine.code(position.function);
        self.state.focus = Some(code.source.locate(code.spans[done as usize]));
        Break(stop)
    }

    fn on_error(&mut self, mut diagnostic: Diagnostic) -> Stop {
        if diagnostic.is_interrupt() {
            return Stop::Interrupted;
        }
        self.state.focus = diagnostic.location.clone();
        // The calls are all there to see.
        diagnostic.calls.clear();
        self.host.report(diagnostic.clone());
        Stop::Error(diagnostic.into())
    }

    fn charge_time(&mut self, function: FunctionId) {
        let start = std::mem::replace(&mut self.clock, Instant::now());
        Arc::make_mut(&mut self.state.profile).add_time(function, self.clock - start);
    }
}

/// `stop`, if the breakpoint's condition holds.
fn if_wanted(breakpoint: &Breakpoint, stop: Stop, engine: &Engine) -> Option<Stop> {
    let Some(condition) = &breakpoint.condition else {
        return Some(stop);
    };
    match Sandbox::new(engine, &engine.machine).evaluate(condition) {
        Ok(truth) if truth.is_zero() => None,
        Ok(_) => Some(stop),
        Err(_) if engine.interrupt().is_raised() => Some(Stop::Interrupted),
        Err(error) => Some(Stop::BadCondition(breakpoint.number, error)),
    }
}
