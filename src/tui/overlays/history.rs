//! Ctrl-R: earlier entries, matched loosely and newest first.

use std::ops::Range;
use std::time::{Duration, Instant};

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Matcher, Utf32Str};
use ratatui::text::{Line, Span, Text};

use super::picker::{Items, Placement, choice_hints};
use crate::tui::component::{KeyHint, Next};
use crate::tui::context::Context;
use crate::tui::draw::wrap;
use crate::tui::message::Message;
use crate::tui::theme::Theme;
use crate::workbench::command::Verb;

const SLICE_TIME: Duration = Duration::from_millis(3);
const KEPT_MATCHES: usize = 500;
/// Only the start of a longer entry is searched.
const SEARCHED_BYTES: usize = 2000;

#[derive(Default)]
pub struct History {
    matcher: Matcher,
    pattern: Pattern,
    /// Best first; among equals, newest first.
    matches: Vec<(u32, String)>,
    searched: usize,
}

fn start_of(entry: &str) -> &str {
    &entry[..entry.floor_char_boundary(SEARCHED_BYTES)]
}

impl History {
    fn row(&mut self, index: usize, width: usize, theme: &Theme) -> Text<'static> {
        let entry = start_of(&self.matches[index].1);
        let mut hits = Vec::new();
        self.pattern.indices(
            Utf32Str::new(entry, &mut Vec::new()),
            &mut self.matcher,
            &mut hits,
        );
        let span = |(character, position): (char, u32)| match character {
            '\n' => Span::styled("↵", theme.muted),
            _ if hits.contains(&position) => {
                Span::styled(character.to_string(), theme.focus.patch(theme.bracket))
            }
            _ => Span::raw(character.to_string()),
        };
        let spans = entry.chars().zip(0..).take(width + 1).map(span);
        Line::from(wrap::clip(
            [Span::raw("  ")].into_iter().chain(spans),
            width,
        ))
        .into()
    }
}

impl Items for History {
    const TITLE: &str = "History";
    const PLACEHOLDER: &str = "type any letters of an earlier entry";
    const PLACEMENT: Placement = Placement::OverEditor;
    const VERB: Verb = Verb::History;

    fn filter(&mut self, query: &str, _: &Context) {
        // `^`, `!` and `$` are bc's characters here, not a search syntax.
        self.pattern = Pattern::new(
            query,
            CaseMatching::Smart,
            Normalization::Smart,
            AtomKind::Fuzzy,
        );
        self.searched = 0;
        self.matches.clear();
    }

    fn search(&mut self, context: &Context) -> bool {
        let (started, mut characters) = (Instant::now(), Vec::new());
        let entries = context.workbench.recall().entries();
        for (index, entry) in entries.iter().rev().skip(self.searched).enumerate() {
            if index % 64 == 63 && started.elapsed() > SLICE_TIME {
                return true;
            }
            self.searched += 1;
            let text = Utf32Str::new(start_of(entry), &mut characters);
            let Some(score) = self.pattern.score(text, &mut self.matcher) else {
                continue;
            };
            let rank = self.matches.partition_point(|(better, _)| *better >= score);
            let mut equals = self.matches[..rank]
                .iter()
                .rev()
                .take_while(|(equal, _)| *equal == score);
            if rank < KEPT_MATCHES && !equals.any(|(_, known)| known == entry) {
                self.matches.insert(rank, (score, entry.clone()));
                self.matches.truncate(KEPT_MATCHES);
            }
        }
        false
    }

    fn count(&self) -> usize {
        self.matches.len()
    }

    fn rows(&mut self, range: Range<usize>, width: usize, context: &Context) -> Vec<Text<'static>> {
        range
            .map(|index| self.row(index, width, &context.theme))
            .collect()
    }

    fn accept(&mut self, index: Option<usize>, context: &mut Context) -> Next {
        if let Some(index) = index {
            context.send(Message::SetInput(self.matches[index].1.clone()));
        }
        context.send(Message::FocusEditor);
        Next::Close
    }

    fn erase(&mut self, index: usize, _: bool, context: &mut Context) -> Option<String> {
        match context.workbench.erase_entry(&self.matches[index].1) {
            Ok(()) => {
                context.flash("erased from the history and from the sessions");
                self.searched = 0;
                self.matches.clear();
            }
            Err(problem) => context.flash(problem),
        }
        None
    }

    fn hints(&self) -> Vec<KeyHint> {
        choice_hints("take", "erase")
    }
}
