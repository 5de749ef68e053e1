//! Taylor series in fixed point, for scales up to a few hundred digits.
//!
//! Errors are counted in ulps. In every series here a term is the one before it times a factor
//! below 1/2, rounded twice, so no term is off by more than [`TERM_ERROR`], and the terms after
//! the first that rounds to zero add up to less than two such errors.

use std::f64::consts::LOG2_10;

use super::Elementary;
use super::constants::MathConstant;
use super::enclosure::GUARD_BITS;
use super::fixed_point::{Estimate, FixedPoint, Limbs, Words};
use crate::number::{Number, tens};

const TERM_ERROR: u64 = 4;
const CONSTANT_ERROR: u64 = 2;
/// Past this many digits the library's algorithms are faster.
const MAX_LIMBS_DIGITS: u64 = 300;

pub fn in_words(function: Elementary, x: &Number, scale: u32) -> Option<Number> {
    if scale > Words::MAX_SCALE {
        None
    } else {
        evaluate(&Words, function, x, scale)
    }
}

/// `digits` counts the result's integer part too.
pub fn in_limbs(function: Elementary, x: &Number, scale: u32, digits: u64) -> Option<Number> {
    if digits > MAX_LIMBS_DIGITS || x.rough_length() > 4 * MAX_LIMBS_DIGITS {
        return None;
    }
    evaluate(
        &Limbs(tens::bits_in_digits(digits) + GUARD_BITS + 8),
        function,
        x,
        scale,
    )
}

fn evaluate<F: FixedPoint>(
    fixed: &F,
    function: Elementary,
    x: &Number,
    scale: u32,
) -> Option<Number> {
    let estimate = match function {
        Elementary::Sin => sine(fixed, x, false),
        Elementary::Cos => sine(fixed, x, true),
        Elementary::Atan => arctangent(fixed, x),
        Elementary::Ln => logarithm(fixed, x),
        Elementary::Exp => exponential(fixed, x),
    };
    fixed.truncate(estimate?, scale)
}

/// Adds up `first` and the terms that `next` gives for 1, 2, 3…, with the error of the sum.
fn sum<V>(first: V, alternating: bool, mut next: impl FnMut(u64) -> V) -> (V, u64)
where
    V: Ord + From<u64> + std::ops::Add<Output = V> + std::ops::Sub<Output = V>,
{
    let (mut total, zero) = (first, V::from(0));
    let mut index = 1;
    loop {
        let term = next(index);
        if term == zero {
            return (total, TERM_ERROR * (index + 2));
        }
        // Terms shrink, so a partial sum is never negative.
        total = if alternating && index % 2 == 1 {
            total - term
        } else {
            total + term
        };
        index += 1;
    }
}

fn sine<F: FixedPoint>(fixed: &F, x: &Number, is_cosine: bool) -> Option<Estimate<F::Value>> {
    let half_pi = fixed.constant(MathConstant::HalfPi)?;
    let (turns, rest) = fixed.reduce(fixed.load(x, 0)?, &half_pi)?;
    let quadrant = (turns + u64::from(is_cosine)) % 4;
    let angle = if quadrant % 2 == 1 {
        half_pi - rest
    } else {
        rest
    };
    let square = fixed.multiply(&angle, &angle);
    let mut term = angle.clone();
    let (magnitude, error) = sum(angle, true, |index| {
        term = fixed.over(fixed.multiply(&term, &square), 2 * index * (2 * index + 1));
        term.clone()
    });
    // The slope is at most 1, so the angle's error carries over unchanged.
    let error = error + 1 + (turns + 1) * CONSTANT_ERROR;
    Some(Estimate {
        negative: (quadrant >= 2) != (x.is_negative() && !is_cosine),
        magnitude,
        error,
        exponent: 0,
    })
}

/// `atan(z)` if alternating, else `atanh(z)`, for `z` below 1/2.
fn inverse_tangent<F: FixedPoint>(fixed: &F, z: F::Value, alternating: bool) -> (F::Value, u64) {
    let square = fixed.multiply(&z, &z);
    let mut power = z.clone();
    sum(z, alternating, |index| {
        power = fixed.multiply(&power, &square);
        fixed.over(power.clone(), 2 * index + 1)
    })
}

