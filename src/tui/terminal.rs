//! The terminal's modes. One guard sets them, and puts them back on every way out.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::{panic, thread};

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use crate::threads;

static IS_ACTIVE: AtomicBool = AtomicBool::new(false);

pub struct Screen {
    /// Its own drop prints to a terminal that may have hung up, which panics.
    terminal: ManuallyDrop<ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    has_mouse: bool,
}

/// Errors are ignored, as they mean that there is no terminal left to restore.
fn restore() {
    if IS_ACTIVE.swap(false, SeqCst) {
        execute!(io::stdout(), DisableMouseCapture).ok();
        execute!(io::stdout(), DisableBracketedPaste).ok();
        execute!(
            io::stdout(),
            crossterm::style::ResetColor,
            LeaveAlternateScreen,
            cursor::Show
        )
        .ok();
        terminal::disable_raw_mode().ok();
    }
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        // Other threads catch their own panics and tell the screen; their message would only spoil it.
        let (drawing_thread, previous_hook) = (thread::current().id(), panic::take_hook());
        panic::set_hook(Box::new(move |info| {
            if threads::is_catching() {
                previous_hook(info);
            } else if thread::current().id() == drawing_thread {
                restore();
                previous_hook(info);
            }
        }));
        // NO_COLOR is honoured by the choice of theme, which `:theme` can then overrule.
        crossterm::style::force_color_output(true);
        let terminal = ratatui::Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(
            1 << 16,
            io::stdout(),
        )))?;
        let mut screen = Self {
            terminal: ManuallyDrop::new(terminal),
            has_mouse: false,
        };
        screen.enter()?;
        Ok(screen)
    }

    /// Takes the terminal over, again if need be, and has the next frame drawn whole.
    pub fn enter(&mut self) -> io::Result<()> {
        restore();
        IS_ACTIVE.store(true, SeqCst);
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen)?;
        // An old Windows console has no bracketed paste.
        execute!(io::stdout(), EnableBracketedPaste).ok();
        self.has_mouse = false;
        self.terminal.clear()
    }

    /// Hands the terminal back while `elsewhere` runs.
    pub fn away<T>(&mut self, elsewhere: impl FnOnce() -> T) -> io::Result<T> {
        restore();
        let result = elsewhere();
        self.enter().map(|()| result)
    }

    pub fn draw(&mut self, wants_mouse: bool, render: impl FnOnce(&mut Frame)) -> io::Result<()> {
        match (
            std::mem::replace(&mut self.has_mouse, wants_mouse),
            wants_mouse,
        ) {
            (false, true) => execute!(io::stdout(), crossterm::event::EnableMouseCapture)?,
            (true, false) => execute!(io::stdout(), DisableMouseCapture)?,
            _ => {}
        }
        self.terminal.draw(render).map(drop)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}
