//! Earlier entries: keeping them, and walking through them with Up and Down.

use crate::store::{HistoryFile, Problem};

pub struct Recall {
    /// Oldest first.
    entries: Vec<String>,
    file: Option<HistoryFile>,
    configured_size: usize,
    /// bc's `history` variable.
    pub register: i32,
    walk: Option<Walk>,
}

struct Walk {
    /// What was typed when the walk began. Only entries that start so are visited.
    draft: String,
    index: usize,
}

impl Recall {
    pub fn new(
        mut entries: Vec<String>,
        file: Option<HistoryFile>,
        configured_size: usize,
    ) -> Self {
        entries.drain(..entries.len().saturating_sub(configured_size));
        Self {
            entries,
            file,
            configured_size,
            register: -1,
            walk: None,
        }
    }

    /// The entries within reach, oldest first.
    pub fn entries(&self) -> &[String] {
        let size = usize::try_from(self.register)
            .unwrap_or(usize::MAX)
            .min(self.configured_size);
        &self.entries[self.entries.len().saturating_sub(size)..]
    }

    /// After one failure the file is left alone, so the user hears of it once.
    pub fn record(&mut self, entry: &str) -> Result<(), Problem> {
        if self.register == 0
            || self.configured_size == 0
            || self.entries.last().is_some_and(|last| last == entry)
        {
            return Ok(());
        }
        self.entries.push(entry.to_owned());
        let Some(file) = &self.file else {
            return Ok(());
        };
        let result = file.append(entry);
        if result.is_err() {
            self.file = None;
        }
        result
    }

    /// Whether `text` is an entry that the walk has just brought up.
    pub fn is_showing(&self, text: &str) -> bool {
        self.walk
            .as_ref()
            .and_then(|walk| self.entries().get(walk.index))
            .is_some_and(|entry| entry == text)
    }

    pub fn end_walk(&mut self) {
        self.walk = None;
    }

    pub fn earlier(&mut self, shown: &str) -> Option<String> {
        let (draft, from) = match self.walk.as_ref().filter(|_| self.is_showing(shown)) {
            Some(walk) => (walk.draft.clone(), walk.index),
            None => (shown.to_owned(), self.entries().len()),
        };
        let index = self.entries()[..from]
            .iter()
            .rposition(|entry| entry.starts_with(&draft) && entry != shown)?;
        self.walk = Some(Walk { draft, index });
        Some(self.entries()[index].clone())
    }

    /// Past the latest entry, the draft comes back.
    pub fn later(&mut self, shown: &str) -> Option<String> {
        if !self.is_showing(shown) {
            return None;
        }
        let Walk { draft, index } = self.walk.take()?;
        let Some(offset) = self.entries()[index..]
            .iter()
            .position(|entry| entry.starts_with(&draft) && entry != shown)
        else {
            return Some(draft);
        };
        self.walk = Some(Walk {
            draft,
            index: index + offset,
        });
        Some(self.entries()[index + offset].clone())
    }
}
