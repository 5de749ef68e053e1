//! Saying what scale has cut from an entry, and finding a scale that is enough.

use super::Result;
use super::outbox::Outbox;
use crate::engine::shadow::{CompletedRun, Effort, Verdict, Verdicts};
use crate::engine::{Echo, Engine, Machine, Sandbox};
use crate::number::{self, Number};
use crate::workbench::log::{Assignment, Notes, Output};
use crate::workbench::notice::Refusal;
use crate::workbench::rescale::ScaleChange;

/// Of the variables that were cut out of sight, as in a loop.
const VARIABLES_SHOWN: usize = 3;
const SCALES: [u32; 13] = [20, 30, 40, 50, 60, 80, 100, 150, 200, 300, 500, 1000, 2000];
const ENOUGH_DIGITS: u32 = 10;

/// Sends the verdicts on an entry that has just run. Returns the variables that it left cut.
pub fn report(
    run: &CompletedRun,
    engine: &Engine,
    effort: Effort,
    outbox: &mut Outbox,
) -> Vec<(String, Number)> {
    // The results need not wait for their verdicts.
    outbox.flush();
    let Verdicts {
        values,
        mut variables,
    } = Verdicts::of(run, engine, effort);
    outbox.push(Output::Verdicts(values));
    variables.retain(|(_, verdict)| verdict.accuracy.is_misleading());
    let is_silent = run.log.value_count == outbox.echoed_places.len();
    let echoed = std::mem::take(&mut outbox.echoed_places);
    let unseen = variables
        .iter()
        .filter(|(name, _)| is_silent && !echoed.contains(name));
    for (name, verdict) in unseen.take(VARIABLES_SHOWN) {
        let base = engine.machine.registers().obase;
        outbox.record(Assignment::new(
            name.clone(),
            &verdict.value,
            base,
            Notes::of(verdict),
        ));
    }
    variables
        .into_iter()
        .map(|(name, verdict)| (name, verdict.value))
        .collect()
}

fn is_cured(verdict: &Verdict, value: &Number) -> bool {
    // An error of two places less would leave the digits that were wrong in doubt.
    let places = verdict.value.scale() + 2;
    verdict
        .truth
        .as_ref()
        .is_none_or(|truth| truth.is_matched_by(value, ENOUGH_DIGITS, places))
}

pub fn find_scale(
    code: &str,
    before: &Machine,
    answers: &[Option<String>],
    engine: &Engine,
    effort: Effort,
) -> Result<ScaleChange> {
    let run = |code: &str| -> Result<Sandbox> {
        let mut sandbox = Sandbox::new(engine, before).watching_cuts();
        sandbox.engine_mut().mode.echo = Echo::Assignments;
        sandbox.repeat_answers(answers);
        match sandbox.evaluate(code) {
            Err(error) if error.is_interrupt() => Err(number::Error::Interrupted.into()),
            _ => Ok(sandbox),
        }
    };
    let original = run(code)?;
    let verdicts = original.verdicts(code, before, effort).values;
    let scale = original.machine().registers().scale;
    let change = |to| ScaleChange {
        scale: to,
        restored: (to == 0).then_some(scale),
        ibase: before.registers().ibase,
    };
    let has_remainder = verdicts
        .iter()
        .flatten()
        .any(|verdict| verdict.is_remainder);
    let higher = SCALES.into_iter().filter(|&higher| higher >= scale + 10);
    let last_resort = (scale >= SCALES[SCALES.len() - 2]).then(|| scale + 20);
    for candidate in has_remainder
        .then_some(0)
        .into_iter()
        .chain(higher)
        .chain(last_resort)
        .chain([0])
        .map(change)
    {
        let rerun = run(&candidate.apply(code))?;
        let mut pairs = verdicts.iter().zip(&rerun.log().values);
        if pairs
            .all(|pair| !matches!(pair, (Some(verdict), Some(value)) if !is_cured(verdict, value)))
        {
            return Ok(candidate);
        }
    }
    Err(Refusal::NoScaleIsEnough)
}
