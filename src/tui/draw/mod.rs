//! Drawing helpers that the panes share.

pub mod chart;
pub mod digits;
pub mod highlight;
mod list;
mod ticks;
pub mod wrap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};

pub use list::{ListCursor, scrollbar};

use super::theme::Theme;

/// A pane's frame.
pub struct Border<'a> {
    pub title: Line<'a>,
    /// At the bottom right.
    pub footer: Line<'a>,
    pub is_focused: bool,
}

impl<'a> Border<'a> {
    pub fn new(title: impl Into<Line<'a>>, is_focused: bool) -> Self {
        Self {
            title: title.into(),
            footer: Line::default(),
            is_focused,
        }
    }

    pub fn footer(self, footer: impl Into<Line<'a>>) -> Self {
        Self {
            footer: footer.into(),
            ..self
        }
    }

    /// Clears `area`, draws the frame, and returns the room inside it.
    pub fn draw(self, area: Rect, buffer: &mut Buffer, theme: &Theme) -> Rect {
        let area = area.intersection(buffer.area);

        let plain = Style::reset().patch(theme.text);
        let (edge, title_style) = if self.is_focused {
            (theme.focus, plain.patch(theme.focus))
        } else {
            (theme.border, plain)
        };
        let mut block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(edge)
            .style(theme.text)
            .padding(Padding::horizontal(1));
        let label = |line: Line<'a>| {
            let mut spans = wrap::clip(line.spans, area.width.saturating_sub(4).into());
            spans.insert(0, Span::raw(" "));
            spans.push(Span::raw(" "));
            Line::from(spans)
        };
        let has_room = area.width > 6 && area.height > 1;
        if has_room && self.title.width() > 0 {
            block = block.title_top(label(self.title).style(title_style));
        }
        if has_room && self.footer.width() > 0 {
            block = block.title_bottom(
                label(self.footer)
                    .style(plain.patch(theme.muted))
                    .right_aligned(),
            );
        }
        Clear.render(area, buffer);
        let inner = block.inner(area);
        block.render(area, buffer);
        inner
    }
}

/// As many of `lines` as fit, from the top of `area`.
pub fn put_lines(buffer: &mut Buffer, area: Rect, lines: Vec<Line>) {
    Text::from(lines).render(area, buffer);
}

/// Writes `line` on a row of `area`, if it has that row.
pub fn put(buffer: &mut Buffer, area: Rect, row: usize, line: &Line) {
    let area = area.intersection(buffer.area);
    if row < usize::from(area.height) && area.width > 0 {
        buffer.set_line(area.x, area.y + row as u16, line, area.width);
    }
}

/// As [`put`], for text of any length and content.
pub fn put_clipped<'a>(
    buffer: &mut Buffer,
    area: Rect,
    row: usize,
    spans: impl IntoIterator<Item = Span<'a>>,
) {
    put(
        buffer,
        area,
        row,
        &wrap::clip(spans, area.width.into()).into(),
    );
}
