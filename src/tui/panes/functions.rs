//! The user's functions, then the library's.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::tui::draw::{self, Border, Cursor, put, wrap};
use crate::tui::theme::Theme;
use crate::worker::Snapshot;

pub fn draw(
    cursor: &mut Cursor,
    area: Rect,
    buffer: &mut Buffer,
    snapshot: &Snapshot,
    is_focused: bool,
    theme: &Theme,
) {
    let functions = &snapshot.functions;
    let inner = Border::new("Functions", is_focused)
        .footer(cursor.position_note(functions.len(), area.height))
        .draw(area, buffer, theme);
    let window = cursor.window(inner, functions.len());
    let shown = &functions[window.clone()];
    let column = shown
        .iter()
        .map(|function| function.signature.len())
        .max()
        .unwrap_or(0)
        .min(usize::from(inner.width) / 4);
    for (index, function) in shown.iter().enumerate() {
        let (name, parameters) = function.signature.split_at(function.name.len());
        let name_style = if function.source.is_some() {
            theme.result.patch(theme.function)
        } else {
            theme.function
        };
        let gap = " ".repeat(column.saturating_sub(function.signature.len()) + 1);
        let help = (!function.help.is_empty())
            .then(|| [Span::raw(gap), Span::styled(&*function.help, theme.muted)]);
        let spans = [Span::styled(name, name_style), Span::raw(parameters)]
            .into_iter()
            .chain(help.into_iter().flatten());
        put(
            buffer,
            inner,
            index,
            &wrap::clip(spans, inner.width.into()).into(),
        );
    }
    if !snapshot.machine.has_library() {
        put(
            buffer,
            inner,
            shown.len() + 1,
            &Line::from(wrap::clip(
                [Span::styled(":mathlib adds more", theme.muted)],
                inner.width.into(),
            )),
        );
    }
    if is_focused && !shown.is_empty() {
        draw::select(buffer, inner, cursor.selected - window.start, theme);
    }
}
