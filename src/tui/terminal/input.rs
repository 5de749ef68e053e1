//! Keys and signals, each read on a thread of its own.
//!
//! Neither thread is ever joined: the library spins on a terminal that has hung up.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, panic, thread};

use crossbeam_channel::{Receiver, Sender, unbounded};
use crossterm::event::{self, Event};

use super::sequences;

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// For the rest of one key's bytes. With no time at all, crossterm does not look.
const SEQUENCE_TIME: Duration = Duration::from_millis(5);

pub enum TerminalInput {
    Terminal(Event),
    /// The process goes on after being stopped.
    #[cfg_attr(not(unix), allow(dead_code))]
    Continued,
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

fn next_event(patience: Duration, typed_ahead: &mut u64) -> io::Result<Option<Event>> {
    if !event::poll(patience)? {
        *typed_ahead = 0;
        return Ok(None);
    }
    let event = event::read()?;
    if *typed_ahead == 0 {
        return Ok(Some(event));
    }
    *typed_ahead -= 1;
    Ok(Some(sequences::uncooked(event)))
}

fn forward_events(sender: &Sender<TerminalInput>, gate: &Gate) -> io::Result<()> {
    loop {
        while gate.is_wanted.load(SeqCst) {
            thread::yield_now();
        }
        let mut typed_ahead = gate.lock();
        let events = match next_event(POLL_INTERVAL, &mut typed_ahead)? {
            Some(event) if sequences::is_escape(&event) => {
                sequences::after_escape(|| next_event(SEQUENCE_TIME, &mut typed_ahead).ok()?)
            }
            event => Vec::from_iter(event),
        };
        for event in events {
            if sender.send(TerminalInput::Terminal(event)).is_err() {
                return Ok(());
            }
        }
    }
}

#[cfg(unix)]
fn forward_signals(sender: Sender<TerminalInput>, signalled: &Arc<AtomicUsize>) -> io::Result<()> {
    use signal_hook::consts::{
        SIGALRM, SIGCONT, SIGHUP, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU,
    };
    let endings = [SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2];
    let status = |signal| 128 + signal as u8;
    for signal in endings {
        signal_hook::flag::register_usize(signal, Arc::clone(signalled), status(signal).into())?;
    }
    let mut signals = signal_hook::iterator::Signals::new(endings.into_iter().chain([SIGCONT]))?;
    let forward = move || {
        for signal in &mut signals {
            let input = if signal == SIGCONT {
                TerminalInput::Continued
            } else {
                TerminalInput::Ended(status(signal))
            };
            sender.send(input).ok();
        }
    };
    thread::Builder::new()
        .name("bcx-signals".into())
        .spawn(forward)
        .map(drop)
}
