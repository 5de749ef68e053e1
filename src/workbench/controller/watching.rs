//! Noticing when a loaded file changes on disk.

use std::path::Path;
use std::time::{Duration, Instant};

use super::Workbench;
use crate::workbench::loaded_file::{LoadedFile, WatchedFile};
use crate::workbench::notice::Notice;

const POLL_INTERVAL: Duration = Duration::from_millis(300);

impl Workbench {
    pub(super) fn watch_files(&mut self, loaded: Vec<LoadedFile>) {
        let mut old = std::mem::take(&mut self.watched);
        for file in loaded {
            let known = old
                .iter()
                .position(|known| known.loaded.source == file.source);
            self.watched
                .push(known.map_or_else(|| WatchedFile::new(file), |index| old.swap_remove(index)));
        }
    }

    /// Looks at the files, unless it has just done so. True if there is something new to show.
    pub fn poll_files(&mut self, now: Instant) -> bool {
        if self
            .files_polled
            .is_some_and(|then| now < then + POLL_INTERVAL)
        {
            return false;
        }
        self.files_polled = Some(now);
        let (is_busy, is_debugging, mut has_news) = (self.is_busy(), self.debug.is_some(), false);
        for file in &mut self.watched {
            if file.poll() {
                has_news = true;
                if file.has_changed && !is_busy {
                    self.tape.push(Notice::FileChanged {
                        path: file.loaded.path().to_owned(),
                        is_debugging,
                    });
                }
            }
        }
        has_news
    }

    /// The loaded files that are not as they were when they were read.
    pub fn changed_files(&self) -> impl Iterator<Item = &Path> {
        self.watched
            .iter()
            .filter(|file| file.has_changed)
            .map(|file| file.loaded.path())
    }
}
