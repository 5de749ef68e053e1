//! `:sessions`: the stored sessions, to open, search or delete.

use std::ops::Range;
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span, Text};

use super::picker::{Items, Picker, Placement, choice_hints};
use crate::store::session::Summary;
use crate::text::reason;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Next};
use crate::tui::context::Context;
use crate::tui::draw::{put_lines, wrap};
use crate::tui::wording::sessions;
use crate::workbench::command::{Verb, WindowCommand};
use crate::workbench::{SessionChoice, SessionText};

const SLICE_TIME: Duration = Duration::from_millis(3);
const AGE_WIDTH: usize = 13;

pub struct Sessions {
    /// In lower case.
    query: String,
    /// The most recently used first.
    all: Vec<ListedSession>,
    /// Indexes into `all`.
    matches: Vec<usize>,
    searched: usize,
}

struct ListedSession {
    summary: Summary,
    text: Option<SessionText>,
}

/// `query` is in lower case.
fn has(text: &str, query: &str) -> bool {
    text.contains(query)
        || (text.chars().any(char::is_uppercase) && text.to_lowercase().contains(query))
}

impl ListedSession {
    fn text(&mut self, context: &Context) -> &SessionText {
        self.text
            .get_or_insert_with(|| match context.workbench.session_store() {
                Some(store) => SessionText::read(store, &self.summary.id),
                None => SessionText::default(),
            })
    }

    /// The lines that have `query`, each with whether it starts an input.
    fn lines_with<'a>(
        &'a mut self,
        query: &'a str,
        context: &Context,
    ) -> impl DoubleEndedIterator<Item = (bool, &'a str)> + use<'a> {
        let text = self.text(context);
        // With nothing to look for, a scrollback says more than the definitions do.
        let definitions = if query.is_empty() && !text.scrollback.is_empty() {
            &[]
        } else {
            &text.definitions[..]
        };
        let scrollback = text
            .scrollback
            .iter()
            .map(|(is_input, line)| (*is_input, line.as_str()));
        definitions
            .iter()
            .map(|line| (false, line.as_str()))
            .chain(scrollback)
            .filter(|(_, line)| has(line, query))
    }

    fn matches(&mut self, query: &str, context: &Context) -> bool {
        has(&sessions::name(&self.summary.info), query)
            || self.lines_with(query, context).next().is_some()
    }
}

impl Sessions {
    pub fn picker(context: &Context) -> Picker<Self> {
        let stored = context
            .workbench
            .session_store()
            .map_or_else(Vec::new, |store| store.list());
        // The session that the user is in is the least likely to be wanted.
        let skips_first = stored
            .first()
            .is_some_and(|first| is_current(first, context));
        let sessions = Self {
            query: String::new(),
            all: stored
                .into_iter()
                .map(|summary| ListedSession {
                    summary,
                    text: None,
                })
                .collect(),
            matches: Vec::new(),
            searched: 0,
        };
        Picker::new(sessions, "", context).starting_at(skips_first.into())
    }

    fn summary(&self, index: usize) -> &Summary {
        &self.all[self.matches[index]].summary
    }
}

fn is_current(summary: &Summary, context: &Context) -> bool {
    context.workbench.session().id.as_ref() == Some(&summary.id)
}

fn row(summary: &Summary, name_width: usize, context: &Context) -> Vec<Span<'static>> {
    let theme = &context.theme;
    let age = if is_current(summary, context) {
        "this window".to_owned()
    } else {
        sessions::age(&summary.info)
    };
    let style = if summary.info.name.is_some() {
        theme.result
    } else {
        theme.muted
    };
    let name = Line::from(wrap::clip(
        [Span::styled(sessions::name(&summary.info), style)],
        name_width,
    ));
    let gap = " ".repeat(name_width.saturating_sub(name.width()) + 2);
    let mut spans = vec![Span::styled(format!("{age:AGE_WIDTH$}"), theme.muted)];
    spans.extend(name);
    spans.push(Span::raw(gap + &sessions::contents(summary)));
    spans
}

