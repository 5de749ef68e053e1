//! The command line, and plain bc on files and pipes.

pub mod check;
mod closed;
mod console;
mod editing;
mod heap;
mod inputs;
mod memory;
mod messages;
mod options;
mod output;
mod plain;
mod redirection;
mod stdin;
pub mod worker;

pub use console::Console;
pub use editing::{EditedInput, LineEditor, Purpose};
pub use heap::share_one_heap_if_limited;
pub use inputs::ProgramInput;
pub use messages::Messages;
pub use options::Options;
pub use output::BufferedOutput;
pub use plain::Plain;
pub use redirection::Redirection;
