//! Keys and signals, each read on a thread of its own.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, panic, thread};

use crossbeam_channel::{Receiver, Sender, unbounded};
use crossterm::event::Event;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

pub enum TerminalInput {
    Terminal(Event),
    /// The process goes on after being stopped.
    #[cfg_attr(not(unix), allow(dead_code))]
    Continued,
    #[cfg_attr(not(unix), allow(dead_code))]
    Resized,
    /// With the exit status.
    Ended(u8),
}

#[derive(Default)]
struct Gate {
    is_wanted: AtomicBool,
    /// Held while the terminal is being read. It counts the bytes that were typed before the
    /// screen took over, and are still unread.
    reading: Mutex<u64>,
}

impl Gate {
    fn lock(&self) -> MutexGuard<'_, u64> {
        self.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub struct Inputs {
    pub receiver: Receiver<TerminalInput>,
    sender: Sender<TerminalInput>,
    gate: Arc<Gate>,
    /// The exit status that a signal has asked for, or 0.
    signalled: Arc<AtomicUsize>,
}

fn waiting_bytes() -> u64 {
    #[cfg(unix)]
    return rustix::io::ioctl_fionread(io::stdin()).unwrap_or(0);
    #[cfg(not(unix))]
    0
}

impl Inputs {
    /// Takes signals from now on.
    pub fn new() -> io::Result<Self> {
        let (sender, receiver) = unbounded();
        let signalled = Arc::default();
        #[cfg(unix)]
        forward_signals(sender.clone(), &signalled)?;
        Ok(Self {
            receiver,
            sender,
            gate: Arc::default(),
            signalled,
        })
    }

    /// Call it as soon as the terminal is raw.
    pub fn read_keys(&self) -> io::Result<()> {
        *self.gate.lock() = waiting_bytes();
        let (sender, gate) = (self.sender.clone(), Arc::clone(&self.gate));
        let read = move || {
            panic::catch_unwind(panic::AssertUnwindSafe(|| forward_events(&sender, &gate))).ok();
            sender.send(TerminalInput::Ended(1)).ok();
        };
        thread::Builder::new()
            .name("bcx-input".into())
            .spawn(read)
            .map(drop)
    }

    /// Leaves the keyboard to another program while `work` runs.
    pub fn paused<T>(&self, work: impl FnOnce() -> T) -> T {
        self.gate.is_wanted.store(true, SeqCst);
        let mut typed_ahead = self.gate.lock();
        self.gate.is_wanted.store(false, SeqCst);
        let result = work();
        *typed_ahead = waiting_bytes();
        result
    }

    /// The exit status, if a signal has asked the process to end.
    pub fn ending(&self) -> Option<u8> {
        Some(self.signalled.load(SeqCst) as u8).filter(|&status| status != 0)
    }
}

#[cfg(unix)]
#[derive(Default)]
struct Reader(super::decoder::Decoder);

#[cfg(unix)]
impl Reader {
    /// Waits a short time for events. `typed_ahead` bytes have been through the terminal's line
    /// editing.
    fn read(&mut self, typed_ahead: &mut u64) -> io::Result<Vec<Event>> {
        use rustix::event::{PollFd, PollFlags, poll};
        use rustix::io::Errno;
        let (stdin, mut bytes) = (rustix::stdio::stdin(), [0; 1 << 14]);
        let patience = self.0.patience().unwrap_or(POLL_INTERVAL).try_into().ok();
        let length = match poll(&mut [PollFd::new(&stdin, PollFlags::IN)], patience.as_ref()) {
            Ok(0) => return Ok(self.0.finish()),
            Ok(_) => rustix::io::read(stdin, &mut bytes),
            Err(error) => Err(error),
        };
        let bytes = match length {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(length) => &mut bytes[..length],
            Err(Errno::INTR | Errno::AGAIN) => return Ok(Vec::new()),
            Err(error) => return Err(error.into()),
        };
        for byte in bytes.iter_mut().take(*typed_ahead as usize) {
            *typed_ahead -= 1;
            *byte = match *byte {
                b'\n' => b'\r',
                // Linux leaves a NUL for Ctrl-D.
                0 => 4,
                other => other,
            };
        }
        Ok(self.0.feed(bytes))
    }
}

#[cfg(not(unix))]
#[derive(Default)]
struct Reader {}

#[cfg(not(unix))]
impl Reader {
    fn read(&mut self, _typed_ahead: &mut u64) -> io::Result<Vec<Event>> {
        if !crossterm::event::poll(POLL_INTERVAL)? {
            return Ok(Vec::new());
        }
        Ok(vec![crossterm::event::read()?])
    }
}

fn forward_events(sender: &Sender<TerminalInput>, gate: &Gate) -> io::Result<()> {
    let mut reader = Reader::default();
    loop {
        while gate.is_wanted.load(SeqCst) {
            thread::yield_now();
        }
        for event in reader.read(&mut gate.lock())? {
            if sender.send(TerminalInput::Terminal(event)).is_err() {
                return Ok(());
            }
        }
    }
}

#[cfg(unix)]
fn forward_signals(sender: Sender<TerminalInput>, signalled: &Arc<AtomicUsize>) -> io::Result<()> {
    use signal_hook::consts::{
        SIGALRM, SIGCONT, SIGHUP, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH, SIGXCPU,
    };
    let endings = [SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2];
    let status = |signal| 128 + signal as u8;
    for signal in endings {
        signal_hook::flag::register_usize(signal, Arc::clone(signalled), status(signal).into())?;
    }
    let mut signals =
        signal_hook::iterator::Signals::new(endings.into_iter().chain([SIGCONT, SIGWINCH]))?;
    let forward = move || {
        for signal in &mut signals {
            let input = match signal {
                SIGCONT => TerminalInput::Continued,
                SIGWINCH => TerminalInput::Resized,
                _ => TerminalInput::Ended(status(signal)),
            };
            sender.send(input).ok();
        }
    };
    thread::Builder::new()
        .name("bcx-signals".into())
        .spawn(forward)
        .map(drop)
}
