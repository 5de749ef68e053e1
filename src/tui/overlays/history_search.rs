//! Ctrl-R: a fuzzy search of earlier entries. It goes on a slice at a time between frames, newest
//! first, so a long history never holds up a key.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Matcher, Utf32Str};
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::Style;
use ratatui_core::text::{Line, Span};

use super::query::{Query, QueryKey};
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::{self, Border, ListCursor, put, wrap};
use crate::tui::key::Key;
use crate::tui::message::Message;
use crate::tui::theme::Theme;
use crate::workbench::command::Verb;

const SLICE_TIME: Duration = Duration::from_millis(3);
const KEPT_MATCHES: usize = 500;
/// Only the start of a longer entry is searched.
const SEARCHED_BYTES: usize = 2000;

#[derive(Default)]
pub struct HistorySearch {
    query: Query,
    cursor: ListCursor,
    matcher: Matcher,
    pattern: Pattern,
    /// Best first; among equals, newest first.
    matches: Vec<(u32, String)>,
    searched: usize,
    is_done: bool,
}

fn start_of(entry: &str) -> &str {
    &entry[..entry.floor_char_boundary(SEARCHED_BYTES)]
}

impl HistorySearch {
    pub fn new(query: &str) -> Self {
        let mut search = Self {
            query: Query::new(query),
            ..Self::default()
        };
        search.restart();
        search
    }

    /// Starts over with the current query.
    fn restart(&mut self) {
        // `^`, `!` and `$` are bc's characters here, not a search syntax.
        self.pattern = Pattern::new(
            self.query.text(),
            CaseMatching::Smart,
            Normalization::Smart,
            AtomKind::Fuzzy,
        );
        (self.searched, self.is_done, self.cursor.selected) = (0, false, 0);
        self.matches.clear();
    }

    fn search_some(&mut self, entries: &[String]) {
        let (started, mut characters) = (Instant::now(), Vec::new());
        for (index, entry) in entries.iter().rev().skip(self.searched).enumerate() {
            if index % 64 == 63 && started.elapsed() > SLICE_TIME {
                return;
            }
            self.searched += 1;
            let Some(score) = self.pattern.score(
                Utf32Str::new(start_of(entry), &mut characters),
                &mut self.matcher,
            ) else {
                continue;
            };
            let rank = self
                .matches
                .partition_point(|(better, _)| Reverse(better) <= Reverse(&score));
            let mut equals = self.matches[..rank]
                .iter()
                .rev()
                .take_while(|(equal, _)| *equal == score);
            if rank < KEPT_MATCHES && !equals.any(|(_, known)| known == entry) {
                self.matches.insert(rank, (score, entry.clone()));
                self.matches.truncate(KEPT_MATCHES);
            }
        }
        self.is_done = true;
    }

    /// Only what the user has seen chosen: the list may be behind a key that was typed in a burst.
    fn erase(&mut self, context: &mut Context) {
        let Some((_, entry)) = self.matches.get(self.cursor.selected) else {
            return;
        };
        match context.workbench.erase_entry(entry) {
            Ok(()) => {
                context.flash("erased from the history and from this session's scrollback");
                self.restart();
            }
            Err(problem) => context.flash(problem),
        }
    }

    fn accept(&mut self, context: &mut Context) {
        // Unless the user has chosen, Enter means the best match of all.
        while !self.is_done && self.cursor.selected == 0 {
            self.search_some(context.workbench.recall().entries());
        }
        if let Some((_, entry)) = self.matches.get(self.cursor.selected) {
            context.send(Message::SetInput(entry.clone()));
        }
        context.send(Message::FocusEditor);
    }

    fn line(&mut self, index: usize, width: usize, theme: &Theme) -> Line<'static> {
        let (entry, mut hits) = (start_of(&self.matches[index].1), Vec::new());
        self.pattern.indices(
            Utf32Str::new(entry, &mut Vec::new()),
            &mut self.matcher,
            &mut hits,
        );
        let spans = entry
            .chars()
            .zip(0..)
            .take(width + 1)
            .map(|(character, position)| match character {
                '\n' => Span::styled("↵", theme.muted),
                _ => Span::styled(
                    character.to_string(),
                    if hits.contains(&position) {
                        theme.focus.patch(theme.bracket)
                    } else {
                        Style::new()
                    },
                ),
            });
        wrap::clip([Span::raw("  ")].into_iter().chain(spans), width).into()
    }
}

impl Overlay for HistorySearch {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        if context.keymap.erases(key) {
            self.erase(context);
            return Next::Stay;
        }
        match self.query.on_key(key, &context.keymap, self.cursor.page()) {
            QueryKey::Edited => self.restart(),
            QueryKey::Move(rows) => self.on_wheel(rows, context),
            QueryKey::Other(Some(Action::Command(Verb::History))) => self.on_wheel(-1, context),
            QueryKey::Other(_) => {}
            QueryKey::Accept => {
                self.accept(context);
                return Next::Close;
            }
        }
        Next::Stay
    }

    fn on_paste(&mut self, text: &str, _: &mut Context) -> Next {
        self.query.insert(text);
        self.restart();
        Next::Stay
    }

    /// The best match is at the bottom, next to the query, so up the screen is down the list.
    fn on_wheel(&mut self, rows: isize, _: &mut Context) {
        self.cursor
            .move_by(rows.saturating_neg(), self.matches.len());
    }

    fn work(&mut self, context: &Context) -> bool {
        if !self.is_done {
            self.search_some(context.workbench.recall().entries());
        }
        !self.is_done
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::Fixed("Enter", "take"),
            KeyHint::of(Action::Erase, "erase"),
            KeyHint::Fixed("Esc", "cancel"),
            KeyHint::Fixed("↑↓", "choose"),
        ]
    }

    fn draw(
        &mut self,
        room: OverlayRoom,
        buffer: &mut Buffer,
        context: &Context,
    ) -> Option<Position> {
        let (editor, theme) = (room.editor, &context.theme);
        let height = (room.body.height / 2).max(14).min(editor.bottom());
        let area = Rect {
            y: editor.bottom() - height,
            height,
            ..editor
        };
        let footer = match self.matches.len() {
            _ if !self.is_done => "searching".to_owned(),
            0 => "nothing matches".to_owned(),
            count => format!(
                "{} of {count}{}",
                self.cursor.selected + 1,
                if count == KEPT_MATCHES { "+" } else { "" }
            ),
        };
        let inner = Border::new("History", true)
            .footer(footer)
            .draw(area, buffer, theme);
        let list = Rect {
            height: inner.height.saturating_sub(1),
            ..inner
        };
        for (row, index) in (0..list.height.into())
            .rev()
            .zip(self.cursor.window(list, self.matches.len()))
        {
            put(
                buffer,
                list,
                row,
                &self.line(index, list.width.into(), theme),
            );
            if index == self.cursor.selected {
                draw::select(buffer, list, row, theme);
            }
        }
        let query_row = Rect {
            y: list.bottom(),
            height: inner.height.min(1),
            ..inner
        };
        Some(self.query.draw(
            query_row,
            buffer,
            "type any letters of an earlier entry",
            theme,
        ))
    }
}
