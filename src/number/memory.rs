//! Measuring the memory that values hold.
//!
//! Values are shared between an engine, its snapshots and the scrollback, so no count kept by the
//! values themselves could say what one owner holds. Instead an owner measures what it can reach,
//! with a [`Footprint`]. Between measurements a [`Meter`] gives an upper bound at almost no cost,
//! by adding what the thread has allocated since.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use triomphe::Arc;

use super::{Number, Repr};

thread_local! {
    /// Only ever rises; its differences are what count.
    static ALLOCATED: Cell<u64> = const { Cell::new(0) };
}

/// Tells this thread's meters of new storage for values.
#[inline]
pub fn count_allocation(bytes: usize) {
    ALLOCATED.set(ALLOCATED.get() + bytes as u64);
}

/// With what the allocator adds.
pub fn buffer_bytes(buffer: &[u64]) -> usize {
    size_of_val(buffer) + 24
}

/// An upper bound on the bytes held. It is valid only on the thread that made it.
#[derive(Clone, Copy, Debug)]
pub struct Meter {
    offset: u64,
}

impl Meter {
    #[inline]
    pub fn starting_at(held: u64) -> Self {
        Self {
            offset: held.wrapping_sub(ALLOCATED.get()),
        }
    }

    #[inline]
    pub fn reading(self) -> u64 {
        self.offset.wrapping_add(ALLOCATED.get())
    }
}

impl Default for Meter {
    fn default() -> Self {
        Self::starting_at(0)
    }
}

/// A sum of heap bytes in which whatever is shared counts once.
#[derive(Default)]
pub struct Footprint {
    bytes: u64,
    seen: FxHashSet<usize>,
}

impl Footprint {
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn add_bytes(&mut self, bytes: usize) {
        self.bytes += bytes as u64;
    }

    /// Whether `shared` is met for the first time.
    pub fn visit<T>(&mut self, shared: &Arc<T>) -> bool {
        shared.is_unique() || self.seen.insert(Arc::as_ptr(shared).addr())
    }

    /// Adds `number`, unless it shares its digits with `except`.
    #[inline]
    pub fn add_number(&mut self, number: &Number, except: Option<&Number>) {
        let Some((address, is_unique)) = number.allocation() else {
            return;
        };
        let is_excepted = except
            .and_then(Number::allocation)
            .is_some_and(|(other, _)| other == address);
        if !is_excepted && (is_unique || self.seen.insert(address)) {
            self.add_bytes(number.heap_bytes());
        }
    }

    /// Adds `numbers`, but for those that `except` has at the same index.
    pub fn add_numbers(&mut self, numbers: &[Number], except: &[Number]) {
        for (index, number) in numbers.iter().enumerate() {
            self.add_number(number, except.get(index));
        }
    }
}

impl Number {
    /// The bytes that it holds beyond its own size.
    pub fn heap_bytes(&self) -> usize {
        match &self.0 {
            Repr::Big(big) => big.bytes(),
            Repr::Limbs { buffer, .. } => buffer_bytes(buffer),
            Repr::Int(_) | Repr::Fixed { .. } => 0,
        }
    }

    /// Where its digits are, and whether no other number has them.
    #[inline]
    pub(super) fn allocation(&self) -> Option<(usize, bool)> {
        match &self.0 {
            Repr::Big(big) => Some((Arc::as_ptr(big).addr(), big.is_unique())),
            Repr::Limbs { buffer, .. } => Some((Arc::as_ptr(buffer).addr(), buffer.is_unique())),
            Repr::Int(_) | Repr::Fixed { .. } => None,
        }
    }
}
