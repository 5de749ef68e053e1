//! A thread that does only the latest of the jobs that wait for it, and survives their panics.

use std::io;
#[cfg(test)]
use std::sync::Arc;
#[cfg(test)]
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};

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

/// What follows a job.
pub enum After {
    Done,
    /// The same job again after this long, unless another comes first.
    Retry(Duration),
}

pub struct LatestJobThread<Job> {
    mailbox: Mailbox<Job>,
    #[cfg(test)]
    panics_next: Arc<AtomicBool>,
}

impl<Job: Send + 'static> LatestJobThread<Job> {
    pub fn start(
        name: &str,
        mut work: impl FnMut(&Job) -> After + Send + 'static,
        mut on_panic: impl FnMut(&Job, Panic) + Send + 'static,
    ) -> io::Result<Self> {
        let (mailbox, jobs) = Mailbox::new();

        #[cfg(test)]
        let panics_next = Arc::<AtomicBool>::default();
        #[cfg(test)]
        let must_panic = Arc::clone(&panics_next);
        threads::spawn(name, move || {
            let mut next = jobs.recv().ok();
            while let Some(job) = next {
                let result = threads::catch(|| {
                    #[cfg(test)]
                    assert!(!must_panic.swap(false, SeqCst), "as the test asked");
                    work(&job)
                });
                let after = result.unwrap_or_else(|panic| {
                    on_panic(&job, panic);
                    After::Done
                });
                next = match after {
                    After::Done => {
                        // It may hold a large snapshot.
                        drop(job);
                        jobs.recv().ok()
                    }
                    After::Retry(delay) => match jobs.recv_timeout(delay) {
                        Err(RecvTimeoutError::Timeout) => Some(job),
                        received => received.ok(),
                    },
                };
            }
        })?;
        Ok(Self {
            mailbox,
            #[cfg(test)]
            panics_next,
        })
    }

    pub fn send(&self, job: Job) {
        self.mailbox.put(job);
    }

    #[cfg(test)]
    pub fn panic_in_next_job(&self) {
        self.panics_next.store(true, SeqCst);
    }
}
