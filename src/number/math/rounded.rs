//! The general method: the library's correctly rounded functions of exact rationals.

use std::cmp::Ordering;

use malachite_base::num::arithmetic::traits::ShrRound;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_base::rounding_modes::RoundingMode;
use malachite_float::Float;
use malachite_nz::natural::Natural;

use super::Elementary;
use super::enclosure::GUARD_BITS;
use crate::number::{Budget, Error, Limits, Number, Result, tens};

const RANGE_LIMIT: Error = Error::FixedLimit {
    what: "the digits of a math function",
    limit: Limits::MATH_DIGITS,
};

pub fn elementary(
    function: Elementary,
    x: &Number,
    scale: u32,
    digits: u64,
    budget: &Budget,
) -> Result<Number> {
    let evaluate = match function {
        Elementary::Sin => Float::sin_rational_prec_round_ref,
        Elementary::Cos => Float::cos_rational_prec_round_ref,
        Elementary::Atan => Float::atan_rational_prec_round_ref,
        Elementary::Ln => Float::ln_rational_prec_round_ref,
        Elementary::Exp => Float::exp_rational_prec_round_ref,
    };
    let x = x.to_rational();
    truncate(
        scale,
        digits,
        budget,
        |precision, mode| evaluate(&x, precision, mode),
        |_| false,
    )
}

/// Truncates the value that `evaluate` rounds, raising the precision until no digit is in doubt.
///
/// A value such as 0.1 has no exact binary form, so its last digit stays in doubt forever;
/// `is_exactly` is asked about the candidate in that case.
pub fn truncate(
    scale: u32,
    expected_digits: u64,
    budget: &Budget,
    evaluate: impl Fn(u64, RoundingMode) -> (Float, Ordering),
    is_exactly: impl Fn(&Number) -> bool,
) -> Result<Number> {
    let mut digits = expected_digits;
    loop {
        budget.check_interrupt()?;
        if digits > Limits::MATH_DIGITS {
            return Err(RANGE_LIMIT);
        }
        let precision = tens::bits_in_digits(digits) + GUARD_BITS;
        // Rounded toward zero, the true magnitude is below the next float, never on it.
        let (value, rounding) = evaluate(precision, RoundingMode::Down);
        let (Some(significand), Some(exponent)) = (value.significand_ref(), value.get_exponent())
        else {
            return if value.is_finite() {
                Number::ZERO.with_scale(scale, budget)
            } else {
                Err(RANGE_LIMIT)
            };
        };
        let whole_digits = tens::digits_in_bits(exponent.max(0).unsigned_abs().into());
        budget.allow_digits((whole_digits + u64::from(scale)).saturating_sub(2))?;
        let negative = value.is_sign_negative();
        let mantissa = significand >> (significand.significant_bits() as i64 - precision as i64);
        let shift = precision as i64 - i64::from(exponent);
        let scaled = tens::append_zeros(&mantissa, scale.into());
        let low = &scaled >> shift;
        let above = (scaled + &*tens::power(scale.into()))
            .shr_round(shift, RoundingMode::Ceiling)
            .0;
        let next = &low + Natural::from(1u32);
        if rounding.is_eq() || above <= next {
            return Ok(Number::from_magnitude(negative, low, scale));
        }
        let candidate = Number::from_magnitude(negative, next, scale);
        if is_exactly(&candidate) {
            return Ok(candidate);
        }
        digits = (digits + digits / 2 + 20).max(whole_digits + u64::from(scale));
    }
}
