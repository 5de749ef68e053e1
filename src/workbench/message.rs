//! What passes between the workbench and its threads.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::{EngineCommand, SessionChoice};
use super::event::Event;
use super::loaded_file::LoadedFile;
use super::notice::{Notice, Refusal};
use super::preview::Preview;
use super::rescale::ScaleChange;
use super::session::{Opened, Opener, SaveReport};
use super::snapshot::Snapshot;
use super::tape::{Output, StepId};
use crate::debug::{DebugView, Script};
use crate::engine::{Machine, Outcome};
use crate::number::Number;
use crate::store::session::SessionId;

/// Work for the engine's thread, which gets one at a time.
#[derive(Clone)]
pub enum Request {
    Run(String),
    /// An entry that cannot run, but can still be corrected.
    Refuse(Refusal),
    Command {
        command: EngineCommand,
        /// Where the user's cursor is in the debugger's source.
        cursor_line: u64,
    },
    /// What the config asks for. It does not count as the user's work.
    Prepare(Startup),
    /// Files that have been run before the workbench started.
    Watch(Vec<PathBuf>),
    /// The script that the command line asks for.
    Debug(Script),
    OpenSession {
        opener: Opener,
        choice: SessionChoice,
        current: Option<SessionId>,
    },
    /// Goes back to the state before this step. What follows is one step to undo.
    BeginCorrection(StepId),
    /// Unless it is kept, the state is as it was before the correction.
    EndCorrection {
        is_kept: bool,
    },
    /// Finds a scale at which this step's results are right.
    FindScale(StepId),
    /// Writes this state over whatever the file holds.
    Overwrite(PathBuf, Arc<Machine>),
    #[cfg(test)]
    Panic,
}

/// What the config asks for in each new session.
#[derive(Clone, Default)]
pub struct Startup {
    pub loads_library: bool,
    pub files: Vec<PathBuf>,
}

/// Which entry a request is a part of, and the text of that part.
#[derive(Clone, Default)]
pub struct EntryLabel {
    pub number: u64,
    pub text: String,
    pub step: StepId,
    /// The step that a correction is running again.
    pub repeats: Option<StepId>,
}

pub enum ThreadMessage {
    Saved(SaveReport),
    Output(Vec<Output>),
    /// The engine has left a snapshot in its mailbox.
    Progress,
    AwaitsInput,
    Finished(Box<Finished>),
    Preview {
        id: u64,
        result: Option<Box<Preview>>,
    },
    /// From a background job, to be passed on as it is.
    Event(Event),
    Notice(Notice),
}

/// The end of a request.
pub struct Finished {
    pub outcome: Outcome,
    /// As the selected call sees it.
    pub snapshot: Arc<Snapshot>,
    /// The state as the top level sees it.
    pub globals: Arc<Machine>,
    /// The session that the engine is in now, if it is another.
    pub opened: Option<Opened>,
    pub debug: Option<Arc<DebugView>>,
    /// A file that `:save` found to be the user's own, and left alone.
    pub unwritten: Option<PathBuf>,
    /// The earliest step that can be corrected.
    pub oldest_checkpoint: Option<StepId>,
    pub loaded: Vec<LoadedFile>,
    pub findings: Findings,
}

/// What a request has found out, for the workbench to act on.
#[derive(Default)]
pub struct Findings {
    /// The variables that it left wrong or too short, with their values.
    pub cut_variables: Vec<(String, Number)>,
    /// The number of the entry whose correction it undid or redid.
    pub reversed_correction: Option<u64>,
    /// Whether bc refused the entry's text.
    pub needs_other_spelling: bool,
    /// The state to compare with, where that is not simply the one that was shown before.
    pub previous: Option<Arc<Machine>>,
    pub enough_scale: Option<(StepId, ScaleChange)>,
}
