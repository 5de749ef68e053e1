//! A script that has been run, and whether it has changed on disk since.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use crate::syntax::Source;
use crate::text::read_file;

#[derive(Clone)]
pub struct LoadedFile {
    pub source: Source,
    /// Whether it was run as a program, so that only its functions are wanted from it again.
    pub is_program: bool,
}

impl LoadedFile {
    pub fn path(&self) -> &Path {
        self.source.origin.path().expect("it came from a file")
    }
}

pub struct WatchedFile {
    pub loaded: LoadedFile,
    /// The time and the length that it had when it was last compared.
    stamp: Option<Option<(SystemTime, u64)>>,
    pub has_changed: bool,
}

impl WatchedFile {
    pub fn new(loaded: LoadedFile) -> Self {
        Self {
            loaded,
            stamp: None,
            has_changed: false,
        }
    }

    /// True if [`Self::has_changed`] is now another.
    pub fn poll(&mut self) -> bool {
        let path = self.loaded.path();
        let stamp = fs::metadata(path)
            .and_then(|metadata| Ok((metadata.modified()?, metadata.len())))
            .ok();
        if self.stamp.replace(stamp) == Some(stamp) {
            return false;
        }
        let has_changed = !read_file(path).is_ok_and(|text| *text == *self.loaded.source.text);
        std::mem::replace(&mut self.has_changed, has_changed) != has_changed
    }
}
