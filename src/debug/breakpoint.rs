//! What the user asks the debugger to stop at. All is held by name, so it outlives a restart.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::FixedExpression;
use crate::syntax::{Origin, Register};

/// A line of a file, or else of the source that is shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineRef {
    /// A path, or the end of one.
    pub file: Option<PathBuf>,
    pub line: u64,
}

/// A [`Trigger`] as the user names it, before it is looked up.
#[derive(Clone, Debug, PartialEq)]
pub enum BreakPlace {
    Line(LineRef),
    Function(String),
    /// With the function whose local is meant, if the user has named one.
    Change(ValueRef, Option<String>),
    Truncation(f64),
    Leak,
}

/// A variable, register, array or element, as the user names it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueRef {
    Plain(Watched),
    /// An array's name, and an expression for the index.
    Element(String, String),
}

/// Stored breakpoints have this and its parts under these names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trigger {
    Line {
        origin: Origin,
        line: u64,
    },
    Function(String),
    Change(Watched, Scope),
    /// With the share of a result that may be lost.
    Truncation(f64),
    Leak,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Watched {
    /// A variable, or else any element of the array of that name.
    Name(String),
    /// One element, or any.
    Element(String, Option<usize>),
    Register(Register),
}

/// Which of the variables of one name is meant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scope {
    Global,
    /// The local of each call of this function.
    Function(String),
    Any,
}

impl Watched {
    pub fn name(&self) -> &str {
        match self {
            Self::Name(name) | Self::Element(name, _) => name,
            Self::Register(register) => register.name(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Breakpoint {
    pub number: u32,
    pub trigger: Trigger,
    pub condition: Option<FixedExpression>,
    /// It lets the run go on until it has been hit this often.
    pub first_hit: u64,
    pub is_enabled: bool,
}

/// By the breakpoint's number.
pub type Hits = BTreeMap<u32, u64>;

#[derive(Clone, Default)]
pub struct Breakpoints {
    pub list: Vec<Breakpoint>,
    latest_number: u32,
}

impl Breakpoints {
    /// Replaces any breakpoint with the same trigger.
    pub fn add(&mut self, trigger: Trigger, condition: Option<FixedExpression>) -> &mut Breakpoint {
        let is_truncation = |trigger: &Trigger| matches!(trigger, Trigger::Truncation(_));
        self.list.retain(|old| {
            old.trigger != trigger && !(is_truncation(&old.trigger) && is_truncation(&trigger))
        });
        self.latest_number += 1;
        self.list.push(Breakpoint {
            number: self.latest_number,
            trigger,
            condition,
            first_hit: 1,
            is_enabled: true,
        });
        self.list.last_mut().expect("it has just been added")
    }

    pub fn enabled(&self) -> Vec<Breakpoint> {
        self.list
            .iter()
            .filter(|breakpoint| breakpoint.is_enabled)
            .cloned()
            .collect()
    }
}
