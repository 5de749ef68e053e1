//! This process, and those that it starts.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::{env, io};

use rustix::process::{Pid, Resource, Signal, getrlimit, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

pub const DEFAULT_EDITOR: &str = "vi";
pub const SHELL_QUOTE: char = '\'';

/// From now on Ctrl-C sets `flag`, and does not end the process.
pub fn catch_interrupts(flag: Arc<AtomicBool>) -> io::Result<()> {
    signal_hook::flag::register(SIGINT, flag).map(drop)
}

/// From now on a write past the limit on file sizes fails as on a full disk.
pub fn survive_file_size_limit() {
    signal_hook::flag::register(SIGXFSZ, Arc::default()).ok();
}

/// Half of what the system's limit leaves beside the program, as threads reserve much address space and use little.
pub fn address_space_limit() -> Option<u64> {
    const PROGRAM_BYTES: u64 = 24 << 20;
    const LEAST_BYTES: u64 = 1 << 20;
    #[cfg(not(target_os = "openbsd"))]
    let resources = [Resource::As, Resource::Data];
    #[cfg(target_os = "openbsd")]
    let resources = [Resource::Data];
    let limits = resources.map(|resource| getrlimit(resource).current);
    limits
        .into_iter()
        .flatten()
        .min()
        .map(|bytes| (bytes.saturating_sub(PROGRAM_BYTES) / 2).max(LEAST_BYTES))
}

/// On Linux this is the running program even after an upgrade has replaced its file.
pub fn own_program() -> io::Result<PathBuf> {
    if cfg!(target_os = "linux") {
        Ok("/proc/self/exe".into())
    } else {
        env::current_exe()
    }
}

/// Keeps the terminal's Ctrl-C, Ctrl-Z and hang-up from the command.
pub fn detach_from_terminal(command: &mut Command) {
    command.process_group(0);
}

/// As a shell does; `None` if a quote is left open.
pub fn split_words(line: &str) -> Option<Vec<String>> {
    shlex::split(line)
}

/// The program that a shell would run for `name`.
pub fn find_program(name: &str) -> PathBuf {
    name.into()
}

/// Stops the whole job, as Ctrl-Z does outside raw mode, and returns when it is continued.
pub fn suspend() {
    rustix::process::kill_current_process_group(Signal::TSTP).ok();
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
