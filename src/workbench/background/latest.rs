//! A thread that does only the latest of the jobs that wait for it, and survives their panics.

use std::io;
#[cfg(test)]
use std::sync::Arc;
#[cfg(test)]
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded};

use crate::threads::{self, Panic};

/// Holds one value. A new one replaces any that has not been taken, so it never makes its sender
/// wait, and never keeps more than one alive.
pub struct Mailbox<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
}

impl<T> Mailbox<T> {
    pub fn new() -> (Self, Receiver<T>) {
        let (sender, receiver) = bounded(1);
        (
            Self {
                sender,
                receiver: receiver.clone(),
            },
            receiver,
        )
    }

    pub fn put(&self, value: T) {
        self.receiver.try_recv().ok();
        // There is room now, as this is the only sender.
        self.sender.try_send(value).ok();
    }
}

pub struct LatestJobThread<Job> {
    /// `None` once the thread has been told to end.
    mailbox: Option<Mailbox<Job>>,
    /// Disconnects when the thread has ended.
    alive: Receiver<()>,
    #[cfg(test)]
    panics_next: Arc<AtomicBool>,
}

impl<Job: Send + 'static> LatestJobThread<Job> {
    pub fn start(
        name: &str,
        mut work: impl FnMut(&Job) + Send + 'static,
        mut on_panic: impl FnMut(&Job, Panic) + Send + 'static,
    ) -> io::Result<Self> {
        let (mailbox, jobs) = Mailbox::new();
        let (token, alive) = bounded(0);
        #[cfg(test)]
        let panics_next = Arc::<AtomicBool>::default();
        #[cfg(test)]
        let must_panic = Arc::clone(&panics_next);
        threads::spawn(name, move || {
            for job in jobs {
                let result = threads::catch(|| {
                    #[cfg(test)]
                    assert!(!must_panic.swap(false, SeqCst), "as the test asked");
                    work(&job);
                });
                if let Err(panic) = result {
                    on_panic(&job, panic);
                }
            }
            drop(token);
        })?;
        Ok(Self {
            mailbox: Some(mailbox),
            alive,
            #[cfg(test)]
            panics_next,
        })
    }

    pub fn send(&self, job: Job) {
        if let Some(mailbox) = &self.mailbox {
            mailbox.put(job);
        }
    }

    /// The thread ends after the job that waits for it, if any.
    pub fn stop(&mut self) {
        self.mailbox = None;
    }

    pub fn has_stopped(&self) -> bool {
        self.alive.try_recv() == Err(TryRecvError::Disconnected)
    }

    #[cfg(test)]
    pub fn panic_in_next_job(&self) {
        self.panics_next.store(true, SeqCst);
    }
}
