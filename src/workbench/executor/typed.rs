//! Running the code of an entry.

use super::runtime::Runtime;
use crate::engine::Outcome;
use crate::syntax::{Keyword, Kind, Origin, Source, token_stream};
use crate::workbench::notice::Hint;
use crate::workbench::quick_fix::QuickFix;

#[derive(Default)]
pub struct TypedCode {
    count: u64,
    /// Comments that were entered on their own, as the help of a function that may come next.
    comment: String,
}

impl TypedCode {
    pub fn run(&mut self, code: String, runtime: &mut Runtime) -> Outcome {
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
        runtime.outbox.has_run_typed_code = runtime.outbox.branch.is_none();
        let outcome = runtime.run(Source::new(
            Origin::Entry(self.count),
            (comment + &code).as_bytes(),
        ));
        if runtime.outbox.has_syntax_error
            && let Some(fix) = QuickFix::of(&code, &runtime.engine.machine)
        {
            runtime.outbox.hint(Hint::Spelling(fix.text));
        }
        outcome
    }
}
