//! Saying how an entry's values stand to their true values, and keeping those for later entries.

use super::outbox::Outbox;
use crate::engine::shadow::{CompletedRun, Effort, ShadowSource, Verdict, Verdicts};
use crate::engine::{Engine, Machine, Outcome};
use crate::number::Accuracy;
use crate::workbench::entry_id::EntryId;
use crate::workbench::log::Assignment;
use crate::workbench::notice::Notice;

/// Of the variables that were cut out of sight, as in a loop.
const VARIABLES_SHOWN: usize = 3;

/// A run whose true values are wanted.
pub struct JudgedRun<'a> {
    pub source: &'a ShadowSource,
    pub before: &'a Machine,
    pub entry: EntryId,
    pub effort: Effort,
}

impl JudgedRun<'_> {
    /// Returns the verdicts on what the run has shown, and whether any value of it misleads.
    pub fn finish(
        &self,
        outcome: Outcome,
        engine: &mut Engine,
        outbox: &mut Outbox,
    ) -> (Vec<Option<Verdict>>, bool) {
        // bc's digits need not wait for their verdicts. An answer is made from its own.
        if !outbox.has_automatic_scale {
            outbox.flush();
        }
        let run = CompletedRun {
            source: self.source,
            before: self.before,
            after: &engine.machine,
            was_interrupted: outcome == Outcome::Interrupted,
            log: &outbox.log,
            number: Some(self.entry.0),
        };
        let Verdicts {
            values,
            places,
            prints_other_text,
            register,
            truths,
        } = Verdicts::of(&run, engine, self.effort);
        engine.machine.truths = truths;
        if outbox.marks_values && outcome == Outcome::Done {
            if prints_other_text {
                outbox.record(Notice::CutChoseText);
            }
            if let Some((register, truth)) = register {
                outbox.record(Notice::CutSetRegister(register, truth));
            }
        }
        let all = values
            .iter()
            .flatten()
            .chain(places.iter().map(|(_, verdict)| verdict));
        let misleads = all
            .into_iter()
            .any(|verdict| verdict.accuracy.is_misleading());
        if outbox.marks_values && outbox.log.last_printed.is_none() && outcome == Outcome::Done {
            show_unseen(places, engine.machine.registers().obase, outbox);
        }
        (values, misleads)
    }
}

fn show_unseen(places: Vec<(String, Verdict)>, base: u32, outbox: &mut Outbox) {
    let mut unseen = Vec::new();
    for (place, verdict) in places {
        let mut notes = outbox.notes(None, base);
        notes.take_verdict(Some(&verdict));
        let is_wrong = verdict.accuracy.is_misleading() || verdict.accuracy == Accuracy::Unsettled;
        let is_echoed = outbox
            .echoed_places
            .iter()
            .any(|echoed| echoed.split('[').next() == place.split('[').next());
        if is_wrong && notes.is_cut(Some(&verdict.value)) && !is_echoed {
            unseen.push(Assignment::new(place, &verdict.value, base, notes));
        }
    }
    unseen
        .into_iter()
        .take(VARIABLES_SHOWN)
        .for_each(|assignment| outbox.record(assignment));
}
