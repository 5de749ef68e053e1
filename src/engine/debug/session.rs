//! One run of a script under the debugger: moving forward, and back.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::watcher::{self, Watcher};
use super::{Breakpoint, Breakpoints, Listing, Profile, Trigger};
use crate::engine::bytecode::{Address, FunctionId, Op, Slot, StatementStart};
use crate::engine::machine::Progress;
use crate::engine::{Diagnostic, Engine, Host, Input, Machine, Outcome, Pause, Prepared, Printed, Sandbox};
use crate::syntax::{Keyword, Kind, Location, Reader, TextLines, tokens};

const STOPS_KEPT: usize = 10_000;
/// Arrays and big numbers are shared between stops, but each stop has its own slots and stack.
const PAST_BYTES: usize = 512 << 20;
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
enum Checked {
    Nothing,
    Statement,
    Truncation,
}

/// With the machine, all there is to know about a moment of the run.
#[derive(Clone)]
struct Course {
    reader: Arc<Reader>,
    lines: TextLines<Arc<[u8]>>,
    is_in_block: bool,
    checked: Checked,
    /// For each call in progress, the line and address of its latest statement.
    visited: Vec<Option<(u64, Address)>>,
    answers_used: usize,
    profile: Arc<Profile>,
    stop: Stop,
    /// What to point at, where that is not the next instruction.
    focus: Option<Location>,
}

pub struct Session {
    pub script: Listing,
    initial: Machine,
    course: Course,
    past: VecDeque<(Machine, Course)>,
    /// Every line given to `read()`, to give again after going back.
    answers: Vec<Vec<u8>>,
}

impl Session {
    /// Stops before the script's first statement.
    pub fn start(script: Listing, engine: &mut Engine, host: &mut dyn Host) -> Self {
        let course = Course {
            reader: Arc::new(engine.reader(&script.origin)),
            lines: TextLines::new(Arc::clone(&script.text)),
            is_in_block: false,
            checked: Checked::Nothing,
            visited: Vec::new(),
            answers_used: 0,
            profile: Arc::default(),
            stop: Stop::Step,
            focus: None,
        };
        let mut session =
            Self { script, initial: engine.machine.clone(), course, past: VecDeque::new(), answers: Vec::new() };
        session.advance(&Motion::Step, &Breakpoints::default(), engine, host);
        session.past.clear();
        session
    }

    /// Ends the run and puts the machine back as it was before it.
    pub fn undo(self, engine: &mut Engine) {
        engine.machine = self.initial;
    }

    pub fn stop(&self) -> &Stop {
        &self.course.stop
    }

    pub fn profile(&self) -> &Arc<Profile> {
        &self.course.profile
    }

    /// The statement or operation to point at in the innermost call.
    pub fn focus(&self) -> Option<&Location> {
        self.course.focus.as_ref()
    }

    /// Returns to the stop before; false if there is none.
    pub fn back(&mut self, engine: &mut Engine) -> bool {
        self.past.pop_back().map(|moment| (engine.machine, self.course) = moment).is_some()
    }

    pub fn advance(&mut self, motion: &Motion, breakpoints: &Breakpoints, engine: &mut Engine, host: &mut dyn Host) {
        if self.course.stop == Stop::Ended {
            return;
        }
        self.remember(&engine.machine);
        // As in bc, an error ends its block and the script goes on.
        if matches!(self.course.stop, Stop::Error(_)) {
            engine.machine.unwind();
            self.course.is_in_block = false;
        }
        let watchers = breakpoints.list.iter().filter_map(|breakpoint| match &breakpoint.trigger {
            Trigger::Change(watched) => Some((breakpoint, Watcher::new(watched, &mut engine.machine))),
            _ => None,
        });
        let watchers = watchers.collect();
        let mut host = Replay { host, answers: &mut self.answers, used: self.course.answers_used };
        self.course.focus = None;
        let mut run = Run {
            course: &mut self.course,
            engine,
            host: &mut host,
            motion,
            breakpoints,
            watchers,
            clock: Instant::now(),
        };
        let stop = run.until_stop();
        run.charge_time(run.engine.machine.state.position.function);
        (self.course.stop, self.course.answers_used) = (stop, host.used);
    }

