//! The engine's whole view of the world.

use super::{Diagnostic, Machine};
use crate::number::Number;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Line,
    End,
    Interrupted,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    /// Comes every fraction of a millisecond; the host should mostly do nothing.
    Routine,
    /// The next step may take long, so whatever waits to be shown should be shown now.
    BeforeLongWork,
}

pub trait Host {
    fn write_text(&mut self, text: &[u8]);

    /// `text` is `value` in the output base. A result ends its line; an item of `print` does not.
    fn write_number(&mut self, text: &str, value: &Number, ends_line: bool);

    /// A host that wants only values spares the engine their conversion, and gets empty texts.
    fn wants_digits(&self) -> bool {
        true
    }

    /// Appends a line for `read()`, with its LF.
    fn read_line(&mut self, line: &mut Vec<u8>) -> Input;

    fn report(&mut self, diagnostic: Diagnostic);

    fn pause(&mut self, machine: &Machine, pause: Pause);
}
