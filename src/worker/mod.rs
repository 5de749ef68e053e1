//! The engine's thread: requests in, events and snapshots out.
//!
//! The screen shares no lock with it. Previews, conversions and saving have threads of their own,
//! which work on snapshots and care only for their latest job.

mod aides;
mod autosave;
mod breaks;
mod debugger;
mod hints;
mod latest;
mod message;
mod outbox;
mod plot;
mod script;
mod service;
mod snapshot;
#[cfg(test)]
mod tests;

use std::thread;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

pub use aides::{Aides, Previewed, Purpose};
pub use autosave::{Resumed, resume};
pub use message::{DebugRequest, Event, Output, Request};
pub use outbox::Transcript;
pub use plot::Plot;
pub use snapshot::{DebugView, Emphasis, Entry, Section, Snapshot};

use crate::engine::Engine;
use crate::number::Interrupt;
use crate::store::workspace::AutoFile;
use autosave::Autosave;
use outbox::Outbox;
use service::Service;

/// Batches of output that may wait for the screen before the engine has to.
const EVENTS_IN_FLIGHT: usize = 8;
/// Room for the parser at its nesting limit, in a debug build too.
const STACK_BYTES: usize = 32 << 20;

pub struct Worker {
    requests: Sender<Request>,
    answers: Sender<Option<String>>,
    pub events: Receiver<Event>,
    pub aides: Aides,
    interrupt: Interrupt,
    autosave: Autosave,
}

impl Worker {
    /// The first events describe `engine` as it is. With `workspace`, changes are saved there.
    pub fn start(
        engine: Engine,
        workspace: Option<AutoFile>,
        is_resumed: bool,
    ) -> std::io::Result<Self> {
        let (requests, request_receiver) = unbounded();
        let (answers, answer_receiver) = unbounded();
        let (event_sender, events) = bounded(EVENTS_IN_FLIGHT);
        let interrupt = engine.interrupt().clone();
        let aides = Aides::start(engine.settings, &event_sender)?;
        let autosave = Autosave::start(workspace, event_sender.clone())?;
        let outbox = Outbox::new(event_sender, answer_receiver, interrupt.clone());
        let service = Service::new(engine, outbox, autosave.clone(), is_resumed);
        spawn("bcx-engine", move || service.serve(&request_receiver))?;
        Ok(Self {
            requests,
            answers,
            events,
            aides,
            interrupt,
            autosave,
        })
    }

    /// Starts a request. The one before must have sent [`Event::Finished`].
    pub fn send(&self, request: Request) {
        self.interrupt.clear();
        self.requests.send(request).ok();
    }

    /// Answers [`Event::AwaitsInput`]; `None` is the end of input.
    pub fn answer(&self, line: Option<String>) {
        self.answers.send(line).ok();
    }

    pub fn interrupt(&self) {
        self.interrupt.raise();
    }

    /// Stops any request in progress, and waits until the workspace is on disk.
    pub fn shut_down(self, is_busy: bool) {
        self.interrupt.raise();
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(1);
        while is_busy
            && self
                .events
                .recv_deadline(deadline)
                .is_ok_and(|event| !matches!(event, Event::Finished { .. }))
        {}
        drop(self.events);
        self.autosave.flush();
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    thread::Builder::new()
        .name(name.to_owned())
        .stack_size(STACK_BYTES)
        .spawn(work)
        .map(drop)
}
