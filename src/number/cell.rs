//! A number as a storage location: never assigned, overwritten, or moved from.

use std::mem;

use super::operand::Operand;
use super::storage::SpareResult;
use super::{Number, Repr};

impl Number {
    /// A zero in a form that no computation produces. Storage starts out so, which tells
    /// "never assigned" from "assigned 0" without a flag to write on each assignment.
    pub const UNASSIGNED: Self = Self(Repr::Fixed {
        scale: 0,
        low: 0,
        high: 0,
    });

    #[inline(always)]
    pub fn is_unassigned(&self) -> bool {
        matches!(
            self.0,
            Repr::Fixed {
                scale: 0,
                low: 0,
                high: 0
            }
        )
    }

    /// A clone, with an ordinary zero in place of [`Self::UNASSIGNED`].
    #[inline]
    pub fn value(&self) -> Self {
        if self.is_unassigned() {
            Self::ZERO
        } else {
            self.clone()
        }
    }

    // These move a value field by field. A whole-value copy would load across recent narrow
    // stores, which stalls the processor for longer than the tests take.

    /// For a number that is inline, and so has nothing to free.
    #[inline(always)]
    fn replace_inline(&mut self, new: Repr) {
        mem::forget(mem::replace(&mut self.0, new));
    }

    #[inline(always)]
    pub fn copy_from(&mut self, source: &Self) {
        match (&mut self.0, &source.0) {
            (Repr::Int(own), Repr::Int(value)) => *own = *value,
            _ => self.copy_any(source),
        }
    }

    /// Leaves zero in `source`.
    #[inline(always)]
    pub fn take_from(&mut self, source: &mut Self) {
        self.take_from_leaving(source, 0);
    }

    #[inline(always)]
    pub fn take_from_leaving(&mut self, source: &mut Self, left: i64) {
        match (&mut self.0, &mut source.0) {
            (Repr::Int(own), Repr::Int(value)) => *own = mem::replace(value, left),
            (Repr::Fixed { .. }, &mut Repr::Int(value)) => {
                self.replace_inline(Repr::Int(value));
                source.replace_inline(Repr::Int(left));
            }
            (Repr::Int(_) | Repr::Fixed { .. }, &mut Repr::Fixed { scale, low, high }) => {
                self.replace_inline(Repr::Fixed { scale, low, high });
                source.replace_inline(Repr::Int(left));
            }
            _ => self.take_any(source, left),
        }
    }

    #[inline(always)]
    pub fn swap(&mut self, other: &mut Self) {
        match (&mut self.0, &mut other.0) {
            (Repr::Int(a), Repr::Int(b)) => mem::swap(a, b),
            (&mut Repr::Int(value), Repr::Fixed { .. }) => self.take_from_leaving(other, value),
            (Repr::Fixed { .. }, &mut Repr::Int(value)) => other.take_from_leaving(self, value),
            (a, b) => mem::swap(a, b),
        }
    }

    /// Apart from the general case, so that it saves no registers.
    #[cold]
    #[inline(never)]
    fn copy_any(&mut self, source: &Self) {
        match source.0 {
            Repr::Int(value) if self.is_inline() => self.replace_inline(Repr::Int(value)),
            Repr::Fixed {
                scale: scale @ 1..,
                low,
                high,
            } if self.is_inline() => {
                self.replace_inline(Repr::Fixed { scale, low, high });
            }
            _ if self.copy_limbs_from(source).is_some() => {}
            _ => self.copy_in_general(source),
        }
    }

    #[inline(never)]
    fn copy_in_general(&mut self, source: &Self) {
        match source.0 {
            Repr::Int(value) => self.overwrite(Repr::Int(value)),
            Repr::Fixed { .. } if source.is_unassigned() => self.overwrite(Repr::Int(0)),
            Repr::Fixed { scale, low, high } => self.overwrite(Repr::Fixed { scale, low, high }),
            Repr::Limbs { .. } if self.prefers_copy_of(source) => {
                SpareResult::copy_of(Operand::of(source, &mut [0; 2])).store(self);
            }
            Repr::Limbs {
                negative,
                length,
                scale,
                ref buffer,
            } => {
                let buffer = buffer.clone();
                self.overwrite(Repr::Limbs {
                    negative,
                    length,
                    scale,
                    buffer,
                });
            }
            Repr::Big(ref big) => self.overwrite(Repr::Big(big.clone())),
        }
    }

    #[cold]
    #[inline(never)]
    fn take_any(&mut self, source: &mut Self, left: i64) {
        self.assign(mem::replace(source, left.into()));
    }

    #[inline(always)]
    pub fn set_int(&mut self, value: i64) {
        match &mut self.0 {
            Repr::Int(old) => *old = value,
            _ => self.become_int(value),
        }
    }

    #[cold]
    #[inline(never)]
    fn become_int(&mut self, value: i64) {
        self.assign(value.into());
    }
}
