//! Bessel functions of the first kind and whole order.

use std::f64::consts::{LOG2_E, LOG10_2, LOG10_E, TAU};

use malachite_base::num::arithmetic::traits::{
    DivRem, Factorial, FloorSqrt, Parity, Pow, PowerOf2, Square,
};
use malachite_base::num::basic::traits::Zero;
use malachite_base::rounding_modes::RoundingMode;
use malachite_float::Float;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use malachite_q::Rational;

use super::constants::MathConstant;
use super::enclosure::{Enclosure, GUARD_BITS, refine};
use crate::number::{Budget, Error, Limits, Number, Result, tens};

enum Method {
    Asymptotic,
    Recurrence { guard_bits: u64 },
    PowerSeries,
}

impl Method {
    /// For order `n` and an argument near `size`.
    fn choose(n: u64, size: f64, bits: u64) -> Self {
        let n = n as f64;
        // Up to order x, an ulp lost in one step grows to πx at most; each later step multiplies it.
        let growth = libm::log2(8.0 * (n + bits as f64) * size)
            + (n - size + 1.0).max(0.0) * libm::log2(2.0 * n / size + 1.0);
        if size >= (n * n).max(2.0 * bits as f64) {
            Self::Asymptotic
        } else if size >= 2.0 * (bits as f64 + growth + 16.0) && size >= 1.0 {
            Self::Recurrence {
                guard_bits: growth as u64 + 16,
            }
        } else {
            Self::PowerSeries
        }
    }
}

/// `J(order, x)`; the order's fraction is dropped.
pub fn bessel(order: &Number, x: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    let order = order.to_i64(budget)?;
    let n = order.unsigned_abs();
    if x.is_zero() {
        return Number::from(i64::from(n == 0)).with_scale(scale, budget);
    }
    // |J| is at most (x/2)^n / n!, and Stirling's formula is a lower bound on n!.
    let real_n = n as f64;
    if n > 0
        && real_n * (x.log10() - LOG10_2 - libm::log10(real_n) + LOG10_E)
            - libm::log10(TAU * real_n) / 2.0
            < -f64::from(scale) - 1.0
    {
        return Number::ZERO.with_scale(scale, budget);
    }
    if n > Limits::BESSEL_ORDER {
        return Err(Error::FixedLimit {
            what: "the order",
            limit: Limits::BESSEL_ORDER,
        });
    }
    let size = x.to_f64().abs();
    // The terms of the power series grow to e^|x| before they cancel.
    let (cancelled_digits, steps) =
        match Method::choose(n, size, tens::bits_in_digits(scale.into()) + GUARD_BITS) {
            Method::Asymptotic => (0, 0),
            Method::Recurrence { guard_bits } => (tens::digits_in_bits(guard_bits), n),
            Method::PowerSeries => ((size * LOG10_E) as u64, n),
        };
    let working_digits = cancelled_digits.saturating_add(scale.into());
    budget.allow_digits(working_digits)?;
    let cost =
        (100 * working_digits.max(x.rough_length())).max(steps.saturating_mul(x.rough_length()));
    let value = budget.run(cost, [&x.abs()], move |[x], budget| {
        let x = x.to_rational();
        refine(scale, |bits| match Method::choose(n, size, bits) {
            Method::Asymptotic => asymptotic(n, &x, bits, budget),
            Method::Recurrence { guard_bits } => recurrence(n, &x, bits, guard_bits, budget),
            Method::PowerSeries => power_series(n, &x, size, bits, budget),
        })
    })?;
    Ok(if n.odd() && (order < 0) != x.is_negative() {
        value.negated()
    } else {
        value
    })
}

