//! `--trace`: running a command with bcx as its `bc`, and what each call of that did.
//!
//! Every stand-in appends its events to one file in a private folder, as they happen, so a call
//! that is killed or never ends is recorded too.

mod call;
mod command;
mod event;
mod losses;
pub mod recorder;

use std::ffi::OsString;
use std::time::{Duration, Instant};

pub use call::{Loss, Mark, TracedCall};
pub use command::Failure;

use crate::engine::Settings;

/// True values get this long, or as long as the command took if that is more.
const LEAST_JUDGING_TIME: Duration = Duration::from_secs(3);

pub struct Trace {
    pub calls: Vec<TracedCall>,
    /// Of the command.
    pub status: u8,
}

impl Trace {
    pub fn of(command: &[OsString], settings: Settings) -> Result<Self, Failure> {
        let started = Instant::now();
        let folder = command::private_folder().map_err(Failure::NoFolder)?;
        let status = command::run(command, folder.path())?;
        let mut calls =
            call::read_all(folder.path()).map_err(|error| Failure::RecordsLost(status, error))?;
        drop(folder);
        losses::find(
            &mut calls,
            settings,
            Instant::now() + started.elapsed().max(LEAST_JUDGING_TIME),
        );
        Ok(Self { calls, status })
    }
}
