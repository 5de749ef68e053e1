//! The engine's host on the screen: output in batches, and snapshots while it runs.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use rustc_hash::FxHashSet;

use super::{Event, Output, Snapshot};
use crate::engine::{Diagnostic, Host, Input, Machine, Pause, Printed, Severity};
use crate::number::Interrupt;

const BATCH_BYTES: usize = 64 << 10;
/// What an item costs beside its text, so that a batch of short lines is bounded too.
const ITEM_BYTES: usize = 64;
const OUTPUT_INTERVAL: Duration = Duration::from_millis(25);
const SNAPSHOT_INTERVAL: Duration = Duration::from_millis(100);
const INPUT_POLL_INTERVAL: Duration = Duration::from_millis(10);

impl Output {
    fn of_text(text: &[u8]) -> Self {
        Self::Text(String::from_utf8_lossy(text).into_owned())
    }

    fn of_number(
        Printed {
            value,
            text,
            base,
            ends_line,
        }: Printed,
    ) -> Self {
        Self::Number {
            text: text.into(),
            value: value.clone(),
            base,
            ends_line,
        }
    }

    fn bytes(&self) -> usize {
        ITEM_BYTES
            + match self {
                Self::Text(text) => text.len(),
                Self::Number { text, .. } => text.len(),
                _ => 4 * ITEM_BYTES,
            }
    }
}

pub struct Outbox {
    events: Sender<Event>,
    answers: Receiver<Option<String>>,
    interrupt: Interrupt,
    batch: Vec<Output>,
    batch_bytes: usize,
    output_sent: Instant,
    snapshot_sent: Instant,
    /// A warning explains itself once.
    warning_helps_given: FxHashSet<String>,
    /// For the latest runtime error: whether it was inside a function.
    pub failed_in_call: Option<bool>,
}

impl Outbox {
    pub fn new(
        events: Sender<Event>,
        answers: Receiver<Option<String>>,
        interrupt: Interrupt,
    ) -> Self {
        let now = Instant::now();
        Self {
            events,
            answers,
            interrupt,
            batch: Vec::new(),
            batch_bytes: 0,
            output_sent: now,
            snapshot_sent: now,
            warning_helps_given: FxHashSet::default(),
            failed_in_call: None,
        }
    }

    pub fn push(&mut self, output: Output) {
        self.batch_bytes += output.bytes();
        self.batch.push(output);
        if self.batch_bytes > BATCH_BYTES {
            self.flush();
        }
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.push(Output::Note(text.into()));
    }

    fn flush(&mut self) {
        if !self.batch.is_empty() {
            self.events
                .send(Event::Output(std::mem::take(&mut self.batch)))
                .ok();
        }
        (self.batch_bytes, self.output_sent) = (0, Instant::now());
    }

    /// Sends `event` after any output that waits.
    pub fn send(&mut self, event: Event) {
        self.flush();
        self.events.send(event).ok();
    }

    pub fn send_snapshot(&mut self, machine: &Machine) {
        self.send(Event::Snapshot(Arc::new(Snapshot::of(machine))));
        self.snapshot_sent = Instant::now();
    }

    /// A quick request sends one snapshot, at its end.
    pub fn start_request(&mut self) {
        (self.snapshot_sent, self.failed_in_call) = (Instant::now(), None);
    }
}

impl Host for Outbox {
    fn write_text(&mut self, text: &[u8]) {
        self.push(Output::of_text(text));
    }

    fn write_number(&mut self, number: Printed) {
        self.push(Output::of_number(number));
    }

    fn read_line(&mut self, line: &mut Vec<u8>) -> Input {
        // An answer that crossed with an interrupt is not for this question.
        self.answers.try_iter().for_each(drop);
        self.send(Event::AwaitsInput);
        loop {
            match self.answers.recv_timeout(INPUT_POLL_INTERVAL) {
                Ok(Some(answer)) => {
                    line.extend(answer.bytes().chain([b'\n']));
                    return Input::Line;
                }
                Ok(None) | Err(RecvTimeoutError::Disconnected) => return Input::End,
                Err(RecvTimeoutError::Timeout) if self.interrupt.is_raised() => {
                    return Input::Interrupted;
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    fn report(&mut self, mut diagnostic: Diagnostic) {
        if diagnostic.severity == Severity::Warning {
            diagnostic
                .help
                .take_if(|help| !self.warning_helps_given.insert(help.clone()));
        }
        if diagnostic.severity == Severity::RuntimeError {
            self.failed_in_call = Some(!diagnostic.calls.is_empty());
        }
        self.push(Output::Diagnostic(diagnostic.into()));
    }

    fn pause(&mut self, machine: &Machine, pause: Pause) {
        let now = Instant::now();
        if pause == Pause::BeforeWait || now - self.snapshot_sent > SNAPSHOT_INTERVAL {
            self.send_snapshot(machine);
        } else if now - self.output_sent > OUTPUT_INTERVAL {
            self.flush();
        }
    }
}

/// Keeps the latest output of the files that run before the screen opens.
#[derive(Default)]
pub struct Transcript {
    pub outputs: VecDeque<Output>,
    bytes: usize,
}

impl Transcript {
    const MAX_BYTES: usize = 16 << 20;

    pub fn push(&mut self, output: Output) {
        while self.bytes > Self::MAX_BYTES {
            self.bytes -= self
                .outputs
                .pop_front()
                .map_or(self.bytes, |oldest| oldest.bytes());
        }
        self.bytes += output.bytes();
        self.outputs.push_back(output);
    }
}

impl Host for Transcript {
    fn write_text(&mut self, text: &[u8]) {
        self.push(Output::of_text(text));
    }

    fn write_number(&mut self, number: Printed) {
        self.push(Output::of_number(number));
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.push(Output::Diagnostic(diagnostic.into()));
    }
}
