//! Function definitions.

use rustc_hash::FxHashSet;

use super::{OpenFunction, Parsed, Parser};
use crate::number::Operator;
use crate::syntax::{
    Definition, Expected, Extension, Keyword, Kind, Local, LocalKind, Span, SyntaxError,
    SyntaxErrorKind,
};

impl Parser<'_> {
    /// Leaves the body in the tree's statements, and the lexer right after the closing brace.
    pub(super) fn definition(&mut self) -> Parsed<Definition> {
        let start = self.token.span;
        self.is_in_header = true;
        self.advance();
        let is_void = self.accept(Kind::Keyword(Keyword::Void));
        if is_void {
            self.lexer.note(Extension::Keyword, self.previous.span);
        }
        let name = self.token.span;
        self.expect(Kind::Name, Expected::FunctionName)?;
        let opening = self.token.span;
        self.expect(Kind::OpenParen, Expected::OpenParen)?;
        let mut locals = Vec::new();
        if self.token.kind != Kind::CloseParen {
            self.locals(&mut locals, true)?;
        }
        self.close(Kind::CloseParen, opening)?;
        let parameter_count = locals.len();
        self.open_body()?;
        self.function = Some(OpenFunction { name, is_void });
        if self.accept(Kind::Keyword(Keyword::Auto)) {
            self.locals(&mut locals, false)?;
            if self.token.kind == Kind::CloseBrace {
                self.note(Extension::UnendedAuto);
            }
            self.expect_statement_end()?;
        }
        self.check_distinct(&locals)?;
        self.tree.statements = self.statements_to_brace()?;
        Ok(Definition {
            name,
            is_void,
            locals,
            parameter_count,
            span: start.to(self.token.span),
            comment: Vec::new(),
        })
    }

    fn open_body(&mut self) -> Parsed<()> {
        self.skip_line_ends(Some(Extension::FunctionLayout));
        self.is_in_header = false;
        self.expect(Kind::OpenBrace, Expected::OpenBrace)?;
        self.open_braces.push(self.previous.span);
        if !self.accept(Kind::Newline) {
            self.lexer
                .note(Extension::FunctionLayout, self.previous.span);
        }
        let blank_line = self.token.span;
        while self.accept(Kind::Newline) {}
        if self.token.span != blank_line && self.token.kind == Kind::Keyword(Keyword::Auto) {
            self.lexer.note(Extension::FunctionLayout, blank_line);
        }
        Ok(())
    }

    /// GNU bc takes `&` as well as the `*` of its manual.
    fn accept_reference_mark(&mut self) -> bool {
        let is_ampersand =
            self.token.kind == Kind::Illegal && self.lexer.text[self.token.span.range()] == *b"&";
        self.accept(if is_ampersand {
            Kind::Illegal
        } else {
            Kind::Operator(Operator::Multiply)
        })
    }

    fn locals(&mut self, locals: &mut Vec<Local>, are_parameters: bool) -> Parsed<()> {
        loop {
            let is_reference = are_parameters && self.accept_reference_mark();
            if is_reference {
                self.lexer
                    .note(Extension::ReferenceParameter, self.previous.span);
            }
            let name = self.token.span;
            self.expect(Kind::Name, Expected::Name)?;
            let mut kind = LocalKind::Scalar;
            if is_reference || self.token.kind == Kind::OpenBracket {
                self.expect(Kind::OpenBracket, Expected::ReferenceBrackets)?;
                self.expect(Kind::CloseBracket, Expected::EmptyBrackets)?;
                kind = if is_reference {
                    LocalKind::ArrayReference
                } else {
                    LocalKind::Array
                };
            }
            locals.push(Local { name, kind });
            if !self.accept(Kind::Comma) {
                return Ok(());
            }
        }
    }

    fn check_distinct(&self, locals: &[Local]) -> Parsed<()> {
        let text = |name: Span| &self.lexer.text[name.range()];
        let mut seen = FxHashSet::default();
        for local in locals {
            if !seen.insert((text(local.name), local.kind == LocalKind::Scalar)) {
                return Err(SyntaxError::new(SyntaxErrorKind::DuplicateLocal, local.name).into());
            }
        }
        Ok(())
    }
}
