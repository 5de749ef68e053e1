//! ratatui's backend for the terminal, with the fallbacks for ASCII and for few colours.
//!
//! crossterm writes every colour in the 256-colour form, which a terminal with eight may not know.

use std::fmt::Write;
use std::io;

use ratatui::backend::{Backend, ClearType, WindowSize};
use ratatui::buffer::Cell;
use ratatui::layout::{Position, Size};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::capabilities::variable;
use super::charset::Charset;
use super::modes;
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

/// Writes each frame in one piece, and nothing for a frame that changes nothing.
pub struct AnsiBackend {
    pub charset: Charset,
    frame: String,
    cursor: Position,
    is_cursor_wanted: bool,
    /// Where the terminal shows the cursor, if it does.
    shown_cursor: Option<Position>,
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

impl AnsiBackend {
    pub fn new(charset: Charset) -> Self {
        Self {
            charset,
            frame: String::new(),
            cursor: Position::ORIGIN,
            is_cursor_wanted: false,
            shown_cursor: None,
        }
    }
}

impl Backend for AnsiBackend {
    type Error = io::Error;

    fn draw<'a, I>(&mut self, content: I) -> io::Result<()>
    where
        I: Iterator<Item = (u16, u16, &'a Cell)>,
    {
        let (mut next, mut style) = (None, None);
        for (x, y, cell) in content {
            if next != Some((x, y)) {
                push_move(&mut self.frame, Position::new(x, y));
            }
            if style.replace(cell.style()) != Some(cell.style()) {
                push_style(&mut self.frame, cell);
            }
            self.frame += &self.charset.fit(cell.symbol());
            // Terminals disagree on the width of anything but a plain, narrow character.
            let is_plain = cell.symbol().chars().count() == 1 && cell.symbol().width() == 1;
            next = is_plain.then_some((x + 1, y));
        }
        Ok(())
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.is_cursor_wanted = false;
        Ok(())
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.is_cursor_wanted = true;
        Ok(())
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        Ok(self.cursor)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        self.cursor = position.into();
        Ok(())
    }

    fn clear(&mut self) -> io::Result<()> {
        self.clear_region(ClearType::All)
    }

    fn clear_region(&mut self, region: ClearType) -> io::Result<()> {
        push_move(&mut self.frame, self.cursor);
        self.frame += "\x1b[0m";
        self.frame += match region {
            ClearType::All => "\x1b[2J",
            ClearType::AfterCursor => "\x1b[J",
            ClearType::BeforeCursor => "\x1b[1J",
            ClearType::CurrentLine => "\x1b[2K",
            ClearType::UntilNewLine => "\x1b[K",
        };
        Ok(())
    }

    /// A serial line, or a container just started, reports no size.
    fn size(&self) -> io::Result<Size> {
        /// Each cell costs memory, and no real window has more to a side.
        const MOST_CELLS: u16 = 2000;
        let (columns, rows) = crossterm::terminal::size().unwrap_or_default();
        let side = |reported: u16, name: &str, usual: u16| {
            let stated = || variable(name)?.parse().ok();
            let mut known = [Some(reported), stated()].into_iter().flatten();
            known
                .find(|&cells| cells > 0)
                .unwrap_or(usual)
                .min(MOST_CELLS)
        };
        Ok(Size::new(
            side(columns, "COLUMNS", 80),
            side(rows, "LINES", 24),
        ))
    }

    fn window_size(&mut self) -> io::Result<WindowSize> {
        Ok(WindowSize {
            columns_rows: self.size()?,
            pixels: Size::ZERO,
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        let cursor = self.is_cursor_wanted.then_some(self.cursor);
        if self.frame.is_empty() && cursor == self.shown_cursor {
            return Ok(());
        }
        self.shown_cursor = cursor;
        let mut text = format!("\x1b[?25l{}\x1b[0m", std::mem::take(&mut self.frame));
        if let Some(cursor) = cursor {
            push_move(&mut text, cursor);
            text += "\x1b[?25h";
        }
        modes::send(&text)
    }
}
