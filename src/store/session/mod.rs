//! Stored sessions. Each is a folder under `sessions`, which only the window that holds its lock
//! may write. `docs/reference.md` has the format.

mod file;
mod folder;
mod info;
pub mod journal;
mod version_1;

use std::fs;
use std::io;
use std::path::PathBuf;

pub use file::Interference;
pub use folder::{SessionContents, SessionFolder};
pub use info::{Health, SessionId, SessionInfo, Summary, Unfinished};

use super::files::{self, Folders};
use super::replace::remove_stale_temporaries;

/// Of the sessions that have no name and no work, this many are kept.
const SCRATCH_SESSIONS_KEPT: usize = 100;

#[derive(Clone)]
pub struct SessionStore {
    data: PathBuf,
}

/// How a session could be opened.
pub enum Access {
    Writable(Box<SessionFolder>),
    /// Another window has it.
    InUse,
    ReadOnly,
}

impl SessionStore {
    pub fn new(folders: &Folders) -> Self {
        Self {
            data: folders.data.clone(),
        }
    }

    pub fn folder(&self) -> PathBuf {
        self.data.join("sessions")
    }

    fn own_folders(&self) -> impl Iterator<Item = (String, PathBuf)> + use<> {
        let entries = fs::read_dir(self.folder()).into_iter().flatten().flatten();
        entries
            .filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_file()))
            .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())))
    }

    /// Keeps other windows from opening, naming or deleting a session until the result is dropped.
    pub fn take_turn(&self) -> io::Result<fs::File> {
        files::take_turn(&self.folder().join("lock"))
    }

    /// Every session, the most recently used first.
    pub fn list(&self) -> Vec<Summary> {
        let mut all: Vec<_> = self
            .own_folders()
            .filter_map(|(name, path)| folder::summary(name, &path))
            .collect();
        all.extend(version_1::summaries(self));
        all.sort_by(|a, b| (b.info.used, &b.id).cmp(&(a.info.used, &a.id)));
        all
    }

    /// Takes the session's lock, if it is free.
    pub fn claim(&self, id: &SessionId) -> Access {
        match id {
            SessionId::Folder(name) => {
                let _turn = self.take_turn();
                SessionFolder::claim(self.folder().join(name))
            }
            SessionId::Version1 { .. } => Access::ReadOnly,
        }
    }

    pub fn read(&self, id: &SessionId) -> io::Result<SessionContents> {
        match id {
            SessionId::Folder(name) => folder::read(&self.folder().join(name)),
            SessionId::Version1 { file, .. } => version_1::read(&self.data.join(file)),
        }
    }

    /// A workspace of version 1 has none.
    pub fn read_scrollback(&self, id: &SessionId) -> io::Result<Vec<u8>> {
        match id {
            SessionId::Folder(name) => folder::read_scrollback(&self.folder().join(name)),
            SessionId::Version1 { .. } => Ok(Vec::new()),
        }
    }

    pub fn create(&self) -> io::Result<SessionFolder> {
        let _turn = self.take_turn()?;
        SessionFolder::create(&self.folder())
    }

    /// False if a window has it open. A file of version 1 is only taken off the list.
    pub fn delete(&self, id: &SessionId) -> io::Result<bool> {
        match (id, self.claim(id)) {
            (SessionId::Version1 { checksum, .. }, _) => version_1::retire(self, checksum)?,
            (_, Access::InUse) => return Ok(false),
            // The lock is held until the folder is gone.
            (SessionId::Folder(name), _access) => fs::remove_dir_all(self.folder().join(name))?,
        }
        Ok(true)
    }

    /// Deletes the oldest of the sessions that hold nothing of value.
    pub fn prune(&self) {
        let scratch = self.list().into_iter().filter(Summary::is_scratch);
        for Summary { id, .. } in scratch.skip(SCRATCH_SESSIONS_KEPT) {
            // A window may have used it since the list was made.
            if let Access::Writable(folder) = self.claim(&id)
                && folder.summary().is_some_and(|now| now.is_scratch())
            {
                fs::remove_dir_all(folder.path()).ok();
            }
        }
    }

    /// Clears what killed windows left half written.
    pub fn remove_stale_temporaries(&self) {
        remove_stale_temporaries(&self.data);
        for (_, path) in self.own_folders() {
            remove_stale_temporaries(&path);
        }
    }
}
