//! Modular powers, and the Baillie-PSW primality test that is built on them.

use malachite_base::num::arithmetic::traits::{
    JacobiSymbol, Mod, ModInverse, ModPow, Parity, Square, UnsignedAbs,
};
use malachite_base::num::basic::traits::{One, Two, Zero};
use malachite_base::num::factorization::traits::{IsPrime, IsSquare};
use malachite_base::num::logic::traits::{BitAccess, SignificantBits};
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use crate::number::{Budget, Error, Number, Result};

/// The library's power cannot be interrupted, so it gets only work of a second or so.
const MAX_LIBRARY_WORK: u64 = 1 << 28;

/// The cost of a modular power, as the length of a division that takes as long.
fn cost_digits(exponent: &Number, modulus: &Number) -> u64 {
    exponent
        .rough_length()
        .saturating_mul(modulus.rough_length())
        / 4
}

/// `base^exponent mod modulus`, for a base below the modulus.
fn power(
    base: &Natural,
    exponent: &Natural,
    modulus: &Natural,
    budget: &Budget,
) -> Result<Natural> {
    if exponent
        .significant_bits()
        .saturating_mul(modulus.significant_bits())
        <= MAX_LIBRARY_WORK
    {
        return Ok(base.mod_pow(exponent, modulus));
    }
    let mut result = Natural::ONE;
    for bit in (0..exponent.significant_bits()).rev() {
        budget.check_interrupt()?;
        result = result.square() % modulus;
        if exponent.get_bit(bit) {
            result = result * base % modulus;
        }
    }
    Ok(result)
}

/// The result is from 0 up to the modulus. A negative exponent takes the inverse of the base.
pub fn modpow(
    base: &Number,
    exponent: &Number,
    modulus: &Number,
    budget: &Budget,
) -> Result<Number> {
    let base = base.require_whole(budget)?;
    let exponent = exponent.require_whole(budget)?;
    let modulus = modulus.require_whole(budget)?;
    if modulus.sign().is_le() {
        return Err(Error::Domain("needs a modulus above zero"));
    }
    let cost = cost_digits(&exponent, &modulus)
        .max(base.rough_length())
        .max(10 * modulus.rough_length());
    budget.run(
        cost,
        [&base, &exponent, &modulus],
        |[base, exponent, modulus], budget| {
            let signed_modulus = modulus.coefficient();
            let modulus = signed_modulus.unsigned_abs_ref();
            let mut base = (&*base.coefficient())
                .mod_op(&*signed_modulus)
                .unsigned_abs();
            if exponent.is_negative() && *modulus != 1u32 {
                let inverse = if base == 0u32 {
                    None
                } else {
                    base.mod_inverse(modulus)
                };
                base = inverse.ok_or(Error::Domain(
                    "needs a base with an inverse for a negative exponent",
                ))?;
            }
            Ok(Number::from_magnitude(
                false,
                power(
                    &base,
                    exponent.coefficient().unsigned_abs_ref(),
                    modulus,
                    budget,
                )?,
                0,
            ))
        },
    )
}

/// Certain below `2^64`; above, no composite is known to pass.
pub fn is_prime(n: &Number, budget: &Budget) -> Result<bool> {
    let n = n.require_whole(budget)?;
    if n.is_negative() {
        return Ok(false);
    }
    budget.run(
        cost_digits(&n, &n).saturating_mul(4),
        [&n],
        |[n], budget| {
            let n = n.coefficient();
            let n = n.unsigned_abs_ref();
            if let Ok(word) = u64::try_from(n) {
                return Ok(word.is_prime());
            }
            let has_small_factor = (2..100u32).any(|factor| n % Natural::from(factor) == 0u32);
            Ok(!has_small_factor
                && passes_miller_rabin(n, budget)?
                && !n.is_square()
                && passes_lucas(n, budget)?)
        },
    )
}

/// Splits an even number into an odd factor and a count of twos.
fn odd_part(even: Natural) -> (Natural, u64) {
    let twos = even.trailing_zeros().unwrap_or(0);
    (even >> twos, twos)
}

/// The strong test to base 2.
fn passes_miller_rabin(n: &Natural, budget: &Budget) -> Result<bool> {
    let minus_one = n - Natural::ONE;
    let (odd, twos) = odd_part(minus_one.clone());
    let mut x = power(&Natural::TWO, &odd, n, budget)?;
    if x == 1u32 {
        return Ok(true);
    }
    for _ in 0..twos {
        budget.check_interrupt()?;
        if x == minus_one {
            return Ok(true);
        }
        x = x.square() % n;
    }
    Ok(false)
}

/// The strong Lucas test with Selfridge's parameters, for an odd `n` that is not a square.
pub(super) fn passes_lucas(n: &Natural, budget: &Budget) -> Result<bool> {
    let modulus = Integer::from(n);
    let mut discriminant = 5i64;
    while Integer::from(discriminant).jacobi_symbol(modulus.clone()) != -1 {
        discriminant = -(discriminant + 2 * discriminant.signum());
    }
    let q = Integer::from((1 - discriminant) / 4);
    let halve = |x: Integer| (if x.odd() { x + &modulus } else { x } >> 1u32) % &modulus;
    let double = |v: Integer, q_power: Integer| {
        (
            (v.square() - (&q_power << 1u32)) % &modulus,
            q_power.square() % &modulus,
        )
    };
    let (odd, twos) = odd_part(n + Natural::ONE);
    let (mut u, mut v, mut q_power) = (Integer::ZERO, Integer::TWO, Integer::ONE);
    for bit in (0..odd.significant_bits()).rev() {
        budget.check_interrupt()?;
        u = u * &v % &modulus;
        (v, q_power) = double(v, q_power);
        if odd.get_bit(bit) {
            (u, v) = (halve(&u + &v), halve(Integer::from(discriminant) * u + v));
            q_power *= &q;
        }
    }
    for _ in 0..twos {
        budget.check_interrupt()?;
        if u == 0u32 || v == 0u32 {
            return Ok(true);
        }
        (v, q_power) = double(v, q_power);
    }
    Ok(false)
}
