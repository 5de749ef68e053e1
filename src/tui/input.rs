//! Keys and signals, each read on a thread of its own.
//!
//! Neither thread is ever joined: the library spins on a terminal that has hung up.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{io, thread};

use crossbeam_channel::{Receiver, Sender, unbounded};
use crossterm::event;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

pub enum Input {
    Terminal(event::Event),
    /// The process goes on after being stopped.
    #[cfg_attr(not(unix), allow(dead_code))]
    Continued,
    /// With the exit status.
    Ended(u8),
}

#[derive(Default)]
struct Gate {
    is_wanted: AtomicBool,
    /// Held while the terminal is being read.
    reading: Mutex<()>,
}

pub struct Inputs {
    pub receiver: Receiver<Input>,
    gate: Arc<Gate>,
}

impl Inputs {
    pub fn start() -> io::Result<Self> {
        let (sender, receiver) = unbounded();
        #[cfg(unix)]
        forward_signals(sender.clone())?;
        let gate = Arc::<Gate>::default();
        let shared = Arc::clone(&gate);
        thread::Builder::new()
            .name("bcx-input".into())
            .spawn(move || {
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                    forward_events(&sender, &shared)
                }))
                .ok();
                sender.send(Input::Ended(1)).ok();
            })?;
        Ok(Self { receiver, gate })
    }

    /// Leaves the keyboard to another program while `work` runs.
    pub fn paused<T>(&self, work: impl FnOnce() -> T) -> T {
        self.gate.is_wanted.store(true, SeqCst);
        let _reading = self
            .gate
            .reading
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        self.gate.is_wanted.store(false, SeqCst);
        work()
    }
}

fn forward_events(sender: &Sender<Input>, gate: &Gate) -> io::Result<()> {
    loop {
        while gate.is_wanted.load(SeqCst) {
            thread::yield_now();
        }
        let _reading = gate.reading.lock().unwrap_or_else(PoisonError::into_inner);
        if event::poll(POLL_INTERVAL)? && sender.send(Input::Terminal(event::read()?)).is_err() {
            return Ok(());
        }
    }
}

#[cfg(unix)]
fn forward_signals(sender: Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGQUIT, SIGCONT])?;
    let forward = move || {
        for signal in &mut signals {
            sender
                .send(if signal == SIGCONT {
                    Input::Continued
                } else {
                    Input::Ended(128 + signal as u8)
                })
                .ok();
        }
    };
    thread::Builder::new()
        .name("bcx-signals".into())
        .spawn(forward)
        .map(drop)
}
