//! Turning a number of any size into text.

use std::io;
use std::sync::Arc;

use crossbeam_channel::Sender;

use super::latest::{After, LatestJobThread};
use crate::engine::{Dispatcher, Settings};
use crate::number::{Budget, Error, HelperPool, Interrupt, LongWork, Number};
use crate::workbench::event::{ConversionId, Event};
use crate::workbench::message::ThreadMessage;
use crate::workbench::notice::{BackgroundJob, Notice};

pub struct ConversionJob {
    id: ConversionId,
    number: Number,
    bases: &'static [u32],
    cancelled: Interrupt,
}

/// A thread on which each conversion cancels the one before.
pub struct Converter {
    pub(super) thread: LatestJobThread<ConversionJob>,
    cancel: Interrupt,
}

impl Converter {
    /// `announce` makes the event for one text.
    pub fn start(
        settings: Settings,
        messages: &Sender<ThreadMessage>,
        announce: fn(ConversionId, u32, Arc<str>) -> Event,
    ) -> io::Result<Self> {
        let (results, failures) = (messages.clone(), messages.clone());
        let helpers = HelperPool::default();
        let convert = move |job: &ConversionJob| {
            let budget = Budget {
                interrupt: job.cancelled.clone(),
                long_work: LongWork::Detach,
                helpers: helpers.clone(),
                ..Budget::default()
            };
            let dispatcher = Dispatcher {
                budget: &budget,
                settings: &settings,
                scale: 0,
            };
            let mut text = String::new();
            for &base in job.bases {
                match dispatcher.format(&job.number, base, &mut text) {
                    Ok(()) => {
                        let event = announce(job.id, base, text.as_str().into());
                        results.send(ThreadMessage::Event(event)).ok();
                    }
                    Err(Error::Interrupted) => break,
                    Err(error) => {
                        fail(job, Notice::Refused(error.into()), &results);
                        break;
                    }
                }
            }
            After::Done
        };
        let on_panic = move |job: &ConversionJob, panic| {
            fail(
                job,
                Notice::Panicked(BackgroundJob::Conversion, panic),
                &failures,
            );
        };
        Ok(Self {
            thread: LatestJobThread::start("bcx-convert", convert, on_panic)?,
            cancel: Interrupt::default(),
        })
    }

    pub fn cancel(&mut self) {
        std::mem::take(&mut self.cancel).raise();
    }

    pub fn convert(&mut self, id: ConversionId, number: Number, bases: &'static [u32]) {
        self.cancel();
        let cancelled = self.cancel.clone();
        self.thread.send(ConversionJob {
            id,
            number,
            bases,
            cancelled,
        });
    }
}

fn fail(job: &ConversionJob, cause: Notice, messages: &Sender<ThreadMessage>) {
    messages.send(ThreadMessage::Notice(cause)).ok();
    messages
        .send(ThreadMessage::Event(Event::ConversionFailed(job.id)))
        .ok();
}
