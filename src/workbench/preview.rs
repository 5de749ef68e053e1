//! What the text being typed would give.

use super::desk::Evaluation;
use super::notice::{Hint, OtherReading};

#[derive(Default)]
pub struct Preview {
    /// The bc that would run in its place.
    pub spelled: Option<String>,
    pub own: Option<Evaluation>,
    pub warning: Option<PreviewWarning>,
    pub others: Vec<OtherReading>,
}

pub enum PreviewWarning {
    Message(String),
    Trap(Hint),
}
