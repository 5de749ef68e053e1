//! The one line of text that a search takes, and the keys that all searches share.

use crossterm::event::KeyCode;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::text::{Line, Span};

use crate::tui::action::Action;
use crate::tui::draw::{put, wrap};
use crate::tui::key::Key;
use crate::tui::keymap::Keymap;
use crate::tui::theme::Theme;

const MAX_BYTES: usize = 200;

#[derive(Default)]
pub struct Query(String);

/// What a key means in a search.
pub enum QueryKey {
    /// The query has changed.
    Edited,
    Move(isize),
    Accept,
    Other(Option<Action>),
}

/// The rows that a key moves by in an overlay's list, where letters are text.
pub fn motion(key: Key, keymap: &Keymap, page: isize) -> Option<isize> {
    match (key.code, keymap.action_while_typing(key)) {
        (_, Some(Action::Earlier)) => Some(-1),
        (_, Some(Action::Later)) => Some(1),
        (_, Some(Action::PageUp)) => Some(-page),
        (_, Some(Action::PageDown)) => Some(page),
        (KeyCode::Home, _) => Some(isize::MIN),
        (KeyCode::End, _) => Some(isize::MAX),
        _ => None,
    }
}

impl Query {
    pub fn new(text: &str) -> Self {
        let mut query = Self::default();
        query.insert(text);
        query
    }

    pub fn text(&self) -> &str {
        &self.0
    }

    pub fn insert(&mut self, text: &str) {
        let line = text.lines().next().unwrap_or("");
        self.0 += &line[..line.floor_char_boundary(MAX_BYTES.saturating_sub(self.0.len()))];
    }

    pub fn on_key(&mut self, key: Key, keymap: &Keymap, page: isize) -> QueryKey {
        if let Some(rows) = motion(key, keymap, page) {
            return QueryKey::Move(rows);
        }
        match (key.character(), keymap.action_while_typing(key)) {
            (Some(character), _) => self.insert(character.encode_utf8(&mut [0; 4])),
            (_, Some(Action::Backspace)) => drop(self.0.pop()),
            (_, Some(Action::CutWordLeft | Action::CutToSpace)) => {
                self.0
                    .truncate(self.0.trim_end().rfind(' ').map_or(0, |space| space + 1));
            }
            (_, Some(Action::CutToStart)) => self.0.clear(),
            (_, Some(Action::Submit | Action::Complete)) => return QueryKey::Accept,
            (_, action) => return QueryKey::Other(action),
        }
        QueryKey::Edited
    }

    /// Draws on the first row of `area`, and returns the cursor's place.
    pub fn draw(
        &self,
        area: Rect,
        buffer: &mut Buffer,
        placeholder: &'static str,
        theme: &Theme,
    ) -> Position {
        let spans = [Span::styled("› ", theme.focus), Span::raw(&*self.0)];
        let mut line = Line::from(wrap::clip(spans, area.width.saturating_sub(1).into()));
        let cursor = Position::new(area.x + line.width() as u16, area.y);
        if self.0.is_empty() {
            line.push_span(Span::styled(placeholder, theme.muted));
        }
        put(buffer, area, 0, &line);
        cursor
    }
}
