//! What an entry of the log is known by.

use serde::{Deserialize, Serialize};

/// It stays the same when the entry is corrected or run again, and when its session is reopened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct EntryId(pub(super) u64);
