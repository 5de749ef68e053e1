//! The one place that knows about byte-order marks, UTF-16 and old Mac line ends.
//!
//! Input without a mark is passed through byte for byte, so legacy text in strings survives.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

/// Reads start small, as zeroing a large buffer would be a tenth of a short run. They stay as large
/// as the buffer of standard input, which is then bypassed and cannot hide input from `poll`.
const FIRST_CHUNK_BYTES: usize = 8 << 10;
const CHUNK_BYTES: usize = 64 << 10;
/// As long as a block may be.
const MAX_LINE_BYTES: usize = 1 << 31;

#[derive(Clone, Copy)]
enum Encoding {
    Unknown,
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

/// Whether the CRs of a whole input that has no LF end its lines. They do not in `900␍ - 400`,
/// which a shell makes of a variable from a CRLF file.
fn has_return_line_ends(text: &[u8]) -> bool {
    let goes_on = |after: &[u8]| match after.trim_ascii_start() {
        [b'/', b'*', ..] => false,
        [b'+' | b'-', next, ..] => *next == b' ' || after.starts_with(b" "),
        [first, ..] => b"*/%^<>=)".contains(first),
        [] => false,
    };
    !text
        .split(|&byte| byte == b'\r')
        .skip(1)
        .filter(|after| !after.is_empty())
        .all(goes_on)
}

/// Reads lines without ever waiting for more than the line needs, so it suits a coprocess.
pub struct LineReader<R> {
    source: R,
    chunk: Vec<u8>,
    /// Then more is likely to be waiting.
    has_filled_chunk: bool,
    undecoded: Vec<u8>,
    decoded: Vec<u8>,
    consumed: usize,
    encoding: Encoding,
    lines_read: u64,
    /// Whether the input has ended within a line.
    pub lacks_line_end: bool,
}

impl<R: Read> LineReader<R> {
    pub fn new(source: R) -> Self {
        Self {
            source,
            chunk: Vec::new(),
            has_filled_chunk: false,
            undecoded: Vec::new(),
            decoded: Vec::new(),
            consumed: 0,
            encoding: Encoding::Unknown,
            lines_read: 0,
            lacks_line_end: false,
        }
    }

    pub fn lines_read(&self) -> u64 {
        self.lines_read
    }

    /// Appends the next line, always ending in LF; false at the end of input. `before_read` runs
    /// whenever the source has to be asked for more.
    #[inline]
    pub fn read_line(
        &mut self,
        line: &mut Vec<u8>,
        mut before_read: impl FnMut(),
    ) -> io::Result<bool> {
        let start = line.len();
        loop {
            let available = &self.decoded[self.consumed..];
            if let Some(end) = memchr::memchr(b'\n', available) {
                line.extend_from_slice(&available[..=end]);
                self.consumed += end + 1;
                break;
            }
            if line.len() - start + available.len() > MAX_LINE_BYTES {
                line.truncate(start);
                return Err(io::Error::other("a line passes the limit of 2 GiB"));
            }
            line.extend_from_slice(available);
            self.consumed = self.decoded.len();
            before_read();
            if !self.refill().inspect_err(|_| line.truncate(start))? {
                if line.len() == start {
                    return Ok(false);
                }
                // Only the end of the input can show that it has no LF.
                if self.lines_read == 0 && has_return_line_ends(&line[start..]) {
                    self.put_back_as_lines(line.split_off(start));
                    continue;
                }
                self.lacks_line_end = true;
                line.push(b'\n');
                break;
            }
        }
        self.lines_read += 1;
        Ok(true)
    }

    /// Drops what has come and is unread. What the source sends later is kept.
    pub fn drop_read_ahead(&mut self) {
        let may_go_on = |reader: &Self| reader.has_filled_chunk || !reader.decoded.ends_with(b"\n");
        while may_go_on(self) && self.refill().unwrap_or(false) {}
        self.consumed = self.decoded.len();
    }

    fn refill(&mut self) -> io::Result<bool> {
        if self.chunk.is_empty() {
            self.chunk = vec![0; FIRST_CHUNK_BYTES];
        }
        let count = self.source.read(&mut self.chunk)?;
        let at_end = count == 0;
        self.undecoded.extend_from_slice(&self.chunk[..count]);
        self.has_filled_chunk = count == self.chunk.len();
        if self.has_filled_chunk {
            self.chunk.resize(CHUNK_BYTES, 0);
        }
        self.decoded.clear();
        self.consumed = 0;
        if matches!(self.encoding, Encoding::Unknown) {
            self.detect_encoding(at_end);
        }
        match self.encoding {
            Encoding::Unknown => {}
            Encoding::Bytes => std::mem::swap(&mut self.decoded, &mut self.undecoded),
            Encoding::Utf16(unit_of) => self.decode_utf16(unit_of, at_end),
        }

        Ok(!at_end || !self.decoded.is_empty())
    }

