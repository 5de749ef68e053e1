//! A search of the source pane, which moves its cursor to each match.

use memchr::memmem::Finder;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Position;
use ratatui_core::text::Span;

use super::query::{Query, QueryKey};
use crate::syntax::Source;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::Border;
use crate::tui::key::Key;
use crate::tui::message::Message;
use crate::workbench::command::Verb;

pub struct SourceSearch {
    query: Query,
    source: Source,
    start_line: u64,
    /// Each line that matches, with the offset in it.
    matches: Vec<(u64, usize)>,
    current: usize,
}

impl SourceSearch {
    pub fn new(source: Source, start_line: u64) -> Self {
        Self {
            query: Query::default(),
            source,
            start_line,
            matches: Vec::new(),
            current: 0,
        }
    }

    fn restart(&mut self, context: &mut Context) {
        let finder = Finder::new(self.query.text());
        let lines = self
            .source
            .lines()
            .filter(|_| !self.query.text().is_empty());
        self.matches = lines
            .filter_map(|(line, text)| Some((line, finder.find(text)?)))
            .collect();
        self.current = self
            .matches
            .partition_point(|&(line, _)| line < self.start_line);
        self.on_wheel(0, context);
    }
}

impl Overlay for SourceSearch {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        match self.query.on_key(key, &context.keymap, 1) {
            QueryKey::Edited => self.restart(context),
            QueryKey::Move(rows) => self.on_wheel(rows, context),
            QueryKey::Other(Some(Action::Command(Verb::Search))) => self.on_wheel(1, context),
            QueryKey::Other(_) => {}
            QueryKey::Accept => return Next::Close,
        }
        Next::Stay
    }

    fn on_paste(&mut self, text: &str, context: &mut Context) -> Next {
        self.query.insert(text);
        self.restart(context);
        Next::Stay
    }

    fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        if self.matches.is_empty() {
            return self.on_cancel(context);
        }
        self.current = (self.current as isize + rows.signum())
            .rem_euclid(self.matches.len() as isize) as usize;
        let (line, offset) = self.matches[self.current];
        context.send(Message::ShowInSource {
            line,
            marked: offset..offset + self.query.text().len(),
        });
    }

    fn on_cancel(&mut self, context: &mut Context) {
        context.send(Message::ShowInSource {
            line: self.start_line,
            marked: 0..0,
        });
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::Fixed("Enter", "stay there"),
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
        let footer = match self.matches.len() {
            _ if self.query.text().is_empty() => Span::default(),
            0 => Span::styled("no match", theme.error),
            count => Span::raw(format!("{} of {count}", self.current + 1)),
        };
        let inner =
            Border::new("Search the source", true)
                .footer(footer)
                .draw(room.editor, buffer, theme);
        Some(self.query.draw(inner, buffer, "", theme))
    }
}
