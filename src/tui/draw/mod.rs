//! Drawing helpers that the panes share.

pub mod chart;
pub mod digits;
pub mod highlight;
mod ticks;
pub mod wrap;

use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Margin, Position, Rect};
use ratatui_core::style::Style;
use ratatui_core::text::{Line, Span};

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

        let colour = if self.is_focused {
            theme.focus
        } else {
            theme.border
        };
        outline(area, buffer, theme.text, colour);
        let inner = area.inner(Margin::new(2, 1));
        let padded = |line: Line<'a>, style: Style| {
            let spans = wrap::clip(line.spans, area.width.saturating_sub(4).into());
            Line::from_iter(
                [Span::raw(" ")]
                    .into_iter()
                    .chain(spans)
                    .chain([Span::raw(" ")]),
            )
            .style(theme.text.patch(style))
        };
        if area.width > 6 && area.height > 1 {
            if self.title.width() > 0 {
                let plain = Style::reset().patch(theme.text);
                put(
                    buffer,
                    Rect {
                        x: area.x + 1,
                        width: area.width - 2,
                        ..area
                    },
                    0,
                    &padded(
                        self.title,
                        if self.is_focused {
                            plain.patch(theme.focus)
                        } else {
                            plain
                        },
                    ),
                );
            }
            if self.footer.width() > 0 {
                let footer = padded(self.footer, theme.muted);
                let width = footer.width() as u16;
                put(
                    buffer,
                    Rect {
                        x: area.right() - 1 - width,
                        width,
                        ..area
                    },
                    usize::from(area.height) - 1,
                    &footer,
                );
            }
        }
        inner
    }
}

/// An empty box with round corners.
fn outline(area: Rect, buffer: &mut Buffer, inside: Style, edge: Style) {
    let side = |at: u16, first: u16, end: u16| {
        usize::from(at > first) + usize::from(at > first && at + 1 == end)
    };
    for position in area.positions() {
        let row = side(position.y, area.y, area.bottom());
        let column = side(position.x, area.x, area.right());
        let cell = &mut buffer[position];
        cell.reset();
        cell.set_style(inside);
        if (row, column) != (1, 1) {
            let symbols = [["╭", "─", "╮"], ["│", " ", "│"], ["╰", "─", "╯"]];
            cell.set_symbol(symbols[row][column]).set_style(edge);
        }
    }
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

/// Marks a whole row of `area` as selected.
pub fn select(buffer: &mut Buffer, area: Rect, row: usize, theme: &Theme) {
    if row < usize::from(area.height) {
        // Reversing many colours would stripe the bar.
        let is_reversed = theme
            .selection
            .add_modifier
            .contains(ratatui_core::style::Modifier::REVERSED);
        let style = if is_reversed {
            Style::reset().patch(theme.text).patch(theme.selection)
        } else {
            theme.selection
        };
        buffer.set_style(
            Rect {
                y: area.y + row as u16,
                height: 1,
                ..area
            },
            style,
        );
    }
}

/// A cursor in a list of rows, and the part of the list that is in view.
#[derive(Clone, Copy, Default)]
pub struct ListCursor {
    pub selected: usize,
    pub top: usize,
    /// Where the rows were last drawn.
    pub area: Rect,
}

impl ListCursor {
    pub fn page(&self) -> isize {
        self.area.height.saturating_sub(1).max(1) as isize
    }

    pub fn move_by(&mut self, rows: isize, count: usize) {
        self.selected = self
            .selected
            .saturating_add_signed(rows)
            .min(count.saturating_sub(1));
    }

    /// Selects the row that was drawn at `position`; true if it was selected already.
    pub fn click(&mut self, position: Position, count: usize) -> bool {
        if !self.area.contains(position) {
            return false;
        }
        let row = self.top + usize::from(position.y - self.area.y);
        let was_selected = row == self.selected;
        self.selected = row.min(count.saturating_sub(1));
        was_selected
    }

    /// Scrolls the selection into view, and returns the rows to draw.
    pub fn window(&mut self, area: Rect, count: usize) -> std::ops::Range<usize> {
        let height = usize::from(area.height);
        self.move_by(0, count);
        self.area = area;
        self.top = self
            .top
            .max((self.selected + 1).saturating_sub(height))
            .min(self.selected)
            .min(count.saturating_sub(height));
        self.top..count.min(self.top + height)
    }

    /// As in `12 of 340`, when the list does not fit.
    pub fn position_note(&self, count: usize, height: u16) -> String {
        if count > usize::from(height.saturating_sub(2)) {
            format!("{} of {count}", self.selected.min(count - 1) + 1)
        } else {
            String::new()
        }
    }
}
