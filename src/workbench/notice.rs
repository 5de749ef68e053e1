//! What bcx itself has to say, as values.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use super::command::{CommandError, NameRef};
use crate::debug::{Breakpoint, DebugError, FunctionUsage, Stop, Truncated};
use crate::engine::Diagnostic;
use crate::number::{self, Number, Operator};
use crate::store::Problem;
use crate::syntax::{Origin, Register};
use crate::threads::Panic;

#[derive(Clone, Debug)]
pub enum Notice {
    Hint(Hint),
    Refused(Refusal),
    /// Trouble with a stored file, which does not stop the work.
    Store(Problem),
    /// From the front end, in its own words.
    Worded(Tone, String),

    LibraryLoaded {
        scale: u32,
    },
    Loaded(PathBuf),
    Saved {
        path: PathBuf,
        variables: usize,
        functions: usize,
    },
    Exported(PathBuf),
    NotReplaced(PathBuf),
    Forgot(NameRef),
    Reset,

    Stopped(Stop),
    Reloaded(Origin),
    DebuggerClosed,
    Breakpoints(Vec<Breakpoint>),
    BreakpointDeleted(Breakpoint),
    Watching(String),
    Profile(Vec<FunctionUsage>),

    /// An entry that was interrupted so that bcx could end.
    StoppedOnLeaving(String),
    /// An entry that waited behind the order to leave.
    NotRun(String),
    Panicked(BackgroundJob, Panic),
}

/// What kind of message a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Note,
    Hint,
    /// What the debugger stopped for.
    Finding,
    Warning,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BackgroundJob {
    Engine,
    Preview,
    Conversion,
    Saving,
}

/// Why a command was not carried out.
#[derive(Clone, Debug)]
pub enum Refusal {
    Command(CommandError),
    Debugger(DebugError),
    Failed(Box<Diagnostic>),
    Computation(number::Error),
    CannotRead(PathBuf, Arc<io::Error>),
    CannotWrite(PathBuf, Arc<io::Error>),
    NewerFile(PathBuf),
    SyntaxErrors { origin: Origin, count: usize },
    ProgramIsPaused,
    NoSuchName(NameRef),
    NothingToDebug,
    NoFileToEdit,
    NothingToReplace,
    EmptyArray(String),
    BadPlotRange,
    TooLargeToPlot,
}

/// One of bc's traps, the first time an entry walks into it.
#[derive(Clone, Debug)]
pub enum Hint {
    Unassigned {
        name: String,
        advice: Option<NameAdvice>,
    },
    CutByScaleZero {
        left: Number,
        operator: Operator,
        right: Number,
        kept: Number,
    },
    ScaledRemainder {
        scale: u32,
        has_library: bool,
    },
    /// A base was typed as decimal digits under another `ibase`.
    BaseInBase {
        register: Register,
        typed: u8,
        ibase: u8,
        value: Number,
    },
    Debugger,
}

/// What was likely meant by a name that has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NameAdvice {
    Pi { has_library: bool },
    Euler,
    Quit,
    Help,
    Clear,
    Last,
    Hexadecimal,
    Nearest(String),
}

impl From<Box<Diagnostic>> for Refusal {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Self::Failed(diagnostic)
    }
}

impl From<DebugError> for Refusal {
    fn from(error: DebugError) -> Self {
        match error {
            DebugError::Failed(diagnostic) => Self::Failed(diagnostic),
            other => Self::Debugger(other),
        }
    }
}

impl From<CommandError> for Refusal {
    fn from(error: CommandError) -> Self {
        match error {
            CommandError::Syntax(diagnostic) => Self::Failed(diagnostic),
            other => Self::Command(other),
        }
    }
}

impl From<number::Error> for Refusal {
    fn from(error: number::Error) -> Self {
        Self::Computation(error)
    }
}

impl Notice {
    /// The memory that the numbers in it hold.
    pub(super) fn number_bytes(&self) -> usize {
        let numbers: &[&Number] = match self {
            Self::Stopped(Stop::Returned(_, Some(value))) => &[value],
            Self::Stopped(Stop::Change(change)) => &[&change.old, &change.new],
            Self::Stopped(Stop::Truncation(cut)) => match &cut.operation {
                Truncated::Arithmetic(left, _, right) => &[left, right, &cut.loss.kept],
                Truncated::Sqrt(square) => &[square, &cut.loss.kept],
            },
            _ => &[],
        };
        numbers.iter().map(|number| number.heap_bytes()).sum()
    }
}
