//! Binary splitting: a series with short rational terms, summed exactly as one fraction. It can be
//! interrupted between any two multiplications.

use std::ops::Range;

use malachite_base::num::basic::traits::Zero;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use crate::number::{Budget, Result};

/// A term is `weight` times the product of `numerator / denominator` over all terms up to it.
pub struct Term {
    numerator: i128,
    denominator: u128,
    weight: u64,
}

impl Term {
    pub fn new(numerator: i128, denominator: u128, weight: u64) -> Self {
        Self {
            numerator,
            denominator,
            weight,
        }
    }
}

/// A run of terms, which add up to `total / denominator`.
pub struct Sum {
    total: Integer,
    denominator: Integer,
    /// The product of the numerators, which scales all later terms.
    product: Integer,
}

impl Sum {
    pub fn of(count: u64, term: &dyn Fn(u64) -> Term, budget: &Budget) -> Result<Self> {
        Self::split(0..count.max(1), false, term, budget)
    }

    fn split(
        range: Range<u64>,
        more_follow: bool,
        term: &dyn Fn(u64) -> Term,
        budget: &Budget,
    ) -> Result<Self> {
        /// Short runs are summed in place, term by term, which saves most of the allocations.
        const SHORT_RUN: u64 = 12;
        if range.end - range.start <= SHORT_RUN {
            let mut sum = Self {
                total: Integer::ZERO,
                denominator: 1.into(),
                product: 1.into(),
            };
            for Term {
                numerator,
                denominator,
                weight,
            } in range.map(term)
            {
                let denominator = Integer::from(denominator);
                sum.product *= Integer::from(numerator);
                sum.total *= &denominator;
                sum.denominator *= denominator;
                if weight == 1 {
                    sum.total += &sum.product;
                } else {
                    sum.total += &sum.product * Integer::from(weight);
                }
            }
            return Ok(sum);
        }
        let middle = range.start.midpoint(range.end);
        let left = Self::split(range.start..middle, true, term, budget)?;
        let right = Self::split(middle..range.end, more_follow, term, budget)?;
        budget.check_interrupt()?;
        let total = left.total * &right.denominator + right.total * &left.product;
        budget.check_interrupt()?;
        let product = if more_follow {
            left.product * right.product
        } else {
            Integer::ZERO
        };
        Ok(Self {
            total,
            denominator: left.denominator * right.denominator,
            product,
        })
    }

    /// The sum times `2^bits`, within two units.
    pub fn value(self, bits: u64) -> Integer {
        Self::quotient(self.total, self.denominator, bits)
    }

    /// `2^bits` over a positive sum, within two units.
    pub fn reciprocal(self, bits: u64) -> Natural {
        Self::quotient(self.denominator, self.total, bits)
            .unsigned_abs_ref()
            .clone()
    }

    fn quotient(dividend: Integer, divisor: Integer, bits: u64) -> Integer {
        let whole_bits = dividend
            .significant_bits()
            .saturating_sub(divisor.significant_bits());
        let needless = divisor
            .significant_bits()
            .saturating_sub(bits + whole_bits + 8);
        (dividend << (bits as i64 - needless as i64)) / (divisor >> needless)
    }
}

/// `atan(u/v)` if alternating, else `atanh(u/v)`, times `2^bits`; `|u/v|` is at most 1/2.
pub fn inverse_tangent(
    u: i64,
    v: u64,
    alternating: bool,
    bits: u64,
    budget: &Budget,
) -> Result<Integer> {
    if u == 0 {
        return Ok(Integer::ZERO);
    }
    let square = i128::from(u).pow(2) * if alternating { -1 } else { 1 };
    let term = |index: u64| match index {
        0 => Term::new(u.into(), v.into(), 1),
        _ => Term::new(
            square * i128::from(2 * index - 1),
            u128::from(v).pow(2) * u128::from(2 * index + 1),
            1,
        ),
    };
    Ok(Sum::of(inverse_tangent_terms(u, v, bits), &term, budget)?.value(bits))
}

pub fn inverse_tangent_terms(u: i64, v: u64, bits: u64) -> u64 {
    (bits as f64 / (2.0 * libm::log2(v as f64 / u.unsigned_abs() as f64))) as u64 + 2
}
