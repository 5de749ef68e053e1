//! Windows.

use std::io;
use std::path::Path;
use std::process::Child;

use tempfile::TempDir;

/// The folder for temporary files is the user's own.
pub fn private_temporary_folder(prefix: &str) -> io::Result<TempDir> {
    tempfile::Builder::new().prefix(prefix).tempdir()
}

/// Lets `program` be run under the name of `link`. A symbolic link would need a privilege.
pub fn link_program(program: &Path, link: &Path) -> io::Result<()> {
    std::fs::hard_link(program, link).or_else(|_| std::fs::copy(program, link).map(drop))
}

pub fn limits_file_sizes() -> bool {
    false
}

pub fn is_not_a_program(_: &io::Error) -> bool {
    false
}

/// Starts a child and returns its status. Ctrl-C ends only the child.
pub fn supervise(start: impl FnOnce() -> io::Result<Child>) -> io::Result<u8> {
    signal_hook::flag::register(signal_hook::consts::SIGINT, Default::default())?;
    let code = start()?.wait()?.code().unwrap_or(1);
    Ok(u8::try_from(code).unwrap_or(1))
}
