//! One file of a session, and whether another program has changed it.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::platform;
use crate::store::replace::replace_with;

pub struct SessionFile {
    path: PathBuf,
    /// What this window knows it to hold; `None` if it is not there.
    contents: Option<Contents>,
    /// While this is the same, the contents need not be read.
    stamp: Option<Stamp>,
    /// False if it is damaged, or of an older format.
    pub can_be_extended: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Contents {
    length: u64,
    checksum: u32,
}

/// The length, the time of the latest write, and the system's own count of changes.
type Stamp = (u64, Option<SystemTime>, [i64; 3]);

/// The worse case is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interference {
    None,
    Removed,
    Changed,
}

fn stamp(metadata: &Metadata) -> Stamp {
    // A sync tool may put the old time on a new file.
    let changes = platform::change_count(metadata);
    (metadata.len(), metadata.modified().ok(), changes)
}

/// Passes bytes on, and adds them to `contents`.
struct Checksummed<W> {
    inner: W,
    contents: Contents,
}

impl<W: Write> Write for Checksummed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.inner.write(bytes)?;
        let mut hasher = crc32fast::Hasher::new_with_initial(self.contents.checksum);
        hasher.update(&bytes[..count]);
        self.contents = Contents {
            length: self.contents.length + count as u64,
            checksum: hasher.finalize(),
        };
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// Returns `contents` with what `fill` has written.
fn extend(
    contents: Contents,
    file: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Contents> {
    let mut writer = Checksummed {
        inner: BufWriter::new(file),
        contents,
    };
    fill(&mut writer)?;
    writer.flush()?;
    Ok(writer.contents)
}

impl SessionFile {
    pub(super) fn new(path: PathBuf) -> Self {
        Self {
            path,
            contents: None,
            stamp: None,
            can_be_extended: false,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn current_stamp(&self) -> Option<Stamp> {
        fs::metadata(&self.path).ok().as_ref().map(stamp)
    }

    fn read_contents(&self) -> Option<Contents> {
        let copy = |sink: &mut dyn Write| io::copy(&mut File::open(&self.path)?, sink).map(drop);
        extend(Contents::default(), io::sink(), copy).ok()
    }

    /// Takes the file as it is now for this window's own.
    pub(super) fn adopt(&mut self) {
        self.stamp = self.current_stamp();
        self.contents = self.read_contents();
    }

    pub(super) fn interference(&mut self) -> Interference {
        let stamp = self.current_stamp();
        if stamp == self.stamp {
            return Interference::None;
        }
        if stamp.is_some() && self.read_contents() != self.contents {
            return Interference::Changed;
        }
        self.stamp = stamp;
        if stamp.is_some() {
            return Interference::None;
        }
        self.contents = None;
        Interference::Removed
    }

    /// Its length, if it can be appended to.
    pub fn length(&self) -> Option<u64> {
        self.contents
            .filter(|_| self.can_be_extended)
            .map(|contents| contents.length)
    }

    pub fn append(
        &mut self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let old = self
            .contents
            .expect("it is appended to only if it has a length");
        let mut file = File::options().write(true).open(&self.path)?;
        file.seek(SeekFrom::Start(old.length))?;
        let result = extend(old, &file, fill).and_then(|new| platform::sync(&file).map(|()| new));
        match result {
            Ok(new) => self.contents = Some(new),
            Err(_) => self.can_be_extended = file.set_len(old.length).is_ok(),
        }
        self.stamp = self.current_stamp();
        result.map(drop)
    }

    pub fn rewrite(
        &mut self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        self.contents = Some(replace_with(&self.path, |file| {
            extend(Contents::default(), file, fill)
        })?);
        self.stamp = self.current_stamp();
        self.can_be_extended = true;
        Ok(())
    }
}
