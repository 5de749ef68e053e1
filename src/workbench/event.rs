//! What the workbench tells its front end. Whatever else changes is there to be read at any time.

use std::sync::Arc;

use super::command::{ScreenCommand, Verb};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ConversionId(pub(super) u64);

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A command's turn has come. The queue goes on only when the next event is asked for.
    Screen {
        command: ScreenCommand,
        /// Whether it stood in the queue behind a run, so that the user may be at something else.
        has_waited: bool,
    },
    /// A setting is on or off now.
    Switched(Verb, bool),
    /// Records have been hidden, erased or replaced, so an index may mean another one now.
    LogReplaced,
    /// The window is in another session, which had this in its editor.
    SessionOpened {
        draft: String,
    },
    /// The debugger has a new view, or has closed.
    DebuggerChanged,
    AwaitsInput,
    /// One base of a number that was asked for with `BackgroundJobs::convert_for_view`.
    Converted {
        id: ConversionId,
        base: u32,
        text: Arc<str>,
    },
    /// The digits that were asked for with `BackgroundJobs::convert_for_copy`.
    CopyReady(Arc<str>),
    /// The log says why.
    ConversionFailed(ConversionId),
    /// All that leaving waited for is done.
    Closed,
}
