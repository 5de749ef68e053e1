//! Earlier entries: keeping them, and walking through them with Up and Down.

use crate::store::{Folders, HistoryFile, Problem};

pub struct Recall {
    /// Oldest first.
    entries: Vec<String>,
    file: Option<HistoryFile>,
    /// False if the file is only read.
    appends: bool,
    /// Entries that the file has not taken yet, and why not.
    unsaved: Vec<String>,
    problem: Option<Problem>,
    pub configured_size: usize,
    /// bc's `history` variable.
    pub register: i32,
    walk: Option<WalkState>,
}

/// Which entries a walk visits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Walk {
    /// Those that start with what was typed.
    Matching,
    All,
}

#[derive(Clone)]
struct WalkState {
    kind: Walk,
    /// What was typed when the walk began.
    draft: String,
    index: usize,
}

impl WalkState {
    fn visits(&self, entry: &str, shown: &str) -> bool {
        entry != shown && (self.kind == Walk::All || entry.starts_with(&self.draft))
    }
}

impl Recall {
    /// Also returns why the file could not be read in full.
    pub fn open(
        folders: Option<&Folders>,
        appends: bool,
        configured_size: usize,
    ) -> (Self, Option<Problem>) {
        let no_home = || {
            (
                Vec::new(),
                None,
                Some("there is no home folder, so nothing is being saved".to_owned()),
            )
        };
        let (entries, file, problem) = folders.map_or_else(no_home, HistoryFile::open);
        let recall = Self {
            entries,
            file,
            appends,
            unsaved: Vec::new(),
            problem: None,
            configured_size,
            register: -1,
            walk: None,
        };
        (recall, problem)
    }

    /// The entries within reach, oldest first.
    pub fn entries(&self) -> &[String] {
        let size = usize::try_from(self.register)
            .unwrap_or(usize::MAX)
            .min(self.configured_size);
        &self.entries[self.entries.len().saturating_sub(size)..]
    }

    pub fn is_recording(&self) -> bool {
        self.register != 0 && self.configured_size > 0
    }

    /// Returns why the file did not take it, unless that was known.
    pub fn record(&mut self, entry: &str) -> Option<Problem> {
        let is_new =
            !entry.trim().is_empty() && self.entries.last().is_none_or(|last| last != entry);
        if self.is_recording() && is_new {
            self.entries.push(entry.to_owned());
            self.unsaved.push(entry.to_owned());
        }
        let was_failing = self.problem.is_some();
        self.save();
        self.problem.clone().filter(|_| !was_failing)
    }

    /// Appends to the file what it lacks.
    pub(super) fn save(&mut self) {
        self.problem = None;
        let Some(file) = self.file.as_ref().filter(|_| self.appends) else {
            return self.unsaved.clear();
        };
        let mut saved = 0;
        for entry in &self.unsaved {
            self.problem = file.append(entry).err();
            if self.problem.is_some() {
                break;
            }
            saved += 1;
        }
        self.unsaved.drain(..saved);
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.problem.as_ref()
    }

    /// Removes every copy of the entry, from the file too.
    pub(super) fn erase(&mut self, entry: &str) -> Result<(), Problem> {
        match &self.file {
            Some(file) => file.erase(entry)?,
            None => return Err("the history file cannot be changed by this window".to_owned()),
        }
        self.entries.retain(|own| own != entry);
        self.unsaved.retain(|own| own != entry);
        self.walk = None;
        Ok(())
    }

    /// Whether `text` is an entry that the walk has just brought up.
    pub fn is_showing(&self, text: &str) -> bool {
        self.walk
            .as_ref()
            .and_then(|walk| self.entries().get(walk.index))
            .is_some_and(|entry| entry == text)
    }

    /// The entry that the walk has reached, and how often it was entered again later.
    pub fn reached(&self) -> Option<(&str, usize)> {
        let (entry, later) = self
            .entries()
            .get(self.walk.as_ref()?.index..)?
            .split_first()?;
        Some((entry, later.iter().filter(|own| *own == entry).count()))
    }

    pub fn end_walk(&mut self) {
        self.walk = None;
    }

    pub fn earlier(&mut self, shown: &str, kind: Walk) -> Option<String> {
        let mut walk = self
            .walk
            .clone()
            .filter(|_| self.is_showing(shown))
            .unwrap_or(WalkState {
                kind,
                draft: shown.to_owned(),
                index: self.entries().len(),
            });
        let before = &self.entries()[..walk.index];
        walk.index = before.iter().rposition(|entry| walk.visits(entry, shown))?;
        Some(self.go_to(walk))
    }

    /// Past the latest entry, the draft comes back.
    pub fn later(&mut self, shown: &str) -> Option<String> {
        if !self.is_showing(shown) {
            return None;
        }
        let mut walk = self.walk.take()?;
        let after = &self.entries()[walk.index..];
        let Some(offset) = after.iter().position(|entry| walk.visits(entry, shown)) else {
            return Some(walk.draft);
        };
        walk.index += offset;
        Some(self.go_to(walk))
    }

    fn go_to(&mut self, walk: WalkState) -> String {
        let entry = self.entries()[walk.index].clone();
        self.walk = Some(walk);
        entry
    }
}
