//! What can lie over the panes and take the keys. There is one at most.

pub mod completion;
pub mod help;
pub mod history_search;
pub mod viewer;

use std::path::PathBuf;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::command::{Action, Group};
use super::draw::{put, wrap};
use super::keys::{Key, Keymap};
use super::theme::Theme;
use crate::worker::Request;

pub enum Overlay {
    Help(help::Help),
    History(Box<history_search::HistorySearch>),
    Viewer(viewer::Viewer),
    Completion(completion::Completion),
    /// A search of the scrollback, and whether it has a match.
    Search(Query, bool),
    Question(String, Confirmed),
}

impl Overlay {
    pub fn query(&mut self) -> Option<&mut Query> {
        match self {
            Self::Help(help) => Some(&mut help.query),
            Self::History(search) => Some(&mut search.query),
            Self::Search(query, _) => Some(query),
            Self::Viewer(_) | Self::Completion(_) | Self::Question(..) => None,
        }
    }

    /// The rows that PageUp and PageDown move by.
    pub fn page(&self) -> isize {
        match self {
            Self::Help(help) => help.page,
            Self::History(search) => search.cursor.page(),
            Self::Viewer(viewer) => viewer.page,
            Self::Completion(_) | Self::Search(..) | Self::Question(..) => 1,
        }
    }
}

/// What a yes leads to.
pub enum Confirmed {
    Request(Request),
    Export(PathBuf),
}

/// The one line of text that a search takes.
#[derive(Default)]
pub struct Query(pub String);

impl From<&str> for Query {
    fn from(text: &str) -> Self {
        let mut query = Self::default();
        query.insert(text);
        query
    }
}

impl Query {
    const MAX_BYTES: usize = 200;

    pub fn insert(&mut self, text: &str) {
        let line = text.lines().next().unwrap_or_default();
        self.0 += &line[..line.floor_char_boundary(Self::MAX_BYTES.saturating_sub(self.0.len()))];
    }

    /// False if the key is not one that edits.
    pub fn edit(&mut self, key: Key, keymap: &Keymap) -> bool {
        match (key.character(), keymap.action(key, &[Group::Editor])) {
            (Some(character), _) => self.insert(character.encode_utf8(&mut [0; 4])),
            (_, Some(Action::Backspace)) => _ = self.0.pop(),
            (_, Some(Action::CutWordLeft)) => self
                .0
                .truncate(self.0.trim_end().rfind(' ').map_or(0, |space| space + 1)),
            (_, Some(Action::CutToStart)) => self.0.clear(),
            _ => return false,
        }
        true
    }

    /// Draws on the first row of `area`, and returns the cursor's place.
    pub fn draw(
        &self,
        area: Rect,
        buffer: &mut Buffer,
        placeholder: &str,
        theme: &Theme,
    ) -> Position {
        let line = Line::from(wrap::clip(
            [Span::styled("› ", theme.focus), Span::raw(&*self.0)],
            area.width.saturating_sub(1).into(),
        ));
        let cursor = Position::new(area.x + line.width() as u16, area.y);
        let placeholder = Span::styled(
            if self.0.is_empty() { placeholder } else { "" },
            theme.muted,
        );
        put(
            buffer,
            area,
            0,
            &line.into_iter().chain([placeholder]).collect(),
        );
        cursor
    }
}

/// The rows that a key moves by in an overlay's list.
pub fn motion(key: Key, keymap: &Keymap, page: isize) -> Option<isize> {
    Some(
        match (
            key.code,
            keymap.action(key, &[Group::Editor, Group::General]),
        ) {
            (_, Some(Action::Earlier)) => -1,
            (_, Some(Action::Later)) => 1,
            (_, Some(Action::PageUp)) => -page,
            (_, Some(Action::PageDown)) => page,
            (KeyCode::Home, _) => isize::MIN,
            (KeyCode::End, _) => isize::MAX,
            _ => return None,
        },
    )
}
