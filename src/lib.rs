//! bcx: the bc calculator language, in a full-screen workbench and in a pipe.
//!
//! The crate is a program; its only public item is [`run`].
//!
//! ```text
//! launch   picks the front end                               -> cli, tui
//! tui      state, update, keys, commands, panes              -> worker, store
//! worker   the engine's thread: requests in, events out      -> engine, store
//! store    config, themes, history, workspaces
//! cli      options, and plain bc on files and pipes          -> engine
//! engine   compiler, virtual machine, library, debugger      -> syntax
//! syntax   lexer, parser, tree, spans                        -> number
//! number   exact decimals: arithmetic, bases, math functions
//! text     decoding input, and making text safe to show
//! ```

mod cli;
mod engine;
#[cfg(fuzzing)]
pub mod fuzzing;
mod launch;
mod number;
mod store;
mod syntax;
mod text;
mod threads;
mod tui;
mod worker;

/// Runs bcx with the arguments, environment and standard streams of this process.
pub fn run() -> std::process::ExitCode {
    launch::run().into()
}
