//! The script being debugged, with its current statement, breakpoints and hit counts.

use std::ops::Range;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span;

use crate::debug::DebugView;
use crate::syntax::Location;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Pane, Region};
use crate::tui::context::Context;
use crate::tui::draw::highlight::{Highlighter, line_ranges};
use crate::tui::draw::{Border, ListCursor, put_clipped};
use crate::tui::message::Message;
use crate::tui::theme::Theme;
use crate::tui::wording;
use crate::workbench::Event;
use crate::workbench::command::{DebugCommand, Verb};

/// A click this close to the left edge sets a breakpoint.
const MARGIN_COLUMNS: u16 = 4;

#[derive(Default)]
pub struct SourcePane {
    cursor: ListCursor,
    bytes: Arc<[u8]>,
    text: String,
    lines: Vec<Range<usize>>,
    highlighter: Highlighter,
    first_line: u64,
    location: Option<Location>,
    /// The next frame is to put the cursor in mid-pane, unless it is well in view.
    has_jumped: bool,
}

impl SourcePane {
    /// Follows the program, but leaves the cursor alone if that has not moved.
    fn show(&mut self, view: &DebugView) {
        let is_other_text = self.bytes != view.source.text;
        if is_other_text {
            self.bytes = Arc::clone(&view.source.text);
            self.text = String::from_utf8_lossy(&self.bytes).trim_end().to_owned();
            self.lines = line_ranges(&self.text).collect();
            self.highlighter = Highlighter::new(&self.text);
        }
        self.first_line = view.source.first_line;
        if let Some(location) = view.location()
            && (is_other_text || Some(location) != self.location.as_ref())
        {
            self.cursor.selected = location.line.saturating_sub(self.first_line) as usize;
            self.has_jumped = true;
        }
        self.location = view.location().cloned();
    }

    fn line_number(&self, index: usize) -> u64 {
        self.first_line + index as u64
    }

    fn publish_cursor(&self, context: &mut Context) {
        context
            .workbench
            .set_cursor_line(self.line_number(self.cursor.selected));
    }

    fn location_on(&self, index: usize) -> Option<&Location> {
        self.location
            .as_ref()
            .filter(|location| location.line == self.line_number(index))
    }

    /// The bytes of the current statement, if it is on this line.
    fn marked(&self, index: usize) -> Option<Range<usize>> {
        let (location, line) = (self.location_on(index)?, &self.lines[index]);
        let (offset, _) = self.text[line.clone()]
            .char_indices()
            .nth(location.column - 1)?;
        Some(line.start + offset..line.start + offset + location.marked.len())
    }

    fn hits(&self, index: usize, view: &DebugView) -> Option<u64> {
        view.profile
            .as_ref()?
            .hits(&view.source.origin, self.line_number(index))
    }

    fn gutter(
        &self,
        index: usize,
        view: &DebugView,
        hits_width: usize,
        is_focused: bool,
        theme: &Theme,
    ) -> Vec<Span<'static>> {
        let number = self.line_number(index);
        let mut spans = Vec::new();
        if view.profile.is_some() {
            let hits = self
                .hits(index, view)
                .map(|hits| format!("{hits}×"))
                .unwrap_or_default();
            spans.push(Span::styled(format!("{hits:>hits_width$} "), theme.hint));
        }
        let breakpoint = match view
            .breakpoint_lines
            .iter()
            .find(|(line, _)| *line == number)
        {
            Some((_, true)) => "◆",
            Some((_, false)) => "●",
            None => " ",
        };
        let number_width = self.line_number(self.lines.len() - 1).to_string().len();
        let is_cursor = is_focused && index == self.cursor.selected;
        let number_style = if is_cursor {
            theme.selection
        } else {
            theme.muted
        };
        let arrow = if self.location_on(index).is_some() {
            "▸ "
        } else {
            "  "
        };
        let arrow_style = if view.stop.is_error() {
            theme.error
        } else {
            theme.focus
        };
        spans.extend([
            Span::styled(breakpoint, theme.breakpoint),
            Span::styled(format!("{number:>number_width$}"), number_style),
            Span::styled(arrow, arrow_style),
        ]);
        spans
    }

    fn code(&self, index: usize, room: usize, theme: &Theme) -> Vec<Span<'static>> {
        let (mut line, mut spans) = (self.lines[index].clone(), Vec::new());
        let marked = self.marked(index);
        // A statement beyond the right edge is brought into view.
        if let Some(marked) = &marked
            && marked.end.min(marked.start + room / 2) > line.start + room
        {
            let start = self
                .text
                .floor_char_boundary(marked.start.saturating_sub(room / 4));
            line.start = line.start.max(start);
            spans.push(Span::styled("…", theme.muted));
        }
        line.end = line
            .end
            .min(self.text.floor_char_boundary(line.start + 16 * room));
        let marks = Vec::from_iter(marked.map(|marked| (marked, theme.current_line)));
        for span in self.highlighter.spans(&self.text, line, &marks, theme) {
            spans.push(Span::styled(span.content.replace('\t', "    "), span.style));
        }
        spans
    }
}

