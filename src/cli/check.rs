//! `--check`: findings about files, in the form that editors can jump to.

use std::fs;
use std::io::{self, Read, Write};
use std::path::PathBuf;

use crate::check::{Known, findings};
use crate::engine::{Diagnostic, library};
use crate::syntax::{Origin, Source, Standard};
use crate::text::decode;

fn read_all(paths: &[PathBuf]) -> Result<Vec<Source>, Box<Diagnostic>> {
    if paths.is_empty() {
        let mut text = Vec::new();
        io::stdin()
            .read_to_end(&mut text)
            .map_err(|error| Diagnostic::unreadable("standard input", &error))?;
        return Ok(vec![Source::new(Origin::Stdin, &decode(&text))]);
    }
    let read = |path: &PathBuf| match fs::read(path) {
        Ok(text) => Ok(Source::new(Origin::of_path(path), &decode(&text))),
        Err(error) => Err(Diagnostic::unreadable(&path.to_string_lossy(), &error).into()),
    };
    paths.iter().map(read).collect()
}

/// Checks the files as one program, or else standard input. Returns the exit status.
pub fn run(paths: &[PathBuf], standard: Standard) -> u8 {
    let sources = match read_all(paths) {
        Ok(sources) => sources,
        Err(diagnostic) => {
            write!(io::stderr(), "{diagnostic}").ok();
            return 1;
        }
    };
    let found = findings(
        &sources,
        standard,
        &Known::of_signatures(library::signatures()),
    );
    let text: String = found.iter().map(|finding| format!("{finding}\n")).collect();
    io::stdout().write_all(text.as_bytes()).ok();
    u8::from(!found.is_empty())
}
