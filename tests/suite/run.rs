//! Runs a bc in a pipe, with a home folder of its own.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

pub const BCX: &str = env!("CARGO_BIN_EXE_bcx");

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub stdout: String,
    pub stderr: String,
    pub status: Option<i32>,
}

/// The variables that send every stored file into `home`.
pub fn home_variables(home: &Path) -> [(&'static str, &Path); 2] {
    [("HOME", home), ("BCX_HOME", home)]
}

pub fn command(program: impl AsRef<OsStr>, home: &Path) -> Command {
    // `.ci/cross` names an emulator where the system cannot start the binary by itself.
    let mut command = match std::env::var_os("BCX_EMULATOR").filter(|_| program.as_ref() == BCX) {
        Some(emulator) => {
            let mut command = Command::new(emulator);
            command.arg(program);
            command
        }
        None => Command::new(program),
    };
    command
        .env_clear()
        .envs(std::env::var_os("PATH").map(|path| ("PATH", path)))
        .envs(home_variables(home))
        .current_dir(home);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // A program may quit before it has read everything.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
        status: output.status.code(),
    }
}

pub fn bcx(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let home = tempfile::tempdir().unwrap();
    finish(command(BCX, home.path()).args(arguments), input.as_ref())
}
