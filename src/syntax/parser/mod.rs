//! Tokens into a tree, by recursive descent.
//!
//! ```text
//! item       = definition | [statement] {";" [statement]} NEWLINE
//! definition = "define" ["void"] NAME "(" [locals] ")" "{" ["auto" locals] statements "}"
//! locals     = local {"," local}
//! local      = NAME | NAME "[]" | "*" NAME "[]"
//! statements = [statement] {(";" | NEWLINE) [statement]}
//! statement  = expression | TEXT | "print" (TEXT | expression) {"," (TEXT | expression)}
//!            | "{" statements "}" | "if" "(" expression ")" statement ["else" statement]
//!            | "while" "(" expression ")" statement
//!            | "for" "(" [expression] ";" [expression] ";" [expression] ")" statement
//!            | "return" [expression] | "break" | "continue" | "halt"
//!            | "quit" | "limits" | "warranty"
//! expression = operand {BINARY operand}
//! operand    = NUMBER | "(" expression ")" | ("-" | "+" | "!") expression
//!            | place [ASSIGN expression | "++" | "--"] | ("++" | "--") place
//!            | NAME "(" [argument {"," argument}] ")" | BUILTIN "(" expression ")" | "read()"
//! argument   = expression | NAME "[]"
//! place      = NAME | NAME "[" expression "]" | "scale" | "ibase" | "obase" | "history" | "last"
//! ```

mod definition;
mod expression;
mod recovery;
mod statement;

use super::lexer::{Lexer, MAX_ITEM_BYTES};
use super::{
    Expected, Extension, Item, Keyword, Kind, Lines, Span, SyntaxError, SyntaxErrorKind, Token,
    Tree,
};

/// Parsing and compiling recurse once for each level, which a few megabytes of stack must hold.
pub const MAX_NESTING: usize = 2048;

/// Why parsing stopped early.
pub enum ParseExit {
    Error(Box<SyntaxError>),
    Quit,
}

impl From<SyntaxError> for ParseExit {
    #[cold]
    fn from(error: SyntaxError) -> Self {
        Self::Error(Box::new(error))
    }
}

type Parsed<T> = Result<T, ParseExit>;

pub struct Parser<'a> {
    lexer: &'a mut Lexer,
    lines: &'a mut dyn Lines,
    tree: &'a mut Tree,
    /// The next token. It is never fetched past the end of an item, which would wait for input.
    pub token: Token,
    previous: Token,
    pub open_braces: Vec<Span>,
    /// In a header whose `{` may be on the next line.
    pub is_in_header: bool,
    nesting: usize,
    loop_depth: usize,
    function: Option<OpenFunction>,
    /// Where an argument starts, the only place for `name[]`.
    argument_start: Option<u32>,
    recovered_errors: Option<&'a mut Vec<SyntaxError>>,
}

#[derive(Clone, Copy)]
struct OpenFunction {
    name: Span,
    is_void: bool,
}

impl<'a> Parser<'a> {
    #[inline]
    pub fn new(
        lexer: &'a mut Lexer,
        lines: &'a mut dyn Lines,
        tree: &'a mut Tree,
        recovered_errors: Option<&'a mut Vec<SyntaxError>>,
    ) -> Self {
        let start = lexer.position as u32;
        Self {
            token: lexer.next(lines),
            previous: Token {
                kind: Kind::Newline,
                span: Span { start, end: start },
            },
            lexer,
            lines,
            tree,
            open_braces: Vec::new(),
            is_in_header: false,
            nesting: 0,
            loop_depth: 0,
            function: None,
            argument_start: None,
            recovered_errors,
        }
    }

