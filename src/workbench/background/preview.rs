//! The value of the text being typed, worked out on a snapshot.

use std::io;
use std::sync::Arc;

use crossbeam_channel::Sender;

use super::latest::{After, LatestJobThread};
use crate::engine::shadow::Effort;
use crate::engine::{Machine, Settings};
use crate::notation::understand;
use crate::number::AnswerFormat;
use crate::workbench::desk::{Interpretation, Trial};
use crate::workbench::log::Log;
use crate::workbench::message::ThreadMessage;
use crate::workbench::name_advice::advice_on;
use crate::workbench::notice::{BackgroundJob, Hint, NameAdvice, Notice};
use crate::workbench::parts::{Part, parts};
use crate::workbench::preview::{Preview, PreviewWarning};
use crate::workbench::references::resolve;
use crate::workbench::snapshot::Snapshot;

#[derive(Clone)]
pub struct PreviewJob {
    pub id: u64,
    pub draft: Draft,
    pub snapshot: Arc<Snapshot>,
}

#[derive(Clone)]
pub struct Draft {
    pub text: String,
    pub format: AnswerFormat,
    interpretation: Interpretation,
    /// Whether it is for a paused program, which gets no help from the desk.
    is_paused: bool,
}

impl Draft {
    /// `None` if it is nothing to preview.
    pub fn of(
        text: &str,
        format: AnswerFormat,
        is_paused: bool,
        log: &Log,
        machine: &Machine,
    ) -> Option<Self> {
        /// A longer text is a pasted script, and spelling out a longer result would hold up each key.
        const LONGEST: usize = 16 << 10;
        if text.len() > LONGEST || !matches!(parts(text)[..], [Part::Code(_)]) {
            return None;
        }
        let short_result = |serial| {
            log.result(serial)
                .filter(|(value, _)| value.rough_length() <= LONGEST as u64)
        };
        let resolved = |text: &str| resolve(text, machine.registers().ibase, short_result);
        let understanding = if is_paused {
            Default::default()
        } else {
            understand(text, machine)
        };
        let interpretation = Interpretation::new(text, understanding, resolved).ok()?;
        Some(Self {
            text: text.to_owned(),
            format,
            interpretation,
            is_paused,
        })
    }
}

pub fn start(
    settings: Settings,
    effort: Effort,
    messages: &Sender<ThreadMessage>,
) -> io::Result<LatestJobThread<PreviewJob>> {
    let (results, failures) = (messages.clone(), messages.clone());
    let mut reported = None;
    LatestJobThread::start(
        "bcx-preview",
        move |job: &PreviewJob| {
            let result = Some(preview(&job.draft, &job.snapshot.machine, settings, effort).into());
            results
                .send(ThreadMessage::Preview { id: job.id, result })
                .ok();
            After::Done
        },
        move |job, panic| {
            failures
                .send(ThreadMessage::Preview {
                    id: job.id,
                    result: None,
                })
                .ok();
            // The same fault would be met again with each key.
            if reported.as_ref() != Some(&panic) {
                reported = Some(panic.clone());
                failures
                    .send(ThreadMessage::Notice(Notice::Panicked(
                        BackgroundJob::Preview,
                        panic,
                    )))
                    .ok();
            }
        },
    )
}

fn preview(draft: &Draft, machine: &Machine, settings: Settings, effort: Effort) -> Preview {
    let mut machine = machine.fork();
    machine.is_scale_chosen |= draft.is_paused;
    let trial = Trial {
        machine: &machine,
        settings,
        format: draft.format,
        effort,
    };
    let Interpretation {
        main,
        is_spelled,
        others,
    } = &draft.interpretation;
    let mut preview = Preview {
        spelled: main
            .as_ref()
            .filter(|_| *is_spelled)
            .map(|main| main.reading.code.clone()),
        own: main.as_ref().and_then(|main| trial.evaluate(main)),
        warning: None,
        others: others
            .iter()
            .map(|other| trial.other_reading(other))
            .collect(),
    };
    let Some(own) = &mut preview.own else {
        return preview;
    };
    preview.warning = own.warning.take().map(PreviewWarning::Message);
    if let Some(name) = own.notes.unassigned.take().map(String::from) {
        let advice = advice_on(&name, &machine);
        let is_misspelt =
            matches!(&advice, Some(NameAdvice::Nearest(near)) if !near.starts_with(&name));
        // A last name that stands for nothing is still being typed.
        let is_unfinished = draft.text.ends_with(&name);
        if !is_unfinished || is_misspelt {
            preview
                .warning
                .get_or_insert(PreviewWarning::Trap(Hint::Unassigned { name, advice }));
        }
        if is_unfinished {
            preview.own = None;
        }
    }
    preview
}
