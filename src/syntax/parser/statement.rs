//! Statements.

use super::{ParseExit, Parsed, Parser};
use crate::syntax::{
    Branch, Clause, Expected, Expression, Extension, Keyword, Kind, Loop, PrintItem,
    PseudoStatement, Span, Statement, StatementKind, SyntaxError, SyntaxErrorKind,
};

impl Parser<'_> {
    #[inline(always)]
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        let start = self.token.span;
        let kind = match self.token.kind {
            Kind::Keyword(keyword) => self.keyword_statement(keyword)?,
            Kind::OpenBrace => self.nested(Self::block)?,
            Kind::Text => self.single_token(StatementKind::Text),
            _ => StatementKind::Expression(self.expression()?),
        };
        Ok(Statement {
            kind,
            span: start.to(self.previous.span),
        })
    }

    fn single_token(&mut self, kind: StatementKind) -> StatementKind {
        self.advance();
        kind
    }

    #[inline(never)]
    fn keyword_statement(&mut self, keyword: Keyword) -> Parsed<StatementKind> {
        match keyword {
            Keyword::Print | Keyword::Continue => self.note(Extension::Keyword),
            Keyword::Halt | Keyword::Limits | Keyword::Warranty => {
                self.note(Extension::ToleratedKeyword)
            }
            _ => {}
        }
        match keyword {
            Keyword::If => self.if_chain(),
            Keyword::While | Keyword::For => self.loop_statement(keyword),
            Keyword::Print => self.print(),
            Keyword::Return => self.return_statement(),
            Keyword::Break if self.loop_depth == 0 => {
                Err(self.error(SyntaxErrorKind::BreakOutsideLoop))
            }
            Keyword::Continue if self.loop_depth == 0 => {
                Err(self.error(SyntaxErrorKind::ContinueOutsideLoop))
            }
            Keyword::Break => Ok(self.single_token(StatementKind::Break)),
            Keyword::Continue => Ok(self.single_token(StatementKind::Continue)),
            Keyword::Halt => Ok(self.single_token(StatementKind::Halt)),
            Keyword::Quit => Err(ParseExit::Quit),
            Keyword::Limits | Keyword::Warranty => {
                self.tree.notices.push(if keyword == Keyword::Limits {
                    PseudoStatement::Limits
                } else {
                    PseudoStatement::Warranty
                });
                Ok(self.single_token(StatementKind::Block(Vec::new())))
            }
            Keyword::Define => Err(self.misplaced_define()),
            Keyword::Auto => Err(self.error(SyntaxErrorKind::MisplacedAuto)),
            Keyword::Else => Err(self.error(SyntaxErrorKind::ElseWithoutIf)),
            _ => self.expression().map(StatementKind::Expression),
        }
    }

    #[cold]
    fn misplaced_define(&self) -> ParseExit {
        match self.open_braces.last() {
            Some(&brace) => SyntaxError::new(SyntaxErrorKind::BraceOpenAtDefine, brace).into(),
            None => self.error(SyntaxErrorKind::NestedDefine),
        }
    }

    #[inline(never)]
    fn block(&mut self) -> Parsed<StatementKind> {
        self.open_braces.push(self.token.span);
        self.advance();
        let statements = self.statements_to_brace()?;
        self.advance();
        Ok(StatementKind::Block(statements))
    }

    /// Stops on the closing brace.
    pub(super) fn statements_to_brace(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            match self.token.kind {
                Kind::Newline | Kind::Semicolon => self.advance(),
                Kind::CloseBrace => {
                    self.open_braces.pop();
                    return Ok(statements);
                }
                _ => match self.statement() {
                    Ok(statement) => {
                        statements.push(statement);
                        self.expect_statement_end()
                            .or_else(|exit| self.recover(exit))?;
                    }
                    Err(exit) => self.recover(exit)?,
                },
            }
        }
    }

    /// The statement that an `if`, an `else` or a loop controls.
    fn body(&mut self) -> Parsed<Statement> {
        self.is_in_header = false;
        self.skip_line_ends(Some(Extension::BodyOnNextLine));
        match self.token.kind {
            Kind::Semicolon => Err(self.error(SyntaxErrorKind::EmptyBody)),
            // The braces count as the level of nesting.
            Kind::OpenBrace => self.statement(),
            Kind::End => Err(self.unexpected(Expected::Statement)),
            _ => self.nested(Self::statement),
        }
    }

    fn clause(&mut self) -> Parsed<Clause> {
        let start = self.token.span;
        Ok(Clause {
            node: self.expression()?,
            span: start.to(self.previous.span),
        })
    }

    /// A clause that POSIX lets be one comparison.
    fn condition(&mut self) -> Parsed<Clause> {
        let noted_before = self.lexer.extensions.len();
        let clause = self.clause()?;
        let root = self.tree[self.tree.ungrouped(clause.node)].span;
        let noted = &self.lexer.extensions[noted_before..];
        if let Some(index) = noted
            .iter()
            .position(|used| used.span == root && used.extension == Extension::LooseComparison)
        {
            self.lexer.extensions.remove(noted_before + index);
        }
        Ok(clause)
    }

    /// Steps over a keyword and its `(`, and returns the place of that.
    fn open_header(&mut self) -> Parsed<Span> {
        self.is_in_header = true;
        self.advance();
        self.expect(Kind::OpenParen, Expected::OpenParen)?;
        Ok(self.previous.span)
    }

    /// `if (…)` or `while (…)`; the span covers all of it.
    fn header(&mut self) -> Parsed<Clause> {
        let start = self.token.span;
        let opening = self.open_header()?;
        let node = self.condition()?.node;
        self.close(Kind::CloseParen, opening)?;
        Ok(Clause {
            node,
            span: start.to(self.previous.span),
        })
    }

    fn if_chain(&mut self) -> Parsed<StatementKind> {
        let mut branches = Vec::new();
        loop {
            branches.push(Branch {
                condition: self.header()?,
                body: self.body()?,
            });
            if self.token.kind != Kind::Keyword(Keyword::Else) {
                return Ok(StatementKind::If(branches, None));
            }
            self.note(Extension::Keyword);
            self.advance();
            self.skip_line_ends(Some(Extension::BodyOnNextLine));
            if self.token.kind != Kind::Keyword(Keyword::If) {
                return Ok(StatementKind::If(branches, Some(Box::new(self.body()?))));
            }
        }
    }

    fn for_clause(
        &mut self,
        parse: fn(&mut Self) -> Parsed<Clause>,
        end: Kind,
    ) -> Parsed<Option<Clause>> {
        if self.token.kind == end {
            self.note(Extension::MissingForExpression);
            return Ok(None);
        }
        parse(self).map(Some)
    }

    fn loop_header(&mut self, keyword: Keyword) -> Parsed<[Option<Clause>; 3]> {
        if keyword == Keyword::While {
            return Ok([None, Some(self.header()?), None]);
        }
        let opening = self.open_header()?;
        let start = self.for_clause(Self::clause, Kind::Semicolon)?;
        self.expect(Kind::Semicolon, Expected::Semicolon)?;
        let condition = self.for_clause(Self::condition, Kind::Semicolon)?;
        self.expect(Kind::Semicolon, Expected::Semicolon)?;
        let step = self.for_clause(Self::clause, Kind::CloseParen)?;
        self.close(Kind::CloseParen, opening)?;
        Ok([start, condition, step])
    }

    fn loop_statement(&mut self, keyword: Keyword) -> Parsed<StatementKind> {
        let [start, condition, step] = self.loop_header(keyword)?;
        self.loop_depth += 1;
        let body = self.body();
        self.loop_depth -= 1;
        let body = body?;
        Ok(StatementKind::Loop(Box::new(Loop {
            start,
            condition,
            step,
            body,
        })))
    }

    fn print(&mut self) -> Parsed<StatementKind> {
        self.advance();
        let mut items = Vec::new();
        while items.is_empty() || self.accept(Kind::Comma) {
            items.push(if self.accept(Kind::Text) {
                PrintItem::Text(self.previous.span)
            } else {
                PrintItem::Value(self.expression()?)
            });
        }
        Ok(StatementKind::Print(items))
    }

    fn return_statement(&mut self) -> Parsed<StatementKind> {
        let Some(function) = self.function else {
            return Err(self.error(SyntaxErrorKind::ReturnOutsideFunction));
        };
        let keyword = self.token.span;
        self.advance();
        if matches!(
            self.token.kind,
            Kind::Newline | Kind::Semicolon | Kind::CloseBrace | Kind::Keyword(Keyword::Else)
        ) {
            return Ok(StatementKind::Return(None));
        }
        if self.token.kind == Kind::OpenParen
            && self.lexer.text[self.lexer.position..]
                .trim_ascii_start()
                .starts_with(b")")
        {
            let opening = self.token.span;
            self.advance();
            self.close(Kind::CloseParen, opening)?;
            self.lexer
                .note(Extension::EmptyReturn, opening.to(self.previous.span));
            return Ok(StatementKind::Return(None));
        }
        if function.is_void {
            return Err(self.error(SyntaxErrorKind::ValueFromVoidFunction));
        }
        let value = self.expression()?;
        if !matches!(self.tree[value].expression, Expression::Group(_)) {
            self.lexer.note(Extension::BareReturn, keyword);
        }
        Ok(StatementKind::Return(Some(value)))
    }
}
