//! The one line of text that a picker or a search takes.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::text::Span;
use tui_textarea::WrapMode;

use crate::tui::action::{Action, Group};
use crate::tui::draw::put_clipped;
use crate::tui::key::Key;
use crate::tui::keymap::Keymap;
use crate::tui::text::TextModel;
use crate::tui::theme::Theme;

const MAX_BYTES: usize = 200;

pub struct Query {
    model: TextModel,
    /// Once the user has gone back into the text, Delete is for the text alone.
    has_moved: bool,
}

/// What a key means in a picker or a search.
pub enum QueryKey {
    /// The query has changed.
    Edited,
    Move(isize),
    Accept,
    Erase,
    Other(Option<Action>),
}

/// The rows that a key moves by in an overlay's list, where letters are text.
pub fn list_motion(key: Key, keymap: &Keymap, page: isize) -> Option<isize> {
    match keymap.action_while_typing(key) {
        Some(Action::Earlier) => Some(-1),
        Some(Action::Later) => Some(1),
        Some(Action::PageUp) => Some(-page),
        Some(Action::PageDown) => Some(page),
        _ => None,
    }
}

impl Query {
    pub fn new(text: &str) -> Self {
        let mut query = Self {
            model: TextModel::new(WrapMode::None),
            has_moved: false,
        };
        query.insert(text);
        query
    }

    pub fn text(&self) -> &str {
        self.model.text()
    }

    pub fn insert(&mut self, text: &str) {
        let line = text.lines().next().unwrap_or("");
        let room = MAX_BYTES.saturating_sub(self.text().len());
        self.model.insert(&line[..line.floor_char_boundary(room)]);
    }

    pub fn on_key(&mut self, key: Key, keymap: &Keymap, page: isize) -> QueryKey {
        if let Some(rows) = list_motion(key, keymap, page) {
            return QueryKey::Move(rows);
        }
        let revision = self.model.revision();
        match (key.code, key.character(), keymap.action_while_typing(key)) {
            (_, Some(character), _) if self.text().len() < MAX_BYTES => {
                self.model.type_over(0, character)
            }
            (KeyCode::Home, ..) if self.text().is_empty() => return QueryKey::Move(isize::MIN),
            (KeyCode::End, ..) if self.text().is_empty() => return QueryKey::Move(isize::MAX),
            (.., Some(Action::Submit | Action::Complete)) => return QueryKey::Accept,
            (.., Some(Action::Erase)) => return QueryKey::Erase,
            (.., Some(Action::DeleteForward)) if !self.has_moved => return QueryKey::Erase,
            (.., Some(action)) if action.group() == Group::Editor => self.model.apply(action),
            (.., action) => return QueryKey::Other(action),
        }
        self.has_moved |= self.model.cursor() < self.text().len();
        if self.model.revision() == revision {
            QueryKey::Other(None)
        } else {
            QueryKey::Edited
        }
    }

    /// Draws on the first row of `area`, and returns the cursor's place.
    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        placeholder: &str,
        theme: &Theme,
    ) -> Position {
        let row = area.rows().next().unwrap_or_default();
        let [margin, room] = Layout::horizontal([Length(2), Fill(1)]).areas(row);
        put_clipped(buffer, margin, 0, [Span::styled("›", theme.focus)]);
        if self.text().is_empty() {
            put_clipped(buffer, room, 0, [Span::styled(placeholder, theme.muted)]);
            return room.as_position();
        }
        self.model.draw(room, buffer, |_, _| Vec::new()).cursor
    }
}
