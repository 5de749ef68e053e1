//! How much of the past the log keeps.

use std::collections::VecDeque;
use std::sync::Arc;

use super::entry::{Effect, Entry};
use super::record::Record;

/// Output of this size goes before whole entries do.
const LARGE_RECORD_BYTES: usize = 64 << 10;

#[derive(Clone, Copy)]
pub struct LogBounds {
    pub records: usize,
    pub record_bytes: usize,
    /// How many entries can be corrected, and how many changes undone.
    pub states: usize,
    pub state_bytes: u64,
}

impl Default for LogBounds {
    fn default() -> Self {
        Self::DEFAULT
    }
}

#[derive(Clone, Copy, Default)]
pub struct Size {
    records: usize,
    bytes: usize,
}

impl Size {
    pub fn add(&mut self, entry: &Entry) {
        self.records += entry.records.count();
        self.bytes += entry.records.bytes();
    }

    pub fn remove(&mut self, entry: &Entry) {
        self.records -= entry.records.count();
        self.bytes -= entry.records.bytes();
    }

    /// Lets `change` alter an entry that is counted here.
    pub fn edit<T>(&mut self, entry: &mut Arc<Entry>, change: impl FnOnce(&mut Entry) -> T) -> T {
        self.remove(entry);
        let result = change(Arc::make_mut(entry));
        self.add(entry);
        result
    }
}

impl LogBounds {
    pub const DEFAULT: Self = Self {
        records: 250_000,
        record_bytes: 128 << 20,
        states: 1000,
        state_bytes: 512 << 20,
    };

    /// For a machine whose values may hold `memory_bytes`.
    pub fn within(memory_bytes: u64) -> Self {
        Self {
            record_bytes: Self::DEFAULT
                .record_bytes
                .min(usize::try_from(memory_bytes / 4).unwrap_or(usize::MAX)),
            state_bytes: Self::DEFAULT.state_bytes.min(memory_bytes / 4),
            ..Self::DEFAULT
        }
    }

    /// The middle of long output goes first, so that a flood pushes out no other entry.
    /// Returns how many entries went from the front.
    pub(super) fn trim_records(
        &self,
        entries: &mut VecDeque<Arc<Entry>>,
        size: &mut Size,
    ) -> usize {
        // One huge result must not push out all before it.
        let newest = entries
            .back()
            .and_then(|entry| entry.records.iter().next_back());
        let byte_bound = self.record_bytes + newest.map_or(0, Record::bytes);
        if size.records <= self.records && size.bytes <= byte_bound {
            return 0;
        }
        // Freeing a sixteenth keeps these passes rare.
        let excess = |size: &Size| {
            let records = size.records.saturating_sub(self.records / 16 * 15);
            (
                records,
                size.bytes
                    .saturating_sub(byte_bound - self.record_bytes / 16),
            )
        };
        for entry in entries.iter_mut().filter(|entry| entry.records.can_omit()) {
            let (records, bytes) = excess(size);
            if records > 0 || bytes > 0 {
                size.edit(entry, |entry| entry.records.omit(records, bytes));
            }
        }
        let count = entries.len();
        for (index, entry) in entries.iter_mut().enumerate() {
            if excess(size).1 > 0 && entry.records.bytes() > LARGE_RECORD_BYTES {
                let spared = usize::from(index + 1 == count);
                size.edit(entry, |entry| {
                    entry.records.omit_larger(LARGE_RECORD_BYTES, spared)
                });
            }
        }
        while entries.len() > 1 && excess(size) != (0, 0) {
            size.remove(&entries.pop_front().expect("there are several"));
        }
        count - entries.len()
    }

    /// Lets go of the oldest states. That before the latest change is kept whatever its size.
    pub(super) fn trim_states(&self, entries: &mut VecDeque<Arc<Entry>>) {
        let (mut bytes, mut states, mut changes) = (0, 0, 0);
        for entry in entries
            .iter_mut()
            .rev()
            .filter(|entry| entry.run.before.is_some())
        {
            let is_change = !matches!(entry.run.effect, Effect::None);
            bytes += entry.run.kept_bytes;
            states += 1;
            changes += usize::from(is_change);
            let rank = if is_change { changes } else { states };
            if rank > self.states || (rank > 1 && bytes > self.state_bytes) {
                Arc::make_mut(entry).release();
            }
        }
    }
}
