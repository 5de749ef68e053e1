//! Reads a source one item at a time. After a syntax error, skips to the end of the block.

use std::ops::ControlFlow;

use super::lexer::Lexer;
use super::parser::{ParseExit, Parser};
use super::{
    Excerpt, ExtensionUse, Item, Keyword, Kind, Lines, Origin, Standard, SyntaxError, TextLines,
    Token, Tree,
};

/// An excerpt keeps this much of the neighbours on its first and last line.
const CONTEXT_BYTES: usize = 200;
const MAX_COMMENT_BYTES: usize = 4096;

/// The rest of a block with an error in it. It is skipped only when the next item is asked for, so
/// that the error is reported without waiting for more input.
#[derive(Clone, Copy)]
struct RecoveryState {
    token: Token,
    open_braces: usize,
    is_in_header: bool,
}

#[derive(Clone)]
pub struct Reader {
    origin: Origin,
    lexer: Lexer,
    tree: Tree,
    item_start: usize,
    first_line: u64,
    comment: Vec<u8>,
    recovery: Option<RecoveryState>,
    /// If present, an error inside braces goes here and parsing resumes at the next statement.
    recovered_errors: Option<Vec<SyntaxError>>,
}

impl Reader {
    pub fn new(origin: Origin, standard: Standard) -> Self {
        let mut lexer = Lexer::default();
        lexer.standard = standard;
        lexer.ends_lines_at_return = origin == Origin::Workspace;
        Self {
            origin,
            lexer,
            tree: Tree::default(),
            item_start: 0,
            first_line: 1,
            comment: Vec::new(),
            recovery: None,
            recovered_errors: None,
        }
    }

    /// A reader for checking only: its trees may lack statements, and must not be run.
    pub(super) fn recovering(self) -> Self {
        Self {
            recovered_errors: Some(Vec::new()),
            ..self
        }
    }

