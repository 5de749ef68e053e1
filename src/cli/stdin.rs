//! Standard input that Ctrl-C can break into.

use std::io::{self, Read};

pub struct Stdin {
    /// Whether a signal should end the wait, with [`io::ErrorKind::Interrupted`].
    #[cfg_attr(not(unix), allow(dead_code))]
    pub wakes_on_signal: bool,
}

impl Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The system restarts a `read` after a handled signal, but never a `poll`.
        #[cfg(unix)]
        if self.wakes_on_signal {
            use rustix::event::{PollFd, PollFlags, poll};
            if poll(&mut [PollFd::new(&io::stdin(), PollFlags::IN)], None) == Err(rustix::io::Errno::INTR) {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
        io::stdin().read(buffer)
    }
}
