//! The calls in progress, innermost first.

use std::path::Path;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::tui::draw::{self, Border, Cursor, put, wrap};
use crate::tui::theme::Theme;
use crate::worker::DebugView;

pub fn draw(
    cursor: &mut Cursor,
    area: Rect,
    buffer: &mut Buffer,
    view: &DebugView,
    is_focused: bool,
    theme: &Theme,
) {
    let inner = Border::new("Calls", is_focused)
        .footer(cursor.position_note(view.frames.len(), area.height))
        .draw(area, buffer, theme);
    let window = cursor.window(inner, view.frames.len());
    for (index, frame) in view.frames[window.clone()].iter().enumerate() {
        let is_selected = frame.depth == view.selected_depth;
        let origin = &frame.location.origin;
        let file = Path::new(&**origin)
            .file_name()
            .filter(|_| *origin != view.listing.origin && inner.width > 36)
            .unwrap_or_default();
        let place = Span::styled(
            format!(" {}:{}", file.to_string_lossy(), frame.location.line),
            theme.muted,
        );
        let number = Span::styled(
            format!("{}{} ", if is_selected { '▸' } else { ' ' }, frame.depth),
            if is_selected {
                theme.focus
            } else {
                theme.muted
            },
        );
        let has_names =
            number.width() + frame.call(true).len() + place.width() <= usize::from(inner.width);
        let call = Span::styled(
            frame.call(has_names),
            if is_selected {
                theme.result
            } else {
                Style::new()
            },
        );
        let call = wrap::clip(
            [number, call],
            usize::from(inner.width).saturating_sub(place.width()),
        );
        put(
            buffer,
            inner,
            index,
            &Line::from(wrap::clip(
                call.into_iter().chain([place]),
                inner.width.into(),
            )),
        );
    }
    if is_focused && !window.is_empty() {
        draw::select(buffer, inner, cursor.selected - window.start, theme);
    }
}
