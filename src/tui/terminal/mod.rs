//! The terminal: what it can do, its modes, its keys, and frames on it.

mod backend;
mod capabilities;
mod charset;
mod input;
mod modes;
pub mod palette;

use std::io;
use std::sync::atomic::Ordering::SeqCst;

use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::execute;
use ratatui::Terminal;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use crate::platform;
use backend::AnsiBackend;
pub use capabilities::{Capabilities, Colours, variable};
pub use charset::Charset;
pub use input::{Inputs, TerminalInput};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CursorShape {
    /// As the user has set it.
    #[default]
    Usual,
    Bar,
    Block,
    Underline,
}

/// How a frame is to be shown.
#[derive(Clone, Copy)]
pub struct FrameSettings {
    pub wants_mouse: bool,
    pub cursor_shape: CursorShape,
    pub charset: Charset,
}

/// Holds the terminal for as long as it lives.
pub struct Screen {
    capabilities: Capabilities,
    terminal: Terminal<AnsiBackend>,
    has_mouse: bool,
    cursor_shape: CursorShape,
}

impl Screen {
    pub fn open(capabilities: Capabilities) -> io::Result<Self> {
        modes::install_guards(capabilities)?;
        let mut screen = Self {
            capabilities,
            terminal: Terminal::new(AnsiBackend::new(Charset::Unicode))?,
            has_mouse: false,
            cursor_shape: CursorShape::Usual,
        };
        screen.enter()?;
        Ok(screen)
    }

    /// Takes the terminal over, again if need be, and has the next frame drawn whole.
    pub fn enter(&mut self) -> io::Result<()> {
        self.terminal.clear()?;
        self.has_mouse = false;
        self.cursor_shape = CursorShape::Usual;
        modes::enter(self.capabilities)
    }

    /// False if a shell has had the terminal since, as after a stop from outside.
    pub fn is_held(&self) -> bool {
        !platform::is_in_background() && platform::is_raw()
    }

    /// Hands the terminal back, until [`Self::enter`].
    pub fn leave(&mut self) {
        modes::restore();
    }

    /// `render` returns the place for the cursor, if it is to show.
    pub fn draw(
        &mut self,
        settings: FrameSettings,
        render: impl FnOnce(&mut Buffer) -> Option<Position>,
    ) -> io::Result<()> {
        match (self.has_mouse, settings.wants_mouse) {
            (false, true) => execute!(io::stdout(), EnableMouseCapture)?,
            (true, false) => execute!(io::stdout(), DisableMouseCapture)?,
            _ => {}
        }
        self.has_mouse = settings.wants_mouse;
        self.shape_cursor(settings.cursor_shape)?;
        if self.terminal.backend().charset != settings.charset {
            self.terminal.backend_mut().charset = settings.charset;
            self.terminal.clear()?;
        }
        self.terminal.draw(|frame| {
            if let Some(cursor) = render(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
        })?;
        Ok(())
    }

    fn shape_cursor(&mut self, shape: CursorShape) -> io::Result<()> {
        if shape == self.cursor_shape || self.capabilities.is_basic {
            return Ok(());
        }
        self.cursor_shape = shape;
        modes::HAS_CURSOR_SHAPE.store(shape != CursorShape::Usual, SeqCst);
        modes::send(match shape {
            CursorShape::Usual => modes::USUAL_CURSOR,
            CursorShape::Block => "\x1b[2 q",
            CursorShape::Underline => "\x1b[4 q",
            CursorShape::Bar => "\x1b[6 q",
        })
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.leave();
    }
}
