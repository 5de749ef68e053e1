//! A stored session's text, for a search or a preview.

use super::stored_log::line_text;
use crate::store::session::{SessionId, SessionStore};

/// No search is for more of one number or line than this.
const LINE_BYTES: usize = 2000;
/// Functions and variables come first in a change, and the elements of arrays after them.
const CHANGE_BYTES: usize = 256 << 10;
/// Every change has such lines, so they would match in every session.
const COMMON_STARTS: [&str; 6] = [
    "ibase = ",
    "obase = ",
    "scale = ",
    "last = ",
    "/* bcx ",
    "/* end of ",
];

#[derive(Default)]
pub struct SessionText {
    /// Line by line, each with whether it starts an input.
    pub scrollback: Vec<(bool, String)>,
    /// The lines of bc that have set its functions and variables.
    pub definitions: Vec<String>,
}

impl SessionText {
    /// Empty if it cannot be read.
    pub fn read(store: &SessionStore, id: &SessionId) -> Self {
        let mut text = Self::default();
        let Ok(contents) = store.read(id) else {
            return text;
        };
        let shortened = |line: &str| line[..line.floor_char_boundary(LINE_BYTES)].to_owned();
        for (is_input, record) in contents
            .scrollback
            .split(|&byte| byte == b'\n')
            .filter_map(line_text)
        {
            let lines = record.lines().enumerate();
            text.scrollback
                .extend(lines.map(|(index, line)| (is_input && index == 0, shortened(line))));
        }
        for (_, change) in contents.state.changes() {
            let start = String::from_utf8_lossy(&change[..change.len().min(CHANGE_BYTES)]);
            let is_own = |line: &&str| {
                !line.is_empty() && !COMMON_STARTS.iter().any(|start| line.starts_with(start))
            };
            text.definitions
                .extend(start.lines().filter(is_own).map(shortened));
        }
        text
    }
}
