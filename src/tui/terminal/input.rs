//! Keys and signals, each read on a thread of its own.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{io, panic, thread};

use crossbeam_channel::{Receiver, Sender, unbounded};
use crossterm::event::Event;

use crate::platform::{self, Signal};

pub enum TerminalInput {
    Terminal(Event),
    /// The process goes on after being stopped.
    Continued,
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

impl Inputs {
    /// Takes signals from now on.
    pub fn new() -> io::Result<Self> {
        let (sender, receiver) = unbounded();
        let signalled = Arc::default();
        let of_signals = sender.clone();
        let tell = move |signal| {
            let input = match signal {
                Signal::Continued => TerminalInput::Continued,
                Signal::Resized => TerminalInput::Resized,
                Signal::Ended(status) => TerminalInput::Ended(status),
            };
            of_signals.send(input).ok();
        };
        platform::forward_signals(tell, &signalled)?;
        Ok(Self {
            receiver,
            sender,
            gate: Arc::default(),
            signalled,
        })
    }

    /// Call it as soon as the terminal is raw.
    pub fn read_keys(&self) -> io::Result<()> {
        *self.gate.lock() = platform::waiting_bytes();
        let sender = self.sender.clone();
        let gate = Arc::clone(&self.gate);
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
        *typed_ahead = platform::waiting_bytes();
        result
    }

    /// The exit status, if a signal has asked the process to end.
    pub fn ending(&self) -> Option<u8> {
        Some(self.signalled.load(SeqCst) as u8).filter(|&status| status != 0)
    }
}

fn forward_events(sender: &Sender<TerminalInput>, gate: &Gate) -> io::Result<()> {
    let mut reader = platform::KeyReader::default();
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
