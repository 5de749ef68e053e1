//! The user's functions, then the library's.

use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::text::Span;

use crate::engine::FunctionInfo;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Pane, Region};
use crate::tui::context::Context;
use crate::tui::draw::{self, Border, ListCursor, put_clipped};
use crate::tui::message::{Message, Selection};
use crate::tui::theme::Theme;

#[derive(Default)]
pub struct Functions {
    cursor: ListCursor,
}

/// The help starts at `column`, if the signature is shorter.
fn row<'a>(function: &'a FunctionInfo, column: usize, theme: &Theme) -> Vec<Span<'a>> {
    let (name, parameters) = function.signature.split_at(function.name.len());
    let name_style = if function.is_user_defined() {
        theme.result.patch(theme.function)
    } else {
        theme.function
    };
    let mut spans = vec![Span::styled(name, name_style), Span::raw(parameters)];
    if !function.help.is_empty() {
        let gap = " ".repeat(column.saturating_sub(function.signature.len()) + 1);
        spans.extend([Span::raw(gap), Span::styled(&*function.help, theme.muted)]);
    }
    spans
}

impl Pane for Functions {
    fn region(&self, context: &Context) -> Option<Region> {
        (context.config.panes.functions && !context.is_debugging()).then_some(Region::Side)
    }

    fn height(&self, room: Rect, _: &Context) -> Option<u16> {
        Some(room.height / 9 * 4 + 1)
    }

    fn is_empty(&self, context: &Context) -> bool {
        let machine = &context.workbench.snapshot().machine;
        !machine.has_library() && machine.user_functions().next().is_none()
    }

    fn on_action(&mut self, action: Action, context: &mut Context) {
        if let Some(rows) = action.rows(self.cursor.page()) {
            return self.on_wheel(rows, context);
        }
        match (action, self.selection(context)) {
            (Action::Open, Some(selection)) => context.send(Message::View(selection)),
            (Action::Reuse, Some(selection)) => context.send(Message::Reuse(selection)),
            _ => {}
        }
    }

    fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        self.cursor
            .move_by(rows, context.workbench.snapshot().functions.len());
    }

    fn on_click(&mut self, position: Position, had_focus: bool, context: &mut Context) {
        let was_selected = self
            .cursor
            .click(position, context.workbench.snapshot().functions.len());
        if had_focus && was_selected {
            self.on_action(Action::Open, context);
        }
    }

    fn selection(&self, context: &Context) -> Option<Selection> {
        let function = context
            .workbench
            .snapshot()
            .functions
            .get(self.cursor.selected);
        function.cloned().map(Selection::Function)
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::of(Action::Open, "source"),
            KeyHint::of(Action::Reuse, "edit"),
            KeyHint::of(Action::Leave, "editor"),
            KeyHint::of(Action::NextPane, "panes"),
        ]
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool, context: &Context) {
        let (snapshot, theme) = (context.workbench.snapshot(), &context.theme);
        if self.is_empty(context) && !is_focused {
            let inner = Border::new("Functions", false).draw(area, buffer, theme);
            return put_clipped(buffer, inner, 0, [Span::styled("none yet", theme.muted)]);
        }
        let count = snapshot.functions.len();
        let inner = Border::new("Functions", is_focused)
            .footer(self.cursor.position_note(count, area.height))
            .draw(area, buffer, theme);
        let window = self.cursor.window(inner, count);
        let shown = &snapshot.functions[window.clone()];
        let longest = shown.iter().map(|function| function.signature.len()).max();
        let column = longest.unwrap_or(0).min(usize::from(inner.width) / 4);
        for (index, function) in shown.iter().enumerate() {
            put_clipped(buffer, inner, index, row(function, column, theme));
        }
        if !snapshot.machine.has_library() {
            let advice = Span::styled(":mathlib adds more", theme.muted);
            put_clipped(buffer, inner, shown.len() + 1, [advice]);
        }
        if is_focused && !shown.is_empty() {
            draw::select(buffer, inner, self.cursor.selected - window.start, theme);
        }
    }
}