impl Items for Sessions {
    const TITLE: &str = "Sessions";
    const PLACEHOLDER: &str = "type to search names and text";
    const PLACEMENT: Placement = Placement::WindowWithDetails;
    const VERB: Verb = Verb::Sessions;

    fn filter(&mut self, query: &str, _: &Context) {
        self.query = query.to_lowercase();
        self.searched = if query.is_empty() { self.all.len() } else { 0 };
        self.matches = (0..self.searched).collect();
    }

    fn search(&mut self, context: &Context) -> bool {
        let started = Instant::now();
        while self.searched < self.all.len() && started.elapsed() < SLICE_TIME {
            if self.all[self.searched].matches(&self.query, context) {
                self.matches.push(self.searched);
            }
            self.searched += 1;
        }
        self.searched < self.all.len()
    }

    fn count(&self) -> usize {
        self.matches.len()
    }

    fn rows(&mut self, range: Range<usize>, width: usize, context: &Context) -> Vec<Text<'static>> {
        let shown = range.map(|index| self.summary(index));
        let longest = shown
            .clone()
            .map(|summary| Span::raw(sessions::name(&summary.info)).width())
            .max();
        let name_width = longest.unwrap_or(0).min(width / 3);
        shown
            .map(|summary| Line::from(wrap::clip(row(summary, name_width, context), width)).into())
            .collect()
    }

    /// The end of the session's scrollback, or its last lines that match.
    fn draw_details(&mut self, index: usize, area: Rect, buffer: &mut Buffer, context: &Context) {
        let theme = &context.theme;
        let session = &mut self.all[self.matches[index]];
        let has_match = session.lines_with(&self.query, context).next().is_some();
        let row = |(is_input, line)| {
            let (margin, style) = if is_input {
                ("› ", Style::new())
            } else {
                ("  ", theme.muted)
            };
            let spans = [Span::styled(margin, theme.focus), Span::styled(line, style)];
            Line::from(wrap::clip(spans, area.width.into()))
        };
        let lines = session.lines_with(if has_match { &self.query } else { "" }, context);
        let mut rows: Vec<_> = lines
            .rev()
            .take(area.height.saturating_sub(1).into())
            .map(row)
            .collect();
        rows.push(Line::styled("─".repeat(area.width.into()), theme.border));
        rows.reverse();
        put_lines(buffer, area, rows);
    }

    fn accept(&mut self, index: Option<usize>, context: &mut Context) -> Next {
        let Some(index) = index else {
            return Next::Stay;
        };
        let choice = SessionChoice::Stored(self.summary(index).id.clone());
        context.workbench.command(WindowCommand::Session(choice));
        Next::Close
    }

    fn erase(&mut self, index: usize, is_confirmed: bool, context: &mut Context) -> Option<String> {
        let chosen = self.summary(index);
        if is_current(chosen, context) {
            context.flash("this is the session that you are in");
            return None;
        }
        if !chosen.is_scratch() && !is_confirmed {
            let key = context
                .key_name(Action::Erase)
                .unwrap_or_else(|| "Delete".to_owned());
            return Some(format!("{key} again deletes it for good"));
        }
        match context.workbench.session_store()?.delete(&chosen.id) {
            Ok(true) => {
                context.flash(format!(
                    "deleted {}",
                    sessions::phrase(chosen.info.name.as_deref())
                ));
                self.all.remove(self.matches.remove(index));
                self.searched -= 1;
                self.matches[index..]
                    .iter_mut()
                    .for_each(|later| *later -= 1);
                context.find_recent();
            }
            Ok(false) => context.flash("it is open in another window"),
            Err(error) => context.flash(format!("cannot delete it: {}", reason(&error))),
        }
        None
    }

    fn hints(&self) -> Vec<KeyHint> {
        choice_hints("open", "delete")
    }
}
