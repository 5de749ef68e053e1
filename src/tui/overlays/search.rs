//! Ctrl-S: a search of the scrollback, which selects each match there.

use memchr::memmem::Finder;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Position;
use ratatui_core::text::Span;

use super::query::{Query, QueryKey};
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::Border;
use crate::tui::key::Key;
use crate::tui::message::ScrollbackMessage;
use crate::tui::panes::scrollback::searchable;
use crate::workbench::RecordIndex;
use crate::workbench::command::Verb;

pub struct ScrollbackSearch {
    query: Query,
    found: Option<RecordIndex>,
}

impl ScrollbackSearch {
    pub fn new(query: &str, context: &mut Context) -> Self {
        let mut search = Self {
            query: Query::new(query),
            found: None,
        };
        search.restart(context);
        search
    }

    /// The nearest match after or before the present one.
    fn find(&self, is_forward: bool, context: &Context) -> Option<RecordIndex> {
        let (log, finder) = (context.workbench.log(), Finder::new(self.query.text()));
        let matches = |(index, record)| {
            finder
                .find(searchable(record, log).as_bytes())
                .map(|_| index)
        };
        let from = self.found.unwrap_or(log.end());
        if is_forward {
            log.from(from.after()).find_map(matches)
        } else {
            log.before(from).find_map(matches)
        }
    }

    fn restart(&mut self, context: &mut Context) {
        self.found = None;
        if !self.query.text().is_empty() {
            self.found = self.find(false, context);
        }
        context.send(ScrollbackMessage::Select(self.found).into());
    }
}

impl Overlay for ScrollbackSearch {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        match self.query.on_key(key, &context.keymap, 1) {
            QueryKey::Edited => self.restart(context),
            QueryKey::Move(rows) => self.on_wheel(rows, context),
            QueryKey::Other(Some(Action::Command(Verb::Search))) => self.on_wheel(-1, context),
            QueryKey::Other(_) => {}
            QueryKey::Accept => {
                context.send(ScrollbackMessage::AcceptSearch.into());
                return Next::Close;
            }
        }
        Next::Stay
    }

    fn on_paste(&mut self, text: &str, context: &mut Context) -> Next {
        self.query.insert(text);
        self.restart(context);
        Next::Stay
    }

    fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        let next = self.find(rows > 0, context);
        if next.is_some() {
            self.found = next;
            context.send(ScrollbackMessage::Select(next).into());
        } else {
            context.flash("no more matches that way");
        }
    }

    fn on_cancel(&mut self, context: &mut Context) {
        context.send(ScrollbackMessage::CancelSearch.into());
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::Fixed("Enter", "select"),
            KeyHint::Fixed("↑↓", "other matches"),
            KeyHint::Fixed("Esc", "cancel"),
        ]
    }

    fn draw(
        &mut self,
        room: OverlayRoom,
        buffer: &mut Buffer,
        context: &Context,
    ) -> Option<Position> {
        let theme = &context.theme;
        let has_failed = self.found.is_none() && !self.query.text().is_empty();
        let inner = Border::new("Search the scrollback", true)
            .footer(Span::styled(
                if has_failed { "no match" } else { "" },
                theme.error,
            ))
            .draw(room.editor, buffer, theme);
        Some(self.query.draw(inner, buffer, "", theme))
    }
}
