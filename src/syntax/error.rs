//! Syntax errors as values. `wording.rs` puts them into words.

use super::{Extension, Span, Token};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    pub span: Span,
    /// The name of the function whose body this is in. It becomes undefined.
    pub function: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Unexpected {
        expected: Expected,
        previous: Token,
        found: Token,
    },
    UnexpectedEnd(Expected),
    UnclosedString,
    UnclosedComment,
    UnclosedBrace,
    /// A `(` that is still open at the end of its line.
    UnclosedParen,
    UnclosedBracket,
    BraceOpenAtDefine,
    NestedDefine,
    MisplacedAuto,
    ElseWithoutIf,
    BreakOutsideLoop,
    ContinueOutsideLoop,
    ReturnOutsideFunction,
    ValueFromVoidFunction,
    /// A `;` as the body of an `if` or a loop.
    EmptyBody,
    DuplicateLocal,
    NestedTooDeep {
        limit: usize,
    },
    BlockTooLong,
    NotPosix(Extension),
    NotGnu(Extension),
    /// The value of a call of a void function is used.
    VoidValue,
    WholeArrayValue,
    TooManyWaitingValues {
        limit: u32,
    },
    /// A definition of a function that a paused program is inside of.
    FunctionInUse,
}

/// What the parser would have taken in place of an unexpected token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Value,
    Variable,
    Name,
    FunctionName,
    Statement,
    StatementEnd,
    ArgumentEndAfterArray,
    ReferenceBrackets,
    EmptyBrackets,
    OpenParen,
    CloseParen,
    CloseBracket,
    OpenBrace,
    Semicolon,
}

impl SyntaxError {
    pub fn new(kind: SyntaxErrorKind, span: Span) -> Self {
        Self {
            kind,
            span,
            function: None,
        }
    }

    /// Whether the input ended too soon, so that more lines could mend it.
    pub fn is_incomplete(&self) -> bool {
        matches!(
            self.kind,
            SyntaxErrorKind::UnexpectedEnd(_)
                | SyntaxErrorKind::UnclosedString
                | SyntaxErrorKind::UnclosedComment
                | SyntaxErrorKind::UnclosedBrace
        )
    }
}
