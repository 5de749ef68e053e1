//! `:sessions`: the stored sessions, to open, search or delete. Their texts are read a slice at a
//! time between frames, so a great many never hold up a key.

use std::time::{Duration, Instant};

use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Constraint::{Fill, Length};
use ratatui_core::layout::{Layout, Position, Rect};
use ratatui_core::style::Style;
use ratatui_core::text::Span;

use super::query::{Query, QueryKey};
use crate::store::session::Summary;
use crate::text::reason;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::{self, Border, ListCursor, put_clipped, wrap};
use crate::tui::key::Key;
use crate::tui::wording::sessions;
use crate::workbench::command::{Verb, WindowCommand};
use crate::workbench::{SessionChoice, SessionText};

const SLICE_TIME: Duration = Duration::from_millis(3);
const AGE_WIDTH: usize = 13;

pub struct SessionPicker {
    query: Query,
    /// The most recently used first.
    all: Vec<ListedSession>,
    /// Indexes into `all`.
    matches: Vec<usize>,
    searched: usize,
    cursor: ListCursor,
    /// The user has asked once to delete the chosen session, which has something in it.
    is_deleting: bool,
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

impl SessionPicker {
    pub fn new(context: &Context) -> Self {
        let stored = context
            .workbench
            .session_store()
            .map_or_else(Vec::new, |store| store.list());
        let mut picker = Self {
            query: Query::default(),
            all: stored
                .into_iter()
                .map(|summary| ListedSession {
                    summary,
                    text: None,
                })
                .collect(),
            matches: Vec::new(),
            searched: 0,
            cursor: ListCursor::default(),
            is_deleting: false,
        };
        picker.work(context);
        // The session that the user is in is the least likely to be wanted.
        if picker
            .all
            .first()
            .is_some_and(|first| is_current(&first.summary, context))
        {
            picker.cursor.move_by(1, picker.matches.len());
        }
        picker
    }

    fn restart(&mut self) {
        self.matches.clear();
        (self.searched, self.cursor.selected) = (0, 0);
    }

    fn chosen(&self) -> Option<&Summary> {
        Some(&self.all[*self.matches.get(self.cursor.selected)?].summary)
    }

    fn delete(&mut self, is_confirmed: bool, context: &mut Context) {
        let (Some(chosen), Some(store)) = (self.chosen(), context.workbench.session_store()) else {
            return;
        };
        if is_current(chosen, context) {
            return context.flash("this is the session that you are in");
        }
        if !chosen.is_scratch() && !is_confirmed {
            self.is_deleting = true;
            return;
        }
        match store.delete(&chosen.id) {
            Ok(true) => {
                context.flash(format!(
                    "deleted {}",
                    sessions::phrase(chosen.info.name.as_deref())
                ));
                let index = self.matches.remove(self.cursor.selected);
                self.all.remove(index);
                self.searched -= 1;
                self.matches[self.cursor.selected..]
                    .iter_mut()
                    .for_each(|later| *later -= 1);
                self.cursor.move_by(0, self.matches.len());
                context.find_recent();
            }
            Ok(false) => context.flash("it is open in another window"),
            Err(error) => context.flash(format!("cannot delete it: {}", reason(&error))),
        }
    }

    fn footer(&self, context: &Context) -> Span<'static> {
        let text = match self.matches.len() {
            _ if self.is_deleting => {
                let key = context
                    .key_name(Action::Erase)
                    .unwrap_or_else(|| "Delete".to_owned());
                return Span::styled(
                    format!("{key} again deletes it for good"),
                    context.theme.warning,
                );
            }
            _ if self.searched < self.all.len() => "searching".to_owned(),
            0 if self.all.is_empty() => "no session is stored yet".to_owned(),
            0 => "nothing matches".to_owned(),
            count => format!("{} of {count}", self.cursor.selected + 1),
        };
        Span::raw(text)
    }

