//! One run of a script under the debugger: moving forward, and back.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::run::{Checked, Motion, Run, RunState, Stop};
use super::watcher::Watcher;
use super::{Breakpoints, Listing, Profile, Trigger};
use crate::engine::bytecode::Slot;
use crate::engine::{Diagnostic, Engine, Host, Input, Machine, Pause, Printed};
use crate::syntax::{Keyword, Kind, Location, TextLines, tokens};

const STOPS_KEPT: usize = 10_000;
/// Counts the numbers and arrays that only earlier stops still hold.
const PAST_BYTES: u64 = 512 << 20;

pub struct Session {
    pub script: Listing,
    initial: Machine,
    state: RunState,
    /// Each stop with what it holds beside the stop after it.
    past: VecDeque<(Machine, RunState, u64)>,
    /// Every line given to `read()`, to give again after going back.
    answers: Vec<Vec<u8>>,
}

impl Session {
    /// Stops before the script's first statement.
    pub fn start(script: Listing, engine: &mut Engine, host: &mut dyn Host) -> Self {
        let state = RunState {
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
        let mut session = Self {
            script,
            initial: engine.machine.clone(),
            state,
            past: VecDeque::new(),
            answers: Vec::new(),
        };
        session.advance(&Motion::Step, &Breakpoints::default(), engine, host);
        session.past.clear();
        session
    }

    /// Ends the run and puts the machine back as it was before it.
    pub fn undo(self, engine: &mut Engine) {
        engine.machine = self.initial;
    }

    pub fn stop(&self) -> &Stop {
        &self.state.stop
    }

    pub fn profile(&self) -> &Arc<Profile> {
        &self.state.profile
    }

    /// The statement or operation to point at in the innermost call.
    pub fn focus(&self) -> Option<&Location> {
        self.state.focus.as_ref()
    }

    /// Returns to the stop before; false if there is none.
    pub fn back(&mut self, engine: &mut Engine) -> bool {
        let Some((machine, state, _)) = self.past.pop_back() else {
            return false;
        };
        (engine.machine, self.state) = (machine, state);
        true
    }

    pub fn advance(
        &mut self,
        motion: &Motion,
        breakpoints: &Breakpoints,
        engine: &mut Engine,
        host: &mut dyn Host,
    ) {
        if self.state.stop == Stop::Ended {
            return;
        }
        let before = (engine.machine.clone(), self.state.clone());
        // As in bc, an error ends its block and the script goes on.
        if matches!(self.state.stop, Stop::Error(_)) {
            engine.machine.unwind();
            self.state.is_in_block = false;
        }
        let watchers = breakpoints
            .list
            .iter()
            .filter_map(|breakpoint| match &breakpoint.trigger {
                Trigger::Change(watched) => {
                    Some((breakpoint, Watcher::new(watched, &mut engine.machine)))
                }
                _ => None,
            });
        let watchers = watchers.collect();
        let mut host = Replay {
            host,
            answers: &mut self.answers,
            used: self.state.answers_used,
        };
        self.state.focus = None;
        let mut run = Run {
            state: &mut self.state,
            engine,
            host: &mut host,
            motion,
            breakpoints,
            watchers,
            clock: Instant::now(),
        };
        let stop = run.until_stop();
        run.charge_time(run.engine.machine.state.position.function);
        (self.state.stop, self.state.answers_used) = (stop, host.used);
        let bytes = before.0.bytes_beside(&engine.machine);
        self.past.push_back((before.0, before.1, bytes));
        let mut total: u64 = self.past.iter().map(|(.., bytes)| bytes).sum();
        while self.past.len() > STOPS_KEPT || (total > PAST_BYTES && self.past.len() > 1) {
            total -= self.past.pop_front().map_or(0, |(.., bytes)| bytes);
        }
    }

    /// Lets `run` run `text` as if in the call at `depth`. Nothing it does can end the paused program.
    pub fn at_prompt<T>(
        engine: &mut Engine,
        depth: usize,
        text: &[u8],
        run: impl FnOnce(&mut Engine) -> T,
    ) -> T {
        let machine = &mut engine.machine;
        let (mut cursor, innermost) = (machine.state.innermost(), machine.depth());
        engine.pinned = (1..=innermost)
            .map(|depth| machine.state.position_at(depth).function)
            .collect();
        machine
            .state
            .look_from(depth.min(innermost), &mut cursor, &machine.program);
        let (suspended, last) = (
            machine.suspend(),
            machine.state.slots[Slot::LAST.index()].clone(),
        );
        let result = run(engine);
        let machine = &mut engine.machine;
        machine.resume(suspended);
        machine
            .state
            .look_from(innermost, &mut cursor, &machine.program);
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
