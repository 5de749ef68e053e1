//! What the workbench tells its front end. Whatever else changes is there to be read at any time.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::ScreenCommand;
use super::display::Switch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ConversionId(pub(super) u64);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A command's turn has come. The queue goes on only when the next event is asked for.
    Screen {
        command: ScreenCommand,
        /// Whether it stood in the queue behind a run, so that the user may be at something else.
        has_waited: bool,
    },
    /// The front end is to open the user's editor, and then give `DebugCommand::Reload`.
    Edit {
        path: PathBuf,
        line: u64,
    },
    Switched(Switch, bool),
    /// The tape has been cleared or replaced, or its records have new numbers.
    TapeReplaced,
    /// The window is in another session, which had this in its editor.
    SessionOpened {
        draft: String,
    },
    /// The debugger has a new view, or has closed.
    DebuggerChanged,
    AwaitsInput,
    /// One base of a number that was asked for with `Workbench::convert`.
    Converted {
        id: ConversionId,
        base: u32,
        text: Arc<str>,
    },
    /// The digits that were asked for with `Workbench::convert_for_copy`.
    CopyReady(Arc<str>),
    /// The tape says why.
    ConversionFailed(ConversionId),
    /// All that leaving waited for is done.
    Closed,
}
