//! How one value of a run stands to its true value.

use std::sync::Arc;

use super::state::TrueValue;
use crate::engine::Truth;
use crate::number::{Accuracy, Interval, Number};

/// A true value is kept to this many digits beyond the value's own.
const KEPT_DIGITS: u32 = 60;

#[derive(Clone, Debug)]
pub struct Verdict {
    pub value: Number,
    pub accuracy: Accuracy,
    /// Whether the true value comes straight from a `%`.
    pub is_remainder: bool,
    /// `None` if the value is exact.
    pub truth: Option<Truth>,
    pub(super) is_final: bool,
}

/// What is kept of a true value, unless that is `value` itself.
pub(super) fn kept(value: &Number, true_value: &TrueValue, since: Option<u64>) -> Option<Truth> {
    let interval = true_value
        .interval
        .converged()
        .unwrap_or_else(|| true_value.interval.clone());
    let digits = u32::try_from(value.rough_length())
        .ok()
        .and_then(|length| length.checked_add(KEPT_DIGITS));
    (!interval.is(value)).then(|| Truth {
        interval: digits
            .and_then(|digits| interval.rounded(digits))
            .map(Arc::new),
        since,
    })
}

impl Verdict {
    pub fn unsettled(value: Number, since: Option<u64>) -> Self {
        Self {
            value,
            accuracy: Accuracy::Unsettled,
            is_remainder: false,
            truth: Some(Truth {
                interval: None,
                since,
            }),
            is_final: false,
        }
    }

    /// For a value whose true value is known by other means. `None` leaves it doubtful.
    pub fn of(value: Number, truth: Option<Interval>, since: Option<u64>) -> Self {
        let mut verdict = Self::unsettled(value, since);
        if let Some(truth) = truth {
            verdict.improve(&TrueValue::of(truth), since);
        }
        verdict
    }

    pub(super) fn improve(&mut self, true_value: &TrueValue, since: Option<u64>) {
        if self.is_final {
            return;
        }
        let judgement = Accuracy::judge(&self.value, &true_value.interval);
        if judgement.accuracy != Accuracy::Unsettled {
            self.accuracy = judgement.accuracy;
            self.is_final = judgement.is_final;
            self.is_remainder = true_value.is_remainder;
        }
        // Even one that is too wide to judge all of a long value by may give its first digits.
        self.truth = kept(&self.value, true_value, since);
    }
}
