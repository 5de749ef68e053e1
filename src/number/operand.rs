//! A view of a number's limbs, for the loops that work on them directly.

use std::cmp::Ordering;

use super::{Number, Repr};

/// A sign, a scale, and limbs from the lowest up, of which the highest is not zero.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub negative: bool,
    pub scale: u32,
    pub limbs: &'a [u64],
}

impl<'a> Operand<'a> {
    /// `spare` holds the limbs of an inline number.
    #[inline(always)]
    pub fn of(number: &'a Number, spare: &'a mut [u64; 2]) -> Self {
        if let Repr::Big(big) = &number.0 {
            return Self {
                negative: big.coefficient < 0u32,
                scale: big.scale,
                limbs: big.coefficient.unsigned_abs_ref().as_limbs_asc(),
            };
        }
        let inline = number.as_inline().expect("it is not big");
        *spare = [inline.magnitude() as u64, (inline.magnitude() >> 64) as u64];
        let length = if spare[1] != 0 {
            2
        } else {
            usize::from(spare[0] != 0)
        };
        Self {
            negative: inline.is_negative(),
            scale: inline.scale,
            limbs: &spare[..length],
        }
    }
}

#[inline]
pub fn compare_limbs(a: &[u64], b: &[u64]) -> Ordering {
    a.len()
        .cmp(&b.len())
        .then_with(|| a.iter().rev().cmp(b.iter().rev()))
}