    #[inline]
    pub fn item(&mut self) -> Parsed<Item> {
        match self.token.kind {
            Kind::End => return Ok(Item::End),
            Kind::Keyword(Keyword::Define) => {
                return self
                    .definition()
                    .map(|definition| Item::Function(Box::new(definition)));
            }
            _ => {}
        }
        loop {
            match self.token.kind {
                Kind::Newline => return Ok(Item::Block),
                Kind::Semicolon => self.advance(),
                Kind::Keyword(Keyword::Define) => {
                    self.note(Extension::DefineAfterStatement);
                    self.lexer.position = self.token.span.start as usize;
                    return Ok(Item::Block);
                }
                _ => {
                    let statement = self.statement()?;
                    self.tree.statements.push(statement);
                    self.expect_statement_end()?;
                }
            }
        }
    }

    pub fn function_name(&self) -> Option<Span> {
        self.function.map(|function| function.name)
    }

    #[inline]
    fn advance(&mut self) {
        self.previous = self.token;
        self.token = self.lexer.next(self.lines);
    }

    #[inline]
    fn accept(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: Kind, expected: Expected) -> Parsed<()> {
        if self.accept(kind) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// Expects the `)` or `]` that matches the bracket at `opening`.
    fn close(&mut self, kind: Kind, opening: Span) -> Parsed<()> {
        let (unclosed, expected) = if kind == Kind::CloseParen {
            (SyntaxErrorKind::UnclosedParen, Expected::CloseParen)
        } else {
            (SyntaxErrorKind::UnclosedBracket, Expected::CloseBracket)
        };
        if self.token.kind == Kind::Newline {
            return Err(SyntaxError::new(unclosed, opening).into());
        }
        self.expect(kind, expected)
    }

    #[inline]
    fn expect_statement_end(&mut self) -> Parsed<()> {
        match self.token.kind {
            Kind::Newline | Kind::Semicolon => Ok(()),
            Kind::CloseBrace if !self.open_braces.is_empty() => Ok(()),
            _ => Err(self.unexpected(Expected::StatementEnd)),
        }
    }

    fn note(&mut self, extension: Extension) {
        self.lexer.note(extension, self.token.span);
    }

    /// Steps over line ends in mid-statement, of which GNU bc takes one.
    fn skip_line_ends(&mut self, first_is: Option<Extension>) {
        if self.token.kind == Kind::Newline {
            if let Some(extension) = first_is {
                self.note(extension);
            }
            self.advance();
        }
        while self.token.kind == Kind::Newline {
            self.lexer.note(
                Extension::BlankLines,
                Span {
                    start: self.previous.span.end,
                    end: self.token.span.end,
                },
            );
            self.advance();
        }
    }

    #[inline]
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    #[cold]
    fn too_deep(&self) -> ParseExit {
        let kind = SyntaxErrorKind::NestedTooDeep { limit: MAX_NESTING };
        SyntaxError::new(kind, self.previous.span).into()
    }

    /// An error at the next token.
    #[cold]
    fn error(&self, kind: SyntaxErrorKind) -> ParseExit {
        SyntaxError::new(kind, self.token.span).into()
    }

    #[cold]
    fn unexpected(&self, expected: Expected) -> ParseExit {
        let opening = |length: u32| Span {
            end: self.token.span.start + length,
            ..self.token.span
        };
        let (kind, span) = match (self.token.kind, self.open_braces.last()) {
            _ if self.lexer.position > MAX_ITEM_BYTES => {
                (SyntaxErrorKind::BlockTooLong, self.previous.span)
            }
            (Kind::UnclosedText, _) => (SyntaxErrorKind::UnclosedString, opening(1)),
            (Kind::UnclosedComment, _) => (SyntaxErrorKind::UnclosedComment, opening(2)),
            (Kind::End, Some(&brace)) => (SyntaxErrorKind::UnclosedBrace, brace),
            (Kind::End, None) => (SyntaxErrorKind::UnexpectedEnd(expected), self.previous.span),
            _ => {
                let (previous, found) = (self.previous, self.token);
                let kind = SyntaxErrorKind::Unexpected {
                    expected,
                    previous,
                    found,
                };
                (kind, found.span)
            }
        };
        SyntaxError::new(kind, span).into()
    }
}
