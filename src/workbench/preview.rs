//! What the text being typed would give.

use super::log::Notes;
use super::notice::Hint;
use crate::number::Number;

#[derive(Default)]
pub struct Preview {
    pub own: Option<PreviewValue>,
    pub warning: Option<PreviewWarning>,
    /// A quick fix's text, and its value.
    pub fixed: Option<(String, PreviewValue)>,
}

pub struct PreviewValue {
    pub value: Number,
    /// The value in the output base, and that base.
    pub printed: Option<(String, u32)>,
    pub notes: Notes,
}

impl PreviewValue {
    /// Whether showing it beside `text` would only repeat that.
    pub fn is_written_as(&self, text: &str) -> bool {
        self.printed
            .as_ref()
            .is_some_and(|(printed, _)| printed == text.trim())
    }
}

pub enum PreviewWarning {
    Message(String),
    Trap(Hint),
}
