//! Counting the warnings that come again, so that each is shown once.

use std::collections::BTreeMap;

/// Past this many different warnings, all others are counted as one.
const MOST_WARNINGS: usize = 100;
const OTHER_WARNINGS: &str = "warnings other than those shown";

/// For each warning that has been shown, how often it came again.
#[derive(Default)]
pub struct RepeatedWarnings(BTreeMap<String, u64>);

impl RepeatedWarnings {
    /// Whether a warning goes unshown. If so, it has been counted.
    pub fn holds_back(&mut self, message: &str) -> bool {
        if let Some(count) = self.0.get_mut(message) {
            *count += 1;
        } else if self.0.len() >= MOST_WARNINGS {
            *self.0.entry(OTHER_WARNINGS.to_owned()).or_default() += 1;
        } else {
            return false;
        }
        true
    }

    /// Whether a warning is to be shown. It is held back from then on.
    pub fn is_first(&mut self, message: &str) -> bool {
        let is_first = !self.holds_back(message);
        if is_first {
            self.0.insert(message.to_owned(), 0);
        }
        is_first
    }

    /// Starts over, and returns the warnings that were held back.
    pub fn take_counts(&mut self) -> impl Iterator<Item = (String, u64)> + use<> {
        std::mem::take(&mut self.0)
            .into_iter()
            .filter(|(_, count)| *count > 0)
    }
}
