//! Why the debugged program is not running.

use std::sync::Arc;

use super::Owner;
use crate::engine::Diagnostic;
use crate::number::{Loss, Number, Operator};

#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub enum Stop {
    Step,
    Breakpoint(u32),
    /// The breakpoint's condition has an error.
    BadCondition(u32, Box<Diagnostic>),
    /// A function, with its value unless it is void.
    Returned(Arc<str>, Option<Number>),
    Change(Box<Change>),
    Truncation(Box<Truncation>),
    Leak(Box<Leak>),
    Error(Box<Diagnostic>),
    Interrupted,
    Ended,
    /// A source is only being shown.
    NotStarted,
}

/// A caller's local that the next instruction will write.
#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub struct Leak {
    pub name: String,
    pub writer: Arc<str>,
    /// `None` for the counter of a loop at the top level.
    pub owner: Option<Owner>,
}

#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub struct Change {
    /// The variable, array or register, as it is watched.
    pub name: String,
    pub index: Option<usize>,
    /// The reference parameter through which an element was written.
    pub alias: Option<String>,
    pub old: Number,
    pub new: Number,
}

/// Digits that the next instruction will drop.
#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub struct Truncation {
    pub operation: Truncated,
    pub scale: u32,
    pub loss: Loss,
}

#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub enum Truncated {
    Arithmetic(Number, Operator, Number),
    Sqrt(Number),
}

impl Stop {
    pub fn is_end(&self) -> bool {
        matches!(self, Self::Ended | Self::NotStarted)
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Self::Error(_) | Self::BadCondition(..))
    }
}
