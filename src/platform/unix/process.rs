//! Linux, macOS and the BSDs.

use std::fs::Permissions;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Child;

use rustix::process::{Pid, Resource, Signal, getrlimit, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use tempfile::TempDir;

pub fn private_temporary_folder(prefix: &str) -> io::Result<TempDir> {
    tempfile::Builder::new()
        .prefix(prefix)
        .permissions(Permissions::from_mode(0o700))
        .tempdir()
}

/// Lets `program` be run under the name of `link`.
pub fn link_program(program: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(program, link)
}

pub fn limits_file_sizes() -> bool {
    getrlimit(Resource::Fsize).current.is_some()
}

pub fn is_not_a_program(error: &io::Error) -> bool {
    rustix::io::Errno::from_io_error(error) == Some(rustix::io::Errno::NOEXEC)
}

/// Starts a child and returns its status, as a shell gives it. The signals that end the child do
/// not end this process: the terminal sends its own to both, and the others are passed on.
pub fn supervise(start: impl FnOnce() -> io::Result<Child>) -> io::Result<u8> {
    let mut signals = Signals::new([SIGINT, SIGQUIT, SIGTERM, SIGHUP])?;
    let (mut child, handle) = (start()?, signals.handle());
    let id = Pid::from_child(&child);
    let status = std::thread::scope(|scope| {
        scope.spawn(|| {
            for number in signals
                .forever()
                .filter(|number| [SIGTERM, SIGHUP].contains(number))
            {
                kill_process(
                    id,
                    if number == SIGHUP {
                        Signal::HUP
                    } else {
                        Signal::TERM
                    },
                )
                .ok();
            }
        });
        let status = child.wait();
        handle.close();
        status
    })?;
    Ok(status
        .code()
        .or(status.signal().map(|number| 128 + number))
        .unwrap_or(1) as u8)
}
