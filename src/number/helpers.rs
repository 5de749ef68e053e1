//! Helper threads, for long operations that cannot be stopped from inside.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;

use super::error::{Error, Result};
use crate::threads;

/// How many of one pool's threads may run, abandoned ones included, before new work waits its turn.
pub const MAX_HELPERS: usize = 4;
const LONGEST_WAIT_FOR_HELPER: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// A request to stop, shared between threads.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }

    pub fn clear(&self) {
        self.0.store(false, Relaxed);
    }

    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.is_raised() {
            return Err(Error::Interrupted);
        }
        Ok(())
    }
}

/// Gets a flag of its own, since the caller's is cleared for the next computation.
pub type HelperJob<T> = Box<dyn FnOnce(Interrupt) -> Result<T> + Send>;

/// The count of running threads, which clones share.
#[derive(Clone, Debug, Default)]
pub struct HelperPool(Arc<AtomicUsize>);

impl HelperPool {
    /// Runs `job` on a thread and waits for it. On `interrupt` the thread is abandoned.
    pub fn run<T: Send + 'static>(&self, job: HelperJob<T>, interrupt: &Interrupt) -> Result<T> {
        let permit = self.acquire(interrupt)?;
        let abandoned = Interrupt::default();
        let own_flag = abandoned.clone();
        let (sender, receiver) = crossbeam_channel::bounded(1);
        threads::spawn("bcx-helper", move || {
            let result = threads::catch(|| job(own_flag))
                .unwrap_or_else(|panic| Err(Error::HelperPanicked(panic.into())));
            drop(permit);
            // Nobody listens once the job is abandoned.
            sender.send(result).ok();
        })
        .map_err(|_| Error::NoThread)?;
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => return Err(Error::NoThread),
                Err(RecvTimeoutError::Timeout) if interrupt.is_raised() => {
                    abandoned.raise();
                    return Err(Error::Interrupted);
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    fn acquire(&self, interrupt: &Interrupt) -> Result<Permit> {
        let started = Instant::now();
        while self.0.load(Relaxed) >= MAX_HELPERS {
            interrupt.check()?;
            if started.elapsed() > LONGEST_WAIT_FOR_HELPER {
                return Err(Error::HelpersBusy { limit: MAX_HELPERS });
            }
            thread::sleep(POLL_INTERVAL);
        }
        self.0.fetch_add(1, Relaxed);
        Ok(Permit(self.clone()))
    }
}

/// Counts a thread as running for as long as it lives.
struct Permit(HelperPool);

impl Drop for Permit {
    fn drop(&mut self) {
        self.0.0.fetch_sub(1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_pool_does_not_hold_up_another() {
        let (full, other) = (HelperPool::default(), HelperPool::default());
        let never = Interrupt::default();
        let _permits = [(); MAX_HELPERS].map(|()| full.acquire(&never).unwrap());
        let raised = Interrupt::default();
        raised.raise();
        assert!(matches!(full.acquire(&raised), Err(Error::Interrupted)));
        assert_eq!(other.run(Box::new(|_| Ok(7)), &never), Ok(7));
    }

    #[test]
    fn a_panic_comes_back_with_its_message_and_place() {
        let job: HelperJob<()> = Box::new(|_| panic!("as the test asked"));
        let error = HelperPool::default().run(job, &Interrupt::default());
        let text = error.unwrap_err().to_string();
        assert!(text.contains("as the test asked, at src"), "{text}");
        assert!(text.contains("helpers.rs:"), "{text}");
    }
}
