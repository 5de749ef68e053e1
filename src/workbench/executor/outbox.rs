//! The engine's host in the workbench: output in batches, and snapshots while it runs.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use rustc_hash::FxHashSet;

use crate::engine::{
    Diagnostic, Failure, Host, Machine, Pause, Printed, ReadOutcome, RunLog, Severity,
};
use crate::number::{Interrupt, Number};
use crate::workbench::background::Mailbox;
use crate::workbench::message::ThreadMessage;
use crate::workbench::snapshot::{Snapshot, Snapshotter};
use crate::workbench::tape::{Assignment, Notes, Output, PrintedNumber, Record};

const BATCH_BYTES: usize = 64 << 10;
const OUTPUT_INTERVAL: Duration = Duration::from_millis(25);
const SNAPSHOT_INTERVAL: Duration = Duration::from_millis(100);
const INPUT_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The engine's ends of its channels.
pub struct Channels {
    pub messages: Sender<ThreadMessage>,
    pub snapshots: Mailbox<Arc<Snapshot>>,
    /// `None` is the end of input.
    pub answers: Receiver<Option<String>>,
    pub interrupt: Interrupt,
}

pub struct Outbox {
    channels: Channels,
    pub snapshotter: Snapshotter,
    batch: Vec<Output>,
    batch_bytes: usize,
    output_sent: Instant,
    snapshot_sent: Instant,
    /// A warning explains itself once.
    warning_helps_given: FxHashSet<String>,

    pub has_syntax_error: bool,
    pub log: RunLog,
    pub failure: Option<Failure>,
    pub echoed_places: Vec<String>,
    /// Given to `read()` before the user is asked.
    pub repeated_answers: VecDeque<Option<String>>,
}

struct Interrupted;

impl Outbox {
    pub fn new(channels: Channels, snapshotter: Snapshotter) -> Self {
        Self {
            channels,
            snapshotter,
            batch: Vec::new(),
            batch_bytes: 0,
            output_sent: Instant::now(),
            snapshot_sent: Instant::now(),
            warning_helps_given: FxHashSet::default(),

            has_syntax_error: false,
            log: RunLog::default(),
            failure: None,
            echoed_places: Vec::new(),
            repeated_answers: VecDeque::new(),
        }
    }

    /// A quick request sends one snapshot, at its end.
    pub fn start_request(&mut self) {
        self.snapshot_sent = Instant::now();

        self.has_syntax_error = false;
        self.log = RunLog::default();
        self.repeated_answers.clear();
        self.echoed_places.clear();
    }

    /// Logs a value, which waits for a verdict if a cut has come before it.
    fn notes_for(&mut self, value: &Number) -> Notes {
        let index = self.log.add_value(value);
        Notes {
            pending: self.log.has_cut.then_some(index),
            ..Notes::default()
        }
    }

    /// `Err` is an interrupt, and `Ok(None)` the end of input.
    fn ask(&mut self) -> Result<Option<String>, Interrupted> {
        if let Some(answer) = self.repeated_answers.pop_front() {
            self.push(Output::Text(format!(
                "{}\n",
                answer.as_deref().unwrap_or("")
            )));
            return Ok(answer);
        }
        // An answer that crossed with an interrupt is not for this question.
        self.channels.answers.try_iter().for_each(drop);
        self.send(ThreadMessage::AwaitsInput);
        loop {
            match self.channels.answers.recv_timeout(INPUT_POLL_INTERVAL) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) if self.channels.interrupt.is_raised() => {
                    return Err(Interrupted);
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    pub fn record(&mut self, record: impl Into<Record>) {
        self.push(Output::Record(record.into()));
    }

    pub fn push(&mut self, output: Output) {
        self.batch_bytes += output.bytes();
        self.batch.push(output);
        if self.batch_bytes > BATCH_BYTES {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if !self.batch.is_empty() {
            let batch = std::mem::take(&mut self.batch);
            self.channels
                .messages
                .send(ThreadMessage::Output(batch))
                .ok();
        }
        (self.batch_bytes, self.output_sent) = (0, Instant::now());
    }

    /// Sends `message` after any output that waits.
    pub fn send(&mut self, message: ThreadMessage) {
        self.flush();
        self.channels.messages.send(message).ok();
    }
}

impl Host for Outbox {
    fn write_text(&mut self, text: &[u8]) {
        self.push(Output::of_text(text));
    }

    fn write_number(&mut self, printed: Printed) {
        let number = PrintedNumber {
            notes: self.notes_for(printed.value),
            ..PrintedNumber::of(printed)
        };
        self.push(Output::Number {
            number,
            ends_line: printed.ends_line,
        });
    }

    fn echo_assignment(&mut self, place: &[u8], value: &Number, base: u32) {
        let (place, notes) = (
            String::from_utf8_lossy(place).into_owned(),
            self.notes_for(value),
        );
        self.echoed_places.push(place.clone());
        self.record(Assignment::new(place, value, base, notes));
    }

    fn take_failure(&mut self, failure: Failure) {
        self.failure = Some(failure);
    }

    fn note_first_cut(&mut self) {
        self.log.has_cut = true;
    }

    fn read_line(&mut self, line: &mut Vec<u8>) -> ReadOutcome {
        let Ok(answer) = self.ask() else {
            return ReadOutcome::Interrupted;
        };
        self.log.answers.push(answer.clone());
        ReadOutcome::of_answer(answer.as_deref(), line)
    }

    fn report(&mut self, mut diagnostic: Diagnostic) {
        match (diagnostic.severity, &diagnostic.help) {
            (Severity::Warning, Some(help)) => {
                let is_new = self.warning_helps_given.insert(help.clone());
                if !is_new {
                    diagnostic.help = None;
                }
            }
            (Severity::RuntimeError, _) => self.log.note_error(),
            (Severity::SyntaxError, _) => self.has_syntax_error = true,
            _ => {}
        }
        self.record(diagnostic);
    }

    fn pause(&mut self, machine: &Machine, pause: Pause) {
        let now = Instant::now();
        if pause == Pause::BeforeWait || now - self.snapshot_sent > SNAPSHOT_INTERVAL {
            let location = machine.location_at(machine.depth());
            self.channels
                .snapshots
                .put(self.snapshotter.take_at(machine, Some(location)));
            self.send(ThreadMessage::Progress);
            self.snapshot_sent = Instant::now();
        } else if now - self.output_sent > OUTPUT_INTERVAL {
            self.flush();
        }
    }
}
