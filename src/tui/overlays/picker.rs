//! A list that narrows as the user types: the help, the history and the sessions.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::text::{Span, Text};
use ratatui::widgets::ListDirection;

use super::query::{Query, QueryKey};
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::{Border, ListCursor};
use crate::tui::key::Key;
use crate::workbench::command::Verb;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// The query is on top, and the list fills the window.
    Window,
    /// As `Window`, with the chosen item's details in the lower half.
    WindowWithDetails,
    /// The query takes the editor's place, and the best match is just above it.
    OverEditor,
}

/// What a picker lists.
pub trait Items {
    const TITLE: &str;
    const PLACEHOLDER: &str;
    const PLACEMENT: Placement;
    /// The command that opens it.
    const VERB: Verb;

    /// Starts to look for the items that match `query`.
    fn filter(&mut self, query: &str, context: &Context);

    /// Goes on looking for a few milliseconds, so that a long list never holds up a key. True if
    /// there is more to look through.
    fn search(&mut self, _context: &Context) -> bool {
        false
    }

    /// Of the matches so far.
    fn count(&self) -> usize;

    fn rows(&mut self, range: Range<usize>, width: usize, context: &Context) -> Vec<Text<'static>>;

    fn draw_details(
        &mut self,
        _index: usize,
        _area: Rect,
        _buffer: &mut Buffer,
        _context: &Context,
    ) {
    }

    /// `None` if nothing matches.
    fn accept(&mut self, index: Option<usize>, context: &mut Context) -> Next;

    /// Returns a question if the user must ask again first.
    fn erase(
        &mut self,
        _index: usize,
        _is_confirmed: bool,
        _context: &mut Context,
    ) -> Option<String> {
        None
    }

    fn hints(&self) -> Vec<KeyHint>;
}

pub struct Picker<T> {
    items: T,
    query: Query,
    cursor: ListCursor,
    is_searching: bool,
    /// Before an item is erased. It stands until the next key.
    question: Option<String>,
}

impl<T: Items> Picker<T> {
    pub fn new(items: T, query: &str, context: &Context) -> Self {
        let mut picker = Self {
            items,
            query: Query::new(query),
            cursor: ListCursor::default(),
            is_searching: true,
            question: None,
        };
        if T::PLACEMENT == Placement::OverEditor {
            picker.cursor.direction = ListDirection::BottomToTop;
        }
        picker.restart(context);
        picker
    }

    pub fn starting_at(mut self, index: usize) -> Self {
        self.cursor.selected = index;
        self
    }

    fn restart(&mut self, context: &Context) {
        self.items.filter(self.query.text(), context);
        self.cursor.selected = 0;
        self.is_searching = true;
    }

    fn chosen(&self) -> Option<usize> {
        Some(self.cursor.selected.min(self.items.count().checked_sub(1)?))
    }

    fn footer(&self, context: &Context) -> Span<'static> {
        if let Some(question) = &self.question {
            return Span::styled(question.clone(), context.theme.warning);
        }
        Span::raw(match self.chosen() {
            _ if self.is_searching => "searching".to_owned(),
            None if self.query.text().is_empty() => "none yet".to_owned(),
            None => "nothing matches".to_owned(),
            Some(index) => format!("{} of {}", index + 1, self.items.count()),
        })
    }
}

impl<T: Items> Overlay for Picker<T> {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        let is_confirmed = self.question.take().is_some();
        let is_own_key =
            key.character().is_none() && context.keymap.keys(T::VERB.into()).contains(&key);
        match self.query.on_key(key, &context.keymap, self.cursor.page()) {
            // As in a shell, Ctrl-R again goes to the next match.
            _ if is_own_key && T::PLACEMENT == Placement::OverEditor => self.on_wheel(-1, context),
            _ if is_own_key => return Next::Close,
            QueryKey::Edited => self.restart(context),
            QueryKey::Move(rows) => self.on_wheel(rows, context),
            QueryKey::Erase => {
                if let Some(index) = self.chosen() {
                    self.question = self.items.erase(index, is_confirmed, context);
                    self.is_searching = true;
                }
            }
            QueryKey::Accept => {
                // Unless the user has chosen, Enter means the best match of all.
                while self.cursor.selected == 0 && self.work(context) {}
                return self.items.accept(self.chosen(), context);
            }
            QueryKey::Other(_) => {}
        }
        Next::Stay
    }

    fn on_paste(&mut self, text: &str, context: &mut Context) -> Next {
        self.question = None;
        self.query.insert(text);
        self.restart(context);
        Next::Stay
    }

    fn on_wheel(&mut self, rows: isize, _: &mut Context) {
        let rows = match self.cursor.direction {
            ListDirection::TopToBottom => rows,
            ListDirection::BottomToTop => rows.saturating_neg(),
        };
        self.question = None;
        self.cursor.move_by(rows, self.items.count());
    }

    fn work(&mut self, context: &Context) -> bool {
        self.is_searching = self.is_searching && self.items.search(context);
        self.is_searching
    }

    fn hints(&self) -> Vec<KeyHint> {
        self.items.hints()
    }

    fn draw(
        &mut self,
        room: OverlayRoom,
        buffer: &mut Buffer,
        context: &Context,
    ) -> Option<Position> {
        let (theme, count) = (&context.theme, self.items.count());
        let mut area = room.body;
        if T::PLACEMENT == Placement::OverEditor {
            let height = (room.body.height / 2).max(14).min(room.editor.bottom());
            area = Rect {
                y: room.editor.bottom() - height,
                height,
                ..room.editor
            };
        }
        let inner = Border::new(T::TITLE, true)
            .footer(self.footer(context))
            .draw(area, buffer, theme);
        let (query, list) = match T::PLACEMENT {
            Placement::OverEditor => {
                let [list, query] = Layout::vertical([Fill(1), Length(1)]).areas(inner);
                (query, list)
            }
            Placement::Window => Layout::vertical([Length(2), Fill(1)]).areas(inner).into(),
            Placement::WindowWithDetails => {
                let rows = count.min(usize::from(inner.height / 2)).max(1) as u16;
                let [query, list, details] =
                    Layout::vertical([Length(2), Length(rows), Fill(1)]).areas(inner);
                if let Some(index) = self.chosen() {
                    self.items.draw_details(index, details, buffer, context);
                }
                (query, list)
            }
        };
        let window = self.cursor.window(list, count);
        let rows = self.items.rows(window, list.width.into(), context);
        self.cursor.draw(rows, true, buffer, theme);
        Some(self.query.draw(query, buffer, T::PLACEHOLDER, theme))
    }
}

/// The hints of a picker whose items can be taken and erased.
pub fn choice_hints(take: &'static str, erase: &'static str) -> Vec<KeyHint> {
    vec![
        KeyHint::Fixed("Enter", take),
        KeyHint::of(Action::Erase, erase),
        KeyHint::Fixed("Esc", "cancel"),
        KeyHint::Fixed("↑↓", "choose"),
    ]
}
