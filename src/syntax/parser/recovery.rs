//! Going on after an error inside braces, when a whole file is being checked.

use super::{ParseExit, Parsed, Parser};
use crate::syntax::{Keyword, Kind, SyntaxErrorKind};

impl Parser<'_> {
    /// Records the error and skips to the end of its statement, or else hands it back.
    #[cold]
    pub(super) fn recover(&mut self, exit: ParseExit) -> Parsed<()> {
        let function = self.function_name();
        let ParseExit::Error(mut error) = exit else {
            return Err(exit);
        };
        let ends_item = error.is_incomplete()
            || matches!(
                error.kind,
                SyntaxErrorKind::BraceOpenAtDefine
                    | SyntaxErrorKind::BlockTooLong
                    | SyntaxErrorKind::NestedTooDeep { .. }
            );
        let Some(errors) = self.recovered_errors.as_mut().filter(|_| !ends_item) else {
            return Err(ParseExit::Error(error));
        };
        error.function = function;
        errors.push(*error);
        self.skip_statement();
        Ok(())
    }

    fn skip_statement(&mut self) {
        // A broken header takes its body with it, where `break` or `else` would seem misplaced.
        let mut awaits_body = std::mem::take(&mut self.is_in_header);
        let mut open_braces = 0;
        loop {
            match self.token.kind {
                Kind::End | Kind::Keyword(Keyword::Define) => return,
                Kind::OpenBrace => (open_braces, awaits_body) = (open_braces + 1, false),
                Kind::CloseBrace if open_braces == 0 => return,
                Kind::CloseBrace => open_braces -= 1,
                Kind::Semicolon if open_braces == 0 && !awaits_body => return,
                Kind::Newline if open_braces == 0 => {
                    let has_ended_header = awaits_body && self.previous.kind == Kind::CloseParen;
                    self.advance();
                    if !(has_ended_header || awaits_body && self.token.kind == Kind::OpenBrace) {
                        return;
                    }
                    awaits_body = false;
                    continue;
                }
                _ => {}
            }
            self.advance();
        }
    }
}
