//! `state.bc`: a row of changes, each a piece of bc after a comment with its length and checksum.
//! A change that was torn or altered is left out whole, as part of one could be a wrong value.

use memchr::memmem;

const MARK: &str = "/* bcx change: ";

#[derive(Debug, Default)]
pub struct Journal {
    pub changes: Vec<JournalEntry>,
    /// Whether anything but its end is unreadable.
    pub is_damaged: bool,
    /// Whether it ends in a change that is not whole, as it does while one is being written.
    pub is_torn: bool,
}

#[derive(Debug)]
pub struct JournalEntry {
    /// In the file.
    pub first_line: u64,
    pub text: Vec<u8>,
}

pub fn frame(text: &[u8]) -> Vec<u8> {
    let header = format!(
        "{MARK}{} bytes, checksum {:08x} */\n",
        text.len(),
        crc32fast::hash(text)
    );
    [header.as_bytes(), text].concat()
}

/// The text of the change that `bytes` start with, and the length with its header.
fn first_change(bytes: &[u8]) -> Option<(&[u8], usize)> {
    let header_length = memchr::memchr(b'\n', bytes)? + 1;
    let header = str::from_utf8(&bytes[..header_length])
        .ok()?
        .strip_prefix(MARK)?;
    let (length, checksum) = header
        .strip_suffix(" */\n")?
        .split_once(" bytes, checksum ")?;
    let text = bytes[header_length..].get(..length.parse().ok()?)?;
    (u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(text)))
        .then_some((text, header_length + text.len()))
}

pub fn parse(mut bytes: &[u8]) -> Journal {
    let (mut journal, mut line) = (Journal::default(), 1);
    while !bytes.is_empty() {
        let length = match first_change(bytes) {
            Some((text, length)) => {
                journal.changes.push(JournalEntry {
                    first_line: line + 1,
                    text: text.to_vec(),
                });
                length
            }
            None => {
                let Some(skipped) = memmem::find(&bytes[1..], MARK.as_bytes()) else {
                    journal.is_torn = true;
                    break;
                };
                journal.is_damaged = true;
                skipped + 1
            }
        };
        line += memchr::memchr_iter(b'\n', &bytes[..length]).count() as u64;
        bytes = &bytes[length..];
    }
    journal
}
