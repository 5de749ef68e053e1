//! What bcx keeps on disk: config, themes, history and workspaces.
//!
//! Trouble here never stops bcx. It comes back as a [`Problem`] to show, and a file that could not
//! be read is never overwritten.

mod config;
mod files;
mod history;
mod settings_file;
#[cfg(test)]
pub mod tests;
mod theme;
pub mod workspace;

pub use config::Config;
pub use files::{Folders, expand_home, write_atomically};
pub use history::HistoryFile;
#[cfg(fuzzing)]
pub use history::parse as parse_history;
pub use settings_file::SettingsFile;
pub use theme::{theme_file, theme_names};

/// A sentence for the user.
pub type Problem = String;
