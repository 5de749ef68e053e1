//! The text being typed: it wraps, colours, indents, and grows with its text.

use std::cell::OnceCell;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::text::Span;

use crate::syntax::Kind;
use crate::tui::action::Action;
use crate::tui::draw::highlight::Highlighter;
use crate::tui::draw::put;
use crate::tui::text::{TextModel, motion};
use crate::tui::theme::Theme;
use crate::workbench::{Part, parts};

const INDENT: &str = "  ";
const PROMPT_WIDTH: u16 = 2;

#[derive(Default)]
pub struct InputText {
    model: TextModel,
    /// Made when it is needed, so that a burst of keys costs one pass over the text.
    highlighter: OnceCell<Highlighter>,
}

impl InputText {
    pub fn text(&self) -> &str {
        self.model.text()
    }

    pub fn before_cursor(&self) -> &str {
        &self.text()[..self.cursor()]
    }

    pub fn after_cursor(&self) -> &str {
        &self.text()[self.cursor()..]
    }

    /// The cursor's line, up to the cursor.
    pub fn line_before_cursor(&self) -> &str {
        &self.text()[self.line_start(self.cursor())..self.cursor()]
    }

    /// The cursor's line, if it is a command.
    pub fn command_line(&self) -> Option<&str> {
        let start = self.line_start(self.cursor());
        let line = self.text()[start..].split('\n').next()?;
        let is_command = line.trim_start().starts_with(':')
            && parts(self.text()).contains(&Part::Command(start..start + line.len()));
        is_command.then_some(line)
    }

    fn cursor(&self) -> usize {
        self.model.cursor()
    }

    fn highlighter(&self) -> &Highlighter {
        self.highlighter
            .get_or_init(|| Highlighter::new(self.text()))
    }

    pub fn edit<T>(&mut self, change: impl FnOnce(&mut TextModel) -> T) -> T {
        let revision = self.model.revision();
        let result = change(&mut self.model);
        if self.model.revision() != revision {
            self.highlighter.take();
        }
        result
    }

    pub fn apply(&mut self, action: Action) {
        self.edit(|model| model.apply(action));
    }

    pub fn insert(&mut self, text: &str) {
        self.edit(|model| model.insert(text));
    }

    /// A closing brace on a blank line takes its indentation back.
    pub fn type_character(&mut self, character: char) {
        let outdents = character == '}'
            && self.before_cursor().ends_with(INDENT)
            && self.line_before_cursor().trim().is_empty()
            && !self.is_in_text_or_comment();
        let replaced = if outdents { INDENT.len() } else { 0 };
        self.edit(|model| model.type_over(replaced, character));
    }

    pub fn replace_before(&mut self, characters: usize, text: &str) {
        let before = self.before_cursor().char_indices().rev().take(characters);
        let range = before.last().map_or(self.cursor(), |(start, _)| start)..self.cursor();
        self.edit(|model| model.replace(range, text));
    }

    pub fn set_text(&mut self, text: &str) {
        self.edit(|model| model.replace(0..model.text().len(), text));
    }

    pub fn take_text(&mut self) -> String {
        let text = self.text().to_owned();
        self.edit(TextModel::clear);
        text
    }

    pub fn is_in_text_or_comment(&self) -> bool {
        self.highlighter()
            .tokens_before(self.cursor())
            .last()
            .is_some_and(|token| match token.kind {
                Kind::UnclosedText | Kind::UnclosedComment => true,
                Kind::Text => self.cursor() < token.span.range().end,
                Kind::Comment => {
                    self.cursor()
                        < token.span.range().end
                            + usize::from(self.text()[token.span.range()].starts_with('#'))
                }
                _ => false,
            })
    }

    /// Breaks the line, and indents the new one by the braces that are open.
    pub fn new_line(&mut self) {
        let tokens = self.highlighter().tokens_before(self.cursor());
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        let closes_next = self.text()[self.cursor()..]
            .trim_start_matches(' ')
            .starts_with('}');
        let depth = count(Kind::OpenBrace)
            .saturating_sub(count(Kind::CloseBrace) + usize::from(closes_next));
        // Spaces would become part of a string, or split a continued number.
        let is_in_string = tokens
            .last()
            .is_some_and(|token| matches!(token.kind, Kind::Text | Kind::UnclosedText))
            && self.is_in_text_or_comment();
        let indent = if is_in_string || self.before_cursor().ends_with('\\') {
            String::new()
        } else {
            INDENT.repeat(depth.min(16))
        };
        self.insert(&format!("\n{indent}"));
    }

    /// The name of the call that the cursor is in.
    pub fn enclosing_call(&self) -> Option<&str> {
        let mut depth = 0;
        let pair = self
            .highlighter()
            .tokens_before(self.cursor())
            .windows(2)
            .rev()
            .find(|pair| {
                depth += i32::from(pair[1].kind == Kind::CloseParen)
                    - i32::from(pair[1].kind == Kind::OpenParen);
                let is_open = depth < 0;
                depth = depth.max(0);
                is_open && matches!(pair[0].kind, Kind::Name | Kind::Keyword(_))
            })?;
        Some(&self.text()[pair[0].span.range()])
    }

    fn line_start(&self, position: usize) -> usize {
        motion::line_start(self.text(), position)
    }

    /// The rows that the text needs, up to `most`.
    pub fn height(&mut self, width: u16, most: u16) -> u16 {
        self.model.height(width.saturating_sub(PROMPT_WIDTH), most)
    }

    /// Returns the cursor's place, and the free columns on the last row.
    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        prompt: Span<'static>,
        theme: &Theme,
    ) -> (Position, usize) {
        let [margin, room] = Layout::horizontal([Length(PROMPT_WIDTH), Fill(1)]).areas(area);
        let highlighter = self
            .highlighter
            .get_or_init(|| Highlighter::new(self.model.text()));
        let brackets = highlighter
            .bracket_pair(self.model.cursor())
            .into_iter()
            .flatten();
        let marks: Vec<_> = brackets.map(|range| (range, theme.bracket)).collect();
        let drawn = self.model.draw(room, buffer, |text, range| {
            highlighter.spans(text, range, &marks, theme)
        });
        if drawn.shows_start {
            put(buffer, margin, 0, &prompt.into());
        }
        let last_row = room.rows().next_back().unwrap_or_default();
        let is_free = |cell: &Rect| {
            buffer[cell.as_position()].symbol() == " " && !cell.contains(drawn.cursor)
        };
        (
            drawn.cursor,
            last_row.columns().rev().take_while(is_free).count(),
        )
    }

    pub fn click(&mut self, position: Position) {
        self.model.click(position);
    }
}
