//! The operations that take one pass over the limbs: sums at one scale, products and quotients with
//! a machine word, and short quotients. `None` means "ask the next path".

use std::cmp::Ordering;

use super::operand::{Operand, compare_limbs};
use super::tens::{Divisor, limb_across};
use super::{Number, Operator};

/// The interpreter's fast path charges nothing for size, so it takes no longer operands.
pub const QUICK_LIMBS: usize = 64;
/// No result from such operands has more digits.
pub const QUICK_DIGITS: u64 = 20 * (QUICK_LIMBS as u64 + 1);

#[inline(always)]
pub fn apply(
    op: Operator,
    left: &Number,
    right: &Number,
    scale: u32,
    most_limbs: usize,
) -> Option<Number> {
    let [left_spare, right_spare] = &mut [[0; 2]; 2];
    let (left, right) = (
        Operand::of(left, left_spare),
        Operand::of(right, right_spare),
    );
    if left.limbs.len() > most_limbs || right.limbs.len() > most_limbs {
        return None;
    }
    let is_negative = left.negative != right.negative;
    let is_whole = (left.scale | right.scale | scale) == 0;
    match (op, left.limbs, right.limbs) {
        (Operator::Add, ..) if left.scale == right.scale => Some(sum(left, right)),
        (Operator::Subtract, ..) if left.scale == right.scale => Some(sum(
            left,
            Operand {
                negative: !right.negative,
                ..right
            },
        )),
        (Operator::Multiply, limbs, &[factor]) if right.scale == 0 => {
            Some(product(limbs, factor, is_negative, left.scale))
        }
        (Operator::Multiply, &[factor], limbs) if left.scale == 0 => {
            Some(product(limbs, factor, is_negative, right.scale))
        }
        (Operator::Divide, [_, ..], &[divisor]) if right.scale == 0 && scale == left.scale => {
            Some(quotient(left.limbs, divisor, is_negative, scale))
        }
        (Operator::Divide, _, [_, _, ..]) if is_whole => {
            signed(short_quotient(left.limbs, right.limbs)?, is_negative)
        }
        (Operator::Remainder, [_, ..], &[divisor]) if is_whole => {
            signed(remainder(left.limbs, divisor), left.negative)
        }
        _ => None,
    }
}

#[inline(always)]
fn signed(magnitude: u64, is_negative: bool) -> Option<Number> {
    let magnitude = i64::try_from(magnitude).ok()?;
    Some(if is_negative { -magnitude } else { magnitude }.into())
}

/// Sets `out` to `long` combined with `short` by `step`, and returns the last carry.
#[inline(always)]
fn ripple(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let ((out_low, out_high), (low, high)) =
        (out.split_at_mut(short.len()), long.split_at(short.len()));
    let ((out_blocks, out_rest), (blocks, rest), (short_blocks, short_rest)) = (
        out_low.as_chunks_mut::<4>(),
        low.as_chunks::<4>(),
        short.as_chunks::<4>(),
    );
    let mut carry = false;
    // Within a block the carry stays in the processor's flag.
    for ((out, a), b) in out_blocks.iter_mut().zip(blocks).zip(short_blocks) {
        for index in 0..4 {
            (out[index], carry) = step(a[index], b[index], carry);
        }
    }
    for ((out, &a), &b) in out_rest.iter_mut().zip(rest).zip(short_rest) {
        (*out, carry) = step(a, b, carry);
    }
    for (out, &a) in out_high.iter_mut().zip(high) {
        (*out, carry) = step(a, 0, carry);
    }
    carry
}

#[inline(always)]
fn sum(left: Operand, right: Operand) -> Number {
    let is_difference = left.negative != right.negative;
    let is_right_longer = if is_difference {
        compare_limbs(left.limbs, right.limbs).is_lt()
    } else {
        left.limbs.len() < right.limbs.len()
    };
    let (long, short) = if is_right_longer {
        (right, left)
    } else {
        (left, right)
    };
    let may_carry = !is_difference;
    Number::from_filled_limbs(
        long.limbs.len() + usize::from(may_carry),
        left.scale,
        #[inline(always)]
        |out| {
            let carry = if is_difference {
                ripple(out, long.limbs, short.limbs, u64::borrowing_sub)
            } else {
                ripple(out, long.limbs, short.limbs, u64::carrying_add)
            };
            if may_carry {
                out[long.limbs.len()] = carry.into();
            }
            long.negative
        },
    )
}

