//! Saving the session in the background.

use std::io;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;

use super::latest::{After, LatestJobThread};
use crate::workbench::message::ThreadMessage;
use crate::workbench::notice::{BackgroundJob, Notice};
use crate::workbench::session::SaveJob;

const RETRY_INTERVAL: Duration = Duration::from_secs(2);

pub fn start(messages: &Sender<ThreadMessage>) -> io::Result<LatestJobThread<SaveJob>> {
    let (reports, failures) = (messages.clone(), messages.clone());
    LatestJobThread::start(
        "bcx-save",
        move |job: &SaveJob| {
            let started = Instant::now();
            let report = job.run();
            // A huge state that does not fit must not keep the disk busy.
            let after = match report.problem {
                Some(_) => After::Retry(RETRY_INTERVAL.max(20 * started.elapsed())),
                None => After::Done,
            };
            reports.send(ThreadMessage::Saved(report)).ok();
            after
        },
        move |job, panic| {
            let report = job.report(Some(format!("cannot save the session: {panic}")));
            failures
                .send(ThreadMessage::Notice(Notice::Panicked(
                    BackgroundJob::Saving,
                    panic,
                )))
                .ok();
            failures.send(ThreadMessage::Saved(report)).ok();
        },
    )
}
