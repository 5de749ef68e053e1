//! Text that is being edited, in the editor or in a query line.
//!
//! tui-textarea holds the lines, the cursor and the history of edits, and wraps, scrolls and draws
//! them. This layer adds byte offsets for the lexer, undo by groups, and readline's commands.

mod model;
pub mod motion;
mod readline;
mod view;

pub use model::TextModel;
