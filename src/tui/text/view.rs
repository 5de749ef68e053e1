//! Drawing a text, and finding the place of a click in it.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;
use ratatui::widgets::Widget;
use tui_textarea::TextArea;

use super::model::{TextModel, move_area_to, offset_of, place_of, plain_area};
use super::motion;
use crate::text::visible;

/// A text area counts its rows in 16 bits, so of a longer text only an excerpt is drawn.
const LONGEST_DRAWN: usize = 60_000;

pub struct DrawnText {
    pub cursor: Position,
    pub shows_start: bool,
}

/// `spans` are the pieces of `text` from `start` on.
fn colour(area: &mut TextArea, text: &str, start: usize, spans: &[Span]) {
    let mut end = (
        place_of(text, start).0,
        start - motion::line_start(text, start),
    );
    area.clear_custom_highlight();
    for span in spans {
        for (index, piece) in span.content.split('\n').enumerate() {
            let start = if index == 0 { end } else { (end.0 + 1, 0) };
            end = (start.0, start.1 + piece.len());
            area.custom_highlight((start, end), span.style, 1);
        }
    }
}

fn render(area: &TextArea, room: Rect, buffer: &mut Buffer) -> DrawnText {
    // The last column is for the cursor after a full row.
    let room = Rect {
        width: room.width.saturating_sub(1),
        ..room
    };
    area.render(room, buffer);
    let row_start = |y| area.cursor_at_position(Position::new(room.x, y));
    let after_full_row = || {
        let mut rows = room.y..room.bottom();
        let own = rows
            .clone()
            .filter_map(row_start)
            .filter(|start| *start <= area.cursor())
            .max();
        Position::new(
            room.right(),
            rows.find(|&y| row_start(y) == own).unwrap_or(room.y),
        )
    };
    DrawnText {
        cursor: area
            .rendered_cursor_position()
            .unwrap_or_else(after_full_row),
        shows_start: row_start(room.y).is_none_or(|start| start == (0, 0)),
    }
}

/// With a picture for each control character, which the text area would leave out.
fn pictured(text: &str) -> String {
    text.split('\n').map(visible).collect::<Vec<_>>().join("\n")
}

impl TextModel {
    /// The rows that the text needs, up to `most`.
    pub fn height(&mut self, width: u16, most: u16) -> u16 {
        if self.text().len() > LONGEST_DRAWN {
            return most;
        }
        self.area()
            .measure(width.saturating_sub(1).max(1))
            .content_rows
            .min(most)
    }

    /// `colours` gives the pieces of a range of the text, with their styles.
    pub fn draw(
        &mut self,
        room: Rect,
        buffer: &mut Buffer,
        colours: impl for<'a> FnOnce(&'a str, Range<usize>) -> Vec<Span<'a>>,
    ) -> DrawnText {
        let (text, cursor) = (self.text(), self.cursor());
        // A cell takes up to four bytes.
        let reach = (4 * room.area() as usize).min(LONGEST_DRAWN / 2);
        let near = text.floor_char_boundary(cursor.saturating_sub(reach))
            ..text.ceil_char_boundary(cursor + reach);
        let excerpt = text[near.clone()].to_owned();
        let owned = |span: Span| Span::styled(pictured(&span.content), span.style);
        let spans: Vec<_> = colours(text, near.clone()).into_iter().map(owned).collect();
        let shown = pictured(&excerpt);
        if text.len() > LONGEST_DRAWN || shown != excerpt {
            let place = place_of(&excerpt, cursor - near.start);
            let lines = shown.split('\n').map(str::to_owned).collect();
            let mut area = plain_area(lines, self.area().wrap_mode());
            move_area_to(&mut area, place);
            colour(&mut area, &shown, 0, &spans);
            let drawn = render(&area, room, buffer);
            return DrawnText {
                shows_start: drawn.shows_start && near.start == 0,
                ..drawn
            };
        }
        let text = text.to_owned();
        if cursor == text.len() || self.height(room.width, u16::MAX) <= room.height {
            // The area never scrolls back by itself, and would leave rows empty.
            self.area().scroll((-i16::MAX, -i16::MAX));
            self.place_cursor(cursor);
        }
        colour(self.area(), &text, near.start, &spans);
        render(self.area(), room, buffer)
    }

    pub fn click(&mut self, position: Position) {
        if self.text().len() <= LONGEST_DRAWN
            && let Some(place) = self.area().cursor_at_position(position)
        {
            self.move_to(offset_of(self.text(), place));
        }
    }
}
