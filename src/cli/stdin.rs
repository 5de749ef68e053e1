//! Standard input that Ctrl-C can break into.

use std::io::{self, Read};

use crate::number::Interrupt;
use crate::platform;
use crate::trace::recorder;

pub struct Stdin {
    /// If raised, it ends the wait with [`io::ErrorKind::Interrupted`].
    pub interrupt: Option<Interrupt>,
}

impl Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        platform::closed::STDIN.require_open()?;
        while let Some(interrupt) = &self.interrupt {
            if interrupt.is_raised() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            if platform::stdin_becomes_readable() {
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
