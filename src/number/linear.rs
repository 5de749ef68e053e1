//! The operations that take one pass over the limbs: sums at one scale, products and quotients with
//! a machine word, and short quotients. `None` means "ask the next path".

use super::Operator;
use super::limbs::{self, cells};
use super::operand::Operand;
use super::storage::ResultSink;
use super::tens::limb_across;

pub enum Linear<T> {
    Word(i64),
    Limbs(T),
}

#[inline(always)]
pub fn apply<T: ResultSink>(
    op: Operator,
    left: Operand,
    right: Operand,
    scale: u32,
) -> Option<Linear<T>> {
    let is_negative = left.negative != right.negative;
    let is_whole = (left.scale | right.scale | scale) == 0;
    Some(Linear::Limbs(match (op, left.limbs, right.limbs) {
        (Operator::Add, ..) if left.scale == right.scale => sum(left, right),
        (Operator::Subtract, ..) if left.scale == right.scale => sum(left, right.negated()),
        (Operator::Multiply, ..) => {
            let (long, factor) = match (left.limbs, right.limbs) {
                (_, &[factor]) if right.scale == 0 => (left, factor),
                (&[factor], _) if left.scale == 0 => (right, factor),
                _ => return None,
            };
            T::filled(
                long.limbs.len() + 1,
                is_negative,
                long.scale,
                #[inline(always)]
                |out| {
                    out[long.limbs.len()] = limbs::multiply_by_word(cells(out), long.limbs, factor);
                },
            )
        }
        (Operator::Divide, [_, ..], &[divisor]) if right.scale == 0 && scale == left.scale => {
            T::filled(
                left.limbs.len(),
                is_negative,
                scale,
                #[inline(always)]
                |out| limbs::divide_by_word(cells(out), left.limbs, divisor),
            )
        }
        (Operator::Divide, _, [_, _, ..]) if is_whole => {
            return word(short_quotient(left.limbs, right.limbs)?, is_negative);
        }
        (Operator::Remainder, [_, ..], &[divisor]) if is_whole => {
            return word(limbs::remainder_by_word(left.limbs, divisor), left.negative);
        }
        _ => return None,
    }))
}

#[inline(always)]
fn word<T>(magnitude: u64, is_negative: bool) -> Option<Linear<T>> {
    let magnitude = i64::try_from(magnitude).ok()?;
    Some(Linear::Word(if is_negative {
        -magnitude
    } else {
        magnitude
    }))
}

/// Sets `out` to `long` combined with `short` by `step`, and returns the last carry.
#[inline(always)]
fn ripple(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let mut carry = limbs::ripple(cells(out), long, short, &step);
    for (out, &limb) in out[short.len()..].iter_mut().zip(&long[short.len()..]) {
        (*out, carry) = step(limb, 0, carry);
    }
    carry
}

/// For two of one scale.
#[inline(always)]
pub fn sum<T: ResultSink>(left: Operand, right: Operand) -> T {
    let is_difference = left.negative != right.negative;
    let is_right_longer = if is_difference {
        limbs::compare(left.limbs, right.limbs).is_lt()
    } else {
        left.limbs.len() < right.limbs.len()
    };
    let (long, short) = if is_right_longer {
        (right, left)
    } else {
        (left, right)
    };
    let may_carry = !is_difference;
    T::filled(
        long.limbs.len() + usize::from(may_carry),
        long.negative,
        left.scale,
        #[inline(always)]
        |out| {
            if is_difference {
                ripple(out, long.limbs, short.limbs, u64::borrowing_sub);
            } else {
                out[long.limbs.len()] =
                    ripple(out, long.limbs, short.limbs, u64::carrying_add).into();
            }
        },
    )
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
    let limb = |limbs: &[u64], index: usize| limbs.get(index).copied().unwrap_or(0);
    let (mut a, mut b) = (dividend[top], limb(divisor, top));
    if (a | b) >> shift == 0 {
        a = limb_across(a, dividend[top - 1], shift);
        b = limb_across(b, limb(divisor, top - 1), shift);
    }
    // The bits below can only lower the quotient, and not if the remainder is this large.
    let quotient = a.checked_div(b)?;
    (quotient <= a % b).then_some(quotient)
}
