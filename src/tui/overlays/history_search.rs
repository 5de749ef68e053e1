//! Ctrl-R: a fuzzy search of earlier entries. It goes on a slice at a time between frames, newest
//! first, so a long history never holds up a key.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Matcher, Utf32Str};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::Query;
use crate::tui::draw::{self, Border, Cursor, put, wrap};
use crate::tui::theme::Theme;

const SLICE_TIME: Duration = Duration::from_millis(3);
const KEPT_MATCHES: usize = 500;
/// Only the start of a longer entry is searched.
const SEARCHED_BYTES: usize = 2000;

#[derive(Default)]
pub struct HistorySearch {
    pub query: Query,
    pub cursor: Cursor,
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
    pub fn new(query: Query) -> Self {
        let mut search = Self {
            query,
            ..Self::default()
        };
        search.restart();
        search
    }

    /// Starts over with the current query.
    pub fn restart(&mut self) {
        // `^`, `!` and `$` are bc's characters here, not a search syntax.
        self.pattern = Pattern::new(
            &self.query.0,
            CaseMatching::Smart,
            Normalization::Smart,
            AtomKind::Fuzzy,
        );
        (self.searched, self.is_done, self.cursor.selected) = (0, false, 0);
        self.matches.clear();
    }

    pub fn is_done(&self) -> bool {
        self.is_done
    }

    pub fn search_some(&mut self, entries: &[String]) {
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

    /// The best match is at the bottom, next to the query, so a step up the screen is a step down the list.
    pub fn move_by(&mut self, rows: isize) {
        self.cursor
            .move_by(rows.saturating_neg(), self.matches.len());
    }

    pub fn choice(&self) -> Option<&str> {
        self.matches
            .get(self.cursor.selected)
            .map(|(_, entry)| entry.as_str())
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

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, theme: &Theme) -> Position {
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
        self.query.draw(
            Rect {
                y: list.bottom(),
                height: inner.height.min(1),
                ..inner
            },
            buffer,
            "type any letters of an earlier entry",
            theme,
        )
    }
}
