//! Rounding to a count of decimal places, and the floored remainder.

use crate::number::{Budget, Number, Numeral, Operator, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RoundingDirection {
    TowardZero,
    Down,
    Up,
    /// Halves go away from zero.
    Nearest,
}

/// `x` at exactly `places` fraction digits; negative places round to tens, hundreds and so on.
pub fn round(
    x: &Number,
    places: &Number,
    direction: RoundingDirection,
    budget: &Budget,
) -> Result<Number> {
    // Past the leading digit every count of places gives the same, so no huge power is needed.
    let places = places
        .require_whole(budget)?
        .to_i64(budget)?
        .max(-(x.rough_length() as i64) - 2);
    budget.allow_digits(places.max(0).unsigned_abs())?;
    if places >= i64::from(x.scale()) {
        return x.with_scale(places as u32, budget);
    }
    let step = Numeral {
        whole: b"1",
        fraction: b"",
    }
    .scientific_value(-places, budget)?;
    let rest = x.apply(Operator::Remainder, &step, 0, budget)?;
    let goes_outward = !rest.is_zero()
        && match direction {
            RoundingDirection::TowardZero => false,
            RoundingDirection::Down => x.is_negative(),
            RoundingDirection::Up => !x.is_negative(),
            RoundingDirection::Nearest => rest
                .apply(Operator::Add, &rest, 0, budget)?
                .abs()
                .compare(&step, budget)?
                .is_ge(),
        };
    let mut rounded = x.apply(Operator::Subtract, &rest, 0, budget)?;
    if goes_outward {
        rounded = rounded.apply(
            if x.is_negative() {
                Operator::Subtract
            } else {
                Operator::Add
            },
            &step,
            0,
            budget,
        )?;
    }
    rounded.with_scale(step.scale(), budget)
}

/// The exact remainder with the sign of the divisor.
pub fn modulo(x: &Number, divisor: &Number, budget: &Budget) -> Result<Number> {
    let rest = x.apply(Operator::Remainder, divisor, 0, budget)?;
    if rest.is_zero() || rest.is_negative() == divisor.is_negative() {
        Ok(rest)
    } else {
        rest.apply(Operator::Add, divisor, 0, budget)
    }
}
