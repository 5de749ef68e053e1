//! Running an entry or a file, with all that is said about the run.

use std::sync::Arc;

use super::hints::{Hints, OBSERVED_INSTRUCTIONS};
use super::outbox::Outbox;
use super::scripts::register_changes;
use super::{Executor, true_values};
use crate::debug::{FailedRun, Script};
use crate::engine::shadow::{CompletedRun, Effort};
use crate::engine::{Cuts, Echo, Engine, Failure, Failures, Machine, Outcome};
use crate::number::Number;
use crate::syntax::{Keyword, Kind, Origin, Source, token_stream, tokens};
use crate::workbench::notice::Notice;

impl Executor {
    pub(super) fn run_entry(&mut self, mut text: String) -> Outcome {
        self.code = Some(text.clone());
        let (first, is_all_comment) = {
            let mut kinds = token_stream(text.as_bytes())
                .map(|token| token.kind)
                .filter(|&kind| kind != Kind::Newline)
                .peekable();
            (
                kinds.peek().copied(),
                kinds.all(|kind| kind == Kind::Comment),
            )
        };
        let comment = std::mem::take(&mut self.comment);
        if is_all_comment {
            self.comment = format!("{comment}{text}\n");
        } else if first == Some(Kind::Keyword(Keyword::Define)) {
            text.insert_str(0, &comment);
        }
        self.entries_run += 1;
        self.run(Source::new(
            Origin::Entry(self.entries_run),
            text.as_bytes(),
        ))
    }

    pub(super) fn run(&mut self, source: Source) -> Outcome {
        let (is_typed, is_paused) = (
            matches!(source.origin, Origin::Entry(_)),
            self.debugger.is_paused(),
        );
        let before = if is_typed && !is_paused {
            Arc::clone(&self.globals)
        } else {
            Arc::new(self.engine.machine.fork_at(self.debugger.selected_depth()))
        };
        let effort = self.limits.true_values;
        let mut mode = self.engine.mode;
        if !is_paused {
            mode.failures = Failures::Captured;
        }
        if is_typed {
            mode.echo = Echo::Assignments;
            mode.cuts = Cuts::FirstReported;
        }
        let (outcome, cut_variables) = self.at_prompt(
            is_paused && assigns_last(&source.text),
            |engine, outbox, hints| {
                engine.in_mode(mode, |engine| {
                    if is_typed {
                        run_typed(&source, &before, effort, engine, outbox, hints)
                    } else {
                        (engine.run_source(&source, outbox), Vec::new())
                    }
                })
            },
        );
        self.findings.cut_variables = cut_variables;
        self.findings.needs_other_spelling = is_typed && self.outbox.has_syntax_error;
        if let Some(hint) = self.hints.take() {
            self.outbox.record(Notice::Hint(hint));
        }
        if let Some(failure) = self.outbox.failure.take() {
            let script = Script {
                echo: if is_typed {
                    Echo::Assignments
                } else {
                    Echo::Off
                },
                ..source.into()
            };
            self.keep_failure(script, before, failure);
        }
        match outcome {
            // A script's `quit` ends the script. Only a typed one ends bcx.
            Outcome::Quit if !is_typed || self.correction.is_some() => Outcome::Done,
            other => other,
        }
    }

    fn keep_failure(&mut self, script: Script, before: Arc<Machine>, failure: Failure) {
        let is_interrupt = failure.diagnostic.is_interrupt();
        let is_deep = failure.machine.depth() > 0 || script.echo == Echo::Off || is_interrupt;
        let changes = register_changes(before.registers(), self.engine.machine.registers());
        if is_deep && !changes.is_empty() {
            self.outbox.record(Notice::RegistersLeft(changes));
        }
        let is_unanswered = is_interrupt && failure.machine.is_at_read();
        if !is_unanswered && let Some(hint) = self.hints.about_debugger(is_deep) {
            self.outbox.record(Notice::Hint(hint));
        }
        let answers = self.outbox.log.answers.clone();
        self.failure = Some((
            FailedRun {
                script,
                before,
                failure,
                answers,
            },
            Arc::new(self.engine.machine.fork()),
        ));
    }
}

/// Runs an entry with its hints, echoes and true values. Also returns the variables that it cut.
fn run_typed(
    source: &Source,
    before: &Machine,
    effort: Effort,
    engine: &mut Engine,
    outbox: &mut Outbox,
    hints: &mut Hints,
) -> (Outcome, Vec<(String, Number)>) {
    let outcome = engine.run_observed(source, outbox, OBSERVED_INSTRUCTIONS, |machine| {
        hints.observe(machine)
    });
    let mut cut_variables = Vec::new();
    if outbox.log.has_cut {
        let log = outbox.log.clone();
        let after = (outcome == Outcome::Done).then_some(&engine.machine);
        cut_variables = true_values::report(
            &CompletedRun {
                source,
                before,
                after,
                log: &log,
            },
            engine,
            effort,
            outbox,
        );
    }
    (outcome, cut_variables)
}

fn assigns_last(text: &[u8]) -> bool {
    tokens(text).windows(2).any(|pair| {
        pair[0].kind == Kind::Keyword(Keyword::Last) && matches!(pair[1].kind, Kind::Assign(_))
    })
}
