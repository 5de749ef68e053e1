//! Standard input through a line editor.

use std::collections::VecDeque;
use std::io;

use crate::text::visible;

/// A longer unfinished line of output is ended, and not used as the prompt.
const MAX_PROMPT_BYTES: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Program,
    /// For `read()`. It is not kept in the history.
    Answer,
}

pub trait LineEditor {
    /// `None` at the end of input. A paste or a recalled entry may have several lines.
    fn read(&mut self, prompt: &str, purpose: Purpose) -> io::Result<Option<String>>;

    /// Tells it the value of bc's `history`.
    fn set_history_register(&mut self, register: i32);

    fn take_warnings(&mut self) -> Vec<String>;
}

pub struct EditedInput {
    pub editor: Box<dyn LineEditor>,
    lines: VecDeque<String>,
    pub lines_read: u64,
    /// Ctrl-D ends the program also inside a block, as in GNU bc.
    has_ended: bool,
    /// The unfinished last line of output, or its start.
    open_line: Vec<u8>,
}

impl EditedInput {
    pub fn new(editor: Box<dyn LineEditor>) -> Self {
        Self {
            editor,
            lines: VecDeque::new(),
            lines_read: 0,
            has_ended: false,
            open_line: Vec::new(),
        }
    }

    pub fn note_output(&mut self, mut text: &[u8]) {
        if let Some(end) = memchr::memrchr(b'\n', text) {
            self.open_line.clear();
            text = &text[end + 1..];
        }
        let room = (MAX_PROMPT_BYTES + 1).saturating_sub(self.open_line.len());
        self.open_line.extend(text.iter().take(room));
    }

    /// Appends the next line; false at the end of input.
    pub fn read_line(&mut self, line: &mut Vec<u8>, purpose: Purpose) -> io::Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        if self.lines.is_empty() {
            // The editor draws its line anew, so a question such as `n? ` must be its prompt.
            let mut prompt =
                String::from_utf8_lossy(&std::mem::take(&mut self.open_line)).into_owned();
            if prompt.len() > MAX_PROMPT_BYTES || visible(&prompt) != prompt {
                prompt.clear();
                io::Write::write_all(&mut io::stdout(), b"\n")?;
            }
            let Some(text) = self.editor.read(&prompt, purpose)? else {
                self.has_ended = purpose == Purpose::Program;
                return Ok(false);
            };
            self.lines.extend(text.split('\n').map(str::to_owned));
        }
        line.extend(self.lines.pop_front().expect("any text has a line").bytes());
        line.push(b'\n');
        self.lines_read += 1;
        Ok(true)
    }
}
