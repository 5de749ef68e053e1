//! What can lie over the panes and take the keys.

mod help;
mod history_search;
mod plot;
mod query;
mod search;
mod sessions;
mod source_search;
mod viewer;

pub use help::Help;
pub use history_search::HistorySearch;
pub use plot::PlotViewer;
pub use search::ScrollbackSearch;
pub use sessions::SessionPicker;
pub use source_search::SourceSearch;
pub use viewer::Viewer;
