//! One run of a script under the debugger: moving forward, and back.

use std::collections::VecDeque;
use std::sync::Arc;

use super::run::{Motion, Run, RunState};
use super::{Breakpoints, Profile, Stop};
use crate::engine::{Diagnostic, Engine, Host, Input, Machine, Pause, Printed};
use crate::syntax::{Location, Reader, Source};

const STOPS_KEPT: usize = 10_000;
/// Counts the numbers and arrays that only earlier stops still hold.
const PAST_BYTES: u64 = 512 << 20;

pub struct Debuggee {
    script: Source,
    initial: Machine,
    reader: Arc<Reader>,
    state: RunState,
    past: VecDeque<EarlierStop>,
    past_bytes: u64,
    pub(super) max_past_bytes: u64,
    /// Every line given to `read()`, to give again after going back.
    answers: Vec<Vec<u8>>,
}

struct EarlierStop {
    machine: Machine,
    reader: Arc<Reader>,
    state: RunState,
    /// What it holds beside the stop after it.
    bytes: u64,
}

impl Debuggee {
    /// Stops before the script's first statement.
    pub fn start(script: Source, engine: &mut Engine, host: &mut dyn Host) -> Self {
        let mut debuggee = Self {
            initial: engine.machine.clone(),
            reader: Arc::new(engine.reader(script.origin.clone())),
            state: RunState::new(&script),
            script,
            past: VecDeque::new(),
            past_bytes: 0,
            max_past_bytes: PAST_BYTES,
            answers: Vec::new(),
        };
        debuggee.run(&Motion::Step, &Breakpoints::default(), engine, host);
        debuggee
    }

    /// Puts the machine back as it was before the run, and returns the script to start anew.
    pub fn rewind(&self, engine: &mut Engine) -> Source {
        engine.machine = self.initial.clone();
        self.script.clone()
    }

    pub fn script(&self) -> &Source {
        &self.script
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
        let Some(earlier) = self.past.pop_back() else {
            return false;
        };
        self.past_bytes -= earlier.bytes;
        (engine.machine, self.reader, self.state) =
            (earlier.machine, earlier.reader, earlier.state);
        true
    }

    pub fn advance(
        &mut self,
        motion: &Motion,
        breakpoints: &Breakpoints,
        engine: &mut Engine,
        host: &mut dyn Host,
    ) {
        if self.stop().is_end() {
            return;
        }
        let machine = engine.machine.clone();
        let (reader, state) = (Arc::clone(&self.reader), self.state.clone());
        self.run(motion, breakpoints, engine, host);
        let bytes = machine.bytes_beside(&engine.machine) + state.bytes();
        self.past.push_back(EarlierStop {
            machine,
            reader,
            state,
            bytes,
        });
        self.past_bytes += bytes;
        // The latest stop is kept whatever its size, so that one step can always be taken back.
        while self.past.len() > STOPS_KEPT
            || (self.past_bytes > self.max_past_bytes && self.past.len() > 1)
        {
            self.past_bytes -= self.past.pop_front().expect("it is not empty").bytes;
        }
    }

    fn run(
        &mut self,
        motion: &Motion,
        breakpoints: &Breakpoints,
        engine: &mut Engine,
        host: &mut dyn Host,
    ) {
        let mut host = Replay {
            host,
            answers: &mut self.answers,
            used: self.state.answers_used,
        };
        let run = Run::new(
            &mut self.state,
            &mut host,
            motion,
            breakpoints,
            &mut engine.machine,
        );
        self.state.stop = run.until_stop(engine, &mut self.reader);
        self.state.answers_used = host.used;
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
