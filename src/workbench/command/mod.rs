//! Commands as values. A line that starts with `:` is parsed once, when it is entered.

mod parse;
mod table;

use std::path::PathBuf;

pub use parse::{parse, parse_argument, session_name};
pub use table::{ArgumentKind, COMMANDS, Topic, Verb, look_up};

use super::display::Switch;

use crate::debug::{BreakPlace, Movement, Retreat};
use crate::engine::Diagnostic;
use crate::store::Reading;
use crate::store::session::SessionId;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Print(String),
    Screen(ScreenCommand),
    /// `None` turns it the other way.
    Switch(Switch, Option<bool>),
    Show(Reading),
    Clear,
    Export(PathBuf),
    /// Agrees to overwrite the file that was last asked about.
    Replace,
    Edit,
    OpenSession(SessionChoice),
    Rename(String),
    Quit,
    Engine(EngineCommand),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SessionChoice {
    /// The session of this name, or else a new one.
    Named(String),
    /// The most recently used one that has work in it, or else the most recently used.
    Latest,
    Stored(SessionId),
}

/// What only the front end can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScreenCommand {
    Help(String),
    SearchHistory,
    Search(String),
    /// `None` lists the themes.
    Theme(Option<String>),
    Copy,
    View,
    Sessions,
    /// The entry that gave this result; without one, the selected or the latest entry.
    Correct(Option<u64>),
    Precise,
    /// A function or a file.
    Edit(String),
    /// Without a value it shows the setting, and without a key all of them.
    Set {
        key: Option<String>,
        value: Option<String>,
    },
}

/// What is done on the engine's thread.
#[derive(Clone, Debug, PartialEq)]
pub enum EngineCommand {
    /// With a scale in place of the usual one.
    Mathlib(Option<u32>),
    Load(PathBuf),
    Save(PathBuf),
    Forget(Vec<NameRef>),
    Reset,
    Undo,
    Redo,
    Plot(PlotCommand),
    Zero(PlotCommand),
    Debug(DebugCommand),
}

/// `x`, `x[]` or `x()`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NameRef {
    /// The variable, the array and the function of this name.
    Any(String),
    Array(String),
    Function(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlotCommand {
    /// Expressions, functions or arrays, set apart by `;`.
    pub subject: String,
    /// Expressions for its ends.
    pub range: Option<[String; 2]>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DebugCommand {
    Start(DebugTarget),
    Move(Movement),
    UntilCursor,
    Retreat(Retreat),
    Restart,
    /// Restarts, and runs to the first breakpoint.
    Run,
    Stop,
    /// The user's editor has returned, from this file or else from the one shown.
    Reload(Option<PathBuf>),
    /// A function or a file, or else the place where the program stands.
    List(Option<String>),
    ShowFrames {
        only_selected: bool,
    },
    HideProfile,
    ListBreakpoints,
    Break {
        place: BreakPlace,
        condition: Option<String>,
    },
    ToggleBreakAtCursor,
    /// `None` deletes all.
    Delete(Option<Vec<u32>>),
    Watch(String),
    Unwatch(Option<String>),
    SelectFrame(usize),
    Profile,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DebugTarget {
    LastFailure,
    File(PathBuf),
    /// The file if there is one by then, or else the text as code.
    FileOrCode(PathBuf, String),
}

#[derive(Clone, Debug)]
pub enum CommandError {
    MissingName,
    Unknown { name: String, nearest: Option<Verb> },
    Ambiguous { name: String, candidates: Vec<Verb> },
    MissingArgument(Verb),
    UnwantedArgument(Verb),
    BadArgument(Verb),
    BadChangeTarget,
    BadThreshold,
    MissingExpression,
    ConditionAssigns,
    Syntax(Box<Diagnostic>),
}

impl Command {
    /// Whether it neither reads nor changes anything that an entry does, and so need not wait for
    /// one.
    pub fn is_independent(&self) -> bool {
        match self {
            Self::Screen(command) => matches!(
                command,
                ScreenCommand::Help(_)
                    | ScreenCommand::SearchHistory
                    | ScreenCommand::Search(_)
                    | ScreenCommand::Theme(_)
                    | ScreenCommand::Sessions
            ),
            Self::Switch(..) | Self::Show(_) => true,
            _ => false,
        }
    }

    /// How to type it, if it changes the state or gives a result, and a key can give it.
    pub(super) fn line_for_tape(&self) -> Option<String> {
        let Self::Engine(command) = self else {
            return None;
        };
        Some(match command {
            EngineCommand::Mathlib(Some(scale)) => format!(":mathlib {scale}"),
            EngineCommand::Mathlib(None) => ":mathlib".to_owned(),
            EngineCommand::Reset => ":reset".to_owned(),
            EngineCommand::Undo => ":undo".to_owned(),
            EngineCommand::Redo => ":redo".to_owned(),
            _ => return None,
        })
    }

    pub fn writes_file(&self) -> bool {
        matches!(
            self,
            Self::Export(_)
                | Self::Replace
                | Self::Rename(_)
                | Self::Screen(ScreenCommand::Set { .. })
                | Self::Engine(EngineCommand::Save(_))
        )
    }
}

impl EngineCommand {
    /// The expressions in it that may refer to results.
    pub(super) fn code_mut(&mut self) -> Vec<&mut String> {
        match self {
            Self::Plot(plot) | Self::Zero(plot) => plot
                .range
                .iter_mut()
                .flatten()
                .chain([&mut plot.subject])
                .collect(),
            _ => Vec::new(),
        }
    }
}

impl From<DebugCommand> for Command {
    fn from(command: DebugCommand) -> Self {
        Self::Engine(EngineCommand::Debug(command))
    }
}

impl DebugCommand {
    /// Whether it may change the program's values, and not just the debugger's settings.
    pub fn moves_program(&self) -> bool {
        matches!(
            self,
            Self::Start(_)
                | Self::Move(_)
                | Self::UntilCursor
                | Self::Retreat(_)
                | Self::Restart
                | Self::Run
                | Self::Stop
                | Self::Reload(_)
        )
    }
}