    fn remember(&mut self, machine: &Machine) {
        self.past.push_back((machine.clone(), self.course.clone()));
        let bytes_of = |machine: &Machine| machine.state.stack.bytes() + size_of_val(&machine.state.slots[..]);
        let mut bytes: usize = self.past.iter().map(|(machine, _)| bytes_of(machine)).sum();
        while self.past.len() > STOPS_KEPT || (bytes > PAST_BYTES && self.past.len() > 1) {
            bytes -= self.past.pop_front().map_or(0, |(machine, _)| bytes_of(&machine));
        }
    }

    /// Lets `run` run `text` as if in the call at `depth`. Nothing it does can end the paused program.
    pub fn at_prompt<T>(engine: &mut Engine, depth: usize, text: &[u8], run: impl FnOnce(&mut Engine) -> T) -> T {
        let machine = &mut engine.machine;
        let (mut cursor, innermost) = (machine.state.innermost(), machine.depth());
        engine.pinned = (1..=innermost).map(|depth| machine.state.position_at(depth).function).collect();
        machine.state.look_from(depth.min(innermost), &mut cursor, &machine.program);
        let (suspended, last) = (machine.suspend(), machine.state.slots[Slot::LAST.index()].clone());
        let result = run(engine);
        let machine = &mut engine.machine;
        machine.resume(suspended);
        machine.state.look_from(innermost, &mut cursor, &machine.program);
        // Looking at a value must not change the program's `last`.
        let assigns_last = |pair: &[crate::syntax::Token]| {
            pair[0].kind == Kind::Keyword(Keyword::Last) && matches!(pair[1].kind, Kind::Assign(_))
        };
        if !tokens(text).windows(2).any(assigns_last) {
            machine.state.slots[Slot::LAST.index()] = last;
        }
        engine.pinned.clear();
        result
    }
}

/// The program in motion.
struct Run<'a> {
    course: &'a mut Course,
    engine: &'a mut Engine,
    host: &'a mut dyn Host,
    motion: &'a Motion,
    breakpoints: &'a Breakpoints,
    watchers: Vec<(&'a Breakpoint, Watcher)>,
    /// When time was last charged to a function.
    clock: Instant,
}

