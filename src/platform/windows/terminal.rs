//! The console.

use std::fs::File;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use crossterm::event::{self, Event};

use crate::platform::console_keys::ConsoleKeys;
use crate::platform::{Restoration, Signal};

pub fn enable_escape_sequences() {
    // Asking turns them on.
    crossterm::ansi_support::supports_ansi();
}

pub fn is_in_background() -> bool {
    false
}

pub fn is_raw() -> bool {
    true
}

pub fn echoes_input() -> bool {
    true
}

pub fn waiting_bytes() -> u64 {
    0
}

/// Ctrl-C ends a read of the console by itself.
pub fn stdin_becomes_readable() -> bool {
    true
}

#[derive(Default)]
pub struct KeyReader(ConsoleKeys);

impl KeyReader {
    /// Waits a short time for events, and takes all that come together.
    pub fn read(&mut self, _typed_ahead: &mut u64) -> io::Result<Vec<Event>> {
        const POLL_INTERVAL: Duration = Duration::from_millis(100);
        /// Less than a key takes to repeat.
        const GAP: Duration = Duration::from_millis(5);
        /// A long paste comes in parts.
        const GAP_IN_PASTE: Duration = Duration::from_millis(50);
        const MOST_TYPED_EVENTS: usize = 16;
        let (mut burst, mut timeout) = (Vec::new(), POLL_INTERVAL);
        while event::poll(timeout)? {
            let event = event::read()?;
            timeout = match event {
                Event::Key(_) if burst.len() > MOST_TYPED_EVENTS => GAP_IN_PASTE,
                Event::Key(_) => GAP,
                _ => Duration::ZERO,
            };
            burst.push(event);
        }
        Ok(self.0.interpret(burst))
    }
}

pub fn forward_signals(
    _: impl Fn(Signal) + Send + 'static,
    _: &Arc<AtomicUsize>,
) -> io::Result<()> {
    Ok(())
}

pub fn restore_terminal_when_killed() -> io::Result<()> {
    Ok(())
}

pub fn restore_on_abort(_: Restoration) -> io::Result<()> {
    Ok(())
}

/// The console cannot take the place of a redirected stream.
pub struct Redirection;

impl Redirection {
    pub fn open_terminal() -> io::Result<File> {
        Err(io::Error::other(
            "on Windows its streams cannot be redirected; name the script as a file",
        ))
    }

    pub fn to(_: &File) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn restore_output(self) -> io::Result<()> {
        Ok(())
    }
}
