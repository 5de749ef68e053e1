//! Bytes from outside into lines, and lines into something safe to show.

mod lines;
mod visible;

pub use lines::{LineReader, decode};
pub use visible::{grouped, plural, reason, visible};
