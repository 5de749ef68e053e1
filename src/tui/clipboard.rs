//! Copying text: to the system clipboard, or through the terminal where that is out of reach.

use std::env;
use std::io::{self, Write};
use std::process::{Command, Stdio};

use base64::Engine;

/// Common terminals drop a longer OSC 52 sequence without a word.
const MAX_OSC_BYTES: usize = 74_000;

/// Keeps the system connection open: under X11 the copier serves the text for as long as it lives.
#[derive(Default)]
pub struct Clipboard(Option<arboard::Clipboard>);

fn is_set(variable: &str) -> bool {
    env::var_os(variable).is_some_and(|value| !value.is_empty())
}

impl Clipboard {
    /// Says where the text went, or why it could not.
    pub fn copy(&mut self, text: &str) -> Result<&'static str, &'static str> {
        let is_remote = is_set("SSH_CONNECTION") || is_set("SSH_TTY");
        if !is_remote && self.copy_to_system(text).is_some() {
            return Ok("to the clipboard");
        }
        // By default tmux ignores OSC 52 from programs, but passes its own buffers on.
        if is_set("TMUX") && copy_to_tmux(text).is_some() {
            return Ok("to tmux's paste buffer");
        }
        if !(is_remote || is_set("WAYLAND_DISPLAY"))
            || env::var("TERM").is_ok_and(|term| term == "linux")
        {
            return Err(
                "cannot copy: there is no clipboard here and no SSH terminal to ask; :export FILE writes the scrollback",
            );
        }
        if text.len() > MAX_OSC_BYTES {
            return Err(
                "cannot copy: this is too long for the terminal's clipboard; :export FILE writes the scrollback",
            );
        }
        let sequence = format!(
            "\x1b]52;c;{}\x07",
            base64::engine::general_purpose::STANDARD.encode(text)
        );
        io::stdout()
            .write_all(sequence.as_bytes())
            .map(|()| "through the terminal (OSC 52)")
            .map_err(|_| "cannot copy: the terminal is gone")
    }

    fn copy_to_system(&mut self, text: &str) -> Option<()> {
        if self.0.is_none() {
            self.0 = arboard::Clipboard::new().ok();
        }
        self.0.as_mut()?.set_text(text).ok()
    }
}

fn copy_to_tmux(text: &str) -> Option<()> {
    let mut tmux = Command::new("tmux")
        .args(["load-buffer", "-w", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let written = tmux
        .stdin
        .take()
        .map(|mut stdin| stdin.write_all(text.as_bytes()));
    (tmux.wait().ok()?.success() && written?.is_ok()).then_some(())
}
