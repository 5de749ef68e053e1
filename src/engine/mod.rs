//! Compiles trees to bytecode and runs it. The engine does no I/O: it talks to a [`Host`].

mod array;
mod bytecode;
mod compile;
pub mod debug;
mod diagnostic;
mod evaluate;
mod host;
mod interpreter;
pub mod library;
mod listing;
mod machine;
mod notice;
mod program;
mod read;
#[cfg(test)]
pub mod tests;

pub use array::Array;
pub use diagnostic::{Diagnostic, Severity};
pub use evaluate::Sandbox;
pub use host::{Host, Input, Pause, Printed};
pub use interpreter::{Engine, Outcome, Prepared, Settings, Standard};
pub use machine::{Machine, Operation, Registers, Value};
pub use program::{FunctionInfo, nearest};