#[inline(always)]
fn product(limbs: &[u64], factor: u64, is_negative: bool, scale: u32) -> Number {
    Number::from_filled_limbs(limbs.len() + 1, scale, |out| {
        let mut carry = 0;
        for (out, limb) in out.iter_mut().zip(limbs) {
            (*out, carry) = limb.carrying_mul(factor, carry);
        }
        out[limbs.len()] = carry;
        is_negative
    })
}

/// `limbs` must not be empty.
#[inline(always)]
fn quotient(limbs: &[u64], divisor: u64, is_negative: bool, scale: u32) -> Number {
    let top = limbs.len() - 1;
    Number::from_filled_limbs(limbs.len(), scale, |out| {
        if divisor.is_power_of_two() && divisor > 1 {
            let shift = divisor.trailing_zeros();
            for ((out, low), high) in out.iter_mut().zip(limbs).zip(&limbs[1..]) {
                *out = low >> shift | high << (64 - shift);
            }
            out[top] = limbs[top] >> shift;
            return is_negative;
        }
        let divisor = Divisor::new(divisor);

        let mut rest = divisor.shifted(0, limbs[top]);
        for ((out, &high), &low) in out[1..].iter_mut().zip(&limbs[1..]).zip(limbs).rev() {
            (*out, rest) = divisor.divide(rest, divisor.shifted(high, low));
        }
        (out[0], _) = divisor.divide(rest, divisor.shifted(limbs[0], 0));
        is_negative
    })
}

#[inline(always)]
fn remainder(limbs: &[u64], divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        return limbs[0] & (divisor - 1);
    }
    let wide = u128::from(divisor);
    if divisor >> 62 != 0 || limbs.len() <= 4 {
        let step = |rest: u128, &limb: &u64| (rest << 64 | u128::from(limb)) % wide;
        return limbs.iter().rev().fold(0, step) as u64;
    }
    // Two limbs stay congruent to all that has been read, with no division in the loop.
    let base = divisor.wrapping_neg() % divisor;
    let base_squared = ((u128::from(base) << 64) % wide) as u64;
    let step = |folded: u128, &limb: &u64| {
        let (high, low) = (folded >> 64, u128::from(folded as u64));
        low * u128::from(base) + high * u128::from(base_squared) + u128::from(limb)
    };
    (limbs.iter().rev().fold(0, step) % wide) as u64
}

/// The quotient, if the leading 64 bits settle it, as they nearly always do in Euclid's algorithm.
#[inline(always)]
fn short_quotient(dividend: &[u64], divisor: &[u64]) -> Option<u64> {
    if dividend.len() < divisor.len() {
        return Some(0);
    }
    let top = dividend.len() - 1;
    // The dividend's leading bits, and the divisor's from the same place if it has none above.
    let shift = (64 - dividend[top].leading_zeros()).min(63);
    let leading = |limbs: &[u64]| {
        let limb = |index: usize| limbs.get(index).copied().unwrap_or(0);
        match limb(top) >> shift {
            0 => Some(limb_across(limb(top), limb(top - 1), shift)),
            _ => None,
        }
    };
    let (a, b) = match (leading(dividend), leading(divisor)) {
        (Some(a), Some(b)) => (a, b),
        _ => (dividend[top], divisor.get(top).copied().unwrap_or(0)),
    };
    // The bits below can only lower the quotient, and not if the remainder is this large.
    let quotient = a.checked_div(b)?;
    (quotient <= a % b).then_some(quotient)
}

/// For two numbers of one scale.
pub fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    let [left_spare, right_spare] = &mut [[0; 2]; 2];
    let (left, right) = (
        Operand::of(left, left_spare),
        Operand::of(right, right_spare),
    );
    if left.scale != right.scale || left.limbs.len().min(right.limbs.len()) > QUICK_LIMBS {
        return None;
    }
    Some(match (left.negative, right.negative) {
        (false, false) => compare_limbs(left.limbs, right.limbs),
        (true, true) => compare_limbs(right.limbs, left.limbs),
        (left, right) => right.cmp(&left),
    })
}
