//! The value of the text being typed, worked out on a snapshot.

use std::io;
use std::sync::Arc;

use crossbeam_channel::Sender;

use super::latest::{After, LatestJobThread};
use crate::engine::shadow::Effort;
use crate::engine::{Machine, Sandbox, Settings};
use crate::number::{Accuracy, Budget};
use crate::syntax::{Kind, tokens};
use crate::workbench::log::{Log, Notes};
use crate::workbench::message::ThreadMessage;
use crate::workbench::name_advice::advice_on;
use crate::workbench::notice::{BackgroundJob, Hint, NameAdvice, Notice};
use crate::workbench::parts::{Part, parts};
use crate::workbench::preview::{Preview, PreviewValue, PreviewWarning};
use crate::workbench::quick_fix::QuickFix;
use crate::workbench::references::resolve;
use crate::workbench::snapshot::Snapshot;

const OBSERVED_INSTRUCTIONS: usize = 200;
/// A longer preview is not converted.
const MAX_DIGITS: u64 = 200;

#[derive(Clone)]
pub struct PreviewJob {
    pub id: u64,
    pub draft: Draft,
    pub snapshot: Arc<Snapshot>,
}

/// The code in it has its references spelled out.
#[derive(Clone, PartialEq, Eq)]
pub struct Draft {
    pub code: String,
    /// With its code.
    pub fix: Option<(QuickFix, String)>,
}

impl Draft {
    /// `None` if it is nothing to preview.
    pub fn of(text: &str, log: &Log, machine: &Machine) -> Option<Self> {
        /// A longer text is a pasted script, and spelling out a longer result would hold up each key.
        const LONGEST: usize = 16 << 10;
        if text.len() > LONGEST || !matches!(parts(text)[..], [Part::Code(_)]) {
            return None;
        }
        let short_result = |serial| {
            log.result(serial)
                .filter(|value| value.rough_length() <= LONGEST as u64)
        };
        let resolved = |text: &str| resolve(text, machine.registers().ibase, short_result).ok();
        let fix =
            QuickFix::of(text, machine).and_then(|fix| resolved(&fix.text).map(|code| (fix, code)));
        Some(Self {
            code: resolved(text)?,
            fix,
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
    let mut preview = evaluate(&draft.code, machine, settings, effort);
    if let Some((fix, code)) = &draft.fix {
        let mut prepared = Sandbox::timed(machine, settings, effort.time);
        if let Some(scale) = fix.library_scale {
            prepared.engine_mut().load_library();
            prepared.set_scale(scale);
        }
        let value = evaluate(code, prepared.machine(), settings, effort).own;
        preview.fixed = value.map(|value| (fix.text.clone(), value));
    }
    preview
}

fn evaluate(code: &str, machine: &Machine, settings: Settings, effort: Effort) -> Preview {
    let mut sandbox = Sandbox::timed(machine, settings, effort.time).watching_cuts();
    let mut unassigned = None;
    let result = sandbox.evaluate_observed(code, OBSERVED_INSTRUCTIONS, |machine| {
        if unassigned.is_none() && machine.depth() == 0 {
            unassigned = machine.unassigned_operand().map(str::to_owned);
        }
    });
    // A last name that stands for nothing is still being typed.
    let last = tokens(code.as_bytes()).pop();
    let is_unfinished = last.is_some_and(|last| {
        last.kind == Kind::Name
            && last.span.range().end == code.len()
            && sandbox
                .machine()
                .variable(&code[last.span.range()])
                .is_none()
    });
    let Ok(value) = result else {
        return Preview::default();
    };
    let trap = unassigned.map(|name| Hint::Unassigned {
        advice: advice_on(&name, machine),
        name,
    });
    if is_unfinished {
        let is_misspelt = |hint: &Hint| match hint {
            Hint::Unassigned {
                name,
                advice: Some(NameAdvice::Nearest(near)),
            } => !near.starts_with(name),
            _ => false,
        };
        return Preview {
            warning: trap.filter(is_misspelt).map(PreviewWarning::Trap),
            ..Preview::default()
        };
    }
    let message = sandbox
        .take_warning()
        .map(|warning| PreviewWarning::Message(warning.message));
    let (base, mut text) = (sandbox.machine().registers().obase, String::new());
    let is_printed = value.rough_length() <= MAX_DIGITS
        && value.format(base, &mut text, &Budget::default()).is_ok();
    let notes = match sandbox
        .verdicts(code, machine, effort)
        .values
        .get(sandbox.log().value_count - 1)
    {
        Some(Some(verdict)) => Notes::of(verdict),
        _ if sandbox.log().has_cut => Notes {
            accuracy: Accuracy::Unsettled,
            ..Notes::default()
        },
        _ => Notes::default(),
    };
    Preview {
        own: Some(PreviewValue {
            value,
            printed: is_printed.then_some((text, base)),
            notes,
        }),
        warning: message.or(trap.map(PreviewWarning::Trap)),
        fixed: None,
    }
}
