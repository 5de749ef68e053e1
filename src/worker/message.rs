//! What the screen and the worker say to each other.

use std::path::PathBuf;
use std::sync::Arc;

use super::{DebugView, Plot, Previewed, Purpose, Snapshot};
use crate::engine::Diagnostic;
use crate::number::Number;

#[derive(Clone, Debug)]
pub enum Request {
    Run(String),
    Load(PathBuf),
    /// What the config asks for. It does not count as a change to the workspace.
    Prepare {
        loads_library: bool,
        files: Vec<PathBuf>,
    },
    LoadLibrary,
    Save {
        path: PathBuf,
        replaces_any: bool,
    },
    Forget(String),
    Reset,
    Plot(String),
    Debug(DebugRequest),
    #[cfg(test)]
    Panic,
}

#[derive(Clone, Debug)]
pub enum DebugRequest {
    StartFile(PathBuf),
    /// A file or an expression; with no text, whatever failed last.
    Start(String),
    Step,
    Next,
    Finish,
    Continue,
    /// `LINE` or `FILE:LINE`.
    Until(String),
    Back,
    Restart,
    Stop,
    /// With no text, lists the breakpoints.
    Break(String),
    /// A line of the source that is shown.
    Toggle(u64),
    Delete(String),
    Watch(String),
    Unwatch(String),
    SelectFrame(usize),
    Profile,
    /// Reads the edited file again and starts over, keeping the breakpoints.
    Reload,
}

impl DebugRequest {
    /// Whether it may change the program's values, and not just the debugger's settings.
    pub fn moves_program(&self) -> bool {
        !matches!(
            self,
            Self::Break(_)
                | Self::Toggle(_)
                | Self::Delete(_)
                | Self::Watch(_)
                | Self::Unwatch(_)
                | Self::Profile
        )
    }
}

pub enum Output {
    Text(String),
    Number {
        text: Arc<str>,
        value: Number,
        base: u32,
        ends_line: bool,
    },
    Diagnostic(Box<Diagnostic>),
    /// The workbench speaking.
    Note(String),
    /// What the debugger stopped for.
    Finding(String),
    Hint(String),
    Plot(Box<Plot>),
}

pub enum Event {
    Output(Vec<Output>),
    Snapshot(Arc<Snapshot>),
    /// The debugger's view; `None` when it is closed.
    Debugger(Option<Arc<DebugView>>),
    /// `read()` waits for a line.
    AwaitsInput,
    /// The request needs a yes; the second part is the request to send then.
    Question(String, Request),
    Finished {
        quits: bool,
    },
    Preview {
        revision: u64,
        result: Option<Previewed>,
    },
    Converted {
        serial: u64,
        purpose: Purpose,
        base: u32,
        text: Arc<str>,
    },
    /// Trouble with the saved workspace.
    Problem(String),
}
