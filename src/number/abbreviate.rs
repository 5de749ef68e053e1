//! A short decimal text for a number of any size, in microseconds.

use malachite_base::num::basic::traits::One;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::natural::Natural;

use super::power::Approximation;
use super::{Budget, Number};

/// Numbers up to this length are converted whole.
const EXACT_LENGTH: u64 = 600;
const PRECISION: u64 = 256;
const MOST_DIGITS: usize = 48;

impl Number {
    /// The number in at most `width` columns (8 or more, and room for the exponent): whole if it fits, cut with `…` in its
    /// fraction if that keeps its size plain, and otherwise rounded, as in `≈1.2676e30`.
    pub fn abbreviate(&self, width: usize) -> String {
        let width = width.max(8);
        if self.rough_length() <= EXACT_LENGTH || self.is_zero() {
            let text = self.to_string();
            if text.len() <= width {
                return text;
            }
            let head = &text[..width - 1];
            if head.trim_end_matches('.').contains('.')
                && head.trim_start_matches(['-', '.', '0']).len() >= 4
            {
                return format!("{head}…");
            }
        }
        let sign = if self.is_negative() { "-" } else { "" };
        let exponent_width = format!("e{:.0}", self.log10().floor()).len();
        let count = width
            .saturating_sub(sign.len() + exponent_width + 2)
            .clamp(2, MOST_DIGITS);
        let (digits, exponent) = self.leading_digits(count);
        match usize::try_from(exponent) {
            Ok(point) if point + 1 < count => {
                format!("≈{sign}{}.{}", &digits[..=point], &digits[point + 1..])
            }
            _ => format!("≈{sign}{}.{}e{exponent}", &digits[..1], &digits[1..]),
        }
    }

    /// The first `count` digits of a non-zero number, rounded, and the power of ten of the first.
    fn leading_digits(&self, count: usize) -> (String, i64) {
        let coefficient = self.coefficient();
        let magnitude = coefficient.unsigned_abs_ref();
        // Divide by a power of ten that leaves a few digits more than wanted.
        let dropped = self.coefficient_digits() as i64 - count as i64 - 4;
        let (one, ten) = (Natural::ONE, Natural::from(10u32));
        let factor = if dropped > 0 {
            Approximation::ratio(&one, &ten, PRECISION)
        } else {
            Approximation::ratio(&ten, &one, PRECISION)
        };
        let Ok(factor) = factor.raised(
            &dropped.unsigned_abs().into(),
            PRECISION,
            &Budget::default(),
        ) else {
            unreachable!("a default budget is never interrupted")
        };
        let cut = magnitude.significant_bits().saturating_sub(PRECISION) as i64;
        let leading = ((magnitude >> cut) * factor.mantissa) << (cut + factor.exponent);
        let spare = leading.to_string().len() - count;
        let rounded = (leading + Natural::from(5 * 10u64.pow(spare as u32 - 1))).to_string();
        (
            rounded[..count].to_owned(),
            rounded.len() as i64 - 1 + dropped - i64::from(self.scale()),
        )
    }
}
