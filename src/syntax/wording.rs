//! Syntax errors in words.

use super::advice::ErrorSite;
use super::{Excerpt, Expected, Kind, SyntaxError, SyntaxErrorKind};

impl Expected {
    fn phrase(self) -> &'static str {
        match self {
            Self::Value => "a value",
            Self::Variable => "a variable",
            Self::Name => "a name",
            Self::FunctionName => "a name for the function",
            Self::Statement => "a statement",
            Self::StatementEnd => "an operator or the end of the statement",
            Self::ArgumentEndAfterArray => "`,` or `)` after a whole array",
            Self::ReferenceBrackets => "`[]`, as only arrays pass by reference",
            Self::EmptyBrackets => "`]`, as an array has no size",
            Self::OpenParen => "`(`",
            Self::CloseParen => "`)`",
            Self::CloseBracket => "`]`",
            Self::OpenBrace => "`{`",
            Self::Semicolon => "`;`",
        }
    }
}

impl SyntaxError {
    /// `source` must be the text that the error was found in.
    pub fn message(&self, source: &Excerpt) -> String {
        use SyntaxErrorKind::*;
        let marked = || String::from_utf8_lossy(source.slice(self.span));
        match self.kind {
            Unexpected {
                expected,
                previous,
                found,
            } => unexpected(&ErrorSite::new(source, previous, found), expected),
            UnexpectedEnd(expected) => {
                format!("expected {}, found the end of the input", expected.phrase())
            }
            UnclosedString => "this string is never closed".to_owned(),
            UnclosedComment => "this comment is never closed".to_owned(),
            UnclosedBrace => "this `{` is never closed".to_owned(),
            UnclosedParen => "this `(` is not closed on its line".to_owned(),
            UnclosedBracket => "this `[` is not closed on its line".to_owned(),
            BraceOpenAtDefine => "this `{` is not closed before the next `define`".to_owned(),
            NestedDefine => "functions are defined at the top level only".to_owned(),
            MisplacedAuto => "`auto` is out of place".to_owned(),
            ElseWithoutIf => "`else` without an `if`".to_owned(),
            BreakOutsideLoop => "`break` outside a loop".to_owned(),
            ContinueOutsideLoop => "`continue` outside a loop".to_owned(),
            ReturnOutsideFunction => "`return` outside a function".to_owned(),
            ValueFromVoidFunction => "a void function cannot return a value".to_owned(),
            EmptyBody => "expected a statement, found `;`".to_owned(),
            DuplicateLocal => format!(
                "`{}` is already a parameter or auto of this function",
                marked()
            ),
            NestedTooDeep { limit } => format!("nesting passes the limit of {limit} levels"),
            BlockTooLong => "the block passes the limit of 2 GiB".to_owned(),
            NotPosix(extension) => format!("{} is not POSIX", extension.name(&marked())),
            NotGnu(extension) => format!("GNU bc does not take {}", extension.name(&marked())),
            VoidValue => format!("{}() is void, so it has no value to use", marked()),
            WholeArrayValue => "a whole array has no value".to_owned(),
            TooManyWaitingValues { limit } => {
                format!("the values waiting on this call pass the limit of {limit}")
            }
            FunctionInUse => {
                "the paused program is inside this function, so it cannot be redefined".to_owned()
            }
        }
    }

    /// The likely cause, or the way out.
    pub fn help(&self, source: &Excerpt) -> Option<String> {
        use SyntaxErrorKind::*;
        let help = match self.kind {
            Unexpected {
                expected,
                previous,
                found,
            } => return ErrorSite::new(source, previous, found).cause(expected),
            UnclosedParen => "add `)`, or end the line with `\\` to go on in the next",
            UnclosedBracket => "add `]`, or end the line with `\\` to go on in the next",
            BraceOpenAtDefine => "functions are defined at the top level only",
            MisplacedAuto => "a function has one `auto` list, as its first statement",
            ElseWithoutIf => {
                "a new line or `;` ends an `if`: put `else` on the same line, as in `} else {`"
            }
            EmptyBody => "an empty statement is written `{}`",
            FunctionInUse => ":edit changes the script and starts it again",
            _ => return None,
        };
        Some(help.to_owned())
    }
}

fn unexpected(site: &ErrorSite, expected: Expected) -> String {
    let (previous, token) = (site.previous, site.token);
    let found = match token.kind {
        Kind::Newline => "the end of the line".to_owned(),
        Kind::Text => "a string".to_owned(),
        Kind::Illegal if str::from_utf8(&site.text[token.span.range()]).is_err() => {
            format!("the byte 0x{:02X}", site.text[token.span.start as usize])
        }
        _ => format!("`{}`", site.quote(token.span)),
    };
    let follows_operator = matches!(
        previous.kind,
        Kind::Operator(_) | Kind::Assign(_) | Kind::Relation(_) | Kind::And | Kind::Or | Kind::Not
    );
    match token.kind {
        Kind::Illegal => format!("illegal character: {found}"),
        Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace
            if expected == Expected::StatementEnd || previous.kind == Kind::Newline =>
        {
            format!("{found} closes nothing")
        }
        _ if follows_operator && expected == Expected::Value => {
            let operator = site.quote(previous.span);
            format!("missing operand after `{operator}`, found {found}")
        }
        Kind::Operator(_) | Kind::Relation(_) if expected == Expected::Value => {
            format!("missing operand before {found}")
        }
        _ => format!("expected {}, found {found}", expected.phrase()),
    }
}
