//! A count of the bytes that values hold, for the memory limit.

use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// Threads settle with the shared count in batches of this size, to keep atomics off hot paths.
const BATCH_BYTES: isize = 16 << 10;

static HELD: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static UNSETTLED: Cell<isize> = const { Cell::new(0) };
}

#[inline]
fn record(change: isize) {
    let unsettled = UNSETTLED.get() + change;
    UNSETTLED.set(unsettled);
    if unsettled.abs() > BATCH_BYTES {
        settle();
    }
}

/// Hands this thread's balance to the shared count. A short-lived thread calls it before it ends.
pub(super) fn settle() {
    HELD.fetch_add(UNSETTLED.replace(0), Relaxed);
}

/// The bytes held by all values in the process.
#[inline]
pub(super) fn held() -> u64 {
    (HELD.load(Relaxed) + UNSETTLED.get()).max(0) as u64
}

/// Counts some bytes as held for as long as it lives.
#[derive(Debug, Default)]
pub struct Charge(usize);

impl Charge {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        record(bytes as isize);
        Self(bytes)
    }

    #[inline]
    pub fn set(&mut self, bytes: usize) {
        if bytes != self.0 {
            record(bytes as isize - self.0 as isize);
            self.0 = bytes;
        }
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        record(-(self.0 as isize));
    }
}
