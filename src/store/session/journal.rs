//! `state.bc`: a row of changes, each a piece of bc after a comment with its length and checksum.
//! A save is one change, or several. One that was torn or altered is left out whole, as part of it
//! could be a wrong value.

use std::io::{self, Write};
use std::ops::Range;

use memchr::memmem;

const MARK: &str = "/* bcx change: ";

#[derive(Debug, Default)]
pub struct Journal {
    bytes: Vec<u8>,
    /// Each with its first line in the file.
    changes: Vec<(u64, Range<usize>)>,
    /// Saves are numbered from 1. Format 1 has no numbers.
    pub latest_save: u64,
    /// The length of the file's first save, which has a whole state.
    pub base_bytes: u64,
    /// Whether anything but its end is unreadable.
    pub is_damaged: bool,
    /// Whether it ends in a save that is not whole, as it does while one is being written.
    pub is_torn: bool,
}

/// Which save a change belongs to.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub save: u64,
    /// Counted from 0.
    pub part: u64,
    pub is_last: bool,
}

pub fn write_change(file: &mut dyn Write, text: &[u8], place: Place) -> io::Result<()> {
    let Place {
        save,
        part,
        is_last,
    } = place;
    let more = if is_last { "" } else { ", more follows" };
    let header = format!(
        "{MARK}{} bytes, checksum {:08x}, save {save}.{part}{more} */\n",
        text.len(),
        crc32fast::hash(text)
    );
    file.write_all(header.as_bytes())?;
    file.write_all(text)
}

/// The text of the change that `bytes` start with, and its place.
fn first_change(bytes: &[u8]) -> Option<(Range<usize>, Place)> {
    let start = memchr::memchr(b'\n', bytes)? + 1;
    let header = str::from_utf8(&bytes[..start]).ok()?.strip_prefix(MARK)?;
    let mut fields = header.strip_suffix(" */\n")?.split(", ");
    let length: usize = fields.next()?.strip_suffix(" bytes")?.parse().ok()?;
    let checksum = u32::from_str_radix(fields.next()?.strip_prefix("checksum ")?, 16).ok()?;
    let (save, part) = fields
        .next()
        .unwrap_or("save 0.0")
        .strip_prefix("save ")?
        .split_once('.')?;
    let place = Place {
        save: save.parse().ok()?,
        part: part.parse().ok()?,
        is_last: fields.next().is_none(),
    };
    let text = bytes[start..].get(..length)?;
    (checksum == crc32fast::hash(text)).then_some((start..start + length, place))
}

impl Journal {
    pub(super) fn of_script(bytes: Vec<u8>, is_damaged: bool) -> Self {
        Self {
            changes: vec![(1, 0..bytes.len())],
            bytes,
            is_damaged,
            ..Self::default()
        }
    }

    pub fn parse(bytes: Vec<u8>) -> Self {
        let (mut journal, mut parts) = (Self::default(), Vec::new());
        let (mut offset, mut line) = (0, 1);
        while offset < bytes.len() {
            let rest = &bytes[offset..];
            let length = if let Some((text, place)) = first_change(rest) {
                if place.part != parts.len() as u64 {
                    journal.is_damaged = true;
                    parts.clear();
                }
                if place.part == parts.len() as u64 {
                    parts.push((line + 1, offset + text.start..offset + text.end));
                }
                if place.is_last && !parts.is_empty() {
                    journal.add_save(place.save, std::mem::take(&mut parts));
                }
                text.end
            } else if let Some(skipped) = memmem::find(&rest[1..], MARK.as_bytes()) {
                journal.is_damaged = true;
                skipped + 1
            } else {
                break;
            };
            line += memchr::memchr_iter(b'\n', &rest[..length]).count() as u64;
            offset += length;
        }
        journal.is_torn = offset < bytes.len() || !parts.is_empty();
        Self { bytes, ..journal }
    }

    fn add_save(&mut self, number: u64, parts: Vec<(u64, Range<usize>)>) {
        if self.changes.is_empty() {
            self.base_bytes = parts.iter().map(|(_, text)| text.len() as u64).sum();
        } else if number != 0 && number - 1 != self.latest_save {
            self.is_damaged = true;
        }
        self.latest_save = number;
        self.changes.extend(parts);
    }

    /// Each with its first line in the file.
    pub fn changes(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.changes
            .iter()
            .map(|(line, text)| (*line, &self.bytes[text.clone()]))
    }
}
