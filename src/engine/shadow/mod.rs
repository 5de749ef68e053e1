//! Shadow execution: the values that a run would have had if no digit had been cut.
//!
//! The run is repeated on a copy. Each value that a cut has touched gets a shadow, an interval that
//! is sure to hold its true value, and the shadows decide every branch. The precision rises until
//! the intervals are narrow enough, so an answer is never a guess from two runs that agree.

mod functions;
mod run;
mod state;
#[cfg(test)]
pub mod tests;

use std::time::{Duration, Instant};

use super::{Engine, Machine, RunLog};
use crate::number::{Accuracy, Interval, Number};
use crate::syntax::Source;
use run::{End, ShadowRun};
use state::TrueValue;

/// The digits beyond the longest result's with which each round works.
const EXTRA_DIGITS: [u32; 3] = [40, 160, 1000];

/// When to give up, and leave a value unsettled.
#[derive(Clone, Copy)]
pub struct Effort {
    pub time: Duration,
    /// For each round. True values can keep a loop going that cut ones would end.
    pub instructions: u64,
}

impl Effort {
    pub const fn within(time: Duration) -> Self {
        Self {
            time,
            instructions: 3_000_000,
        }
    }
}

/// A run that has been made.
pub struct CompletedRun<'a> {
    pub source: &'a Source,
    pub before: &'a Machine,
    /// If it came to its end.
    pub after: Option<&'a Machine>,
    pub log: &'a RunLog,
}

#[derive(Clone)]
pub struct Verdict {
    pub value: Number,
    pub accuracy: Accuracy,
    /// Whether the true value comes straight from a `%`.
    pub is_remainder: bool,
    pub truth: Option<Interval>,
    is_final: bool,
}

#[derive(Default)]
pub struct Verdicts {
    /// For each value in the run's log, unless nothing was cut.
    pub values: Vec<Option<Verdict>>,
    /// For the variables that a cut has touched.
    pub variables: Vec<(String, Verdict)>,
}

impl Verdict {
    fn unsettled(value: Number) -> Self {
        Self {
            value,
            accuracy: Accuracy::Unsettled,
            is_remainder: false,
            truth: None,
            is_final: false,
        }
    }

    fn improve(&mut self, truth: &TrueValue) {
        if self.is_final {
            return;
        }
        let judgement = Accuracy::judge(&self.value, &truth.interval);
        if judgement.accuracy != Accuracy::Unsettled {
            (self.accuracy, self.is_final) = (judgement.accuracy, judgement.is_final);
            (self.truth, self.is_remainder) = (Some(truth.interval.clone()), truth.is_remainder);
        }
    }
}

impl Verdicts {
    /// `engine` gives the settings, the echo and the interrupt of the run.
    pub fn of(run: &CompletedRun, engine: &Engine, effort: Effort) -> Self {
        if !run.log.has_cut {
            return Self::default();
        }
        let deadline = Instant::now() + effort.time;
        let values = run.log.values.iter();
        let mut verdicts = Self {
            values: values
                .map(|value| value.clone().map(Verdict::unsettled))
                .collect(),
            variables: Vec::new(),
        };
        let registers = run.after.unwrap_or(run.before).registers();
        let mut longest = u64::from(registers.scale.min(100));
        for extra in EXTRA_DIGITS {
            longest = verdicts
                .all()
                .map(|verdict| verdict.value.rough_length())
                .fold(longest, u64::max);
            let mut shadow =
                ShadowRun::new(run, longest as u32 + extra, deadline, effort.instructions);
            let (end, machine) = shadow.run(engine);
            // After a branch on a cut value, only the count of values shows that they pair up.
            let pairs_up = end == End::Complete && shadow.values.len() == run.log.value_count;
            let paired = if pairs_up {
                usize::MAX
            } else {
                shadow.values_before_branch.unwrap_or(usize::MAX)
            };
            let paired = paired.min(run.log.values_before_error.unwrap_or(usize::MAX));
            for (verdict, truth) in verdicts.values.iter_mut().zip(&shadow.values).take(paired) {
                if let (Some(verdict), Some(truth)) = (verdict, truth) {
                    verdict.improve(truth);
                }
            }
            if let (End::Complete, Some(after)) = (end, run.after) {
                verdicts.improve_variables(&shadow, &machine, after);
            }
            if end == End::OutOfTime
                || (end == End::Complete && verdicts.all().all(|verdict| verdict.is_final))
            {
                break;
            }
        }
        verdicts
    }

    fn all(&self) -> impl Iterator<Item = &Verdict> {
        let variables = self.variables.iter().map(|(_, verdict)| verdict);
        self.values.iter().flatten().chain(variables)
    }

    fn improve_variables(&mut self, shadow: &ShadowRun, machine: &Machine, after: &Machine) {
        const MOST_VARIABLES: usize = 100;
        for (name, truth) in shadow
            .shadows
            .variables(machine)
            .into_iter()
            .take(MOST_VARIABLES)
        {
            let Some(value) = after.variable(name).and_then(RunLog::unless_long) else {
                continue;
            };
            let known = self.variables.iter().position(|(own, _)| own == name);
            let index = known.unwrap_or_else(|| {
                self.variables
                    .push((name.to_owned(), Verdict::unsettled(value)));
                self.variables.len() - 1
            });
            self.variables[index].1.improve(truth);
        }
    }
}
