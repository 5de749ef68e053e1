//! Which standard streams were closed when the process started.
//!
//! Before `main`, Rust opens `/dev/null` in place of a closed stream, exactly as Python's `DEVNULL`
//! does. Only code that runs earlier can tell a lost result from a discarded one.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct ClosedFlag(AtomicBool);

pub static STDIN: ClosedFlag = ClosedFlag(AtomicBool::new(false));
pub static STDOUT: ClosedFlag = ClosedFlag(AtomicBool::new(false));

impl ClosedFlag {
    pub fn require_open(&self) -> io::Result<()> {
        if self.0.load(Relaxed) {
            Err(io::Error::other("it is closed"))
        } else {
            Ok(())
        }
    }
}

#[cfg(target_os = "linux")]
extern "C" fn record() {
    use rustix::{io::fcntl_getfd, stdio};
    STDIN.0.store(fcntl_getfd(stdio::stdin()).is_err(), Relaxed);
    STDOUT
        .0
        .store(fcntl_getfd(stdio::stdout()).is_err(), Relaxed);
}

// SAFETY: the loader calls each pointer in this section once, as a C function. `record` makes two
// system calls and stores to atomics, so it needs no part of Rust's runtime and cannot unwind.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
#[unsafe(link_section = ".init_array")]
#[used]
static RECORD_AT_START: extern "C" fn() = record;
