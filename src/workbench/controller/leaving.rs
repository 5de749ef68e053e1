//! Leaving. The order to leave waits its turn like any other, so all that was asked before it is
//! done, and whatever is not done is named in the tape.

use super::{QueueState, StopCause, Workbench};
use crate::workbench::command::{Command, DebugCommand};

use crate::workbench::event::Event;
use crate::workbench::notice::Notice;
use crate::workbench::queue::{Step, Task};

impl Workbench {
    /// After `Event::Closed`: stores the session with the text that was being typed, and returns
    /// when it is on disk or [`Self::save_problem`] says why not.
    pub fn close_session(&mut self, draft: &str) {
        if !draft.trim().is_empty() {
            if self.session.is_used && self.session.is_stored() && self.recall.is_recording() {
                self.session.draft = draft.to_owned();
                self.session.is_dirty = true;
            } else if draft != self.restored_draft {
                self.tape.push(Notice::NotRun(draft.trim().to_owned()));
            }
        }
        self.flush();
        self.session.close();
    }

    pub fn is_leaving(&self) -> bool {
        self.is_closing || self.queue.waiting().any(asks_to_leave)
    }

    /// A task may never end. If an order to leave or to stop debugging waits behind it, it is
    /// interrupted once it has had its time, or as soon as it waits for input. Writing a file is
    /// never cut short.
    pub(super) fn stop_run_if_in_the_way(&mut self) {
        let has_had_its_time = match &self.state {
            QueueState::Running(run) => {
                run.stop.is_none() && !run.writes_file && run.since.elapsed() >= self.limits.grace
            }
            QueueState::AwaitingInput(_) => true,
            QueueState::Idle | QueueState::Paused | QueueState::Closed => false,
        };
        if has_had_its_time && self.is_leaving() {
            self.stop_run(StopCause::Leaving);
        } else if has_had_its_time && self.is_waiting(&DebugCommand::Stop.into()) {
            self.stop_run(StopCause::User);
        }
    }

    /// Passes over a task that came after the order to leave. The history keeps it.
    pub(super) fn skip(&mut self, task: Task) {
        let is_spent = asks_to_leave(&task) || matches!(task.step, Step::Done);
        let Some(typed) = task.typed else { return };
        if let Some(entry) = &typed.entry {
            self.remember(entry);
        }
        if !is_spent {
            self.tape.push(Notice::NotRun(typed.label.text));
        }
    }

    pub(super) fn close(&mut self) {
        self.decline();
        self.state = QueueState::Closed;
        self.events.push_back(Event::Closed);
    }
}

fn asks_to_leave(task: &Task) -> bool {
    task.is(&Command::Quit) || matches!(task.step, Step::EndOfInput)
}