fn title(view: &DebugView, width: u16, context: &Context) -> Vec<Span<'static>> {
    let (origin, theme) = (&view.source.origin, &context.theme);
    let mut name = origin.to_string();
    if let Some(file_name) = origin.path().and_then(|path| path.file_name())
        && name.len() > usize::from(width / 2)
    {
        name = file_name.to_string_lossy().into_owned();
    }
    let status = if context.is_visibly_running() {
        Span::raw("running")
    } else {
        let style = if view.stop.is_error() {
            theme.error
        } else {
            Style::new()
        };
        Span::styled(wording::debugger::status(&view.stop), style)
    };
    vec![Span::raw(name), Span::styled(" · ", theme.muted), status]
}

impl Pane for SourcePane {
    fn region(&self, context: &Context) -> Option<Region> {
        context.is_debugging().then_some(Region::Main)
    }

    fn has_debugger_letters(&self) -> bool {
        true
    }

    fn on_action(&mut self, action: Action, context: &mut Context) {
        match action.rows(self.cursor.page()) {
            Some(rows) => self.on_wheel(rows, context),
            None if action == Action::Open => context.send(Message::FocusEditor),
            None if action == Action::Reuse => super::reuse_selection(self, context),
            None => {}
        }
    }

    fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        self.cursor.move_by(rows, self.lines.len());
        self.publish_cursor(context);
    }

    fn on_click(&mut self, position: Position, _: bool, context: &mut Context) {
        self.cursor.click(position, self.lines.len());
        self.publish_cursor(context);
        if self.cursor.area.contains(position) && position.x < self.cursor.area.x + MARGIN_COLUMNS {
            context
                .workbench
                .command(DebugCommand::ToggleBreakAtCursor.into());
        }
    }

    fn on_event(&mut self, event: &Event, context: &mut Context) {
        if *event == Event::DebuggerChanged {
            match context.workbench.debug_view() {
                Some(view) => self.show(view),
                None => *self = Self::default(),
            }
            self.publish_cursor(context);
        }
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::of(Verb::Edit, "edit"),
            KeyHint::of(Action::Leave, "editor"),
            KeyHint::of(Action::NextPane, "panes"),
        ]
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool, context: &Context) {
        let Some(view) = context.workbench.debug_view() else {
            return;
        };
        let theme = &context.theme;
        let inner =
            Border::new(title(view, area.width, context), is_focused).draw(area, buffer, theme);
        let (height, top) = (usize::from(inner.height), self.cursor.top);
        let comfortable = top + height / 6..(top + height).saturating_sub(height / 4);
        if std::mem::take(&mut self.has_jumped) && !comfortable.contains(&self.cursor.selected) {
            self.cursor.top = self.cursor.selected.saturating_sub(height / 2);
        }
        let window = self.cursor.window(inner, self.lines.len());
        let most_hits = window
            .clone()
            .filter_map(|index| self.hits(index, view))
            .max();
        let hits_width = most_hits.unwrap_or(0).to_string().len() + 1;
        for (row, index) in window.enumerate() {
            let mut spans = self.gutter(index, view, hits_width, is_focused, theme);
            let room = usize::from(inner.width).saturating_sub(spans.iter().map(Span::width).sum());
            spans.extend(self.code(index, room, theme));
            put_clipped(buffer, inner, row, spans);
        }
    }
}
