//! What the workbench knows of the engine, as of its latest message.

use std::sync::Arc;

use super::snapshot::Snapshot;
use crate::debug::DebugView;
use crate::engine::Machine;

pub struct EngineView {
    pub snapshot: Arc<Snapshot>,
    /// The state at the top level, as of the latest task's end.
    pub globals: Arc<Machine>,
    /// The state before the latest entry or move of the debugger, to tell what that changed.
    pub previous: Option<Arc<Machine>>,
    pub debug: Option<Arc<DebugView>>,
    /// Where the user's cursor is in the debugger's source.
    pub cursor_line: u64,
}

impl EngineView {
    pub fn new(snapshot: Arc<Snapshot>) -> Self {
        Self {
            globals: Arc::clone(&snapshot.machine),
            snapshot,
            previous: None,
            debug: None,
            cursor_line: 1,
        }
    }

    pub fn is_paused(&self) -> bool {
        self.debug.as_ref().is_some_and(|view| !view.stop.is_end())
    }
}