/// The sum of `(-1)^k (x/2)^(2k+n) / (k! (n+k)!)`.
fn power_series(
    n: u64,
    x: &Rational,
    size: f64,
    wanted_bits: u64,
    budget: &Budget,
) -> Result<Enclosure> {
    // An ulp lost in one term grows with the later ones, by less than e^|x| in their sum.
    let growth_bits = (size * LOG2_E) as u64 + 2;
    let bits = wanted_bits + growth_bits;
    let (numerator, denominator) = (x.numerator_ref(), x.denominator_ref() << 1u32);
    let mut term = (numerator.pow(n) << bits) / ((&denominator).pow(n) * Natural::factorial(n));
    let (numerator, denominator) = (numerator.square(), denominator.square());
    let mut total = Integer::ZERO;
    let mut k = 0u64;
    // Once k (n + k) passes x²/4 the terms shrink, so the first one left out bounds the rest.
    while term != 0u32 || (k as f64) * ((n + k) as f64) <= size * size / 4.0 {
        budget.check_interrupt()?;
        total += Integer::from_sign_and_abs_ref(k.even(), &term);
        k += 1;
        term *= &numerator;
        term /= &denominator * Natural::from(u128::from(k) * u128::from(n + k));
    }
    Ok(Enclosure {
        middle: total >> growth_bits,
        error: k + 3,
        bits: wanted_bits as i64,
    })
}

/// `J(k+1) = (2k/x) J(k) - J(k-1)`, from orders 0 and 1, for an order too high for the expansion.
fn recurrence(
    n: u64,
    x: &Rational,
    wanted_bits: u64,
    guard_bits: u64,
    budget: &Budget,
) -> Result<Enclosure> {
    let start = |order| {
        asymptotic(order, x, wanted_bits + guard_bits, budget).map(|enclosure| enclosure.middle)
    };
    let (mut lower, mut upper) = (start(0)?, start(1)?);
    let numerator = Integer::from(x.numerator_ref());
    let denominator = Integer::from(x.denominator_ref());
    for k in 1..n {
        budget.check_interrupt()?;
        let next = &upper * Integer::from(2 * k) * &denominator / &numerator - lower;
        (lower, upper) = (upper, next);
    }
    Ok(Enclosure {
        middle: upper >> guard_bits,
        error: 2,
        bits: wanted_bits as i64,
    })
}

/// Hankel's expansion, `√(2/πx) (P cos χ - Q sin χ)` with `χ = x - (2n+1)π/4`.
///
/// For `x ≥ n²` and `x ≥ 2 bits`, each term is at most half the one before until they vanish, and
/// from term `n` on, the first term left out bounds the remainder.
fn asymptotic(n: u64, x: &Rational, bits: u64, budget: &Budget) -> Result<Enclosure> {
    let mut term = Integer::power_of_2(bits);
    let mut sums = [Integer::ZERO, Integer::ZERO];
    let mut k = 0u64;
    while term != 0u32 {
        budget.check_interrupt()?;
        sums[k as usize % 2] += if k % 4 < 2 { term.clone() } else { -&term };
        k += 1;
        term *= Integer::from(4 * i128::from(n).pow(2) - i128::from(2 * k - 1).pow(2))
            * Integer::from(x.denominator_ref());
        term /= Integer::from(x.numerator_ref() * Natural::from(8 * k));
    }
    let fixed = |(value, _): (Float, _)| {
        let (numerator, denominator) = Rational::try_from(&value)
            .expect("a sine or cosine is finite")
            .into_numerator_and_denominator();
        Integer::from_sign_and_abs(
            value.is_sign_positive(),
            (numerator << bits).div_rem(denominator).0,
        )
    };
    let sin = fixed(Float::sin_rational_prec_round_ref(
        x,
        bits,
        RoundingMode::Down,
    ));
    let cos = fixed(Float::cos_rational_prec_round_ref(
        x,
        bits,
        RoundingMode::Down,
    ));
    // √2 cos χ and √2 sin χ; each step of n turns χ back by a quarter.
    let (mut cos, mut sin) = (&cos + &sin, sin - cos);
    for _ in 0..n % 4 {
        (cos, sin) = (sin, -cos);
    }
    let [p, q] = sums;
    let pi_x =
        MathConstant::HalfPi.value(2 * bits + 1, budget)? * x.numerator_ref() / x.denominator_ref();
    let middle = (p * cos - q * sin) / Integer::from(pi_x.floor_sqrt());
    // P and Q are off by two ulps a term and their tails, the sines by four; √(πx) is above 17.
    Ok(Enclosure {
        middle,
        error: k + 8,
        bits: bits as i64,
    })
}
