//! The differences between two states of a machine, and bc that turns one into the other. Saving,
//! undo and the debugger all build on these.

mod afterword;
mod changes;
mod script;

pub use afterword::{apply_afterword, prepare_for_saved};
pub use changes::Changes;
pub use script::{Audience, patch, run_patch, workspace};
