//! Saving the workspace in the background.

use std::io;

use crossbeam_channel::Sender;

use super::latest::LatestJobThread;
use crate::engine::Machine;
use crate::store::workspace::AutoFile;
use crate::workbench::message::Message;
use crate::workbench::notice::{BackgroundJob, Notice};
use crate::workbench::script::{self, Audience};

/// Without a file, nothing is saved.
pub fn start(
    mut file: Option<AutoFile>,
    messages: &Sender<Message>,
) -> io::Result<LatestJobThread<Machine>> {
    let (problems, failures) = (messages.clone(), messages.clone());
    let mut reported = None;
    LatestJobThread::start(
        "bcx-autosave",
        move |machine| {
            let Some(file) = &mut file else { return };
            let problem = file
                .write(&script::write(machine, Audience::Bcx))
                .unwrap_or_else(Some);
            if let Some(problem) = problem.clone().filter(|_| problem != reported) {
                problems.send(Message::Notice(Notice::Store(problem))).ok();
            }
            reported = problem;
        },
        move |_, panic| {
            failures
                .send(Message::Notice(Notice::Panicked(
                    BackgroundJob::Saving,
                    panic,
                )))
                .ok();
        },
    )
}
