//! A view of a number's limbs, for the loops that work on them directly.

use std::cmp::Ordering;

use super::{Big, Number, Repr, kernels};

/// A sign, a scale, and limbs from the lowest up, of which the highest is not zero.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operand<'a> {
    pub negative: bool,
    pub scale: u32,
    pub limbs: &'a [u64],
}

impl<'a> Operand<'a> {
    /// `room` holds the limbs of an inline number.
    #[inline(always)]
    pub fn of(number: &'a Number, room: &'a mut [u64; 2]) -> Self {
        let (negative, scale, limbs) = match &number.0 {
            Repr::Limbs {
                negative,
                length,
                scale,
                buffer,
            } => (*negative, *scale, &buffer[..usize::from(*length)]),
            Repr::Int(value) => {
                room[0] = value.unsigned_abs();
                (*value < 0, 0, &room[..usize::from(*value != 0)])
            }
            Repr::Fixed { .. } => {
                let inline = number.as_inline().expect("it is inline");
                *room = [inline.magnitude() as u64, (inline.magnitude() >> 64) as u64];
                (
                    inline.is_negative(),
                    inline.scale,
                    kernels::significant(room),
                )
            }
            Repr::Big(big) => return Self::of_big(big),
        };
        Self {
            negative,
            scale,
            limbs,
        }
    }

    #[inline(always)]
    pub(super) fn of_big(big: &'a Big) -> Self {
        Self {
            negative: big.coefficient < 0u32,
            scale: big.scale,
            limbs: big.limbs(),
        }
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self {
            negative: !self.negative,
            ..self
        }
    }

    /// For two of one scale.
    #[inline(always)]
    pub fn compare(self, other: Self) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => kernels::compare(self.limbs, other.limbs),
            (true, true) => kernels::compare(other.limbs, self.limbs),
            (own, other) => other.cmp(&own),
        }
    }
}

/// Calls `work` with a view of each number.
#[inline(always)]
pub fn with_operands<T>(
    left: &Number,
    right: &Number,
    work: impl FnOnce(Operand, Operand) -> T,
) -> T {
    let [left_room, right_room] = &mut [[0; 2]; 2];
    work(Operand::of(left, left_room), Operand::of(right, right_room))
}
