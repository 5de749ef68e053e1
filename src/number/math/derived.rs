//! The functions beyond bc's own six: more trigonometry, logarithms, real powers and roots.

use std::cmp::Ordering;
use std::f64::consts::{LOG10_2, LOG10_E};

use malachite_base::num::arithmetic::traits::{CheckedRoot, Parity, Pow};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_base::rounding_modes::RoundingMode;
use malachite_float::Float;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use malachite_q::Rational;

use super::constants::MathConstant;
use super::enclosure::{Enclosure, refine};
use super::{near, rounded, run};
use crate::number::{Budget, Error, Number, Operator, Result, power, tens};

type Rounded = fn(&Rational, u64, RoundingMode) -> (Float, Ordering);

/// A function whose value is a whole number or irrational.
fn evaluate(
    function: Rounded,
    x: &Number,
    log_result: f64,
    scale: u32,
    budget: &Budget,
) -> Result<Number> {
    run(
        scale,
        log_result,
        [x],
        budget,
        move |[x], digits, budget| {
            let x = x.to_rational();
            rounded::truncate(
                scale,
                digits,
                budget,
                |precision, mode| function(&x, precision, mode),
                |_| false,
            )
        },
    )
}

pub fn pi(scale: u32, budget: &Budget) -> Result<Number> {
    run(scale, 0.0, [], budget, move |[], _, budget| {
        refine(scale, |bits| {
            Ok(Enclosure {
                middle: MathConstant::HalfPi.value(bits + 1, budget)?.into(),
                error: 2,
                bits: bits as i64,
            })
        })
    })
}

pub fn radians(degrees: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    convert_angle(degrees, scale, budget, |half_pi, right_angle| {
        (half_pi, right_angle)
    })
}

pub fn degrees(radians: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    convert_angle(radians, scale, budget, |half_pi, right_angle| {
        (right_angle, half_pi)
    })
}

/// `x` times the fraction that `ratio` makes of π/2 and 90, which it gets in one unit.
fn convert_angle(
    x: &Number,
    scale: u32,
    budget: &Budget,
    ratio: fn(Natural, Natural) -> (Natural, Natural),
) -> Result<Number> {
    let whole_digits = x.rough_length().saturating_sub(x.scale().into());
    run(
        scale,
        whole_digits as f64,
        [x],
        budget,
        move |[x], _, budget| {
            refine(scale, |bits| {
                // With these bits, the error of π moves the result by less than one unit.
                let precision = bits + 4 * whole_digits + 16;
                let half_pi = MathConstant::HalfPi.value(precision, budget)?;
                let (above, below) = ratio(half_pi, Natural::from(90u32) << precision);
                let numerator = (&*x.coefficient() * Integer::from(above)) << bits;
                let denominator = below * &*tens::power(x.scale().into());
                Ok(Enclosure {
                    middle: numerator / Integer::from(denominator),
                    error: 2,
                    bits: bits as i64,
                })
            })
        },
    )
}

pub fn tan(x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    evaluate(Float::tan_rational_prec_round_ref, x, 0.0, scale, budget)
}

fn require_unit_range(x: &Number, budget: &Budget) -> Result<()> {
    if x.abs().compare(&Number::ONE, budget)?.is_gt() {
        Err(Error::Domain("needs an argument from -1 to 1"))
    } else {
        Ok(())
    }
}

pub fn asin(x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    require_unit_range(x, budget)?;
    evaluate(Float::asin_rational_prec_round_ref, x, 0.0, scale, budget)
}

pub fn acos(x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    require_unit_range(x, budget)?;
    evaluate(Float::acos_rational_prec_round_ref, x, 0.0, scale, budget)
}

pub fn atan2(y: &Number, x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    if y.is_zero() && x.is_zero() {
        return Err(Error::Domain("needs a point other than (0, 0)"));
    }
    run(scale, 0.0, [y, x], budget, move |[y, x], digits, budget| {
        let (y, x) = (y.to_rational(), x.to_rational());
        let angle = |precision, mode| Float::atan2_rational_prec_round_ref(&y, &x, precision, mode);
        rounded::truncate(scale, digits, budget, angle, |_| false)
    })
}

fn log_of_half_exp(x: &Number) -> f64 {
    x.to_f64().abs() * LOG10_E - LOG10_2
}

pub fn sinh(x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    evaluate(
        Float::sinh_rational_prec_round_ref,
        x,
        log_of_half_exp(x),
        scale,
        budget,
    )
}

pub fn cosh(x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    evaluate(
        Float::cosh_rational_prec_round_ref,
        x,
        log_of_half_exp(x),
        scale,
        budget,
    )
}

