//! `base ^ exponent`: the exact power, truncated.
//!
//! The exact power of a fraction has `scale * exponent` digits, nearly all of which are thrown
//! away. So it is computed in floating point with an error bound, and exactly only when that is no
//! dearer or a digit stays in doubt.

use malachite_base::num::arithmetic::traits::{Parity, Pow, Square};
use malachite_base::num::basic::traits::{One, Zero};
use malachite_base::num::factorization::traits::RemovePower;
use malachite_base::num::logic::traits::{BitAccess, SignificantBits};
use malachite_nz::natural::Natural;

use super::{Budget, Error, Limits, Number, Result, tens};

/// A lower bound `mantissa * 2^exponent` on a positive value.
pub struct Approximation {
    pub mantissa: Natural,
    pub exponent: i64,
}

impl Approximation {
    /// Exponents stop here: far past any digit limit, yet safe to add.
    const SATURATED: i64 = 1 << 60;

    /// Cuts to `precision` bits, which loses a relative `2^(1 - precision)` at most.
    pub fn new(mantissa: Natural, exponent: i64, precision: u64) -> Self {
        let excess = mantissa.significant_bits() as i64 - precision as i64;
        Self {
            mantissa: mantissa >> excess,
            exponent: (exponent + excess).clamp(-Self::SATURATED, Self::SATURATED),
        }
    }

    pub fn ratio(numerator: &Natural, denominator: &Natural, precision: u64) -> Self {
        let shift = (precision + 1 + denominator.significant_bits()) as i64
            - numerator.significant_bits() as i64;
        Self::new((numerator << shift) / denominator, -shift, precision)
    }

    /// Each cut is raised to the power that is still to come, so with the cut in `self` the result
    /// is low by a relative `3 * count * 2^(1 - precision)` at most.
    pub fn raised(&self, count: &Natural, precision: u64, budget: &Budget) -> Result<Self> {
        let mut power = Self {
            mantissa: Natural::ONE,
            exponent: 0,
        };
        for bit in (0..count.significant_bits()).rev() {
            budget.check_interrupt()?;
            power = Self::new(power.mantissa.square(), 2 * power.exponent, precision);
            if count.get_bit(bit) {
                power = Self::new(
                    power.mantissa * &self.mantissa,
                    power.exponent + self.exponent,
                    precision,
                );
            }
        }
        Ok(power)
    }

    fn log10(&self) -> f64 {
        tens::log10(&self.mantissa) + self.exponent as f64 * std::f64::consts::LOG10_2
    }
}

/// The magnitude of a power, `(coefficient / 10^scale) ^ ±count`.
pub struct Power {
    coefficient: Natural,
    scale: u64,
    count: Natural,
    reciprocal: bool,
}

impl Power {
    fn approximate(&self, precision: u64, budget: &Budget) -> Result<Approximation> {
        let unit = tens::power(self.scale);
        let base = if self.reciprocal {
            Approximation::ratio(&unit, &self.coefficient, precision)
        } else {
            Approximation::ratio(&self.coefficient, &unit, precision)
        };
        base.raised(&self.count, precision, budget)
    }

    /// Bits that the rounding errors can reach.
    fn error_bits(&self) -> u64 {
        self.count.significant_bits() + 4
    }

    fn log10(&self, budget: &Budget) -> Result<f64> {
        let Ok(count) = u32::try_from(&self.count) else {
            return Ok(self.approximate(self.error_bits() + 64, budget)?.log10());
        };
        // Too coarse for a larger count, as the base may be within 1e-15 of 1.
        let log = (tens::log10(&self.coefficient) - self.scale as f64) * f64::from(count);
        let is_precise = f64::from(count) * (self.scale as f64) < 1e13;
        if is_precise {
            Ok(if self.reciprocal { -log } else { log })
        } else {
            Ok(self.approximate(128, budget)?.log10())
        }
    }

    /// The digits of the exact power, or of its power of ten.
    fn exact_digits(&self) -> f64 {
        let count = u64::try_from(&self.count).map_or(f64::INFINITY, |count| count as f64);
        tens::log10(&self.coefficient).max(self.scale as f64) * count
    }

