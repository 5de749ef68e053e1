//! Copying text: with the system's own tool, which outlives bcx, or else through the terminal.

use std::io::{self, ErrorKind, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use base64::Engine;

use super::terminal::{Capabilities, variable};
use crate::platform;
use crate::store::ClipboardRoute;
use crate::text::reason;

/// Common terminals drop a longer OSC 52 sequence without a word.
const MAX_OSC_BYTES: usize = 74_000;
/// GNU screen passes on only short strings.
const SCREEN_PIECE_BYTES: usize = 76;
/// A tool that takes longer is waiting for a display that is gone.
const TOOL_TIME: Duration = Duration::from_secs(2);

/// Each with the variable that says that it has a display to serve.
const TOOLS: [(&[&str], Option<&str>); 5] = [
    (
        &["wl-copy", "--type", "text/plain"],
        Some("WAYLAND_DISPLAY"),
    ),
    (&["xclip", "-selection", "clipboard"], Some("DISPLAY")),
    (&["xsel", "--clipboard", "--input"], Some("DISPLAY")),
    (&["pbcopy"], None),
    (&["clip.exe"], None),
];

pub enum CopyTarget {
    System,
    Tmux,
    /// No terminal says whether it took the text.
    Terminal,
}

pub fn copy(text: &str, route: ClipboardRoute) -> Result<CopyTarget, String> {
    let is_remote = variable("SSH_CONNECTION").or(variable("SSH_TTY")).is_some();
    match route {
        ClipboardRoute::System => to_system(text),
        ClipboardRoute::Auto if !is_remote => to_system(text).or_else(|_| to_terminal(text)),
        ClipboardRoute::Auto | ClipboardRoute::Terminal => to_terminal(text),
    }
}

fn to_system(text: &str) -> Result<CopyTarget, String> {
    let mut problem = "found no wl-copy, xclip, xsel, pbcopy or clip.exe with a display".to_owned();
    for (words, display) in TOOLS {
        if display.is_some_and(|name| variable(name).is_none()) {
            continue;
        }
        // clip.exe reads anything but UTF-16 in a legacy code page, and keeps a byte-order mark as text.
        let bytes = if words == ["clip.exe"] && !text.is_ascii() {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else {
            text.into()
        };
        match feed(words, bytes) {
            Ok(()) => return Ok(CopyTarget::System),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => problem = format!("{}: {}", words[0], reason(&error)),
        }
    }
    Err(problem)
}

fn to_terminal(text: &str) -> Result<CopyTarget, String> {
    // By default tmux ignores OSC 52 from programs, but passes its own buffers on.
    let is_in_tmux = variable("TMUX").is_some();
    if is_in_tmux && feed(&["tmux", "load-buffer", "-w", "-"], text.into()).is_ok() {
        return Ok(CopyTarget::Tmux);
    }
    if Capabilities::detect().is_basic {
        return Err("this terminal has no clipboard".to_owned());
    }
    if text.len() > MAX_OSC_BYTES {
        return Err("this is too long for the terminal's clipboard".to_owned());
    }
    let encoded = base64::engine::general_purpose::STANDARD.encode(text);
    let mut sequence = format!("\x1b]52;c;{encoded}\x07").into_bytes();
    if variable("STY").is_some() && !is_in_tmux {
        let pieces = sequence.chunks(SCREEN_PIECE_BYTES);
        sequence = pieces
            .flat_map(|piece| [b"\x1bP", piece, b"\x1b\\"].concat())
            .collect();
    }
    match io::stdout().write_all(&sequence) {
        Ok(()) => Ok(CopyTarget::Terminal),
        Err(_) => Err("the terminal is gone".to_owned()),
    }
}

/// Runs a command with `input`, and waits for its success.
fn feed(words: &[&str], input: Vec<u8>) -> io::Result<()> {
    let mut command = Command::new(words[0]);
    command
        .args(&words[1..])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    // The tool stays behind to serve the text, so Ctrl-Z and a hang-up must not reach it.
    platform::detach_from_terminal(&mut command);
    let mut child = command.spawn()?;
    let mut stdin = child.stdin.take().expect("it is a pipe");
    thread::Builder::new().spawn(move || stdin.write_all(&input))?;
    let deadline = Instant::now() + TOOL_TIME;
    while Instant::now() < deadline {
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(()),
            Some(status) => return Err(io::Error::other(format!("it failed ({status})"))),
            None => thread::sleep(Duration::from_millis(2)),
        }
    }
    child.kill().ok();
    child.wait()?;
    Err(io::Error::other("it does not answer"))
}
