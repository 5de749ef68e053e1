//! The calls in progress, innermost first.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::debug::{DebugView, StackFrame};
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Pane, Region};
use crate::tui::context::Context;
use crate::tui::draw::{Border, ListCursor, wrap};
use crate::tui::message::Message;
use crate::tui::theme::Theme;
use crate::tui::wording::debugger::call_text;
use crate::workbench::Event;
use crate::workbench::command::DebugCommand;

#[derive(Default)]
pub struct Calls {
    cursor: ListCursor,
}

fn frames(context: &Context) -> &[StackFrame] {
    context
        .workbench
        .debug_view()
        .map_or(&[], |view| &view.frames)
}

fn row(frame: &StackFrame, view: &DebugView, width: usize, theme: &Theme) -> Vec<Span<'static>> {
    let origin = &frame.location.origin;
    let file = match origin.path().and_then(|path| path.file_name()) {
        _ if *origin == view.source.origin => String::new(),
        Some(name) => name.to_string_lossy().into_owned(),
        None => origin.to_string(),
    };
    let file = Line::from(wrap::clip([Span::raw(file)], width / 3));
    let place = Span::styled(format!(" {file}:{}", frame.location.line), theme.muted);
    let (mark, number_style, call_style) = if frame.depth == view.selected_depth {
        ('▸', theme.focus, theme.result)
    } else {
        (' ', theme.muted, Style::new())
    };
    let number = Span::styled(format!("{mark}{} ", frame.depth), number_style);
    let has_names = number.width() + call_text(frame, true).len() + place.width() <= width;
    let call = Span::styled(call_text(frame, has_names), call_style);
    let mut spans = wrap::clip([number, call], width.saturating_sub(place.width()));
    spans.push(place);
    spans
}

impl Calls {
    fn select_frame(&self, context: &mut Context) {
        if let Some(depth) = frames(context)
            .get(self.cursor.selected)
            .map(|frame| frame.depth)
        {
            context.workbench.command(DebugCommand::Frame(Some(depth)));
        }
    }
}

impl Pane for Calls {
    fn region(&self, context: &Context) -> Option<Region> {
        context.is_debugging().then_some(Region::Side)
    }

    fn height(&self, room: Rect, context: &Context) -> Option<u16> {
        Some(
            (frames(context).len() as u16 + 2)
                .max(5)
                .min(room.height / 3),
        )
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
        self.cursor.move_by(rows, frames(context).len());
        self.select_frame(context);
    }

    fn on_click(&mut self, position: Position, _: bool, context: &mut Context) {
        self.cursor.click(position, frames(context).len());
        self.select_frame(context);
    }

    fn on_event(&mut self, event: &Event, context: &mut Context) {
        // While the user is choosing a frame, the cursor is ahead of the debugger.
        if let (Event::DebuggerChanged, Some(view)) = (event, context.workbench.debug_view())
            && context.workbench.waiting_count() == 0
        {
            let position = view
                .frames
                .iter()
                .position(|frame| frame.depth == view.selected_depth);
            self.cursor.selected = position.unwrap_or(0);
        }
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::of(Action::Leave, "editor"),
            KeyHint::of(Action::NextPane, "panes"),
        ]
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool, context: &Context) {
        let Some(view) = context.workbench.debug_view() else {
            return;
        };
        let theme = &context.theme;
        let inner = Border::new("Calls", is_focused)
            .footer(self.cursor.position_note(view.frames.len(), area.height))
            .draw(area, buffer, theme);
        let window = self.cursor.window(inner, view.frames.len());
        let width = inner.width.into();
        let rows = view.frames[window]
            .iter()
            .map(|frame| Line::from(row(frame, view, width, theme)));
        self.cursor.draw(rows, is_focused, buffer, theme);
    }
}