impl Run<'_> {
    fn until_stop(&mut self) -> Stop {
        loop {
            for _ in 0..STEPS_BETWEEN_PAUSES {
                let stop = if self.course.is_in_block { self.instruction() } else { self.next_item() };
                if let Some(stop) = stop {
                    return stop;
                }
            }
            self.host.pause(&self.engine.machine, Pause::Routine);
        }
    }

    fn next_item(&mut self) -> Option<Stop> {
        let Course { reader, lines, .. } = self.course;
        let item = Arc::make_mut(reader).next_item(lines);
        match self.engine.prepare(item, reader, self.host) {
            Prepared::Block => {
                (self.course.is_in_block, self.course.checked, self.course.visited) =
                    (true, Checked::Nothing, vec![None])
            }
            Prepared::Settled(Outcome::EndOfSource | Outcome::Quit) => return Some(Stop::Ended),
            Prepared::Settled(_) => {}
        }
        None
    }

    fn instruction(&mut self) -> Option<Stop> {
        if self.course.checked < Checked::Statement {
            self.course.checked = Checked::Statement;
            let machine = &self.engine.machine;
            let position = machine.state.position;
            if let Some(start) = machine.code(position.function).statements()[position.address as usize]
                && let Some(stop) = self.at_statement(start)
            {
                self.course.focus = Some(self.engine.machine.code(position.function).source.locate(start.span));
                return Some(stop);
            }
        }
        if self.course.checked < Checked::Truncation {
            self.course.checked = Checked::Truncation;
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
        let previous = self.course.visited[depth].replace((line, position.address));
        // A line counts once for each arrival and each turn of a loop, however many statements it has.
        let arrives =
            previous.is_none_or(|(previous_line, address)| previous_line != line || address >= position.address);
        if arrives {
            Arc::make_mut(&mut self.course.profile).count_hit(origin, line);
        }
        let is_here =
            |wanted_origin: &Arc<str>, wanted_line: u64| arrives && wanted_line == line && wanted_origin == origin;
        let hit = self.breakpoints.list.iter().filter(|breakpoint| match &breakpoint.trigger {
            Trigger::Line { origin, line } => is_here(origin, *line),
            Trigger::Function(name) => {
                previous.is_none() && depth > 0 && name == machine.function_name(position.function)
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
        let breakpoint = self.breakpoints.list.iter().find(|breakpoint| breakpoint.trigger == Trigger::Truncation)?;
        self.engine.load_constants(self.host).ok()?;
        self.if_wanted(breakpoint, watcher::truncation(&self.engine.machine, &self.engine.budget())?)
    }

    /// `stop`, if the breakpoint's condition holds.
    fn if_wanted(&self, breakpoint: &Breakpoint, stop: Stop) -> Option<Stop> {
        let Some(condition) = &breakpoint.condition else { return Some(stop) };
        match Sandbox::new(&self.engine.machine, self.engine.settings, self.engine.interrupt(), None)
            .evaluate(condition)
        {
            Ok(truth) => (!truth.is_zero()).then_some(stop),
            Err(_) if self.engine.interrupt().is_raised() => Some(Stop::Interrupted),
            Err(error) => Some(Stop::BadCondition(breakpoint.number, error.headline())),
        }
    }

    fn execute(&mut self) -> Option<Stop> {
        let machine = &self.engine.machine;
        let (op, from, depth, callee) = (machine.next_op(), machine.state.position, machine.depth(), machine.callee());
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
            Ok(Progress::Running) => self.course.checked = Checked::Nothing,
            Ok(end) => {
                self.engine.machine.unwind();
                self.course.is_in_block = false;
                return (end == Progress::Halted).then_some(Stop::Ended);
            }
            Err(fault) if fault.is_interrupt() => return Some(Stop::Interrupted),
            Err(fault) => {
                let diagnostic = self.engine.machine.diagnose(&fault);
                self.course.focus = diagnostic.location.clone();
                let stop = Stop::Error(diagnostic.message.clone());
                // The calls are all there to see.
                self.host.report(Diagnostic { calls: Vec::new(), ..diagnostic });
                return Some(stop);
            }
        }
        self.course.visited.resize(self.engine.machine.depth() + 1, None);
        if let Some(callee) = callee {
            Arc::make_mut(&mut self.course.profile).usage_of(callee).calls += 1;
            self.charge_time(callee);
        } else if matches!(op, Op::Read { .. }) {
            // Waiting for the user is nobody's time.
            self.clock = Instant::now();
        }
        let machine = &self.engine.machine;
        let has_returned = machine.depth() < depth;
        let change =
            self.watchers.iter().zip(befores).find_map(|((breakpoint, watcher), before)| {
                self.if_wanted(breakpoint, watcher.after(before?, machine)?)
            });
        let stop = change.or_else(|| {
            let is_finished = has_returned && matches!(self.motion, Motion::Finish(from) if depth <= *from);
            let defined = machine.program.defined(from.function).filter(|_| is_finished)?;
            let value =
                result_slot.filter(|_| !defined.is_void).map(|slot| machine.state.slots[slot.index()].brief(60));
            Some(Stop::Returned(defined.info.name.to_string(), value))
        })?;
        let code = machine.code(machine.state.position.function);
        let done = if has_returned { machine.state.position.address - 1 } else { from.address };
        self.course.focus = Some(code.source.locate(code.spans[done as usize]));
        Some(stop)
    }

    fn charge_time(&mut self, function: FunctionId) {
        let start = std::mem::replace(&mut self.clock, Instant::now());
        Arc::make_mut(&mut self.course.profile).usage_of(function).time += self.clock - start;
    }
}

/// A host that answers `read()` from the record while it can.
struct Replay<'a> {
    host: &'a mut dyn Host,
    answers: &'a mut Vec<Vec<u8>>,
    used: usize,
}

impl Host for Replay<'_> {
    fn write_text(&mut self, text: &[u8]) {
        self.host.write_text(text);
    }

    fn write_number(&mut self, number: Printed) {
        self.host.write_number(number);
    }

    fn read_line(&mut self, line: &mut Vec<u8>) -> Input {
        match self.answers.get(self.used) {
            Some(answer) => self.host.write_text(answer),
            None => {
                let mut answer = Vec::new();
                match self.host.read_line(&mut answer) {
                    Input::Line => self.answers.push(answer),
                    other => return other,
                }
            }
        }
        line.extend_from_slice(&self.answers[self.used]);
        self.used += 1;
        Input::Line
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.host.report(diagnostic);
    }

    fn pause(&mut self, machine: &Machine, pause: Pause) {
        self.host.pause(machine, pause);
    }
}
