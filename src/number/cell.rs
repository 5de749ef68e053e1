//! A number as a storage location: never assigned, overwritten, or moved from.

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

    // These three move integers by their one word. A whole-value copy would load across two recent
    // narrow stores, which stalls the processor for longer than the test takes.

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
            (Repr::Int(own), Repr::Int(value)) => *own = std::mem::replace(value, left),
            _ => self.take_any(source, left),
        }
    }

    #[inline(always)]
    pub fn swap(&mut self, other: &mut Self) {
        match (&mut self.0, &mut other.0) {
            (Repr::Int(a), Repr::Int(b)) => std::mem::swap(a, b),
            (a, b) => std::mem::swap(a, b),
        }
    }

    /// Apart from the general case, so that it saves no registers.
    #[cold]
    #[inline(never)]
    fn copy_any(&mut self, source: &Self) {
        if self.copy_limbs_from(source).is_none() {
            self.copy_in_general(source);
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
        self.assign(std::mem::replace(source, left.into()));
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
