//! The value of some code, worked out on a copy of the machine.

use super::interpretation::Spelling;
use super::scale;
use crate::engine::shadow::Effort;
use crate::engine::{Machine, Sandbox, Settings};
use crate::number::{AnswerFormat, Budget, Interrupt, Number};
use crate::workbench::log::Notes;
use crate::workbench::notice::OtherReading;

const OBSERVED_INSTRUCTIONS: usize = 200;
/// A longer value is not converted.
const MAX_DIGITS: u64 = 200;
/// For the value of another reading.
const ROOM: usize = 20;

/// How to try code without running it.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub machine: &'a Machine,
    pub settings: Settings,
    pub format: AnswerFormat,
    pub effort: Effort,
}

pub struct Evaluation {
    pub value: Number,
    /// The value in the output base, and that base.
    pub printed: Option<(String, u32)>,
    pub notes: Notes,
    pub warning: Option<String>,
}

impl Evaluation {
    /// Whether showing it beside `text` would only repeat that.
    pub fn is_written_as(&self, text: &str) -> bool {
        let answer = self.notes.answer(&self.value, None, ROOM);
        self.printed
            .as_ref()
            .is_some_and(|(printed, _)| printed == text.trim())
            || answer.is_some_and(|answer| answer.text == text.trim())
    }
}

impl Trial<'_> {
    pub fn automatic_scale(self, spelling: &Spelling, interrupt: &Interrupt) -> u32 {
        scale::choose(
            &spelling.resolved,
            self.machine,
            self.settings,
            self.format,
            self.effort,
            interrupt,
        )
    }

    fn sandbox(self) -> Sandbox {
        Sandbox::timed(self.machine, self.settings, self.effort.time)
    }

    /// Of the code's last statement, as if it were entered.
    pub fn evaluate(self, spelling: &Spelling) -> Option<Evaluation> {
        let mut prepared = self.sandbox();
        spelling.load_library(prepared.engine_mut());
        let trial = Trial {
            machine: prepared.machine(),
            ..self
        };
        let scale = spelling
            .takes_automatic_scale(trial.machine)
            .then(|| trial.automatic_scale(spelling, &Interrupt::default()));
        let mut sandbox = trial.sandbox();
        let mut notes = Notes::default();
        if let Some(scale) = scale {
            sandbox.engine_mut().machine.raise_scale(scale);
        }
        let observe = |machine: &Machine| {
            if notes.unassigned.is_none() {
                notes.unassigned = machine.unassigned_in_entry().map(Box::from);
            }
        };
        let run = |sandbox: &mut Sandbox| {
            sandbox.evaluate_observed(&spelling.resolved.code, OBSERVED_INSTRUCTIONS, observe)
        };
        let (value, verdicts) = sandbox.judge(&spelling.resolved.shadow, self.effort, run);
        let (value, log) = (value.ok()?, sandbox.log());
        if log.has_cut {
            notes.take_verdict(
                verdicts
                    .values
                    .get(log.last_printed?)
                    .and_then(Option::as_ref),
            );
        }
        let base = sandbox.machine().registers().obase;
        let mut text = String::new();
        notes.format = scale.map(|_| self.format).filter(|_| base == 10);
        notes.is_cut_in_base = value.is_cut_in_base(base);
        let is_printed = value.rough_length() <= MAX_DIGITS
            && value.format(base, &mut text, &Budget::default()).is_ok();
        Some(Evaluation {
            value,
            printed: is_printed.then_some((text, base)),
            notes,
            warning: sandbox.take_warning().map(|warning| warning.message),
        })
    }

    /// With its true value, whatever the scale is.
    pub fn other_reading(self, spelling: &Spelling) -> OtherReading {
        let mut prepared = self.sandbox();
        prepared.engine_mut().make_scale_automatic();
        let text = |own: Evaluation| match own.notes.answer(&own.value, None, ROOM) {
            Some(answer) => Some(answer.marked())
                .filter(|_| answer.text.len() <= 2 * ROOM && !own.notes.is_doubtful()),
            None => own
                .notes
                .truth
                .is_none()
                .then(|| own.value.abbreviate(ROOM)),
        };
        OtherReading {
            code: spelling.reading.code.clone(),
            value: Trial {
                machine: prepared.machine(),
                ..self
            }
            .evaluate(spelling)
            .and_then(text),
        }
    }
}
