//! What GNU bc would say in place of a diagnostic, for scripts that read standard error.

use super::bytecode::{Address, FunctionId};
use super::program::Program;
use crate::syntax::{Kind, SyntaxErrorKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GnuMessage {
    pub phrase: String,
    /// The function and the address; `None` for what is found while reading.
    pub site: Option<(String, Address)>,
}

impl GnuMessage {
    pub(super) fn at_run_time(
        program: &Program,
        function: FunctionId,
        address: Address,
        phrase: &str,
    ) -> Box<Self> {
        let name = match function {
            FunctionId::BLOCK => "(main)",
            _ => &program.functions[function.index()].name,
        };
        Box::new(Self {
            phrase: phrase.to_owned(),
            site: Some((name.to_owned(), address)),
        })
    }

    pub(super) fn while_reading(phrase: &str) -> Box<Self> {
        Box::new(Self {
            phrase: phrase.to_owned(),
            site: None,
        })
    }

    pub(super) fn of_syntax(kind: SyntaxErrorKind) -> Box<Self> {
        use SyntaxErrorKind::*;
        Self::while_reading(match kind {
            Unexpected { found, .. } if found.kind == Kind::Illegal => {
                "illegal character: syntax error"
            }
            UnclosedString => "illegal character: \"",
            UnclosedComment => "EOF encountered in a comment.",
            BreakOutsideLoop => "Break outside a for/while",
            ContinueOutsideLoop => "Continue outside a for",
            ReturnOutsideFunction => "Return outside of a function.",
            ValueFromVoidFunction => "Return expression in a void function.",
            DuplicateLocal => "duplicate parameter names",
            VoidValue => "void expression",
            NotPosix(_) => "Error",
            _ => "syntax error",
        })
    }
}