    fn exact(&self, count: u64, scale: u64) -> Natural {
        let power = (&self.coefficient).pow(count);
        let full_scale = self.scale * count;
        match full_scale.checked_sub(scale) {
            _ if self.reciprocal => &*tens::power(full_scale + scale) / power,
            Some(dropped) => tens::drop_digits(power, dropped),
            None => tens::append_zeros(&power, scale - full_scale),
        }
    }

    /// The coefficient of the result at `scale`, which has about `digits` digits.
    fn truncated(&self, scale: u64, digits: u64, budget: &Budget) -> Result<Natural> {
        let mut precision = tens::bits_in_digits(digits) + self.error_bits() + 32;
        loop {
            // Exact squarings double in size, so the last one dominates; rounded ones are all full size.
            let rounded_cost = tens::digits_in_bits(precision) * self.count.significant_bits();
            if let Ok(count) = u64::try_from(&self.count)
                && self.exact_digits() <= rounded_cost as f64
            {
                return Ok(self.exact(count, scale));
            }
            let Approximation { mantissa, exponent } = self.approximate(precision, budget)?;
            let low = tens::append_zeros(&mantissa, scale);
            let high = &low + (&*tens::power(scale) << self.error_bits());
            let low = low << exponent;
            if low == high << exponent {
                return Ok(low);
            }
            precision *= 2;
        }
    }
}

pub fn raise(base: &Number, exponent: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    let exponent = exponent.with_scale(0, budget)?;
    if exponent.is_zero() {
        return Ok(Number::ONE);
    }
    let result_scale = if exponent.is_negative() {
        scale
    } else {
        let full_scale =
            u64::from(base.scale()).saturating_mul(exponent.to_i64(budget)?.unsigned_abs());
        full_scale.min(scale.max(base.scale()).into()) as u32
    };
    raise_at_scale(base, &exponent, result_scale, budget)
}

/// `base ^ exponent` truncated to `scale`, for a non-zero exponent of scale 0.
pub fn raise_at_scale(
    base: &Number,
    exponent: &Number,
    scale: u32,
    budget: &Budget,
) -> Result<Number> {
    if base.is_zero() {
        return if exponent.is_negative() {
            Err(Error::DivideByZero)
        } else {
            base.with_scale(scale, budget)
        };
    }
    let negative = base.is_negative() && exponent.coefficient().odd();
    if base.abs().compare(&Number::ONE, budget)?.is_eq() {
        return Number::from(if negative { -1 } else { 1 }).with_scale(scale, budget);
    }
    if exponent.length(budget)? > Limits::EXPONENT_DIGITS {
        return Err(Error::FixedLimit {
            what: "the exponent's digits",
            limit: Limits::EXPONENT_DIGITS,
        });
    }
    let (power, log) = budget.run(
        base.rough_length(),
        [base, exponent],
        |[base, exponent], budget| {
            let (coefficient, scale) = without_trailing_zeros(base);
            let count = exponent.coefficient().unsigned_abs_ref().clone();
            let power = Power {
                coefficient,
                scale,
                count,
                reciprocal: exponent.is_negative(),
            };
            let log = power.log10(budget)?;
            Ok((power, log))
        },
    )?;
    let digits = log + f64::from(scale);
    budget.allow_digits((digits as u64).max(scale.into()))?;
    if digits < -1.0 {
        return Ok(Number::from_magnitude(false, Natural::ZERO, scale));
    }
    let digits = digits as u64 + 2;
    let cost = (power.exact_digits() as u64)
        .min(digits * power.count.significant_bits())
        .max(scale.into());
    budget.run(cost, [], move |[], budget| {
        budget.admit(Number::from_magnitude(
            negative,
            power.truncated(scale.into(), digits, budget)?,
            scale,
        ))
    })
}

/// With these zeros gone, no digit of a fraction's power is exact by accident.
fn without_trailing_zeros(base: &Number) -> (Natural, u64) {
    let coefficient = base.coefficient().unsigned_abs_ref().clone();
    let scale = u64::from(base.scale());
    if scale == 0 {
        return (coefficient, 0);
    }
    let zeros = (&coefficient)
        .remove_power(&Natural::from(10u32))
        .1
        .min(scale);
    (tens::drop_digits(coefficient, zeros), scale - zeros)
}
