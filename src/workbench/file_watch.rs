//! The scripts that have been run, and whether they have changed on disk since.

use std::fs;
use std::path::{Path, PathBuf};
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

#[derive(Default)]
pub struct FileWatch(Vec<WatchedFile>);

struct WatchedFile {
    loaded: LoadedFile,
    /// The time and the length that it had when it was last compared.
    stamp: Option<Option<(SystemTime, u64)>>,
    has_changed: bool,
    /// What `:save` has written over it since.
    saved: Option<Vec<u8>>,
}

impl FileWatch {
    pub fn follow(&mut self, loaded: Vec<LoadedFile>) {
        let mut old = std::mem::take(&mut self.0);
        for loaded in loaded {
            self.0.push(
                match old
                    .iter()
                    .position(|known| known.loaded.source == loaded.source)
                {
                    Some(index) => old.swap_remove(index),
                    None => WatchedFile {
                        loaded,
                        stamp: None,
                        has_changed: false,
                        saved: None,
                    },
                },
            );
        }
    }

    /// The files of which there is news, each with whether it differs now from what was read.
    pub fn poll(&mut self) -> Vec<(PathBuf, bool)> {
        let news = |file: &mut WatchedFile| {
            file.poll()
                .then(|| (file.loaded.path().to_owned(), file.has_changed))
        };
        self.0.iter_mut().filter_map(news).collect()
    }

    /// What bcx itself has written is no news.
    pub fn accept_saved(&mut self, path: &Path) {
        for file in self.0.iter_mut().filter(|file| file.loaded.path() == path) {
            file.saved = read_file(path).ok();
            file.has_changed = false;
        }
    }

    pub fn changed(&self) -> impl Iterator<Item = &Path> {
        self.0
            .iter()
            .filter(|file| file.has_changed)
            .map(|file| file.loaded.path())
    }
}

impl WatchedFile {
    /// True if [`Self::has_changed`] is now another.
    fn poll(&mut self) -> bool {
        let path = self.loaded.path();
        let stamp = fs::metadata(path)
            .and_then(|metadata| Ok((metadata.modified()?, metadata.len())))
            .ok();
        if self.stamp.replace(stamp) == Some(stamp) {
            return false;
        }
        let has_changed = !read_file(path)
            .is_ok_and(|text| *text == *self.saved.as_deref().unwrap_or(&self.loaded.source.text));
        std::mem::replace(&mut self.has_changed, has_changed) != has_changed
    }
}
