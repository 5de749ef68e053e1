//! Work that the screen must not do itself: previews, and turning huge numbers into text.

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::Sender;

use super::{Event, Snapshot, latest};
use crate::engine::{Sandbox, Settings};
use crate::number::{Budget, Interrupt, LongWork, Number};
use crate::syntax::{Kind, tokens};

const PREVIEW_TIME: Duration = Duration::from_millis(20);
/// A longer preview is not converted.
const PREVIEW_DIGITS: u64 = 200;

/// What a conversion is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    View,
    Copy,
}

pub struct Previewed {
    pub value: Number,
    /// The value in the output base, and that base.
    pub printed: Option<(String, u32)>,
}

struct Preview {
    revision: u64,
    text: String,
    snapshot: Arc<Snapshot>,
}

struct Conversion {
    serial: u64,
    purpose: Purpose,
    number: Number,
    bases: &'static [u32],
    cancelled: Interrupt,
}

pub struct Aides {
    previews: Sender<Preview>,
    conversions: Sender<Conversion>,
    conversion_serial: u64,
    cancel_conversion: Interrupt,
}

impl Aides {
    pub(super) fn start(settings: Settings, events: &Sender<Event>) -> std::io::Result<Self> {
        let (preview_events, conversion_events) = (events.clone(), events.clone());
        let previews = latest::start("bcx-preview", move |job: Preview| {
            preview_events
                .send(Event::Preview {
                    revision: job.revision,
                    result: preview(&job, settings),
                })
                .ok();
        })?;
        let conversions = latest::start(
            "bcx-convert",
            move |Conversion {
                      serial,
                      purpose,
                      number,
                      bases,
                      cancelled,
                  }| {
                let budget = Budget {
                    interrupt: cancelled,
                    long_work: LongWork::Detach,
                    ..Budget::default()
                };
                let mut text = String::new();
                for &base in bases {
                    if number.format(base, &mut text, &budget).is_ok() {
                        conversion_events
                            .send(Event::Converted {
                                serial,
                                purpose,
                                base,
                                text: text.as_str().into(),
                            })
                            .ok();
                    }
                }
            },
        )?;
        Ok(Self {
            previews,
            conversions,
            conversion_serial: 0,
            cancel_conversion: Interrupt::default(),
        })
    }

    pub fn preview(&self, revision: u64, text: String, snapshot: Arc<Snapshot>) {
        self.previews
            .send(Preview {
                revision,
                text,
                snapshot,
            })
            .ok();
    }

    /// Cancels the conversion before it, and returns the serial that this one's events will have.
    pub fn convert(&mut self, purpose: Purpose, number: Number, bases: &'static [u32]) -> u64 {
        std::mem::take(&mut self.cancel_conversion).raise();
        self.conversion_serial += 1;
        let (serial, cancelled) = (self.conversion_serial, self.cancel_conversion.clone());
        self.conversions
            .send(Conversion {
                serial,
                purpose,
                number,
                bases,
                cancelled,
            })
            .ok();
        serial
    }
}

fn preview(job: &Preview, settings: Settings) -> Option<Previewed> {
    let mut sandbox = Sandbox::new(
        &job.snapshot.machine,
        settings,
        &Interrupt::default(),
        Some(PREVIEW_TIME),
    );
    let value = sandbox.evaluate(&job.text).ok()?;
    // A last name that stands for nothing is still being typed.
    let last_name = tokens(job.text.as_bytes())
        .pop()
        .filter(|token| token.kind == Kind::Name);
    if last_name.is_some_and(|name| {
        sandbox
            .machine()
            .variable(&job.text[name.span.range()])
            .is_none()
    }) {
        return None;
    }
    let (base, mut text) = (sandbox.machine().registers().obase, String::new());
    let is_printed = value.rough_length() <= PREVIEW_DIGITS
        && value.format(base, &mut text, &Budget::default()).is_ok();
    Some(Previewed {
        value,
        printed: is_printed.then_some((text, base)),
    })
}
