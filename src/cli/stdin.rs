//! Standard input that Ctrl-C can break into.

use std::io::{self, Read};

use crate::number::Interrupt;
use crate::trace::recorder;

pub struct Stdin {
    /// If raised, it ends the wait with [`io::ErrorKind::Interrupted`].
    pub interrupt: Option<Interrupt>,
}

/// False after a signal or a short while. The system would restart a `read` after the signal, and
/// the signal may come just before the wait.
#[cfg(unix)]
fn becomes_readable() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    const SHORT_WHILE: Timespec = Timespec {
        tv_sec: 0,
        tv_nsec: 100_000_000,
    };
    !matches!(
        poll(
            &mut [PollFd::new(&io::stdin(), PollFlags::IN)],
            Some(&SHORT_WHILE)
        ),
        Ok(0) | Err(rustix::io::Errno::INTR)
    )
}

#[cfg(not(unix))]
fn becomes_readable() -> bool {
    true
}

impl Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        super::closed::STDIN.require_open()?;
        while let Some(interrupt) = &self.interrupt {
            if interrupt.is_raised() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            if becomes_readable() {
                break;
            }
        }
        let length = io::stdin().read(buffer)?;
        if length > 0 {
            recorder::input(&buffer[..length]);
        }
        Ok(length)
    }
}
