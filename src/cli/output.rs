//! Standard output: buffered, and wrapped as bc wraps it.

use std::io::{self, ErrorKind, Write};
use std::time::{Duration, Instant};
use std::{env, process};

const BUFFER_BYTES: usize = 64 << 10;
/// Output of a running program waits no longer than this, so that progress shows.
const LONGEST_WAIT: Duration = Duration::from_millis(20);
/// What a shell reports for a process that died of SIGPIPE.
const CLOSED_PIPE_STATUS: i32 = 141;

pub struct BufferedOutput {
    buffer: Vec<u8>,
    /// When a pause first found the buffer not empty.
    waiting_since: Option<Instant>,
    /// Characters on a line before its backslash; `None` never wraps.
    width: Option<usize>,
    column: usize,
}

/// `BC_LINE_LENGTH`, read as leniently as C's `atoi`, less the backslash and the newline.
fn line_width(setting: Option<&str>) -> Option<usize> {
    const DEFAULT_LENGTH: usize = 70;
    let Some(setting) = setting.map(str::trim_start) else {
        return Some(DEFAULT_LENGTH - 2);
    };
    let digits = setting
        .strip_prefix(['+', '-'])
        .unwrap_or(setting)
        .bytes()
        .take_while(u8::is_ascii_digit);
    match digits.fold(0usize, |length, digit| {
        length
            .saturating_mul(10)
            .saturating_add((digit - b'0').into())
    }) {
        0 => None,
        length if length < 3 || setting.starts_with('-') => Some(DEFAULT_LENGTH - 2),
        length => Some(length - 2),
    }
}

impl BufferedOutput {
    pub fn from_environment() -> Self {
        Self {
            buffer: Vec::new(),
            waiting_since: None,
            width: line_width(env::var("BC_LINE_LENGTH").ok().as_deref()),
            column: 0,
        }
    }

    pub fn stop_wrapping(&mut self) {
        self.width = None;
    }

    /// Writes text that has no line ends.
    #[inline]
    pub fn write_wrapped(&mut self, mut text: &[u8]) {
        while let Some(room) = self
            .width
            .map(|width| width - self.column)
            .filter(|&room| room < text.len())
        {
            self.append(&text[..room]);
            self.append(b"\\\n");
            (text, self.column) = (&text[room..], 0);
        }
        self.column += text.len();
        self.append(text);
    }

    /// Under `-s`, strings neither wrap nor count toward a line's length.
    pub fn write_text(&mut self, text: &[u8], wraps: bool) {
        for (index, line) in text.split(|&byte| byte == b'\n').enumerate() {
            if index > 0 {
                self.end_line();
            }
            if wraps {
                self.write_wrapped(line)
            } else {
                self.append(line)
            }
        }
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.buffer.push(b'\n');
        self.column = 0;
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) {
        if self.buffer.len() + bytes.len() > BUFFER_BYTES {
            self.flush();
        }
        if bytes.len() > BUFFER_BYTES {
            write_or_exit(bytes)
        } else {
            self.buffer.extend_from_slice(bytes)
        }
    }

    #[inline]
    pub fn flush_if_stale(&mut self) {
        if !self.buffer.is_empty()
            && self
                .waiting_since
                .get_or_insert_with(Instant::now)
                .elapsed()
                > LONGEST_WAIT
        {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if !self.buffer.is_empty() {
            write_or_exit(&self.buffer);
        }
        self.buffer.clear();
        self.waiting_since = None;
    }
}

/// With nowhere to write, there is nothing left for a calculator to do.
fn write_or_exit(bytes: &[u8]) {
    crate::trace::recorder::output(bytes);
    let mut stdout = io::stdout().lock();
    let written = crate::platform::closed::STDOUT
        .require_open()
        .and_then(|()| stdout.write_all(bytes));
    match written.and_then(|()| stdout.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => process::exit(CLOSED_PIPE_STATUS),
        Err(error) => {
            writeln!(
                io::stderr(),
                "bcx: error: cannot write to standard output: {}",
                crate::text::reason(&error)
            )
            .ok();
            crate::trace::recorder::end(1);
            process::exit(1)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_length_is_read_as_gnu_bc_reads_it() {
        let widths = [
            None,
            Some("0"),
            Some("2"),
            Some("-5"),
            Some("3"),
            Some(" 10x"),
            Some("abc"),
            Some(""),
        ]
        .map(line_width);
        assert_eq!(
            widths,
            [
                Some(68),
                None,
                Some(68),
                Some(68),
                Some(1),
                Some(8),
                None,
                None
            ]
        );
    }
}
