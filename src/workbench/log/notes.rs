//! What is known about a value that an entry showed.

use serde::{Deserialize, Serialize};

use crate::engine::Truth;
use crate::engine::shadow::Verdict;
use crate::number::{Accuracy, Answer, AnswerFormat, Number};
use crate::workbench::notice::OtherReading;

/// Sessions store it under these names.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Notes {
    #[serde(skip_serializing_if = "is_default")]
    pub accuracy: Accuracy,
    /// Whether the true value is a whole remainder.
    #[serde(skip_serializing_if = "is_default")]
    pub is_remainder: bool,
    /// `None` if the value is exact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truth: Option<Truth>,
    /// The format at the time, if the scale was automatic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<AnswerFormat>,
    /// Whether its digits in the output base stop short of it.
    #[serde(skip_serializing_if = "is_default")]
    pub is_cut_in_base: bool,
    /// A variable that its entry read, though that had no value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unassigned: Option<Box<str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other: Option<Box<OtherReading>>,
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

impl Notes {
    /// The width of a row, where there is no window to go by.
    pub const USUAL_ROOM: usize = 70;

    /// `None` is the verdict on a value that was too long, or too late, to get one.
    pub fn take_verdict(&mut self, verdict: Option<&Verdict>) {
        self.pending = None;
        self.accuracy = verdict.map_or(Accuracy::Unsettled, |verdict| verdict.accuracy.clone());
        self.is_remainder = verdict.is_some_and(|verdict| verdict.is_remainder);
        self.truth = verdict.map_or(Some(Truth::DOUBTFUL), |verdict| verdict.truth.clone());
    }

    /// What the desk shows in place of bc's digits: in the `wanted` format if `value` has enough
    /// right digits for that, or else in its own. A plain whole number needs none.
    pub fn answer(
        &self,
        value: &Number,
        wanted: Option<AnswerFormat>,
        room: usize,
    ) -> Option<Answer> {
        let own = self.format?;
        let truth = if self.pending.is_some() {
            Some(&Truth::DOUBTFUL)
        } else {
            self.truth.as_ref()
        };
        let wanted = wanted.unwrap_or(own);
        if truth.is_none() && value.scale() == 0 && !matches!(wanted, AnswerFormat::Places(_)) {
            return None;
        }
        Truth::answer(truth, value, wanted, room).or_else(|| Truth::answer(truth, value, own, room))
    }

    pub fn is_doubtful(&self) -> bool {
        self.truth
            .as_ref()
            .is_some_and(|truth| truth.interval.is_none())
    }

    /// Whether it is shown wrong or too short, or may be.
    pub fn is_cut(&self, value: Option<&Number>) -> bool {
        let is_answered =
            !self.is_doubtful() && value.is_some_and(|value| self.answer(value, None, 0).is_some());
        !is_answered && !matches!(self.accuracy, Accuracy::Exact | Accuracy::Continues)
    }
}
