//! Frames as bytes for the terminal.
//!
//! crossterm writes every colour in the 256-colour form, which a terminal with eight may not know.

use std::fmt::Write;

use ratatui_core::buffer::{Buffer, Cell};
use ratatui_core::layout::Position;
use ratatui_core::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::charset::Charset;
use super::palette::NAMED_COLOURS;

const ATTRIBUTES: [(Modifier, &str); 5] = [
    (Modifier::BOLD, ";1"),
    (Modifier::DIM, ";2"),
    (Modifier::ITALIC, ";3"),
    (Modifier::UNDERLINED, ";4"),
    (Modifier::REVERSED, ";7"),
];
const FOREGROUND: usize = 30;
const BACKGROUND: usize = 40;

/// Remembers the latest frame, so that only what differs from it is sent.
#[derive(Default)]
pub struct Painter {
    shown: Option<(Buffer, Charset)>,
    cursor: Option<Position>,
}

fn push_colour(text: &mut String, colour: Color, layer: usize) {
    let named = NAMED_COLOURS.iter().position(|(own, _)| *own == colour);
    let parameters = match (colour, named) {
        (Color::Rgb(red, green, blue), _) => format!(";{};2;{red};{green};{blue}", layer + 8),
        (Color::Indexed(index), _) => format!(";{};5;{index}", layer + 8),
        (_, Some(index @ ..8)) => format!(";{}", layer + index),
        (_, Some(bright)) => format!(";{}", layer + 60 + bright - 8),
        (_, None) => return,
    };
    *text += &parameters;
}

fn push_style(text: &mut String, cell: &Cell) {
    *text += "\x1b[0";
    for (modifier, parameter) in ATTRIBUTES {
        if cell.modifier.contains(modifier) {
            *text += parameter;
        }
    }
    push_colour(text, cell.fg, FOREGROUND);
    push_colour(text, cell.bg, BACKGROUND);
    text.push('m');
}

fn push_move(text: &mut String, to: Position) {
    write!(text, "\x1b[{};{}H", to.y + 1, to.x + 1).expect("a string takes any text");
}

impl Painter {
    /// Nothing if the terminal shows this already.
    pub fn paint(&mut self, frame: Buffer, cursor: Option<Position>, charset: Charset) -> String {
        let mut text = String::new();
        let shown = match self.shown.take() {
            Some((shown, own)) if shown.area == frame.area && own == charset => shown,
            _ => {
                text += "\x1b[0m\x1b[2J";
                Buffer::empty(frame.area)
            }
        };
        let (mut next, mut style) = (None, None);
        for (x, y, cell) in shown.diff_iter(&frame) {
            if next != Some((x, y)) {
                push_move(&mut text, Position::new(x, y));
            }
            if style.replace(cell.style()) != Some(cell.style()) {
                push_style(&mut text, cell);
            }
            text += &charset.fit(cell.symbol());
            // Terminals disagree on the width of anything but a plain, narrow character.
            let is_plain = cell.symbol().chars().count() == 1 && cell.symbol().width() == 1;
            next = is_plain.then_some((x + 1, y));
        }
        self.shown = Some((frame, charset));
        if text.is_empty() && cursor == self.cursor {
            return text;
        }
        self.cursor = cursor;
        text.insert_str(0, "\x1b[?25l");
        text += "\x1b[0m";
        if let Some(cursor) = cursor {
            push_move(&mut text, cursor);
            text += "\x1b[?25h";
        }
        text
    }
}
