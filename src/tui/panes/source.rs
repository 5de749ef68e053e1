//! The script being debugged, with its current statement, breakpoints and hit counts.

use std::ops::Range;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::check::{Finding, Severity};
use crate::debug::DebugView;
use crate::syntax::Location;
use crate::text::plural;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Pane, Region};
use crate::tui::context::Context;
use crate::tui::draw::highlight::{Highlighter, line_ranges};
use crate::tui::draw::{Border, ListCursor, wrap};
use crate::tui::message::Message;
use crate::tui::theme::Theme;
use crate::tui::wording;
use crate::workbench::Event;
use crate::workbench::command::{BreakRequest, DebugCommand, Verb};

/// A click this close to the left edge sets a breakpoint.
const MARGIN_COLUMNS: u16 = 4;
const SIDEWAYS_STEP: usize = 8;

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
    /// The characters of each line that are scrolled out at the left.
    left: usize,
    /// The bytes of the cursor's line that a search has found.
    found: Range<usize>,
    listed_line: Option<u64>,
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
        let location = view.location().filter(|_| view.is_source_running);
        let has_moved = is_other_text
            || location != self.location.as_ref()
            || view.listed_line != self.listed_line;
        if let Some(line) = view
            .listed_line
            .or(location.map(|location| location.line))
            .filter(|_| has_moved)
        {
            self.jump_to(line);
        }
        self.location = location.cloned();
        self.listed_line = view.listed_line;
    }

    fn jump_to(&mut self, line: u64) {
        self.cursor.selected = line.saturating_sub(self.first_line) as usize;
        self.has_jumped = true;
        self.left = 0;
        self.found = 0..0;
    }

    /// A run has left the line of the last stop. One that waits for input stands at its `read()`.
    fn follow_run(&mut self, view: &DebugView, context: &Context) {
        let waiting = context
            .workbench
            .snapshot()
            .location
            .as_ref()
            .filter(|_| context.awaits_input());
        match waiting.filter(|location| location.origin == view.source.origin) {
            Some(location) if self.location.as_ref() != Some(location) => {
                self.jump_to(location.line);
                self.location = Some(location.clone());
            }
            None if context.workbench.is_moving_program()
                && (context.is_visibly_running() || context.awaits_input()) =>
            {
                self.location = None
            }
            _ => {}
        }
    }

    fn finding_on<'a>(&self, index: usize, view: &'a DebugView) -> Option<&'a Finding> {
        view.findings
            .iter()
            .find(|finding| finding.location.line == self.line_number(index))
    }

    fn scroll_sideways(&mut self, action: Action) {
        let in_view = self
            .lines
            .iter()
            .skip(self.cursor.top)
            .take(self.cursor.area.height.into());
        let longest = in_view.map(Range::len).max().unwrap_or(0);
        self.left = match action {
            Action::Expand if self.left + SIDEWAYS_STEP < longest => self.left + SIDEWAYS_STEP,
            Action::Expand => self.left,
            _ => self.left.saturating_sub(SIDEWAYS_STEP),
        };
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
        let location = self.location_on(index)?;
        let line = &self.lines[index];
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
        let arrow = match self.location_on(index) {
            Some(_) => Span::styled(
                "▸",
                if view.stop.is_error() {
                    theme.error
                } else {
                    theme.focus
                },
            ),
            None => Span::raw(" "),
        };
        let finding = match self.finding_on(index, view) {
            Some(finding) => Span::styled(
                "!",
                if finding.severity == Severity::Error {
                    theme.error
                } else {
                    theme.hint
                },
            ),
            None => Span::raw(" "),
        };
        spans.extend([
            Span::styled(breakpoint, theme.breakpoint),
            Span::styled(format!("{number:>number_width$}"), number_style),
            arrow,
            finding,
        ]);
        spans
    }

    fn code(&self, index: usize, room: usize, theme: &Theme) -> Vec<Span<'static>> {
        let mut line = self.lines[index].clone();
        let mut spans = Vec::new();
        let found = (index == self.cursor.selected && !self.found.is_empty())
            .then(|| line.start + self.found.start..line.start + self.found.end);
        let marked = found.or_else(|| self.marked(index));
        if self.left > 0 && !line.is_empty() {
            let offset = self.text[line.clone()].char_indices().nth(self.left);
            line.start = offset.map_or(line.end, |(offset, _)| line.start + offset);
            spans.push(Span::styled("…", theme.muted));
        } else if let Some(marked) = &marked
            // A statement beyond the right edge is brought into view.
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
    let status = if context.awaits_input() {
        Span::raw("waiting for input")
    } else if context.is_visibly_running() {
        Span::raw("running")
    } else if view.listed_line.is_some() && !view.is_source_running {
        Span::raw("listed")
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
            None if matches!(action, Action::Expand | Action::Collapse) => {
                self.scroll_sideways(action)
            }
            None if action == Action::Reuse => super::reuse_selection(self, context),
            None => {}
        }
    }

    fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        self.cursor.move_by(rows, self.lines.len());
        self.found = 0..0;
        self.publish_cursor(context);
    }

    fn on_click(&mut self, position: Position, _: bool, context: &mut Context) {
        self.cursor.click(position, self.lines.len());
        self.publish_cursor(context);
        if self.cursor.area.contains(position) && position.x < self.cursor.area.x + MARGIN_COLUMNS {
            context
                .workbench
                .command(DebugCommand::Break(BreakRequest::ToggleAtCursor));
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

    fn on_message(&mut self, message: &Message, context: &mut Context) -> bool {
        let Message::ShowInSource { line, marked } = message else {
            return false;
        };
        self.jump_to(*line);
        self.found = marked.clone();
        self.publish_cursor(context);
        true
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::of(Verb::Edit, "edit"),
            KeyHint::of(Verb::Search, "search"),
            KeyHint::of(Action::Leave, "editor"),
            KeyHint::of(Action::NextPane, "panes"),
        ]
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool, context: &Context) {
        let Some(view) = context.workbench.debug_view() else {
            return;
        };
        let theme = &context.theme;
        self.follow_run(view, context);
        let footer = match (
            self.finding_on(self.cursor.selected, view),
            view.findings.len(),
        ) {
            (Some(finding), _) => Span::styled(
                &*finding.message,
                if finding.severity == Severity::Error {
                    theme.error
                } else {
                    theme.hint
                },
            ),
            (None, 0) => Span::default(),
            (None, count) => Span::raw(format!("{} marked !", plural(count as u64, "finding"))),
        };
        let inner = Border::new(title(view, area.width, context), is_focused)
            .footer(footer)
            .draw(area, buffer, theme);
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
        let row = |index| {
            let mut spans = self.gutter(index, view, hits_width, is_focused, theme);
            let room = usize::from(inner.width).saturating_sub(spans.iter().map(Span::width).sum());
            spans.extend(self.code(index, room, theme));
            Line::from(wrap::clip(spans, inner.width.into()))
        };
        let rows: Vec<_> = window.map(row).collect();
        // The gutter shows the cursor.
        self.cursor.draw(rows, false, buffer, theme);
    }
}
