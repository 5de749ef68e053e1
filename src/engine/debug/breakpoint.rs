//! What the user asks the debugger to stop at. All is held by name, so it outlives a restart.

use std::fmt;
use std::sync::Arc;

use crate::syntax::Register;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trigger {
    Line { origin: Arc<str>, line: u64 },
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

impl fmt::Display for Breakpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "breakpoint {} ", self.number)?;
        match &self.trigger {
            Trigger::Line { origin, line } => write!(formatter, "at {origin}:{line}"),
            Trigger::Function(name) => write!(formatter, "on entering {name}()"),
            Trigger::Change(Watched::Name(name)) => write!(formatter, "on a change of {name}"),
            Trigger::Change(Watched::Register(register)) => {
                write!(formatter, "on a change of {}", register.name())
            }
            Trigger::Change(Watched::Element(name, None)) => {
                write!(formatter, "on a change in {name}[]")
            }
            Trigger::Change(Watched::Element(name, Some(index))) => {
                write!(formatter, "on a change of {name}[{index}]")
            }
            Trigger::Truncation => write!(formatter, "on truncation"),
        }?;
        self.condition
            .iter()
            .try_for_each(|condition| write!(formatter, " if {condition}"))
    }
}
