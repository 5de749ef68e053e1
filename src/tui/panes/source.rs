//! The script being debugged, with its current statement, breakpoints and hit counts.

use std::ops::Range;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::syntax::Location;
use crate::tui::draw::highlight::{Highlighter, line_ranges};
use crate::tui::draw::{Border, Cursor, put, wrap};
use crate::tui::theme::Theme;
use crate::worker::DebugView;

#[derive(Default)]
pub struct Source {
    pub cursor: Cursor,
    bytes: Arc<[u8]>,
    text: String,
    lines: Vec<Range<usize>>,
    highlighter: Highlighter,
    first_line: u64,
    location: Option<Location>,
    /// The next frame is to put the cursor in mid-pane, unless it is well in view.
    has_jumped: bool,
}

impl Source {
    /// Follows the program, but leaves the cursor alone if that has not moved.
    pub fn show(&mut self, view: &DebugView) {
        let is_other_text = self.bytes != view.listing.text;
        if is_other_text {
            self.bytes = Arc::clone(&view.listing.text);
            self.text = String::from_utf8_lossy(&self.bytes).trim_end().to_owned();
            (self.lines, self.highlighter) = (
                line_ranges(&self.text).collect(),
                Highlighter::new(&self.text),
            );
        }
        self.first_line = view.listing.first_line;
        if let Some(location) = view
            .location
            .as_ref()
            .filter(|_| is_other_text || view.location != self.location)
        {
            (self.cursor.selected, self.has_jumped) =
                (location.line.saturating_sub(self.first_line) as usize, true);
        }
        self.location.clone_from(&view.location);
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn cursor_line(&self) -> u64 {
        self.first_line + self.cursor.selected as u64
    }

    /// The bytes of the current statement, if it is on `line`.
    fn marked(&self, line: &Range<usize>, number: u64) -> Option<Range<usize>> {
        let location = self
            .location
            .as_ref()
            .filter(|location| location.line == number)?;
        let start = line.start
            + self.text[line.clone()]
                .char_indices()
                .nth(location.column - 1)?
                .0;
        Some(start..start + location.marked.len())
    }

    fn gutter(
        &self,
        view: &DebugView,
        number: u64,
        hits_width: usize,
        is_cursor: bool,
        theme: &Theme,
    ) -> Vec<Span<'static>> {
        let breakpoint = view
            .breakpoint_lines
            .iter()
            .find(|(line, _)| *line == number);
        let is_current = self
            .location
            .as_ref()
            .is_some_and(|location| location.line == number);
        let number_width = (self.first_line + self.lines.len() as u64 - 1)
            .to_string()
            .len();
        let hits = view.profile.as_ref().map(|profile| {
            profile
                .hits(&view.listing.origin, number)
                .map(|hits| format!("{hits}×"))
                .unwrap_or_default()
        });
        vec![
            Span::styled(
                hits.map(|hits| format!("{hits:>hits_width$} "))
                    .unwrap_or_default(),
                theme.hint,
            ),
            Span::styled(
                breakpoint.map_or(
                    " ",
                    |&(_, has_condition)| if has_condition { "◆" } else { "●" },
                ),
                theme.breakpoint,
            ),
            Span::styled(
                format!("{number:>number_width$}"),
                if is_cursor {
                    theme.selection
                } else {
                    theme.muted
                },
            ),
            Span::styled(
                if is_current { "▸ " } else { "  " },
                if view.is_error {
                    theme.error
                } else {
                    theme.focus
                },
            ),
        ]
    }

    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        view: &DebugView,
        is_running: bool,
        is_focused: bool,
        theme: &Theme,
    ) {
        let status = match is_running {
            true => Span::raw("running"),
            false => Span::styled(
                view.status.clone(),
                if view.is_error {
                    theme.error
                } else {
                    Style::new()
                },
            ),
        };
        let origin = &*view.listing.origin;
        let name = std::path::Path::new(origin)
            .file_name()
            .filter(|_| origin.len() > usize::from(area.width / 2))
            .and_then(|name| name.to_str());
        let title = vec![
            Span::raw(name.unwrap_or(origin)),
            Span::styled(" · ", theme.muted),
            status,
        ];
        let inner = Border::new(title, is_focused).draw(area, buffer, theme);
        let height = usize::from(inner.height);
        let comfortable =
            self.cursor.top + height / 6..(self.cursor.top + height).saturating_sub(height / 4);
        if std::mem::take(&mut self.has_jumped) && !comfortable.contains(&self.cursor.selected) {
            self.cursor.top = self.cursor.selected.saturating_sub(height / 2);
        }
        let window = self.cursor.window(inner, self.lines.len());
        let number_of = |index: usize| self.first_line + index as u64;
        let most_hits = window
            .clone()
            .filter_map(|index| view.profile.as_ref()?.hits(origin, number_of(index)))
            .max();
        let hits_width = most_hits.unwrap_or(0).to_string().len() + 1;
        for (row, index) in window.enumerate() {
            let gutter = Line::from(self.gutter(
                view,
                number_of(index),
                hits_width,
                is_focused && index == self.cursor.selected,
                theme,
            ));
            let (mut line, room) = (
                self.lines[index].clone(),
                usize::from(inner.width).saturating_sub(gutter.width()),
            );
            let marks = Vec::from_iter(
                self.marked(&line, number_of(index))
                    .map(|marked| (marked, theme.current_line)),
            );
            // A statement beyond the right edge is brought into view.
            let is_shifted = marks.first().is_some_and(|(marked, _)| {
                marked.end.min(marked.start + room / 2) > line.start + room
            });
            if let Some((marked, _)) = marks.first().filter(|_| is_shifted) {
                line.start = self
                    .text
                    .floor_char_boundary(marked.start.saturating_sub(room / 4))
                    .max(line.start);
            }
            line.end = line
                .end
                .min(self.text.floor_char_boundary(line.start + 16 * room));
            let code = self
                .highlighter
                .spans(&self.text, line, &marks, theme)
                .into_iter()
                .map(|span| Span::styled(span.content.replace('\t', "    "), span.style));
            let spans = gutter
                .spans
                .into_iter()
                .chain(is_shifted.then(|| Span::styled("…", theme.muted)))
                .chain(code);
            put(
                buffer,
                inner,
                row,
                &wrap::clip(spans, inner.width.into()).into(),
            );
        }
    }
}