pub fn tanh(x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    evaluate(Float::tanh_rational_prec_round_ref, x, 0.0, scale, budget)
}

/// Whether `base^exponent` is exactly `value`, for positive `base` and `value`.
fn is_power(base: &Rational, exponent: &Rational, value: &Rational) -> bool {
    let (Ok(count), Ok(degree)) = (
        i64::try_from(exponent.numerator_ref()),
        u64::try_from(exponent.denominator_ref()),
    ) else {
        return false;
    };
    // The sizes rule out most candidates before anything large is computed.
    degree <= base.significant_bits()
        && base.checked_root(degree).is_some_and(|root| {
            count
                .unsigned_abs()
                .saturating_mul(root.significant_bits().saturating_sub(2))
                <= value.significant_bits()
                && root.pow(if *exponent < 0u32 { -count } else { count }) == *value
        })
}

pub fn log(x: &Number, base: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    if x.sign().is_le() {
        return Err(Error::Domain("needs an argument above zero"));
    }
    if base.sign().is_le() || base.compare(&Number::ONE, budget)?.is_eq() {
        return Err(Error::Domain("needs a base above zero, other than 1"));
    }
    if near::is_long(x, scale)
        && let Some(result) = near::log(x, base, scale, budget)?
    {
        return Ok(result);
    }
    run(
        scale,
        0.0,
        [x, base],
        budget,
        move |[x, base], digits, budget| {
            let (x, base) = (x.to_rational(), base.to_rational());
            // The library takes bases above 1 only, and log(x, b) = log(1/x, 1/b).
            let (x, base) = if base < 1u32 {
                (x.pow(-1i64), base.pow(-1i64))
            } else {
                (x, base)
            };
            let log = |precision, mode| {
                Float::log_base_rational_rational_base_prec_round_ref(&x, &base, precision, mode)
            };
            rounded::truncate(scale, digits, budget, log, |candidate| {
                is_power(&base, &candidate.to_rational(), &x)
            })
        },
    )
}

pub fn pow(base: &Number, exponent: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    match exponent.to_whole(budget)? {
        Some(whole) if whole.is_zero() => Number::ONE.with_scale(scale, budget),
        Some(whole) => power::raise_at_scale(base, &whole, scale, budget),
        None if base.is_negative() => Err(Error::Domain(
            "needs a whole exponent for a negative base; root() takes odd roots",
        )),
        None => real_power(base, exponent, false, scale, budget),
    }
}

pub fn root(x: &Number, degree: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    let Some(degree) = degree.to_whole(budget)?.filter(|degree| !degree.is_zero()) else {
        return Err(Error::Domain("needs a whole degree other than 0"));
    };
    if x.is_negative() && degree.coefficient().even() {
        return Err(Error::Domain("needs an odd degree for a negative argument"));
    }
    if near::is_long(x, scale)
        && let Some(result) = near::root(x, &degree, scale, budget)?
    {
        return Ok(result);
    }
    let magnitude = real_power(&x.abs(), &degree, true, scale, budget)?;
    Ok(if x.is_negative() {
        magnitude.negated()
    } else {
        magnitude
    })
}

/// `base^exponent`, or `base^(1/exponent)` if `is_root`; the base is not negative.
fn real_power(
    base: &Number,
    exponent: &Number,
    is_root: bool,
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
    let excess = base.apply(Operator::Subtract, &Number::ONE, 0, budget)?;
    if excess.is_zero() {
        return Number::ONE.with_scale(scale, budget);
    }
    // The size of the result, through logarithms twice over: either factor may be beyond `f64`.
    let log_log_base = if excess.log10() < -8.0 {
        excess.log10() + libm::log10(LOG10_E)
    } else {
        libm::log10(base.log10().abs())
    };
    let size = libm::exp10(
        log_log_base
            + if is_root {
                -exponent.log10()
            } else {
                exponent.log10()
            },
    );
    let log_result = if excess.is_negative() == exponent.is_negative() {
        size
    } else {
        -size
    };
    if log_result * 0.999 + f64::from(scale) < -1.0 {
        return Number::ZERO.with_scale(scale, budget);
    }
    run(
        scale,
        log_result * 0.999,
        [base, exponent],
        budget,
        move |[base, exponent], digits, budget| {
            let base = base.to_rational();
            let exponent = exponent.to_rational().pow(if is_root { -1i64 } else { 1 });
            let power = |precision, mode| {
                Float::rational_pow_rational_prec_round_ref(&base, &exponent, precision, mode)
            };
            rounded::truncate(scale, digits, budget, power, |candidate| {
                is_power(&base, &exponent, &candidate.to_rational())
            })
        },
    )
}
