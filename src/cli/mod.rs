//! The command line, and plain bc on files and pipes.

pub mod check;
mod console;
mod options;
mod output;
mod plain;
mod redirection;
mod stdin;

pub use console::Console;
pub use options::Options;
pub use output::Output;
pub use plain::Plain;
pub use redirection::Redirection;
