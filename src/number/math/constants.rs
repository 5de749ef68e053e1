//! π/2 and ln 2 in binary fixed point, remembered at the highest precision asked for.

use std::sync::{Mutex, PoisonError};

use malachite_base::num::arithmetic::traits::{FloorSqrt, UnsignedAbs};
use malachite_base::num::basic::traits::Zero;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use super::splitting::{Sum, Term, inverse_tangent};
use crate::number::{Budget, Result};

/// Absorbs the few dozen ulps by which a formula may be off.
const SPARE_BITS: u64 = 16;

#[derive(Clone, Copy)]
pub enum MathConstant {
    HalfPi,
    Ln2,
}

static KNOWN: [Mutex<(u64, Natural)>; 2] = [const { Mutex::new((0, Natural::ZERO)) }; 2];

impl MathConstant {
    /// The constant times `2^bits`, within two units.
    pub fn value(self, bits: u64, budget: &Budget) -> Result<Natural> {
        let known = || {
            KNOWN[self as usize]
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let precision = bits + SPARE_BITS;
        if let (known_bits, value) = &*known()
            && *known_bits >= precision
        {
            return Ok(value >> (known_bits - bits));
        }
        let value = match self {
            Self::HalfPi => half_pi(precision, budget)?,
            Self::Ln2 => ln2(precision, budget)?,
        };
        let result = &value >> SPARE_BITS;
        *known() = (precision, value);
        Ok(result)
    }
}

/// The Chudnovskys' series for `426880 √10005 / π`, which gains 47 bits a term.
fn half_pi(bits: u64, budget: &Budget) -> Result<Natural> {
    const CUBE_OVER_24: u128 = 640_320u128.pow(3) / 24;
    let term = |index: u64| {
        let k = i128::from(index);
        let weight = 13_591_409 + 545_140_134 * index;
        if index == 0 {
            return Term::new(1, 1, weight);
        }
        Term::new(
            -(6 * k - 5) * (2 * k - 1) * (6 * k - 1),
            k.unsigned_abs().pow(3) * CUBE_OVER_24,
            weight,
        )
    };
    let reciprocal = Sum::of(bits / 47 + 2, &term, budget)?.reciprocal(bits + 32);
    budget.check_interrupt()?;
    let root = (Natural::from(10_005u32) << (2 * bits)).floor_sqrt();
    Ok((root * Natural::from(213_440u32) * reciprocal) >> (bits + 32))
}

/// `ln 2 = 18 atanh(1/26) - 2 atanh(1/4801) + 8 atanh(1/8749)`.
fn ln2(bits: u64, budget: &Budget) -> Result<Natural> {
    let mut total = Integer::ZERO;
    for (factor, denominator) in [(18, 26), (-2, 4801), (8, 8749)] {
        total += Integer::from(factor) * inverse_tangent(1, denominator, false, bits, budget)?;
    }
    Ok(total.unsigned_abs())
}
