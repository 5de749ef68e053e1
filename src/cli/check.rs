//! `--check`: findings about files, in the form that editors can jump to.

use std::io::{self, Write};

use super::{Options, ProgramInput};
use crate::check::{Known, findings};
use crate::engine::{Diagnostic, library};
use crate::syntax::Source;

fn read_all(options: &Options) -> Result<Vec<Source>, Box<Diagnostic>> {
    let reads_stdin = !options.ends_after_inputs && options.paths().next().is_none();
    let stdin = reads_stdin.then_some(&ProgramInput::Stdin);
    options
        .inputs
        .iter()
        .chain(stdin)
        .map(ProgramInput::read)
        .collect()
}

/// Checks the files as one program, or else standard input. Returns the exit status.
pub fn run(options: &Options) -> u8 {
    let sources = match read_all(options) {
        Ok(sources) => sources,
        Err(diagnostic) => {
            write!(io::stderr(), "{diagnostic}").ok();
            return 1;
        }
    };
    let found = findings(
        &sources,
        options.standard(),
        &Known::of_library(library::signatures(), library::is_posix),
    );
    let text: String = found.iter().map(|finding| format!("{finding}\n")).collect();
    io::stdout().write_all(text.as_bytes()).ok();
    u8::from(!found.is_empty())
}
