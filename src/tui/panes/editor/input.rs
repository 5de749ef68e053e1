//! The text being typed: it wraps, colours, indents, and grows with its text.

use std::cell::OnceCell;
use std::ops::Range;

use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::motion;
use super::text_model::TextModel;
use crate::syntax::Kind;
use crate::text::visible;
use crate::tui::action::Action;
use crate::tui::draw::highlight::Highlighter;
use crate::tui::draw::{put, wrap};
use crate::tui::theme::Theme;
use crate::workbench::{Part, parts};

const INDENT: &str = "  ";
const PROMPT_WIDTH: u16 = 2;

#[derive(Default)]
pub struct InputText {
    model: TextModel,
    /// Made when it is needed, so that a burst of keys costs one pass over the text.
    highlighter: OnceCell<Highlighter>,

    /// The start of the first row in view.
    top: usize,
    /// The rows last drawn, and where.
    rows: Vec<Range<usize>>,
    area: Rect,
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

    /// The rows from `start` on. A full row is followed by an empty one, for the cursor to stand on.
    fn rows_from(&self, start: usize, width: usize) -> impl Iterator<Item = Range<usize>> {
        let mut next = Some(start);
        std::iter::from_fn(move || {
            let start = next?;
            let window = &self.text()[start..self.text().floor_char_boundary(start + 32 * width)];
            let line = window.split('\n').next().unwrap_or_default();
            // Each control character is shown as one character, so counts of characters carry over.
            let shown = visible(line);
            let (bytes, columns) = wrap::fit(&shown, width);
            let length = if shown == line {
                bytes
            } else {
                line.chars()
                    .take(shown[..bytes].chars().count())
                    .map(char::len_utf8)
                    .sum()
            };
            let end = self
                .text()
                .ceil_char_boundary(start + length.max(line.len().min(1)));
            next = match self.text().as_bytes().get(end) {
                _ if columns >= width => Some(end),
                Some(b'\n') => Some(end + 1),
                Some(_) => Some(end),
                None => None,
            };
            Some(start..end)
        })
    }

    fn text_width(width: u16) -> usize {
        width.saturating_sub(PROMPT_WIDTH).max(2).into()
    }

    /// The rows that the text needs, up to `most`.
    pub fn height(&self, width: u16, most: u16) -> u16 {
        self.rows_from(0, Self::text_width(width))
            .take(most.into())
            .count() as u16
    }

    /// The rows to show, among them the cursor's. Only the text near the cursor is looked at.
    fn rows_in_view(&self, width: usize, height: usize) -> Vec<Range<usize>> {
        let mut from = self.line_start(self.cursor());
        for _ in 1..height {
            from = self.line_start(from.saturating_sub(1));
        }
        let mut rows = std::collections::VecDeque::new();
        let mut rows_after_cursor = 0;
        for row in self.rows_from(from, width) {
            rows_after_cursor += usize::from(row.start > self.cursor());
            if rows_after_cursor >= height {
                break;
            }
            if rows.len() == height + rows_after_cursor {
                rows.pop_front();
            }
            rows.push_back(row);
        }
        let cursor_row = rows
            .iter()
            .rposition(|row| row.start <= self.cursor())
            .unwrap_or(0);
        let first = rows
            .iter()
            .position(|row| row.start >= self.top)
            .unwrap_or(cursor_row)
            .min(cursor_row)
            .min(rows.len().saturating_sub(height));
        rows.into_iter()
            .skip(first.max((cursor_row + 1).saturating_sub(height)))
            .take(height)
            .collect()
    }

    /// Returns the cursor's place, and the free columns on the last row.
    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        prompt: Span<'static>,
        theme: &Theme,
    ) -> (Position, usize) {
        let width = Self::text_width(area.width);
        (self.rows, self.area) = (self.rows_in_view(width, area.height.max(1).into()), area);
        self.top = self.rows.first().map_or(0, |row| row.start);
        let brackets: Vec<_> = self
            .highlighter()
            .bracket_pair(self.cursor())
            .into_iter()
            .flatten()
            .map(|range| (range, theme.bracket))
            .collect();
        let (mut cursor, mut free) = (area.as_position(), 0);
        for (index, row) in self.rows.iter().enumerate() {
            let lead = if row.start == 0 {
                prompt.clone()
            } else {
                Span::raw(INDENT)
            };
            let spans = wrap::clip(
                self.highlighter()
                    .spans(self.text(), row.clone(), &brackets, theme),
                width,
            );
            let line: Line = std::iter::once(lead).chain(spans).collect();
            put(buffer, area, index, &line);
            free = usize::from(area.width).saturating_sub(line.width());
            if row.start <= self.cursor() {
                let column =
                    visible(&self.text()[row.start..self.cursor().min(row.end)]).width() as u16;
                cursor = Position::new(area.x + PROMPT_WIDTH + column, area.y + index as u16);
            }
        }
        (cursor, free)
    }

    pub fn click(&mut self, position: Position) {
        let row = position
            .y
            .checked_sub(self.area.y)
            .and_then(|row| self.rows.get(usize::from(row)));
        let Some((start, text)) =
            row.and_then(|row| Some((row.start, self.text().get(row.clone())?)))
        else {
            return;
        };
        let shown = visible(text);
        let within = shown[..wrap::fit(
            &shown,
            position.x.saturating_sub(self.area.x + PROMPT_WIDTH).into(),
        )
        .0]
            .chars()
            .count();
        let offset: usize = text.chars().take(within).map(char::len_utf8).sum();
        self.model.move_to(start + offset);
    }
}
