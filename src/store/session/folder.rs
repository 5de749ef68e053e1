//! One session's files.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::file::{Interference, SessionFile};
use super::journal::Journal;
use super::{Access, Health, SessionId, SessionInfo, Summary};
use crate::platform;
use crate::store::files::{self, read_if_present};
use crate::store::replace::write_atomically;

const INFO: &str = "session.json";
const STATE: &str = "state.bc";
const SCROLLBACK: &str = "tape.jsonl";
/// A second copy of the name, in case [`INFO`] is lost.
const NAME: &str = "name";
const LOCK: &str = "lock";

/// What a session holds beside its [`SessionInfo`].
#[derive(Default)]
pub struct SessionContents {
    pub state: Journal,
    pub scrollback: Vec<u8>,
    /// For a workspace of version 1, which says so in its header.
    pub needs_library: bool,
}

/// `None` if nothing was ever stored there.
pub(super) fn summary(name: String, path: &Path) -> Option<Summary> {
    let (info, health) = match fs::read(path.join(INFO)) {
        Ok(bytes) => SessionInfo::parse(&bytes),
        Err(_) if path.join(STATE).exists() => (None, Health::Damaged),
        Err(_) => return None,
    };
    let info = info.unwrap_or_else(|| {
        let modified = fs::metadata(path).and_then(|metadata| metadata.modified());
        SessionInfo {
            name: fs::read_to_string(path.join(NAME))
                .ok()
                .filter(|name| !name.is_empty()),
            used: modified.map_or(0, SessionInfo::timestamp),
            has_work: true,
            ..SessionInfo::default()
        }
    });
    Some(Summary {
        id: SessionId::Folder(name),
        info,
        health,
    })
}

pub(super) fn read_scrollback(path: &Path) -> io::Result<Vec<u8>> {
    Ok(read_if_present(&path.join(SCROLLBACK))?.unwrap_or_default())
}

pub(super) fn read(path: &Path) -> io::Result<SessionContents> {
    let state = read_if_present(&path.join(STATE))?.unwrap_or_default();
    Ok(SessionContents {
        state: Journal::parse(state),
        scrollback: read_scrollback(path)?,
        needs_library: false,
    })
}

/// A session that this window may write, for as long as the value lives.
pub struct SessionFolder {
    path: PathBuf,
    lock: File,
    info: SessionFile,
    pub state: SessionFile,
    pub scrollback: SessionFile,
}

impl SessionFolder {
    fn new(path: PathBuf, lock: File) -> Self {
        let [info, state, scrollback] =
            [INFO, STATE, SCROLLBACK].map(|name| SessionFile::new(path.join(name)));
        Self {
            path,
            lock,
            info,
            state,
            scrollback,
        }
    }

    pub(super) fn create(parent: &Path) -> io::Result<Self> {
        let mut serial = SessionInfo::timestamp(SystemTime::now());
        let path = loop {
            let path = parent.join(serial.to_string());
            match platform::private_folder_builder().create(&path) {
                Ok(()) => break path,
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => serial += 1,
                Err(error) => return Err(error),
            }
        };
        let lock =
            files::open_to_append(&path.join(LOCK)).inspect_err(|_| drop(fs::remove_dir(&path)))?;
        // Where there are no locks, every other window opens this session as a copy.
        lock.try_lock().ok();
        Ok(Self::new(path, lock))
    }

    pub(super) fn claim(path: PathBuf) -> Access {
        // Windows locks only a file that is open for reading or for all writing.
        let Ok(lock) = platform::private_options()
            .create(true)
            .read(true)
            .append(true)
            .open(path.join(LOCK))
        else {
            return Access::ReadOnly;
        };
        match lock.try_lock() {
            Ok(()) => Access::Writable(Box::new(Self::new(path, lock))),
            Err(TryLockError::WouldBlock) => Access::InUse,
            Err(TryLockError::Error(_)) => Access::ReadOnly,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn name(&self) -> String {
        let name = self.path.file_name().expect("it was joined to its parent");
        name.to_string_lossy().into_owned()
    }

    pub fn id(&self) -> SessionId {
        SessionId::Folder(self.name())
    }

    /// As it is on disk now.
    pub fn summary(&self) -> Option<Summary> {
        summary(self.name(), &self.path)
    }

    /// Takes the files as they are now for this window's own.
    pub fn adopt(&mut self) {
        [&mut self.info, &mut self.state, &mut self.scrollback]
            .into_iter()
            .for_each(SessionFile::adopt);
    }

    /// What other programs have done to the files since this window last read or wrote them.
    pub fn interference(&mut self) -> Interference {
        let files =
            [&mut self.info, &mut self.state, &mut self.scrollback].map(SessionFile::interference);
        // If the folder has been replaced by a copy, the lock that is held guards nothing.
        if let Access::Writable(mut again) = Self::claim(self.path.clone()) {
            std::mem::swap(&mut self.lock, &mut again.lock);
        }
        files.into_iter().max().expect("there are three")
    }

    pub fn write_info(&mut self, info: &SessionInfo) -> io::Result<()> {
        self.info.rewrite(|file| file.write_all(&info.to_bytes()))?;
        let path = self.path.join(NAME);
        let name = info.name.as_deref().unwrap_or("");
        if fs::read_to_string(&path).unwrap_or_default() != name {
            write_atomically(&path, name.as_bytes())?;
        }
        Ok(())
    }

    /// Copies the state to a name that nothing overwrites, and returns that.
    pub fn keep_damaged_state(&self) -> io::Result<PathBuf> {
        let bytes = fs::read(self.state.path())?;
        let copy = self
            .path
            .join(format!("state.damaged-{:08x}.bc", crc32fast::hash(&bytes)));
        write_atomically(&copy, &bytes)?;
        Ok(copy)
    }
}

impl Drop for SessionFolder {
    /// A child process that is just being started shares the lock, so closing is not enough.
    fn drop(&mut self) {
        self.lock.unlock().ok();
    }
}
