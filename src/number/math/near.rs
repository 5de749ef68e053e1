//! Results that lie far closer to a whole number than the scale can show. Raising the precision
//! would settle them only at the full length of the argument.

use malachite_base::num::arithmetic::traits::FloorRoot;

use super::Elementary;
use crate::number::{Budget, Number, Numeral, Operator, Result, big};

/// The largest degree for which a root is taken in whole numbers.
const HIGHEST_DEGREE: i64 = 64;

/// An argument that is no longer than this is quick by any method.
pub fn is_long(x: &Number, scale: u32) -> bool {
    x.rough_length() > u64::from(scale) + 40
}

fn is_negligible(log10: f64, scale: u32) -> bool {
    log10 < -(f64::from(scale) + 2.0)
}

/// A value just above or below `whole`, cut to `scale`.
fn beside(whole: i64, is_above: bool, scale: u32, budget: &Budget) -> Result<Number> {
    let value = Number::from(whole).with_scale(scale, budget)?;
    if whole == 0 || is_above == (whole > 0) {
        return Ok(value);
    }
    let unit = Numeral {
        whole: b"1",
        fraction: b"",
    }
    .scientific_value(-i64::from(scale), budget)?;
    value.apply(
        if is_above {
            Operator::Add
        } else {
            Operator::Subtract
        },
        &unit,
        0,
        budget,
    )
}

/// `x` must not be the argument with the whole result itself.
pub fn elementary(
    function: Elementary,
    x: &Number,
    scale: u32,
    budget: &Budget,
) -> Result<Option<Number>> {
    let distance = match function {
        Elementary::Ln => x.apply(Operator::Subtract, &Number::ONE, 0, budget)?,
        _ => x.value(),
    };
    if !is_negligible(distance.log10(), scale) {
        return Ok(None);
    }
    let (whole, is_above) = match function {
        Elementary::Sin | Elementary::Atan | Elementary::Ln => (0, true),
        Elementary::Cos => (1, false),
        Elementary::Exp => (1, !x.is_negative()),
    };
    beside(whole, is_above, scale, budget).map(Some)
}

/// For a positive `x` at or next to a power of a whole base.
pub fn log(x: &Number, base: &Number, scale: u32, budget: &Budget) -> Result<Option<Number>> {
    let estimate = x.log10() / base.log10();
    if base.scale() > 0 || (estimate - estimate.round()).abs() > 1e-6 {
        return Ok(None);
    }
    let exponent = estimate.round() as i64;
    // The power has a digit more than `x` at most, which must not run into the limit.
    let Ok(power) = base.apply(Operator::Power, &exponent.abs().into(), 0, budget) else {
        return Ok(None);
    };
    let (value, target) = if exponent < 0 {
        (x.apply(Operator::Multiply, &power, 0, budget)?, Number::ONE)
    } else {
        (x.value(), power)
    };
    let excess = value.apply(Operator::Subtract, &target, 0, budget)?;
    if excess.is_zero() {
        return Number::from(exponent).with_scale(scale, budget).map(Some);
    }
    if !is_negligible(excess.log10() - target.log10(), scale) {
        return Ok(None);
    }
    beside(exponent, !excess.is_negative(), scale, budget).map(Some)
}

/// The root of the magnitude, in whole numbers, where nearness to a boundary costs nothing.
pub fn root(x: &Number, degree: &Number, scale: u32, budget: &Budget) -> Result<Option<Number>> {
    let Some(degree @ 1..=HIGHEST_DEGREE) = degree.as_int() else {
        return Ok(None);
    };
    let (degree, negative) = (degree.unsigned_abs(), x.is_negative());
    let power_scale = degree * u64::from(scale);
    if power_scale > 4 * x.rough_length() {
        return Ok(None);
    }
    let root = budget.run(x.rough_length() + power_scale, [x], move |[x], budget| {
        let root = big::at_scale(x, power_scale)
            .unsigned_abs_ref()
            .floor_root(degree);
        budget.admit(Number::from_magnitude(negative, root, scale))
    });
    root.map(Some)
}