    pub(super) fn take_recovered_errors(&mut self) -> Vec<SyntaxError> {
        self.recovered_errors
            .as_mut()
            .map_or_else(Vec::new, std::mem::take)
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The text that the latest item's spans point into.
    pub fn text(&self) -> &[u8] {
        &self.lexer.text
    }

    pub fn extensions(&self) -> &[ExtensionUse] {
        &self.lexer.extensions
    }

    /// The next function, or block that is not empty.
    pub fn next_item(&mut self, lines: &mut dyn Lines) -> Result<Item, Box<SyntaxError>> {
        if let Some(recovery) = self.recovery.take()
            && self.skip(recovery, lines).is_break()
        {
            return Ok(Item::Quit);
        }
        loop {
            if !self.start_item(lines) {
                return Ok(Item::End);
            }
            let mut item = self.parse(lines)?;
            let text = &self.lexer.text;
            match &mut item {
                Item::Block
                    if self.tree.statements.is_empty() && self.lexer.extensions.is_empty() =>
                {
                    let line = &text[self.item_start..self.lexer.position];
                    if line.trim_ascii().is_empty() || self.item_start > 0 {
                        self.comment.clear();
                    } else if self.comment.len() + line.len() <= MAX_COMMENT_BYTES {
                        self.comment.extend_from_slice(line);
                    }
                    continue;
                }
                Item::Function(definition) => {
                    self.comment
                        .extend_from_slice(&text[self.item_start..definition.span.start as usize]);
                    definition.comment = self.comment.trim_ascii().to_vec();
                }
                _ => {}
            }
            self.comment.clear();
            return Ok(item);
        }
    }

    /// Lets go of the lines that are done with, and makes sure of a line to start on.
    #[inline]
    fn start_item(&mut self, lines: &mut dyn Lines) -> bool {
        let lexer = &mut self.lexer;
        self.tree.clear();
        lexer.extensions.clear();
        if lexer.position == lexer.text.len() {
            lexer.text.clear();
            (lexer.position, lexer.last_line_start, self.item_start) = (0, 0, 0);
            if !lexer.pull_line(lines) {
                return false;
            }
        } else if lexer.last_line_start > 0 && lexer.last_line_start <= lexer.position {
            lexer.text.drain(..lexer.last_line_start);
            lexer.position -= std::mem::take(&mut lexer.last_line_start);
        }
        self.item_start = lexer.position;
        self.first_line = lexer.last_line_number;
        true
    }

    #[inline]
    fn parse(&mut self, lines: &mut dyn Lines) -> Result<Item, Box<SyntaxError>> {
        let recovered = self.recovered_errors.as_mut();
        let mut parser = Parser::new(&mut self.lexer, lines, &mut self.tree, recovered);
        match parser.item() {
            Ok(item) => Ok(item),
            Err(ParseExit::Quit) => Ok(Item::Quit),
            Err(ParseExit::Error(mut error)) => {
                error.function = parser.function_name();
                let Parser {
                    token,
                    is_in_header,
                    ..
                } = parser;
                self.recovery = Some(RecoveryState {
                    token,
                    open_braces: parser.open_braces.len(),
                    is_in_header,
                });
                Err(error)
            }
        }
    }

    /// Skips to the end of the line on which all braces are closed. Breaks on a `quit` statement.
    fn skip(&mut self, recovery: RecoveryState, lines: &mut dyn Lines) -> ControlFlow<()> {
        let RecoveryState {
            mut token,
            mut open_braces,
            mut is_in_header,
        } = recovery;
        let (mut starts_statement, mut is_first) = (false, true);
        loop {
            match token.kind {
                Kind::End => break,
                Kind::Keyword(Keyword::Quit) if starts_statement => {
                    return ControlFlow::Break(());
                }
                // A `define` means that a brace was left open; what follows is likely sound.
                Kind::Keyword(Keyword::Define)
                    if open_braces > 0 && (starts_statement || is_first) =>
                {
                    self.lexer.position = token.span.start as usize;
                    break;
                }
                Kind::OpenBrace => (open_braces, is_in_header) = (open_braces + 1, false),
                Kind::CloseBrace => open_braces = open_braces.saturating_sub(1),
                // The body of a broken header must not run on its own.
                Kind::Newline
                    if open_braces == 0 && !(is_in_header && self.next_line_opens_brace(lines)) =>
                {
                    break;
                }
                _ => {}
            }
            starts_statement = matches!(
                token.kind,
                Kind::Newline | Kind::Semicolon | Kind::OpenBrace
            );
            is_first = false;
            if self.lexer.position == self.lexer.text.len() {
                self.lexer.text.clear();
                (self.lexer.position, self.item_start) = (0, 0);
            }
            self.lexer.extensions.clear();
            token = self.lexer.next(lines);
        }
        ControlFlow::Continue(())
    }

    fn next_line_opens_brace(&mut self, lines: &mut dyn Lines) -> bool {
        (self.lexer.position < self.lexer.text.len() || self.lexer.pull_line(lines))
            && self.lexer.text[self.lexer.position..]
                .trim_ascii_start()
                .starts_with(b"{")
    }

    /// Copies the latest item's lines into `excerpt`, reusing its buffer.
    #[inline]
    pub fn copy_excerpt(&self, excerpt: &mut Excerpt) {
        let start = self.item_start.saturating_sub(CONTEXT_BYTES);
        let end = self
            .lexer
            .text
            .len()
            .min(self.lexer.position + CONTEXT_BYTES);
        excerpt.origin.set(&self.origin);
        excerpt.index.take();
        excerpt.text.clear();
        excerpt.text.extend_from_slice(&self.lexer.text[start..end]);
        (excerpt.first_line, excerpt.first_column, excerpt.offset) =
            (self.first_line, start as u32, start as u32);
    }

    pub fn excerpt(&self) -> Excerpt {
        let mut excerpt = Excerpt::default();
        self.copy_excerpt(&mut excerpt);
        excerpt
    }
}

/// Whether `text` is free of errors so far, but needs more lines.
pub fn is_incomplete(text: &[u8]) -> bool {
    let mut reader = Reader::new(Origin::Expression, Standard::Extended);
    let mut lines = TextLines::new(text);
    loop {
        match reader.next_item(&mut lines) {
            Ok(Item::End | Item::Quit) => return false,
            Ok(_) => {}
            Err(error) => return error.is_incomplete(),
        }
    }
}
