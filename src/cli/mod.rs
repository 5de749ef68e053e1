//! The command line, and plain bc on files and pipes.

mod console;
mod options;
mod output;
mod plain;
mod stdin;

pub use console::Console;
pub use options::Options;
pub use output::Output;
pub use plain::Plain;
