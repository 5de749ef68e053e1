//! What `:save` writes: a bc script between a header and a checksum, both of them comments.

use std::fs;
use std::path::Path;

use crate::text::decode;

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

pub struct Workspace {
    pub text: Vec<u8>,
    pub condition: Condition,
    pub needs_library: bool,
}

fn trailer(body: &[u8]) -> String {
    format!(
        "/* end of workspace, checksum {:08x} */\n",
        crc32fast::hash(body)
    )
}

pub fn wrap(script: &[u8], needs_library: bool) -> Vec<u8> {
    let header = format!(
        "{HEADER}{VERSION}{} */\n\n",
        if needs_library { LIBRARY_NOTE } else { "" }
    );
    let mut text = [header.as_bytes(), script].concat();
    text.extend(trailer(&text).bytes());
    text
}

impl Workspace {
    pub fn parse(bytes: &[u8]) -> Self {
        let text = decode(bytes);
        let first_line =
            String::from_utf8_lossy(text.split(|&byte| byte == b'\n').next().unwrap_or_default())
                .into_owned();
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
            text,
            condition,
        }
    }
}

/// Whether writing to `path` would destroy anything that bcx did not write.
pub fn is_safe_to_replace(path: &Path) -> bool {
    let is_intact = || {
        fs::read(path).is_ok_and(|bytes| Workspace::parse(&bytes).condition == Condition::Intact)
    };
    fs::metadata(path).map_or(true, |metadata| metadata.is_file() && is_intact())
}
