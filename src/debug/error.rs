//! Why the debugger cannot do what it was asked. Nothing has changed then.

use crate::engine::Diagnostic;
use crate::number::Number;
use crate::syntax::Origin;

#[derive(Clone, Debug)]
pub enum DebugError {
    NoProgram,
    Ended,
    FinishAtTopLevel,
    NoEarlierStop,
    AtStart,
    NoEarlierHit,
    NeverAssigned,
    /// The value was given at the prompt, or before the program began.
    NotSetByProgram(Number),
    NoSuchCall,
    /// A replay was.
    Interrupted,
    NoSuchLocal {
        function: String,
        name: String,
    },
    /// The earlier stop cannot take what has been entered since, such as a new version of a function
    /// that the program is inside of there.
    CannotCatchUp,
    NoSuchFrame {
        deepest: usize,
    },
    NoSourceShown,
    NoStatementFrom {
        origin: Origin,
        line: u64,
    },
    NoSuchFunction {
        name: String,
        nearest: Option<String>,
    },
    /// Without a number if there are none.
    NoSuchBreakpoint(Option<u32>),
    NotWatched(String),
    NegativeIndex,
    /// A file could not be read, or an expression has no value.
    Failed(Box<Diagnostic>),
}

impl From<Box<Diagnostic>> for DebugError {
    fn from(diagnostic: Box<Diagnostic>) -> Self {
        Self::Failed(diagnostic)
    }
}
