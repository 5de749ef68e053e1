//! What can lie over the panes and take the keys.

mod help;
mod history_search;
mod query;
mod search;
mod viewer;

pub use help::Help;
pub use history_search::HistorySearch;
pub use search::Search;
pub use viewer::Viewer;
