//! One thing that an entry showed.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::engine::shadow::Verdict;
use crate::engine::{Diagnostic, Printed};
use crate::number::{Accuracy, Budget, Number};
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::plot::Plot;

#[derive(Clone, Debug)]
pub enum Record {
    Input(String),
    Result(PrintedNumber),
    Assignment(Box<Assignment>),
    /// One line of what a program printed.
    Text(String),
    Diagnostic(Box<Diagnostic>),
    Notice(Box<Notice>),
    Plot(Arc<Plot>),
}

#[derive(Clone, Debug)]
pub struct PrintedNumber {
    pub text: Arc<str>,
    pub value: Number,
    pub base: u32,
    /// The `3` of `@3`.
    pub serial: Option<u64>,
    pub notes: Notes,
}

/// Sessions store it under these names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assignment {
    pub place: String,
    /// A long value is abbreviated.
    pub text: String,
    pub base: u32,
    #[serde(flatten)]
    pub notes: Notes,
}

/// What is known about a value. Sessions store it under these names.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Notes {
    #[serde(skip_serializing_if = "is_default")]
    pub accuracy: Accuracy,
    /// Whether the true value is a whole remainder.
    #[serde(skip_serializing_if = "is_default")]
    pub is_remainder: bool,
    /// Its text before an earlier entry was corrected, if that was another. Only format 1 stored
    /// it: the text that it came from may be erased later.
    #[serde(skip_serializing)]
    pub was: Option<Box<str>>,
    /// Its index in the run's log, while it waits for its verdict.
    #[serde(skip)]
    pub(in crate::workbench) pending: Option<usize>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// What a run produces, before it is cut into lines.
pub enum Output {
    Text(String),
    Number {
        number: PrintedNumber,
        ends_line: bool,
    },
    Record(Record),
    /// For the values of the latest entry, by their index in its log.
    Verdicts(Vec<Option<Verdict>>),
}

impl Notes {
    pub fn of(verdict: &Verdict) -> Self {
        Self {
            accuracy: verdict.accuracy.clone(),
            is_remainder: verdict.is_remainder,
            ..Self::default()
        }
    }
}

impl PrintedNumber {
    pub fn new(text: Arc<str>, value: Number, base: u32) -> Self {
        Self {
            text,
            value,
            base,
            serial: None,
            notes: Notes::default(),
        }
    }

    pub fn of(printed: Printed) -> Self {
        Self::new(printed.text.into(), printed.value.clone(), printed.base)
    }
}

impl Assignment {
    pub(in crate::workbench) fn new(
        place: String,
        value: &Number,
        base: u32,
        notes: Notes,
    ) -> Self {
        const LONGEST_IN_FULL: u64 = 70;
        const ABBREVIATED_WIDTH: usize = 28;
        let mut text = String::new();
        if value.rough_length() <= LONGEST_IN_FULL
            && value.format(base, &mut text, &Budget::quick()).is_ok()
        {
            return Self {
                place,
                text,
                base,
                notes,
            };
        }
        Self {
            place,
            text: value.abbreviate(ABBREVIATED_WIDTH),
            base: 10,
            notes,
        }
    }
}

impl Record {
    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        /// For a message, with its place or its numbers.
        const MESSAGE_BYTES: usize = 1024;
        let own = match self {
            Self::Input(text) | Self::Text(text) => text.len(),
            Self::Result(number) => number.text.len() + number.value.heap_bytes(),
            Self::Assignment(assignment) => {
                size_of::<Assignment>() + assignment.place.len() + assignment.text.len()
            }
            Self::Diagnostic(_) => MESSAGE_BYTES,
            Self::Notice(notice) => MESSAGE_BYTES + notice.number_bytes(),
            Self::Plot(plot) => plot.bytes(),
        };
        size_of::<Self>() + own
    }

    pub fn input(&self) -> Option<&str> {
        match self {
            Self::Input(input) => Some(input),
            _ => None,
        }
    }

    pub fn notice(&self) -> Option<&Notice> {
        match self {
            Self::Notice(notice) => Some(notice),
            _ => None,
        }
    }

    pub fn result(&self) -> Option<&PrintedNumber> {
        match self {
            Self::Result(number) => Some(number),
            _ => None,
        }
    }

    pub fn assignment(&self) -> Option<&Assignment> {
        match self {
            Self::Assignment(assignment) => Some(assignment),
            _ => None,
        }
    }

    pub fn notes(&self) -> Option<&Notes> {
        match self {
            Self::Result(number) => Some(&number.notes),
            Self::Assignment(assignment) => Some(&assignment.notes),
            _ => None,
        }
    }

    pub(super) fn notes_mut(&mut self) -> Option<&mut Notes> {
        match self {
            Self::Result(number) => Some(&mut number.notes),
            Self::Assignment(assignment) => Some(&mut assignment.notes),
            _ => None,
        }
    }

    /// Whether it shows a value that a cut has made wrong or too short, or may have.
    pub fn is_cut(&self) -> bool {
        let is_cut = |notes: &Notes| {
            notes.accuracy.is_misleading()
                || matches!(
                    notes.accuracy,
                    Accuracy::Differs { .. } | Accuracy::Unsettled
                )
        };
        match self {
            Self::Notice(notice) => matches!(**notice, Notice::PrintedCut { .. }),
            other => other.notes().is_some_and(is_cut),
        }
    }
}

impl From<Diagnostic> for Record {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Diagnostic(diagnostic.into())
    }
}

impl From<Assignment> for Record {
    fn from(assignment: Assignment) -> Self {
        Self::Assignment(assignment.into())
    }
}

impl From<Notice> for Record {
    fn from(notice: Notice) -> Self {
        Self::Notice(notice.into())
    }
}

impl From<Refusal> for Record {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Failed(diagnostic) => Self::Diagnostic(diagnostic),
            other => Notice::Refused(other).into(),
        }
    }
}

impl Output {
    pub fn of_text(text: &[u8]) -> Self {
        Self::Text(String::from_utf8_lossy(text).into_owned())
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Text(text) => size_of::<Self>() + text.len(),
            Self::Number { number, .. } => size_of::<Self>() + number.text.len(),
            Self::Record(record) => record.bytes(),
            Self::Verdicts(verdicts) => size_of_val(&verdicts[..]),
        }
    }
}
