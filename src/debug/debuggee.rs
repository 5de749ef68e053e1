//! One run of a script under the debugger: moving forward, and back.

use std::collections::VecDeque;
use std::sync::Arc;

use super::run::{Motion, Run, RunState};
use super::{Breakpoints, DebugError, Profile, Stop};
use crate::engine::{Diagnostic, Engine, Host, Input, Machine, Pause, Printed};
use crate::syntax::{Location, Reader, Source};

const STOPS_KEPT: usize = 10_000;
/// Counts the numbers and arrays that only earlier stops still hold.
const PAST_BYTES: u64 = 512 << 20;

/// Applies to an engine whatever has been entered since an epoch; false if that cannot be done.
pub type CatchUp<'a> = &'a mut dyn FnMut(&mut Engine, usize) -> bool;

fn caught_up(
    machine: &Machine,
    epoch: usize,
    engine: &Engine,
    catch_up: CatchUp,
) -> Result<Machine, DebugError> {
    let mut trial = engine.sibling(machine.clone());
    if !catch_up(&mut trial, epoch) {
        return Err(DebugError::CannotCatchUp);
    }
    Ok(trial.machine)
}

pub struct Debuggee {
    script: Source,
    initial: Machine,
    initial_epoch: usize,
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
    epoch: usize,
    /// What it holds beside the stop after it.
    bytes: u64,
}

impl Debuggee {
    /// Stops before the script's first statement.
    pub fn start(script: Source, epoch: usize, engine: &mut Engine, host: &mut dyn Host) -> Self {
        let mut debuggee = Self {
            initial: engine.machine.clone(),
            initial_epoch: epoch,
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
    pub fn rewind(&self, engine: &mut Engine, catch_up: CatchUp) -> Result<Source, DebugError> {
        engine.machine = caught_up(&self.initial, self.initial_epoch, engine, catch_up)?;
        Ok(self.script.clone())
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

    /// Returns to the stop before.
    pub fn back(&mut self, engine: &mut Engine, catch_up: CatchUp) -> Result<(), DebugError> {
        let earlier = self.past.back().ok_or(DebugError::NoEarlierStop)?;
        engine.machine = caught_up(&earlier.machine, earlier.epoch, engine, catch_up)?;
        let earlier = self.past.pop_back().expect("it was there above");
        self.past_bytes -= earlier.bytes;
        (self.reader, self.state) = (earlier.reader, earlier.state);
        Ok(())
    }

    pub fn advance(
        &mut self,
        epoch: usize,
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
            epoch,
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