/// `|a - b| / (a + b)`.
fn contrast<F: FixedPoint>(fixed: &F, a: F::Value, b: F::Value) -> F::Value {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    fixed.divide(&(high.clone() - low.clone()), &(high + low))
}

fn arctangent<F: FixedPoint>(fixed: &F, x: &Number) -> Option<Estimate<F::Value>> {
    /// Loading, one division and the constant, each passed on with a slope of 2 at most.
    const REDUCTION_ERROR: u64 = 8;
    let value = fixed.load(x, 0)?;
    let one = fixed.one();
    let half_pi = fixed.constant(MathConstant::HalfPi)?;
    // The cuts at 5/12 and 12/5 keep the series' argument at or below 5/12.
    let (magnitude, error) = if value < fixed.over(fixed.times(&one, 5), 12) {
        inverse_tangent(fixed, value, true)
    } else if value > fixed.over(fixed.times(&one, 12), 5) {
        let (rest, error) = inverse_tangent(fixed, fixed.divide(&one, &value), true);
        (half_pi - rest, error)
    } else {
        let is_above_one = value > one;
        let (rest, error) = inverse_tangent(fixed, contrast(fixed, value, one), true);
        (
            if is_above_one {
                (half_pi >> 1) + rest
            } else {
                (half_pi >> 1) - rest
            },
            error,
        )
    };
    Some(Estimate {
        negative: x.is_negative(),
        magnitude,
        error: error + REDUCTION_ERROR,
        exponent: 0,
    })
}

/// `ln(m * 2^n) = 2 atanh((m - 1) / (m + 1)) + n ln 2`, with `m` within a factor √2 of 1.
fn logarithm<F: FixedPoint>(fixed: &F, x: &Number) -> Option<Estimate<F::Value>> {
    let log2 = if x.as_inline().is_some() {
        libm::log2(x.to_f64())
    } else {
        x.log10() * LOG2_10
    };
    let twos = log2.round() as i64;
    let mantissa = fixed.load(x, -twos)?;
    let is_below_one = mantissa < fixed.one();
    let (half, error) = inverse_tangent(fixed, contrast(fixed, mantissa, fixed.one()), false);
    let rest = fixed.times(&half, 2);
    let whole = fixed.times(&fixed.constant(MathConstant::Ln2)?, twos.unsigned_abs());
    let (negative, magnitude) = match twos {
        0 => (is_below_one, rest),
        _ if (twos < 0) == is_below_one => (twos < 0, whole + rest),
        _ => (twos < 0, whole - rest),
    };
    Some(Estimate {
        negative,
        magnitude,
        error: 2 * (error + 3) + twos.unsigned_abs() * CONSTANT_ERROR,
        exponent: 0,
    })
}

/// `e^(r + n ln 2) = 2^n (e^(r / 2^k))^(2^k)`, with `r` from 0 to `ln 2`.
fn exponential<F: FixedPoint>(fixed: &F, x: &Number) -> Option<Estimate<F::Value>> {
    let ln2 = fixed.constant(MathConstant::Ln2)?;
    let (twos, rest) = fixed.reduce(fixed.load(x, 0)?, &ln2)?;
    let (exponent, rest) = if x.is_negative() {
        (-(twos as i64) - 1, ln2 - rest)
    } else {
        (twos as i64, rest)
    };
    let halvings = fixed.fraction_bits().isqrt() / 2 + 1;
    let small = rest >> halvings;
    let mut term = fixed.one();
    let (mut magnitude, error) = sum(fixed.one(), false, |index| {
        term = fixed.over(fixed.multiply(&term, &small), index);
        term.clone()
    });
    for _ in 0..halvings {
        magnitude = fixed.multiply(&magnitude, &magnitude);
    }
    // A squaring doubles the relative error. The result is about 2 at most; 3 covers second order.
    let error = 3 * (((error + 2) << halvings) + 1 + (twos + 1) * CONSTANT_ERROR);
    Some(Estimate {
        negative: false,
        magnitude,
        error,
        exponent,
    })
}
