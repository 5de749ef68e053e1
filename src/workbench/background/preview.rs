//! The value of the text being typed, worked out on a snapshot.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;

use super::latest::{After, LatestJobThread};
use crate::engine::{Sandbox, Settings};
use crate::number::Budget;
use crate::syntax::{Kind, tokens};
use crate::workbench::message::{Message, Preview};
use crate::workbench::notice::{BackgroundJob, Notice};
use crate::workbench::snapshot::Snapshot;

const TIME_LIMIT: Duration = Duration::from_millis(20);
/// A longer preview is not converted.
const MAX_DIGITS: u64 = 200;

#[derive(Clone)]
pub struct PreviewJob {
    pub id: u64,
    pub text: String,
    pub snapshot: Arc<Snapshot>,
}

pub fn start(
    settings: Settings,
    messages: &Sender<Message>,
) -> io::Result<LatestJobThread<PreviewJob>> {
    let (results, failures) = (messages.clone(), messages.clone());
    let mut reported = None;
    LatestJobThread::start(
        "bcx-preview",
        move |job: &PreviewJob| {
            let result = evaluate(job, settings);
            results.send(Message::Preview { id: job.id, result }).ok();
            After::Done
        },
        move |job, panic| {
            failures
                .send(Message::Preview {
                    id: job.id,
                    result: None,
                })
                .ok();
            // The same fault would be met again with each key.
            if reported.as_ref() != Some(&panic) {
                reported = Some(panic.clone());
                failures
                    .send(Message::Notice(Notice::Panicked(
                        BackgroundJob::Preview,
                        panic,
                    )))
                    .ok();
            }
        },
    )
}

fn evaluate(job: &PreviewJob, settings: Settings) -> Option<Preview> {
    let mut sandbox = Sandbox::timed(&job.snapshot.machine, settings, TIME_LIMIT);
    let value = sandbox.evaluate(&job.text).ok()?;
    // A last name that stands for nothing is still being typed.
    if let Some(last) = tokens(job.text.as_bytes()).pop()
        && last.kind == Kind::Name
    {
        sandbox.machine().variable(&job.text[last.span.range()])?;
    }
    let (base, mut text) = (sandbox.machine().registers().obase, String::new());
    let is_printed = value.rough_length() <= MAX_DIGITS
        && value.format(base, &mut text, &Budget::default()).is_ok();
    let printed = is_printed.then_some((text, base));
    Some(Preview { value, printed })
}
