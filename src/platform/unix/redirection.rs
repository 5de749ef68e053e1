//! Putting the terminal in place of redirected standard streams, so that a script can be debugged
//! just as a shell runs it.

use std::fs::File;
use std::io;

pub struct Redirection {
    stdout: std::os::fd::OwnedFd,
}

impl Redirection {
    pub fn open_terminal() -> io::Result<File> {
        File::options().read(true).write(true).open("/dev/tty")
    }

    pub fn to(terminal: &File) -> io::Result<Self> {
        use std::io::IsTerminal;
        use std::os::fd::AsFd;

        let stdout = io::stdout().as_fd().try_clone_to_owned()?;
        if !io::stdin().is_terminal() {
            rustix::stdio::dup2_stdin(terminal)?;
        }
        if !io::stdout().is_terminal() {
            rustix::stdio::dup2_stdout(terminal)?;
        }
        Ok(Self { stdout })
    }

    pub fn restore_output(self) -> io::Result<()> {
        io::Write::flush(&mut io::stdout()).ok();
        Ok(rustix::stdio::dup2_stdout(&self.stdout)?)
    }
}
