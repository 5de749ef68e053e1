//! One thing that an entry showed.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::notes::Notes;
use crate::engine::shadow::Verdict;
use crate::engine::{Diagnostic, Printed, Truth};
use crate::number::{Answer, AnswerFormat, Budget, Number};
use crate::workbench::notice::{Notice, OtherReading, Refusal};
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
    /// The value in decimal, if it has a true value or may be shown as an answer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digits: Option<String>,
    pub base: u32,
    #[serde(flatten)]
    pub notes: Notes,
}

/// What a run produces, before it is cut into lines.
pub enum Output {
    Text(String),
    Number {
        number: PrintedNumber,
        ends_line: bool,
    },
    Record(Record),
    Annotations(Box<Annotations>),
}

/// What is known of an entry's values once it has run.
#[derive(Default)]
pub struct Annotations {
    /// By the index of each value in the run's log.
    pub verdicts: Vec<Option<Verdict>>,
    pub unassigned: Option<Box<str>>,
    /// Of its last value.
    pub other: Option<OtherReading>,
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

    pub fn answer(&self, wanted: Option<AnswerFormat>, room: usize) -> Option<Answer> {
        self.notes.answer(&self.value, wanted, room)
    }
}

impl Assignment {
    pub(in crate::workbench) fn new(
        place: String,
        value: &Number,
        mut base: u32,
        mut notes: Notes,
    ) -> Self {
        const LONGEST_IN_FULL: u64 = 70;
        const LONGEST_KEPT: u64 = 5000;
        const ABBREVIATED_WIDTH: usize = 28;
        let mut text = String::new();
        if value.rough_length() > LONGEST_IN_FULL
            || value.format(base, &mut text, &Budget::quick()).is_err()
        {
            text = value.abbreviate(ABBREVIATED_WIDTH);
            base = 10;
        }
        notes.is_cut_in_base = value.is_cut_in_base(base);
        let needs_digits =
            notes.format.is_some() || notes.pending.is_some() || notes.truth.is_some();
        let digits =
            (needs_digits && value.rough_length() <= LONGEST_KEPT).then(|| value.literal_text());
        Self {
            place,
            text,
            digits,
            base,
            notes,
        }
    }

    pub fn value(&self) -> Option<Number> {
        Number::of_decimal_text(self.digits.as_ref()?)
    }

    pub fn answer(&self, wanted: Option<AnswerFormat>, room: usize) -> Option<Answer> {
        self.notes.answer(&self.value()?, wanted, room)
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

    /// If it shows a value that a cut has made wrong or too short, or may have: the truth of that,
    /// and whether it is at least near.
    pub fn cut(&self) -> Option<(Truth, bool)> {
        let (value, truth) = match self {
            Self::Result(number) if number.notes.is_cut(Some(&number.value)) => {
                (Some(number.value.clone()), &number.notes.truth)
            }
            Self::Assignment(own) if own.notes.is_cut(own.value().as_ref()) => {
                (own.value(), &own.notes.truth)
            }
            Self::Notice(notice) => match &**notice {
                Notice::PrintedCut(Some(verdict)) => (Some(verdict.value.clone()), &verdict.truth),
                Notice::PrintedCut(None) => (None, &None),
                _ => return None,
            },
            _ => return None,
        };
        let truth = truth.clone().unwrap_or(Truth::DOUBTFUL);
        let is_near = value.is_some_and(|value| truth.is_near(&value));
        Some((truth, is_near))
    }

    pub fn is_cut(&self) -> bool {
        self.cut().is_some()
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
            Self::Annotations(annotations) => size_of_val(&annotations.verdicts[..]),
        }
    }
}
