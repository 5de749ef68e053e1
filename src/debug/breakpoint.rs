//! What the user asks the debugger to stop at. All is held by name, so it outlives a restart.

use std::path::PathBuf;

use crate::syntax::{Origin, Register};

/// A line of a file, or else of the source that is shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineRef {
    /// A path, or the end of one.
    pub file: Option<PathBuf>,
    pub line: u64,
}

/// A [`Trigger`] as the user names it, before it is looked up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BreakPlace {
    Line(LineRef),
    Function(String),
    Change(Watched),
    /// An array's name, and an expression for the index.
    ElementChange(String, String),
    Truncation,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trigger {
    Line { origin: Origin, line: u64 },
    Function(String),
    Change(Watched),
    Truncation,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Watched {
    /// A variable, or else any element of the array of that name.
    Name(String),
    /// One element, or any.
    Element(String, Option<usize>),
    Register(Register),
}

#[derive(Clone, Debug)]
pub struct Breakpoint {
    pub number: u32,
    pub trigger: Trigger,
    pub condition: Option<String>,
}

#[derive(Clone, Default)]
pub struct Breakpoints {
    pub list: Vec<Breakpoint>,
    latest_number: u32,
}

impl Breakpoints {
    /// Replaces any breakpoint with the same trigger.
    pub fn add(&mut self, trigger: Trigger, condition: Option<String>) -> Breakpoint {
        self.list.retain(|old| old.trigger != trigger);
        self.latest_number += 1;
        let breakpoint = Breakpoint {
            number: self.latest_number,
            trigger,
            condition,
        };
        self.list.push(breakpoint.clone());
        breakpoint
    }
}
