//! bcx: the bc calculator language, in a full-screen workbench and in a pipe.
//!
//! The crate is a program; its only public item is [`run`].
//!
//! ```text
//! launch   picks the front end
//! cli      options, and plain bc on files and pipes          -> engine
//! engine   compiler, virtual machine, library, debugger      -> syntax
//! syntax   lexer, parser, tree, spans                        -> number
//! number   exact decimals: arithmetic, bases, math functions
//! text     decoding input, and making text safe to show
//! ```

mod cli;
mod engine;
mod launch;
mod number;
mod syntax;
mod text;

/// Runs bcx with the arguments, environment and standard streams of this process.
pub fn run() -> std::process::ExitCode {
    launch::run().into()
}