    fn detect_encoding(&mut self, at_end: bool) {
        let (mark_length, encoding) = match self.undecoded[..] {
            [0xef, 0xbb, 0xbf, ..] => (3, Encoding::Bytes),
            [0xff, 0xfe, ..] => (2, Encoding::Utf16(u16::from_le_bytes)),
            [0xfe, 0xff, ..] => (2, Encoding::Utf16(u16::from_be_bytes)),
            // No text starts with a NUL beside another byte, except UTF-16 without its mark.
            [1..=255, 0, ..] => (0, Encoding::Utf16(u16::from_le_bytes)),
            [0, 1..=255, ..] => (0, Encoding::Utf16(u16::from_be_bytes)),
            [0xef] | [0xef, 0xbb] | [0xff] | [0xfe] if !at_end => return,
            _ => (0, Encoding::Bytes),
        };
        self.undecoded.drain(..mark_length);
        self.encoding = encoding;
    }

    fn decode_utf16(&mut self, unit_of: fn([u8; 2]) -> u16, at_end: bool) {
        let (mut pairs, _) = self.undecoded.as_chunks();
        // Half of a surrogate pair waits for its other half.
        if let [rest @ .., last] = pairs
            && (0xd800..0xdc00).contains(&unit_of(*last))
            && !at_end
        {
            pairs = rest;
        }
        let characters = char::decode_utf16(pairs.iter().copied().map(unit_of));
        let text: String = characters
            .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect();
        self.decoded = text.into_bytes();
        self.undecoded.drain(..2 * pairs.len());
    }

    #[cold]
    fn put_back_as_lines(&mut self, mut text: Vec<u8>) {
        for byte in text.iter_mut().filter(|byte| **byte == b'\r') {
            *byte = b'\n';
        }
        self.decoded = text;
        self.consumed = 0;
    }
}

/// A whole file, as [`LineReader`] reads it.
pub fn decode(bytes: &[u8]) -> Vec<u8> {
    let mut reader = LineReader::new(bytes);
    let mut text = Vec::with_capacity(bytes.len());
    while let Ok(true) = reader.read_line(&mut text, || ()) {}
    text
}

/// A regular file, decoded. A device or a pipe is refused: it might never end, and reading it
/// cannot be interrupted.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    Ok(decode(&fs::read(path)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Hands out one byte at a time, as a slow pipe may.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes_of).collect()
    }

    #[test]
    fn every_form_gives_the_same_lines_whole_or_trickled() {
        let forms = [
            "1\n\"é😀\"".into(),
            "\u{feff}1\n\"é😀\"\n".into(),
            "1\r\"é😀\"\r".into(),
            utf16("\u{feff}1\n\"é😀\"\n", u16::to_le_bytes),
            utf16("\u{feff}1\r\"é😀\"", u16::to_be_bytes),
        ];
        for form in forms {
            assert_eq!(decode(&form), "1\n\"é😀\"\n".as_bytes());
            let mut reader = LineReader::new(Trickle(&form));
            let mut text = Vec::new();
            while reader.read_line(&mut text, || ()).unwrap() {}
            assert_eq!((text, reader.lines_read()), (decode(&form), 2));
        }
    }

    #[test]
    fn a_carriage_return_ends_no_line_however_late_the_line_feed_comes() {
        for text in ["900\r\r-400\n", "900\r - 400", "1\r > 30\r"] {
            let mut reader = LineReader::new(Trickle(text.as_bytes()));
            let mut line = Vec::new();
            reader.read_line(&mut line, || ()).unwrap();
            assert_eq!(line.trim_ascii_end(), text.trim_end().as_bytes());
        }
    }

    #[test]
    fn utf16_is_recognized_without_its_mark() {
        assert_eq!(decode(&utf16("6*7\n", u16::to_le_bytes)), b"6*7\n");
        assert_eq!(decode(&utf16("6*7\n", u16::to_be_bytes)), b"6*7\n");
    }

    #[test]
    fn legacy_bytes_and_inner_carriage_returns_pass_through() {
        assert_eq!(decode(b"\"caf\xe9\r\"\n"), b"\"caf\xe9\r\"\n");
    }
}
