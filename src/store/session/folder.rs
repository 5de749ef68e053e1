//! One session's files.

use std::fs::{self, File, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::journal::{self, Journal};
use super::{Access, Health, SessionId, SessionInfo, Summary};
use crate::store::files::{self, read_if_present};
use crate::store::replace::write_atomically;

const INFO: &str = "session.json";
const STATE: &str = "state.bc";
const TAPE: &str = "tape.jsonl";
const LOCK: &str = "lock";

/// What a session holds beside its [`SessionInfo`].
#[derive(Default)]
pub struct SessionContents {
    pub state: Journal,
    pub tape: Vec<u8>,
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

pub(super) fn read(path: &Path) -> io::Result<SessionContents> {
    let state = read_if_present(&path.join(STATE))?.unwrap_or_default();
    let tape = read_if_present(&path.join(TAPE))?.unwrap_or_default();
    Ok(SessionContents {
        state: journal::parse(&state),
        tape,
        needs_library: false,
    })
}

/// A session that this window may write, for as long as the value lives.
pub struct SessionFolder {
    path: PathBuf,
    lock: File,
    pub state: Log,
    pub tape: Log,
}

/// A file that grows at its end, and is now and then written anew.
pub struct Log {
    path: PathBuf,
    /// What this window knows it to hold; `None` if that is not to be built on.
    length: Option<u64>,
}

impl SessionFolder {
    fn new(path: PathBuf, lock: File) -> Self {
        let log = |name| Log {
            path: path.join(name),
            length: None,
        };
        Self {
            state: log(STATE),
            tape: log(TAPE),
            path,
            lock,
        }
    }

    pub(super) fn create(parent: &Path) -> io::Result<Self> {
        let mut serial = SessionInfo::timestamp(SystemTime::now());
        let path = loop {
            let path = parent.join(serial.to_string());
            match files::folder_builder().create(&path) {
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
        let Ok(lock) = files::private_options()
            .create(true)
            .append(true)
            .open(path.join(LOCK))
        else {
            return Access::ReadOnly;
        };
        match lock.try_lock() {
            Ok(()) => Access::Writable(Self::new(path, lock)),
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

    /// False if someone has removed it.
    pub fn exists(&self) -> bool {
        self.path.join(LOCK).exists()
    }

    pub fn write_info(&self, info: &SessionInfo) -> io::Result<()> {
        write_atomically(&self.path.join(INFO), &info.to_bytes())
    }

    /// Copies the state to a name that nothing overwrites, and returns that.
    pub fn keep_damaged_state(&self) -> io::Result<PathBuf> {
        let bytes = fs::read(&self.state.path)?;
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

impl Log {
    pub fn exists(&self) -> bool {
        self.path.exists()
    }

    /// Builds on the file as it is now.
    pub fn adopt(&mut self) {
        self.length = fs::metadata(&self.path).ok().map(|metadata| metadata.len());
    }

    /// Its length, if it can be appended to: not if it was never written, or was changed by others.
    pub fn length(&self) -> Option<u64> {
        let on_disk = fs::metadata(&self.path).ok()?.len();
        self.length.filter(|&known| known == on_disk)
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        let length = self
            .length
            .expect("it is appended to only if it has a length");
        let mut file = File::options().write(true).open(&self.path)?;
        file.seek(SeekFrom::Start(length))?;
        if let Err(error) = file.write_all(bytes).and_then(|()| file.sync_data()) {
            file.set_len(length).ok();
            return Err(error);
        }
        self.length = Some(length + bytes.len() as u64);
        Ok(())
    }

    pub fn rewrite(&mut self, bytes: &[u8]) -> io::Result<()> {
        write_atomically(&self.path, bytes)?;
        self.length = Some(bytes.len() as u64);
        Ok(())
    }
}
