//! The differences between two states of a machine, and bc that turns one into the other. Saving,
//! undo and the debugger all build on these.

mod changes;
mod directive;
mod script;
mod truth_directive;

pub use changes::Changes;
pub use directive::{
    apply_directives, apply_truths, is_directive_comment, prepare_for_saved, truth_comment,
};
pub use script::{patch, patch_in_parts, run_patch, workspace};
