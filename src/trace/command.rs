//! Running the traced command, with a link named `bc` first on its `PATH`.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command};
use std::{env, io};

use tempfile::TempDir;

use super::event::{EVENTS_FILE, FOLDER_PREFIX, LINKS};
use crate::platform;

pub enum Failure {
    NoFolder(io::Error),
    NotStarted(io::Error),
    /// The command has run, with this status, and its records are gone.
    RecordsLost(u8, io::Error),
}

pub fn private_folder() -> io::Result<TempDir> {
    let folder = platform::private_temporary_folder(FOLDER_PREFIX)?;
    let links = folder.path().join(LINKS);
    fs::create_dir(&links)?;
    File::create(folder.path().join(EVENTS_FILE))?;
    platform::link_program(
        &env::current_exe()?,
        &links.join(format!("bc{}", env::consts::EXE_SUFFIX)),
    )?;
    Ok(folder)
}

fn spawn(command: &[OsString], folder: &Path) -> io::Result<Child> {
    let old_path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(
        [folder.join(LINKS)]
            .into_iter()
            .chain(env::split_paths(&old_path)),
    )
    .map_err(io::Error::other)?;
    Command::new(&command[0])
        .args(&command[1..])
        .env("PATH", path)
        .spawn()
}

/// Returns its status, as a shell would give it.
pub fn run(command: &[OsString], folder: &Path) -> Result<u8, Failure> {
    let started = || match spawn(command, folder) {
        // As in a shell, a script without a first line of `#!` is for sh.
        Err(error) if platform::is_not_a_program(&error) => {
            spawn(&[&["sh".into()], command].concat(), folder)
        }
        other => other,
    };
    platform::supervise(started).map_err(Failure::NotStarted)
}
