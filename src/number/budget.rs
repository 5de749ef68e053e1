//! What a computation may spend: digits, memory, and the user's patience.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;

use super::{Number, Result, memory};

/// Dividing or printing this many digits takes a few milliseconds. Anything larger is long work.
pub(super) const LONG_DIGITS: u64 = 100_000;
/// How many helper threads may run, abandoned ones included, before new long work waits its turn.
pub const MAX_HELPERS: usize = 4;
const LONGEST_WAIT_FOR_HELPER: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(5);

static HELPERS: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("divide by zero")]
    DivideByZero,
    #[error("square root of a negative number")]
    NegativeRoot,
    /// The text says what the function needs, to follow its name.
    #[error("{0}")]
    Domain(&'static str),
    #[error("the number would pass the limit of {limit} digits; --max-digits raises it")]
    TooManyDigits { limit: u64 },
    #[error("values would pass the memory limit of {limit} bytes; --max-memory raises it")]
    TooMuchMemory { limit: u64 },
    /// A bound that no flag raises.
    #[error("{what} would pass the limit of {limit}")]
    FixedLimit { what: &'static str, limit: u64 },
    #[error("interrupted")]
    Interrupted,
    /// Nothing was computed, because the budget says [`LongWork::Refuse`].
    #[error("this would take a while")]
    LongWork,
    #[error(
        "the limit of {MAX_HELPERS} long computations is taken up by interrupted ones that are still ending; try again later"
    )]
    HelpersBusy,
    #[error("internal error: a long computation failed")]
    HelperFailed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub digits: u64,
    pub memory_bytes: u64,
}

impl Limits {
    /// Inline arithmetic checks no limit, so the limit must leave room for all its results.
    pub const FEWEST_DIGITS: u64 = 40;
    /// Keeps every scale within `u32`, with room to add two.
    pub const MOST_DIGITS: u64 = i32::MAX as u64;

    // No flag raises these.
    pub const EXPONENT_DIGITS: u64 = 1000;
    /// Malachite's floats end near `2^(2^30)`.
    pub const MATH_DIGITS: u64 = 300_000_000;
    pub const BESSEL_ORDER: u64 = u32::MAX as u64;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            digits: 100_000_000,
            memory_bytes: 4 << 30,
        }
    }
}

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
}

/// What to do with an operation that is predicted to take more than a few milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LongWork {
    #[default]
    Run,
    /// Run it on a helper thread, and walk away from that thread on an interrupt.
    Detach,
    Refuse,
}

#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub limits: Limits,
    pub interrupt: Interrupt,
    pub long_work: LongWork,
}

impl Budget {
    /// For work beside the program's own, which is skipped if it would take long.
    pub fn quick() -> Self {
        Self {
            long_work: LongWork::Refuse,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn check_interrupt(&self) -> Result<()> {
        if self.interrupt.is_raised() {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    /// Refuses a number that will have at least `digits` digits, before it is computed.
    #[inline]
    pub(super) fn allow_digits(&self, digits: u64) -> Result<()> {
        if digits > self.limits.digits {
            return Err(Error::TooManyDigits {
                limit: self.limits.digits,
            });
        }
        self.allow_bytes(digits * 5 / 12)
    }

    #[inline]
    pub fn allow_bytes(&self, bytes: u64) -> Result<()> {
        let limit = self.limits.memory_bytes;
        if memory::held().saturating_add(bytes) > limit {
            Err(Error::TooMuchMemory { limit })
        } else {
            Ok(())
        }
    }

    /// Predictions err low by a digit or two, so a result that close to the limit is counted.
    #[inline]
    pub(super) fn admit(&self, number: Number) -> Result<Number> {
        if number.rough_length() > self.limits.digits
            && number.length(&Self::default())? > self.limits.digits
        {
            return Err(Error::TooManyDigits {
                limit: self.limits.digits,
            });
        }
        Ok(number)
    }

    /// Runs `job`, which costs about as much as dividing a number of `cost_digits` digits.
    #[inline]
    pub(super) fn run<const N: usize, T: Send + 'static>(
        &self,
        cost_digits: u64,
        operands: [&Number; N],
        job: impl FnOnce([&Number; N], &Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        match self.long_work {
            _ if cost_digits < LONG_DIGITS => job(operands, self),
            LongWork::Run => job(operands, self),
            LongWork::Refuse => Err(Error::LongWork),
            LongWork::Detach => {
                let operands = operands.map(Number::clone);
                self.detach(move |budget| job(operands.each_ref(), budget))
            }
        }
    }

    /// Runs `job` on a helper thread, which an interrupt abandons.
    #[cold]
    pub fn detach<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Self) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.detach_boxed(Box::new(job))
    }

    fn detach_boxed<T: Send + 'static>(&self, job: Job<T>) -> Result<T> {
        let started = Instant::now();
        while HELPERS.load(Relaxed) >= MAX_HELPERS {
            self.check_interrupt()?;
            if started.elapsed() > LONGEST_WAIT_FOR_HELPER {
                return Err(Error::HelpersBusy);
            }
            thread::sleep(POLL_INTERVAL);
        }
        // The helper has a flag of its own, since ours is cleared for the next entry.
        let abandoned = Interrupt::default();
        let budget = Self {
            limits: self.limits,
            interrupt: abandoned.clone(),
            long_work: LongWork::Run,
        };
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let seat = HelperSeat::take();
        thread::Builder::new()
            .name("bcx-helper".into())
            .spawn(move || {
                let _seat = seat;
                // Nobody listens once the job is abandoned.
                sender.send(job(&budget)).ok();
            })
            .map_err(|_| Error::HelperFailed)?;
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => return Err(Error::HelperFailed),
                Err(RecvTimeoutError::Timeout) => {
                    self.check_interrupt().inspect_err(|_| abandoned.raise())?
                }
            }
        }
    }
}

type Job<T> = Box<dyn FnOnce(&Budget) -> Result<T> + Send>;

/// Counts a helper thread as running, until it returns or panics.
struct HelperSeat;

impl HelperSeat {
    fn take() -> Self {
        HELPERS.fetch_add(1, Relaxed);
        Self
    }
}

impl Drop for HelperSeat {
    fn drop(&mut self) {
        memory::settle();
        HELPERS.fetch_sub(1, Relaxed);
    }
}
