//! What `:save` writes: a bc script between a header and a checksum, both of them comments.

use std::fs;
use std::path::Path;

use crate::text::read_file;

const HEADER: &str = "/* bcx workspace ";
const VERSION: u32 = 1;
const LIBRARY_NOTE: &str = ", with the math library (bc -l)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Just as bcx wrote it.
    Intact,
    /// Edited, torn or corrupt.
    Altered,
    Newer,
    /// No workspace at all, though it may well be a script.
    Foreign,
}

/// What a file's first and last lines say of it.
pub struct Header {
    pub condition: Condition,
    pub needs_library: bool,
}

pub fn header(needs_library: bool) -> String {
    let note = if needs_library { LIBRARY_NOTE } else { "" };
    format!("{HEADER}{VERSION}{note} */\n\n")
}

/// `body` is all that comes before it.
pub fn trailer(body: &[u8]) -> String {
    format!(
        "/* end of workspace, checksum {:08x} */\n",
        crc32fast::hash(body)
    )
}

impl Header {
    /// `text` has been decoded.
    pub fn of(text: &[u8]) -> Self {
        let first_line =
            String::from_utf8_lossy(text.split(|&byte| byte == b'\n').next().unwrap_or_default());
        let version = first_line
            .strip_prefix(HEADER)
            .and_then(|rest| rest.split([',', ' ']).next()?.parse::<u32>().ok());
        let (body, end) = text.split_at(text.len().saturating_sub(trailer(b"").len()));
        let condition = match version {
            None => Condition::Foreign,
            Some(version) if version > VERSION => Condition::Newer,
            Some(_) if end == trailer(body).as_bytes() => Condition::Intact,
            Some(_) => Condition::Altered,
        };
        Self {
            needs_library: version.is_some() && first_line.contains(LIBRARY_NOTE),
            condition,
        }
    }
}

/// Whether writing to `path` would destroy anything that bcx did not write.
pub fn is_safe_to_replace(path: &Path) -> bool {
    let is_intact =
        || read_file(path).is_ok_and(|text| Header::of(&text).condition == Condition::Intact);
    fs::metadata(path).map_or(true, |metadata| metadata.is_file() && is_intact())
}
