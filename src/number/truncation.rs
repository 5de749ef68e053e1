//! Finding out whether an operation drops digits that are not zero.

use malachite_base::num::basic::traits::Zero;
use malachite_nz::natural::Natural;

use super::{Budget, Number, Operator, Result, big, power, tens};

/// How many dropped digits are worked out.
const SHOWN_DIGITS: u32 = 12;

/// What truncation takes from a result.
#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub struct Loss {
    pub kept: Number,
    /// The digits that follow the kept ones; they end in `…` if there are more.
    pub dropped: String,
}

impl Loss {
    /// What `left op right` loses at `scale`. For `%` that is nothing: its result is exact.
    pub fn of_operator(
        op: Operator,
        left: &Number,
        right: &Number,
        scale: u32,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        if matches!(op, Operator::Add | Operator::Subtract | Operator::Remainder) {
            return Ok(None);
        }
        let kept = left.apply(op, right, scale, budget)?;
        let finer_scale = kept.scale() + SHOWN_DIGITS;
        let (finer, is_whole) = match op {
            Operator::Multiply => {
                let exact = left.apply(op, right, u32::MAX, budget)?;
                let finer = exact.with_scale(finer_scale, budget)?;
                let is_whole = finer.compare(&exact, budget)?.is_eq();
                (finer, is_whole)
            }
            Operator::Divide => {
                let is_whole = left
                    .apply(Operator::Remainder, right, finer_scale, budget)?
                    .is_zero();
                (left.apply(op, right, finer_scale, budget)?, is_whole)
            }
            Operator::Add | Operator::Subtract | Operator::Remainder => {
                unreachable!("these are exact")
            }
            Operator::Power => {
                let exponent = right.with_scale(0, budget)?;
                if exponent.is_zero() {
                    return Ok(None);
                }
                let finer = power::raise_at_scale(left, &exponent, finer_scale, budget)?;
                (finer, power_ends_by(left, &exponent, finer_scale, budget)?)
            }
        };
        Self::between(kept, &finer, is_whole, budget)
    }

    pub fn of_sqrt(square: &Number, scale: u32, budget: &Budget) -> Result<Option<Self>> {
        let kept = square.sqrt(scale, budget)?;
        let finer = square.sqrt(kept.scale() + SHOWN_DIGITS, budget)?;
        let is_whole = finer
            .apply(Operator::Multiply, &finer, u32::MAX, budget)?
            .compare(square, budget)?
            .is_eq();
        Self::between(kept, &finer, is_whole, budget)
    }

    /// The share of the true result that is lost.
    pub fn relative(&self) -> f64 {
        if self.kept.is_zero() {
            return 1.0;
        }
        let dropped: f64 = format!("0.{}", self.dropped.trim_end_matches('…'))
            .parse()
            .expect("they are digits");
        // Digits past those that were worked out are still a loss.
        let dropped = dropped.max(libm::exp10(-f64::from(SHOWN_DIGITS)));
        let kept = libm::exp10(self.kept.log10() + f64::from(self.kept.scale()));
        (dropped / (kept + dropped)).max(f64::MIN_POSITIVE)
    }

    /// A quick bound on the decimal logarithm of [`Self::relative`] for `left op right`.
    #[inline]
    pub fn exponent_bound(op: Operator, left: &Number, right: &Number, scale: u32) -> f64 {
        let magnitude = |value: &Number, spare_bits: u64| {
            (value.coefficient_bits() as f64 - spare_bits as f64) * std::f64::consts::LOG10_2
                - f64::from(value.scale())
        };
        let (places, least) = match (op, right.as_int()) {
            (Operator::Multiply, _) => (
                scale.max(left.scale()).max(right.scale()),
                magnitude(left, 1) + magnitude(right, 1),
            ),
            (Operator::Divide, _) => (scale, magnitude(left, 1) - magnitude(right, 0)),
            (Operator::Power, Some(count @ 0..)) => {
                (scale.max(left.scale()), left.log10() * count as f64)
            }
            (Operator::Power, Some(count)) => (scale, left.log10() * count as f64),
            _ => return 0.0,
        };
        -f64::from(places) - least
    }

    /// `is_whole` says that `finer` is the true result.
    fn between(
        kept: Number,
        finer: &Number,
        is_whole: bool,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let difference = finer.apply(Operator::Subtract, &kept, 0, budget)?;
        if is_whole && difference.is_zero() {
            return Ok(None);
        }
        let tail = big::at_scale(&difference, u64::from(kept.scale() + SHOWN_DIGITS));
        let digits = format!(
            "{:0>1$}",
            tail.unsigned_abs_ref().to_string(),
            SHOWN_DIGITS as usize
        );
        let dropped = if is_whole {
            digits.trim_end_matches('0').to_owned()
        } else {
            digits + "…"
        };
        Ok(Some(Self { kept, dropped }))
    }
}

impl Number {
    /// Whether `self op right` at `scale` is other than its true value: for `%` the whole
    /// remainder, and for `^` the power of the exponent with its fraction.
    pub fn loses_digits(
        &self,
        op: Operator,
        right: &Self,
        scale: u32,
        budget: &Budget,
    ) -> Result<bool> {
        let has_fraction = |value: &Self, scale| -> Result<bool> {
            Ok(value.scale() > scale
                && value
                    .with_scale(scale, budget)?
                    .compare(value, budget)?
                    .is_ne())
        };
        let remainder = |scale| self.apply(Operator::Remainder, right, scale, budget);
        match op {
            Operator::Add | Operator::Subtract => Ok(false),
            Operator::Multiply if self.has_exact_product(right, scale) => Ok(false),
            Operator::Multiply => {
                let kept = scale.max(self.scale()).max(right.scale());
                has_fraction(&self.apply(op, right, u32::MAX, budget)?, kept)
            }
            Operator::Divide => Ok(!remainder(scale)?.is_zero()),
            Operator::Remainder => {
                Ok(scale > 0 && remainder(scale)?.compare(&remainder(0)?, budget)?.is_ne())
            }
            Operator::Power if has_fraction(right, 0)? => Ok(true),
            Operator::Power if right.is_negative() => {
                Ok(!self.is_zero() && !power_ends_by(self, right, scale, budget)?)
            }
            Operator::Power if self.scale() == 0 || right.is_zero() => Ok(false),
            Operator::Power => Ok(!power_ends_by(
                self,
                right,
                scale.max(self.scale()),
                budget,
            )?),
        }
    }

    /// Whether the scales alone show that a product is not cut.
    #[inline]
    pub fn has_exact_product(&self, right: &Self, scale: u32) -> bool {
        self.scale() + right.scale() <= scale.max(self.scale()).max(right.scale())
    }

    pub fn has_exact_sqrt(&self, budget: &Budget) -> Result<bool> {
        let root = self.sqrt(0, budget)?;
        Ok(root
            .apply(Operator::Multiply, &root, u32::MAX, budget)?
            .compare(self, budget)?
            .is_eq())
    }
}

/// Whether the exact `base ^ exponent` has no more than `scale` fraction digits.
fn power_ends_by(base: &Number, exponent: &Number, scale: u32, budget: &Budget) -> Result<bool> {
    let count = exponent.to_i64(budget)?;
    budget.run(base.rough_length(), [base], move |[base], _| {
        let (numerator, denominator) = base.to_rational().into_numerator_and_denominator();
        let denominator = if count < 0 { numerator } else { denominator };
        // The denominator of the power divides 10^scale if the base's divides 10^(scale / count).
        Ok(&*tens::power(u64::from(scale) / count.unsigned_abs()) % denominator == Natural::ZERO)
    })
}
