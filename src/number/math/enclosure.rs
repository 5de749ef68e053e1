//! An interval that holds a true value, and the test of whether it settles every digit.

use malachite_base::num::arithmetic::traits::SaturatingSub;
use malachite_nz::integer::Integer;

use crate::number::{Number, Result, tens};

/// The true value lies within `error` of `middle`, both in units of `2^-bits`.
pub struct Enclosure {
    pub middle: Integer,
    pub error: u64,
    pub bits: i64,
}

impl Enclosure {
    /// The true value truncated to `scale`, or `None` if the last digit is in doubt.
    pub fn truncate(&self, scale: u32) -> Option<Number> {
        let unit = tens::power(scale.into());
        let middle = self.middle.unsigned_abs_ref() * &*unit;
        let error = &*unit * malachite_nz::natural::Natural::from(self.error);
        // If the interval holds zero, its low end saturates and only a zero result can pass.
        let low = (&middle).saturating_sub(&error) >> self.bits;
        (low == (middle + error) >> self.bits)
            .then(|| Number::from_magnitude(self.middle < 0u32, low, scale))
    }
}

/// Bits to carry past the wanted digits at first; a retry is then needed once in billions.
pub const GUARD_BITS: u64 = 48;

/// Encloses an irrational value with ever more fraction bits until its digits are settled.
pub fn refine(scale: u32, mut enclose: impl FnMut(u64) -> Result<Enclosure>) -> Result<Number> {
    let mut guard = GUARD_BITS;
    loop {
        if let Some(result) = enclose(tens::bits_in_digits(scale.into()) + guard)?.truncate(scale) {
            return Ok(result);
        }
        guard *= 4;
    }
}
