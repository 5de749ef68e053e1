//! The session that a window is in: opening one, and keeping it on disk.

mod open;
mod stored_record;
mod stored_tape;
mod text;
mod writer;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

pub use open::{Opened, Opener};
pub use stored_tape::Describe;
pub use text::SessionText;
pub use writer::{SaveJob, SaveReport};

use super::display::DisplaySettings;
use super::tape::Tape;
use crate::engine::Machine;
use crate::store::Problem;
use crate::store::session::{SessionId, SessionInfo};
use stored_tape::StoredTape;
use writer::SessionWriter;

pub struct Session {
    pub name: Option<String>,
    /// See [`SessionInfo::copy_of`].
    pub copy_of: Option<String>,
    /// Known once it is on disk.
    pub id: Option<SessionId>,
    /// Whether anything has been entered in this window. Until then nothing is stored.
    pub is_used: bool,
    /// As of the latest save.
    pub has_work: bool,
    /// Why the latest save failed.
    pub problem: Option<Problem>,
    /// The number of the tape's first record that was made in this window.
    pub first_new_record: usize,
    /// The state that the config gives every window, which is not this session's work.
    pub(super) baseline: Option<Arc<Machine>>,
    pub(super) stored_tape: StoredTape,
    pub(super) draft: String,
    /// Whether there is something that no save has been started for.
    pub(super) is_dirty: bool,
    /// `None` if this window stores nothing. Only the saving thread holds the lock for long.
    writer: Option<Arc<Mutex<SessionWriter>>>,
}

fn lock(writer: &Mutex<SessionWriter>) -> MutexGuard<'_, SessionWriter> {
    // A writer notes only what it has finished, so it is sound after a panic.
    writer.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    /// Returns the session with its tape, and the display settings that it has of its own.
    pub(super) fn new(opened: Opened, defaults: &DisplaySettings) -> (Self, Tape, DisplaySettings) {
        let Opened {
            info,
            id,
            stored_tape,
            tape,
            first_new_record,
            baseline,
            writer,
            ..
        } = opened;
        let session = Self {
            name: info.name,
            copy_of: info.copy_of,
            id,
            is_used: false,
            has_work: info.has_work,
            problem: None,
            first_new_record,
            baseline,
            stored_tape,
            draft: info.draft,
            is_dirty: false,
            writer: writer.map(|writer| Arc::new(Mutex::new(writer))),
        };
        (session, tape, defaults.overridden(&info.display))
    }

    pub fn is_stored(&self) -> bool {
        self.writer.is_some()
    }

    /// All that the saving thread needs, so that a later job can simply replace this one.
    pub(super) fn save_job(
        &self,
        serial: u64,
        machine: &Arc<Machine>,
        display: serde_json::Map<String, serde_json::Value>,
    ) -> Option<SaveJob> {
        let info = SessionInfo {
            name: self.name.clone(),
            copy_of: self.copy_of.clone(),
            used: SessionInfo::timestamp(SystemTime::now()),
            last_entry: self.stored_tape.last_entry(),
            display,
            draft: self.draft.clone(),
            ..SessionInfo::default()
        };
        Some(SaveJob {
            serial,
            writer: Arc::clone(self.writer.as_ref()?),
            info,
            machine: Arc::clone(machine),
            baseline: self.baseline.clone(),
            tape: self.stored_tape.contents(),
        })
    }

    /// Lets other windows have it, at once. Nothing more is written.
    pub(super) fn close(&mut self) {
        if let Some(writer) = &self.writer {
            lock(writer).close();
        }
    }
}
