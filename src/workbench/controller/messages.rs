//! Word from the threads.

use std::sync::Arc;
use std::time::Duration;

use super::{PendingContents, QueueState, StopCause, Workbench};
use crate::engine::Outcome;
use crate::workbench::event::Event;
use crate::workbench::message::{Findings, Finished, ThreadMessage};
use crate::workbench::notice::{Hint, Notice};
use crate::workbench::queue::Step;
use crate::workbench::tape::{Output, Record};

impl Workbench {
    /// Takes in one message from a thread; false if none came in time.
    pub fn receive(&mut self, timeout: Duration) -> bool {
        let Ok(message) = self.messages.recv_timeout(timeout) else {
            return false;
        };
        match message {
            ThreadMessage::Saved(report) => self.on_saved(report),
            ThreadMessage::Output(outputs) => {
                for output in outputs {
                    if self.display.hints || !is_hint(&output) {
                        self.tape.add(output);
                    }
                }
            }
            ThreadMessage::Progress => {
                if let Some(snapshot) = self.executor.take_snapshot() {
                    self.snapshot = snapshot;
                }
            }
            ThreadMessage::AwaitsInput => {
                // A question that crossed with an interrupt must not take the next entry.
                if let QueueState::Running(run) = &self.state
                    && run.stop.is_none()
                {
                    self.state = QueueState::AwaitingInput(run.clone());
                    self.events.push_back(Event::AwaitsInput);
                }
            }
            ThreadMessage::Finished(finished) => self.finish(*finished),
            ThreadMessage::Preview { id, result } => {
                if self.background.is_latest_preview(id) {
                    self.preview = result.map(|preview| *preview);
                }
            }
            ThreadMessage::Event(event) => self.events.push_back(event),
            ThreadMessage::Notice(notice) => self.tape.push(notice),
        }
        true
    }

    fn finish(&mut self, finished: Finished) {
        let is_paused = finished
            .debug
            .as_ref()
            .is_some_and(|view| !view.stop.is_end());
        let ready = if is_paused {
            QueueState::Paused
        } else {
            QueueState::Idle
        };
        let (QueueState::Running(run) | QueueState::AwaitingInput(run)) =
            std::mem::replace(&mut self.state, ready)
        else {
            unreachable!("the engine finishes only what it was sent");
        };
        self.has_run_since_submit = true;
        self.snapshot = finished.snapshot;
        self.recall.register = finished.globals.registers().history;
        if self.debug.is_some() || finished.debug.is_some() {
            self.events.push_back(Event::DebuggerChanged);
        }
        self.debug = finished.debug;
        if let Some(path) = finished.unwritten {
            self.ask(path, PendingContents::State(Arc::clone(&finished.globals)));
        }
        self.oldest_checkpoint = finished.oldest_checkpoint;
        if let Some(correction) = &mut self.correction {
            correction.is_stopped |= run.stop.is_some();
        }
        if run.since.elapsed() >= self.limits.long_run
            && run.stop.is_none()
            && run.typed.is_some()
            && self.debug.is_none()
        {
            self.tape.push(Notice::Took(run.since.elapsed()));
        }
        if let Some(text) = run
            .typed
            .as_ref()
            .filter(|_| finished.findings.needs_other_spelling && self.display.hints)
            && let Some(fix) = self.quick_fix(text)
        {
            self.tape.push(Notice::Hint(Hint::Spelling(fix.text)));
        }
        self.watch_files(finished.loaded);
        self.act_on(finished.findings);
        match (finished.outcome, run.stop, run.typed) {
            (Outcome::Quit, ..) => self.is_closing = true,
            (Outcome::Interrupted, Some(StopCause::Leaving), Some(typed)) => {
                self.tape.push(Notice::StoppedOnLeaving(typed));
            }
            _ => {}
        }
        // What files on the command line have defined is this session's own.
        if run.is_preparation && self.globals.is_empty() {
            self.session.baseline = Some(Arc::clone(&finished.globals));
        }
        self.globals = finished.globals;
        self.session.is_dirty = true;
        if let Some(opened) = finished.opened {
            self.enter_session(opened);
        }
    }

    fn act_on(&mut self, findings: Findings) {
        self.cut_variables.extend(findings.cut_variables);
        if findings.previous.is_some() {
            self.previous = findings.previous;
        }
        if let Some(number) = findings.reversed_correction {
            self.reverse_correction(number);
        }
        if let Some((step, change)) = findings.enough_scale
            && let Some((_, input)) = self.find_input(step)
        {
            self.queue
                .push_front(Step::Correct(step, change.apply(&input.text)));
        }
    }
}

fn is_hint(output: &Output) -> bool {
    matches!(output, Output::Record(Record::Notice(notice)) if matches!(**notice, Notice::Hint(_)))
}
