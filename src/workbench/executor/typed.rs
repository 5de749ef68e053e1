//! Running the code of an entry.

use super::runtime::Runtime;
use crate::engine::{Outcome, Truth};
use crate::syntax::{Keyword, Kind, Origin, Source, token_stream};
use crate::workbench::desk::{Interpretation, Trial};
use crate::workbench::notice::Notice;

#[derive(Default)]
pub struct TypedCode {
    count: u64,
    /// Comments that were entered on their own, as the help of a function that may come next.
    comment: String,
}

impl TypedCode {
    pub fn run(&mut self, entry: Interpretation, runtime: &mut Runtime) -> Outcome {
        let others: Vec<_> = entry
            .others
            .iter()
            .map(|other| trial(runtime).other_reading(other))
            .collect();
        let Some(main) = entry.main else {
            runtime.outbox.record(Notice::Readings(others));
            return Outcome::Failed;
        };
        if main.load_library(&mut runtime.engine) {
            runtime.note_library();
        }
        if entry.is_spelled {
            runtime
                .outbox
                .record(Notice::Ran(main.reading.code.clone()));
        }
        let defines = |code: &str| {
            token_stream(code.as_bytes()).any(|token| token.kind == Kind::Keyword(Keyword::Define))
        };
        if !main.resolved.shadow.results.is_empty() && defines(&main.reading.code) {
            runtime.outbox.record(Notice::CutResultInFunction);
        }
        // A reading that gives the same value is no other meaning.
        let own = (!others.is_empty())
            .then(|| trial(runtime).evaluate(&main))
            .flatten();
        let own = own
            .and_then(|own| Truth::answer(None, &own.value, runtime.outbox.format, 0))
            .map(|answer| answer.text);
        let differs = |value: &String| own.as_deref() != Some(value.trim_start_matches('≈'));
        let other = others
            .into_iter()
            .find(|other| other.value.as_ref().is_some_and(differs));
        if !runtime.debugger.is_paused() && main.takes_automatic_scale(&runtime.engine.machine) {
            let scale = trial(runtime).automatic_scale(&main, runtime.engine.interrupt());
            runtime.engine.machine.raise_scale(scale);
            runtime.outbox.has_automatic_scale = true;
        }
        let source = self.source(&main.resolved.code);
        runtime.outbox.has_run_typed_code = runtime.outbox.branch.is_none();
        // To the user the entry has been running all this time, so its first statements must count.
        runtime.outbox.postpone_interrupt();
        let outcome = runtime.run(source, Some(&main.resolved.shadow), other);
        runtime.outbox.raise_postponed_interrupt();
        outcome
    }

    fn source(&mut self, code: &str) -> Source {
        let kinds = || {
            token_stream(code.as_bytes())
                .map(|token| token.kind)
                .filter(|&kind| kind != Kind::Newline)
        };
        let mut comment = std::mem::take(&mut self.comment);
        if kinds().all(|kind| kind == Kind::Comment) {
            self.comment = format!("{comment}{code}\n");
        }
        if kinds().next() != Some(Kind::Keyword(Keyword::Define)) {
            comment.clear();
        }
        self.count += 1;
        Source::new(Origin::Entry(self.count), (comment + code).as_bytes())
    }
}

fn trial(runtime: &Runtime) -> Trial<'_> {
    Trial {
        machine: &runtime.engine.machine,
        settings: runtime.engine.settings,
        format: runtime.outbox.format,
        effort: runtime.limits.true_values,
    }
}
