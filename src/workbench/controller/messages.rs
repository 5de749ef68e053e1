//! Word from the threads.

use std::sync::Arc;
use std::time::Duration;

use super::{Contents, State, StopCause, Workbench};
use crate::engine::Outcome;
use crate::workbench::event::Event;
use crate::workbench::message::{Finished, Message};
use crate::workbench::notice::Notice;
use crate::workbench::tape::{Output, Record};

impl Workbench {
    /// Takes in one message from a thread; false if none came in time.
    pub fn receive(&mut self, timeout: Duration) -> bool {
        let Ok(message) = self.messages.recv_timeout(timeout) else {
            return false;
        };
        match message {
            Message::Saved(report) => self.on_saved(report),
            Message::Output(outputs) => {
                for output in outputs {
                    if self.display.hints || !is_hint(&output) {
                        self.tape.add(output);
                    }
                }
            }
            Message::Progress => {
                if let Some(snapshot) = self.executor.take_snapshot() {
                    self.snapshot = snapshot;
                }
            }
            Message::AwaitsInput => {
                // A question that crossed with an interrupt must not take the next entry.
                if let State::Running(run) = &self.state
                    && run.stop.is_none()
                {
                    self.state = State::AwaitingInput(run.clone());
                    self.events.push_back(Event::AwaitsInput);
                }
            }
            Message::Finished(finished) => self.finish(*finished),
            Message::Preview { id, result } => {
                if self.background.is_latest_preview(id) {
                    self.preview = result;
                }
            }
            Message::Event(event) => self.events.push_back(event),
            Message::Notice(notice) => self.tape.push(notice),
        }
        true
    }

    fn finish(&mut self, finished: Finished) {
        let is_paused = finished
            .debug
            .as_ref()
            .is_some_and(|view| !view.stop.is_end());
        let ready = if is_paused {
            State::Paused
        } else {
            State::Idle
        };
        let (State::Running(run) | State::AwaitingInput(run)) =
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
            self.ask(path, Contents::State(Arc::clone(&finished.globals)));
        }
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
}

fn is_hint(output: &Output) -> bool {
    matches!(output, Output::Record(Record::Notice(notice)) if matches!(**notice, Notice::Hint(_)))
}
