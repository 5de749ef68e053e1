//! The elementary functions by binary splitting, which is the fastest method for arguments such as
//! 1 or 2.5 at thousands of digits.

use std::f64::consts::{LOG2_E, TAU};

use malachite_base::num::arithmetic::traits::Gcd;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use super::Elementary;
use super::constants::MathConstant;
use super::enclosure::{Enclosure, GUARD_BITS};
use super::splitting::{Sum, Term, inverse_tangent, inverse_tangent_terms};
use crate::number::{Budget, Number, Result, tens};

/// In ulps: the terms left out, cutting the fraction short, and the final division.
const SERIES_ERROR: u64 = 4;
/// Splitting loses to the general method once its fraction is this many times the precision.
const MAX_OVERSIZE: f64 = 20.0;

/// [`inverse_tangent`], unless its fraction would grow too long to pay.
fn short_inverse_tangent(
    u: i64,
    v: u64,
    alternating: bool,
    bits: u64,
    budget: &Budget,
) -> Result<Option<Integer>> {
    let common = u.unsigned_abs().gcd(v);
    let (u, v) = (u / common as i64, v / common);
    let terms = inverse_tangent_terms(u, v, bits) as f64;
    if v >> 32 != 0
        || terms * (2.0 * libm::log2(v as f64) + libm::log2(terms)) > MAX_OVERSIZE * bits as f64
    {
        return Ok(None);
    }
    inverse_tangent(u, v, alternating, bits, budget).map(Some)
}

/// A count from which on the terms `|x|^k / k!` add up to less than `2^-bits`.
fn taylor_terms(x: f64, bits: u64) -> u64 {
    // Stirling's formula is a lower bound on the factorial. From 2|x| on, each term is halved.
    let log2_term =
        |k: f64| k * (libm::log2(x.abs()) - libm::log2(k) + LOG2_E) - libm::log2(TAU * k) / 2.0;
    let mut count = 2.0 * x.abs() + 2.0;
    while log2_term(count) > -(bits as f64) - 2.0 {
        count = count * 1.005 + 1.0;
    }
    count as u64 + 2
}

fn taylor(function: Elementary, u: i64, v: u64, bits: u64, budget: &Budget) -> Result<Integer> {
    let terms = taylor_terms(u as f64 / v as f64, bits);
    let (u, v) = (i128::from(u), u128::from(v));
    let term = |index: u64| match (function, u128::from(index)) {
        (Elementary::Sin, 0) => Term::new(u, v, 1),
        (_, 0) => Term::new(1, 1, 1),
        (Elementary::Sin, k) => Term::new(-u * u, v * v * 2 * k * (2 * k + 1), 1),
        (Elementary::Cos, k) => Term::new(-u * u, v * v * 2 * k * (2 * k - 1), 1),
        (_, k) => Term::new(u, v * k, 1),
    };
    let count = if function == Elementary::Exp {
        terms
    } else {
        terms / 2 + 1
    };
    Ok(Sum::of(count, &term, budget)?.value(bits))
}

/// `atan(u/v)` as a multiple of π/4 and a series in a small argument, for positive `u`.
fn arctangent(u: i64, v: u64, bits: u64, budget: &Budget) -> Result<Option<(Integer, u64)>> {
    let signed_v = v as i64;
    let (eighths_of_turn, u, v) = match u as f64 / v as f64 {
        ..0.4142 => (0u32, u, v),
        ..2.4142 => (1, u - signed_v, (u + signed_v) as u64),
        _ => (2, -signed_v, u as u64),
    };
    let Some(mut angle) = short_inverse_tangent(u, v, true, bits, budget)? else {
        return Ok(None);
    };
    if eighths_of_turn > 0 {
        angle += Integer::from(MathConstant::HalfPi.value(bits, budget)? >> (2 - eighths_of_turn));
    }
    Ok(Some((angle, SERIES_ERROR + 2)))
}

/// `ln(u/v)` as a multiple of `ln 2` and a series in a small argument.
fn logarithm(u: i64, v: u64, bits: u64, budget: &Budget) -> Result<Option<(Integer, u64)>> {
    let twos = libm::log2(u as f64 / v as f64).round() as i64;
    let (u, v) = (u << (-twos).max(0), (v as i64) << twos.max(0));
    let Some(half) = short_inverse_tangent(u - v, (u + v) as u64, false, bits, budget)? else {
        return Ok(None);
    };
    let mut log = half << 1u32;
    if twos != 0 {
        log += Integer::from(MathConstant::Ln2.value(bits, budget)?) * Integer::from(twos);
    }
    Ok(Some((log, 2 * SERIES_ERROR + 2 * twos.unsigned_abs())))
}

/// `x` in lowest terms, if both are below `2^28`. That keeps every term within `i128`.
fn short_fraction(x: &Number) -> Option<(i64, u64)> {
    let (numerator, denominator) = x.to_rational().into_numerator_and_denominator();
    let short = |part: &Natural| u64::try_from(part).ok().filter(|part| part >> 28 == 0);
    let numerator = short(&numerator)? as i64;
    Some((
        if x.is_negative() {
            -numerator
        } else {
            numerator
        },
        short(&denominator)?,
    ))
}

/// The result, or `None` if the argument is not short or a digit is in doubt.
pub fn evaluate(
    function: Elementary,
    x: &Number,
    scale: u32,
    budget: &Budget,
) -> Result<Option<Number>> {
    let Some((u, v)) = short_fraction(x) else {
        return Ok(None);
    };
    let bits = tens::bits_in_digits(scale.into()) + GUARD_BITS;
    let estimate = match function {
        Elementary::Ln => logarithm(u, v, bits, budget)?,
        Elementary::Atan => arctangent(u.abs(), v, bits, budget)?
            .map(|(angle, error)| (if u < 0 { -angle } else { angle }, error)),
        // A Taylor series needs more than |x| terms.
        _ if u.unsigned_abs() / v > bits / 16 => None,
        _ => Some((taylor(function, u, v, bits, budget)?, SERIES_ERROR)),
    };
    budget.check_interrupt()?;
    Ok(estimate.and_then(|(middle, error)| {
        Enclosure {
            middle,
            error,
            bits: bits as i64,
        }
        .truncate(scale)
    }))
}