    fn draw_list(&mut self, area: Rect, buffer: &mut Buffer, context: &Context) {
        let theme = &context.theme;
        let window = self.cursor.window(area, self.matches.len());
        let shown = || {
            self.matches[window.clone()]
                .iter()
                .map(|&index| &self.all[index].summary)
        };
        let longest = shown()
            .map(|summary| Span::raw(sessions::name(&summary.info)).width())
            .max();
        let name_width = longest.unwrap_or(0).min(usize::from(area.width) / 3);
        for (row, summary) in shown().enumerate() {
            let age = if is_current(summary, context) {
                "this window".to_owned()
            } else {
                sessions::age(&summary.info)
            };
            let name_style = if summary.info.name.is_some() {
                theme.result
            } else {
                theme.muted
            };
            let mut spans = vec![Span::styled(format!("{age:AGE_WIDTH$}"), theme.muted)];
            spans.extend(wrap::clip(
                [Span::styled(sessions::name(&summary.info), name_style)],
                name_width,
            ));
            let gap = AGE_WIDTH + name_width + 2
                - spans
                    .iter()
                    .map(Span::width)
                    .sum::<usize>()
                    .min(AGE_WIDTH + name_width);
            spans.push(Span::raw(" ".repeat(gap) + &sessions::contents(summary)));
            put_clipped(buffer, area, row, spans);
        }
        if !window.is_empty() {
            draw::select(buffer, area, self.cursor.selected - window.start, theme);
        }
    }

    /// The end of the chosen session's scrollback, or its last lines that match.
    fn draw_preview(&mut self, area: Rect, buffer: &mut Buffer, context: &Context) {
        let Some(&index) = self.matches.get(self.cursor.selected) else {
            return;
        };
        let (theme, candidate) = (&context.theme, &mut self.all[index]);
        let mut query = self.query.text().to_lowercase();
        if candidate.lines_with(&query, context).next().is_none() {
            query.clear();
        }
        put_clipped(
            buffer,
            area,
            0,
            [Span::styled("─".repeat(area.width.into()), theme.border)],
        );
        let lines: Vec<_> = candidate
            .lines_with(&query, context)
            .rev()
            .take(area.height.saturating_sub(1).into())
            .collect();
        for (row, (is_input, line)) in (1..).zip(lines.into_iter().rev()) {
            let (margin, style) = if is_input {
                ("› ", Style::new())
            } else {
                ("  ", theme.muted)
            };
            put_clipped(
                buffer,
                area,
                row,
                [Span::styled(margin, theme.focus), Span::styled(line, style)],
            );
        }
    }
}

fn is_current(summary: &Summary, context: &Context) -> bool {
    context.workbench.session().id.as_ref() == Some(&summary.id)
}

impl Overlay for SessionPicker {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        let was_deleting = std::mem::take(&mut self.is_deleting);
        if context.keymap.erases(key) {
            self.delete(was_deleting, context);
            return Next::Stay;
        }
        if context.keymap.keys(Verb::Sessions.into()).contains(&key) && key.character().is_none() {
            return Next::Close;
        }
        match self.query.on_key(key, &context.keymap, self.cursor.page()) {
            QueryKey::Edited => self.restart(),
            QueryKey::Move(rows) => self.on_wheel(rows, context),
            QueryKey::Other(_) => {}
            QueryKey::Accept => {
                while self.matches.is_empty() && self.work(context) {}
                let Some(chosen) = self.chosen() else {
                    return Next::Stay;
                };
                context
                    .workbench
                    .command(WindowCommand::Session(SessionChoice::Stored(
                        chosen.id.clone(),
                    )));
                return Next::Close;
            }
        }
        Next::Stay
    }

    fn on_paste(&mut self, text: &str, _: &mut Context) -> Next {
        self.query.insert(text);
        self.is_deleting = false;
        self.restart();
        Next::Stay
    }

    fn on_wheel(&mut self, rows: isize, _: &mut Context) {
        self.is_deleting = false;
        self.cursor.move_by(rows, self.matches.len());
    }

    fn work(&mut self, context: &Context) -> bool {
        let (started, query) = (Instant::now(), self.query.text().to_lowercase());
        while self.searched < self.all.len() && (query.is_empty() || started.elapsed() < SLICE_TIME)
        {
            if query.is_empty() || self.all[self.searched].matches(&query, context) {
                self.matches.push(self.searched);
            }
            self.searched += 1;
        }
        self.searched < self.all.len()
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::Fixed("Enter", "open"),
            KeyHint::of(Action::Erase, "delete"),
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
        let inner = Border::new("Sessions", true)
            .footer(self.footer(context))
            .draw(room.body, buffer, &context.theme);
        let list_rows = self.all.len().min(usize::from(inner.height) / 2).max(1) as u16;
        let [query, list, preview] =
            Layout::vertical([Length(2), Length(list_rows), Fill(1)]).areas(inner);
        self.draw_list(list, buffer, context);
        self.draw_preview(preview, buffer, context);
        Some(self.query.draw(
            query,
            buffer,
            "type to search names and text",
            &context.theme,
        ))
    }
}
