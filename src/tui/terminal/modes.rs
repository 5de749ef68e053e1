//! Setting the terminal's modes, and putting them back on every way out.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::{panic, thread};

use crossterm::event::DisableMouseCapture;
use crossterm::{execute, terminal};

use super::capabilities::Capabilities;
use crate::{platform, threads};

/// The alternate screen, and bracketed paste.
const ENTER: &str = "\x1b[?1049h\x1b[?2004h";
/// The same, with the pen and the cursor. The frame is wiped first, as GNU screen and some consoles
/// have no alternate screen.
const LEAVE: &str = "\x1b[?2004l\x1b[0m\x1b[2J\x1b[H\x1b[?1049l\x1b[?25h";
/// Saves mode 1007, which turns the wheel into arrow keys, and ends it. Then asks for the kitty
/// keyboard protocol, with shifted and base-layout keys.
const ENTER_MODERN: &str = "\x1b[?1007s\x1b[?1007l\x1b[>5u";
/// A terminal that cannot save mode 1007 is left with it on, as most start.
const LEAVE_MODERN: &str = "\x1b[<u\x1b[?1007h\x1b[?1007r";
pub const USUAL_CURSOR: &str = "\x1b[0 q";

static IS_ACTIVE: AtomicBool = AtomicBool::new(false);
pub static HAS_CURSOR_SHAPE: AtomicBool = AtomicBool::new(false);
static LEAVING: OnceLock<String> = OnceLock::new();

pub fn send(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    stdout.flush()
}

pub fn enter(capabilities: Capabilities) -> io::Result<()> {
    restore();
    IS_ACTIVE.store(true, SeqCst);
    terminal::enable_raw_mode()?;
    platform::enable_escape_sequences();
    let modern = if capabilities.is_basic {
        ""
    } else {
        ENTER_MODERN
    };
    send(&[ENTER, modern].concat())
}

/// Errors are ignored, as they mean that there is no terminal left to restore.
pub fn restore() {
    if !IS_ACTIVE.swap(false, SeqCst) {
        return;
    }
    execute!(io::stdout(), DisableMouseCapture).ok();
    if HAS_CURSOR_SHAPE.swap(false, SeqCst) {
        send(USUAL_CURSOR).ok();
    }
    send(LEAVING.get().expect("the guards come first")).ok();
    if !platform::is_in_background() {
        terminal::disable_raw_mode().ok();
    }
}

/// Has a panic or an abort restore the terminal. Call it before [`enter`].
pub fn install_guards(capabilities: Capabilities) -> io::Result<()> {
    let first = if capabilities.is_basic {
        ""
    } else {
        LEAVE_MODERN
    };
    LEAVING.get_or_init(|| [first, LEAVE].concat());
    // Other threads catch their own panics and tell the screen; their message would only spoil it.
    let drawing_thread = thread::current().id();
    let previous_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if threads::is_catching() {
            previous_hook(info);
        } else if thread::current().id() == drawing_thread {
            restore();
            previous_hook(info);
        }
    }));
    const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1015l\x1b[?1003l\x1b[?1002l\x1b[?1000l";
    platform::restore_on_abort(platform::Restoration {
        is_needed: &IS_ACTIVE,
        cursor: (&HAS_CURSOR_SHAPE, USUAL_CURSOR),
        sequences: [MOUSE_OFF, first, LEAVE].concat(),
        message: "bcx: error: aborted, most likely for lack of memory; \
            `bcx --resume` opens what was saved\n",
    })
}
