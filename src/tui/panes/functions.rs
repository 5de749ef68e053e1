//! The user's functions, then the library's, which are folded into one row at first.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use crate::engine::FunctionInfo;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Pane, Region};
use crate::tui::context::Context;
use crate::tui::draw::{Border, ListCursor, put_clipped, wrap};
use crate::tui::message::{Message, Selection};
use crate::tui::theme::Theme;

/// A function's help is left out where less of it than this would fit.
const LEAST_HELP: usize = 12;

#[derive(Default)]
pub struct Functions {
    cursor: ListCursor,
    is_library_open: bool,
}

enum Row<'a> {
    Function(&'a Arc<FunctionInfo>),
    Library,
}

fn own_count(context: &Context) -> usize {
    context
        .workbench
        .snapshot()
        .functions
        .partition_point(|function| function.is_user_defined())
}

fn function_spans<'a>(function: &'a FunctionInfo, width: usize, theme: &Theme) -> Vec<Span<'a>> {
    let (name, parameters) = function.signature.split_at(function.name.len());
    let mut spans = vec![Span::styled(name, theme.function), Span::raw(parameters)];
    if function.signature.len() + 2 + LEAST_HELP.min(function.help.len()) <= width {
        spans.extend([Span::raw("  "), Span::styled(&*function.help, theme.muted)]);
    }
    spans
}

impl Functions {
    fn count(&self, context: &Context) -> usize {
        let snapshot = context.workbench.snapshot();
        match (snapshot.machine.has_library(), self.is_library_open) {
            (false, _) => own_count(context),
            (true, false) => own_count(context) + 1,
            (true, true) => snapshot.functions.len() + 1,
        }
    }

    fn row<'a>(&self, index: usize, context: &'a Context) -> Option<Row<'a>> {
        let functions = &context.workbench.snapshot().functions;
        let own = own_count(context);
        match index {
            _ if index >= self.count(context) => None,
            _ if index == own => Some(Row::Library),
            _ => functions
                .get(index - usize::from(index > own))
                .map(Row::Function),
        }
    }

    fn close_library(&mut self, context: &Context) {
        self.is_library_open = false;
        self.cursor.move_by(0, self.count(context));
    }
}

impl Pane for Functions {
    fn region(&self, context: &Context) -> Option<Region> {
        (context.config.panes.functions && !context.is_debugging()).then_some(Region::Side)
    }

    fn height(&self, room: Rect, context: &Context) -> Option<u16> {
        let most = if self.is_library_open {
            room.height / 3 * 2
        } else {
            room.height / 2
        };
        Some((self.count(context).max(1) + 2).min(most.into()) as u16)
    }

    fn width(&self, context: &Context) -> u16 {
        if self.is_library_open {
            return u16::MAX;
        }
        let own = context
            .workbench
            .snapshot()
            .functions
            .iter()
            .take(own_count(context).min(100));
        own.map(|function| function.signature.len().min(100) as u16 + 4)
            .max()
            .unwrap_or(0)
    }

    fn on_focus_change(&mut self, has_focus: bool, context: &Context) {
        if !has_focus {
            self.close_library(context);
        }
    }

    fn on_action(&mut self, action: Action, context: &mut Context) {
        if let Some(rows) = action.rows(self.cursor.page()) {
            return self.on_wheel(rows, context);
        }
        match (action, self.selection(context)) {
            (Action::Open, Some(selection)) => context.send(Message::View(selection)),
            (Action::Reuse, Some(selection)) => context.send(Message::Reuse(selection)),
            (Action::Open, None) => self.is_library_open = !self.is_library_open,
            (Action::Expand, None) => self.is_library_open = true,
            (Action::Collapse, _) => self.close_library(context),
            _ => {}
        }
    }

    fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        self.cursor.move_by(rows, self.count(context));
    }

    fn on_click(&mut self, position: Position, had_focus: bool, context: &mut Context) {
        let was_selected = self.cursor.click(position, self.count(context));
        if had_focus && was_selected {
            self.on_action(Action::Open, context);
        }
    }

    fn selection(&self, context: &Context) -> Option<Selection> {
        match self.row(self.cursor.selected, context)? {
            Row::Function(function) => Some(Selection::Function(Arc::clone(function))),
            Row::Library => None,
        }
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::of(Action::Open, "open"),
            KeyHint::of(Action::Reuse, "edit"),
            KeyHint::of(Action::Leave, "editor"),
            KeyHint::of(Action::NextPane, "panes"),
        ]
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool, context: &Context) {
        let (theme, count) = (&context.theme, self.count(context));
        let inner = Border::new("Functions", is_focused)
            .footer(self.cursor.position_note(count, area.height))
            .draw(area, buffer, theme);
        if count == 0 {
            return put_clipped(buffer, inner, 0, [Span::styled("none yet", theme.muted)]);
        }
        let window = self.cursor.window(inner, count);
        let width = inner.width.into();
        let line = |row| match row {
            Row::Function(function) => {
                Line::from(wrap::clip(function_spans(function, width, theme), width))
            }
            Row::Library if self.is_library_open => Line::styled("▾ library", theme.muted),
            Row::Library => Line::styled("▸ library", theme.muted),
        };
        let rows: Vec<_> = window
            .filter_map(|index| self.row(index, context))
            .map(line)
            .collect();
        self.cursor.draw(rows, is_focused, buffer, theme);
    }
}
