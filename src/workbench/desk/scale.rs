//! The automatic scale: the first at which an entry's values agree with their true values.

use std::time::Instant;

use crate::engine::shadow::{Effort, Verdict};
use crate::engine::{Machine, Outcome, Sandbox, Settings, Truth};
use crate::number::{AnswerFormat, Interrupt};
use crate::workbench::references::Resolved;

/// A stored value has this many right digits beyond those shown, for the entries that build on it.
const SPARE_DIGITS: u32 = 12;
/// Longer values get no verdict.
const HIGHEST_SCALE: u32 = 4500;
/// An exact value is worked out in full if it could fit a row this wide.
const WIDEST_ROW: usize = 160;
/// A slice of a trial takes about as long as this many instructions of a shadow run.
const INSTRUCTIONS_IN_SLICE: u64 = 3000;

pub fn least_scale(format: AnswerFormat) -> u32 {
    20 + u32::from(format.digits().max(AnswerFormat::USUAL_DIGITS))
}

/// The spare digits that a value lacks, or `None` if it is wrong even in those that are shown.
fn shortfall(verdict: &Verdict, format: AnswerFormat) -> Option<u32> {
    // No scale cures a remainder, and there is no telling for a doubtful value.
    let is_curable = |truth: &&Truth| truth.interval.is_some() && !verdict.is_remainder;
    let Some(truth) = verdict.truth.as_ref().filter(is_curable) else {
        return Some(0);
    };
    let spare =
        |format| Some(Truth::answer(Some(truth), &verdict.value, format, WIDEST_ROW)?.spare_digits);
    Some(SPARE_DIGITS.saturating_sub(spare(format)?.min(spare(AnswerFormat::Usual)?)))
}

/// Tries the code on copies of `machine`. One that takes long to run gets the least scale.
pub fn choose(
    code: &Resolved,
    machine: &Machine,
    settings: Settings,
    format: AnswerFormat,
    effort: Effort,
    interrupt: &Interrupt,
) -> u32 {
    let deadline = Instant::now() + effort.time;
    let (mut scale, mut best) = (least_scale(format), None);
    while scale <= HIGHEST_SCALE {
        let time = deadline.saturating_duration_since(Instant::now());
        let mut sandbox = Sandbox::timed(machine, settings, time)
            .also_ended_by(interrupt)
            .limited_to(effort.instructions / INSTRUCTIONS_IN_SLICE);
        sandbox.engine_mut().machine.raise_scale(scale);
        let (outcome, verdicts) =
            sandbox.judge(&code.shadow, Effort { time, ..effort }, |sandbox| {
                sandbox.run_entry(&code.code)
            });
        if outcome == Outcome::Interrupted || Instant::now() > deadline || interrupt.is_raised() {
            break;
        }
        let all = verdicts
            .values
            .iter()
            .flatten()
            .chain(verdicts.places.iter().map(|(_, verdict)| verdict));
        let shortfalls: Vec<_> = all.map(|verdict| shortfall(verdict, format)).collect();
        // A cut may have made a divisor 0.
        let has_failed = outcome == Outcome::Failed && sandbox.log().has_cut;
        let wrong = shortfalls.iter().filter(|own| own.is_none()).count();
        let lack = (has_failed, wrong, shortfalls.iter().flatten().sum::<u32>());
        let is_better = best.is_none_or(|(_, least)| lack < least);
        if is_better {
            best = Some((scale, lack));
        }
        // What is left may come from the entry's inputs, which no scale makes better.
        if matches!(lack, (false, 0, missing) if missing == 0 || !is_better) {
            break;
        }
        scale *= 2;
    }
    best.map_or(least_scale(format), |(scale, _)| scale)
}
