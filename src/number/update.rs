//! `x += y`, `x -= y`, and `x *= w` or `x /= w` with a machine word, in the limbs that `x` has.

use std::mem;

use malachite_nz::natural::Natural;
use triomphe::Arc;

use super::operand::Operand;
use super::tens::Divisor;
use super::{Number, Operator, Repr, count_allocation, spare};

/// An update takes away one limb at most, so from this length on the result is still big.
const FEWEST_LIMBS: usize = 4;

enum Update<'a> {
    Add(&'a [u64]),
    Subtract(&'a [u64]),
    Multiply(u64),
    Divide(u64),
}

/// `None`, with nothing changed, if `target` is shared or its sign or scale could change.
/// A `right` of `None` is the target itself.
#[inline(always)]
pub fn apply(
    op: Operator,
    target: &mut Number,
    right: Option<&Number>,
    scale: u32,
    most_limbs: usize,
) -> Option<()> {
    let Repr::Big(shared) = &mut target.0 else {
        return None;
    };
    let big = Arc::get_mut(shared)?;
    let length = big.coefficient.unsigned_abs_ref().as_limbs_asc().len();
    if !(FEWEST_LIMBS..=most_limbs).contains(&length) {
        return None;
    }
    let word = || {
        u64::try_from(right?.as_int()?)
            .ok()
            .filter(|&word| word > 0)
    };
    let inline_limbs = &mut [0; 2];
    let update = match (op, right) {
        (Operator::Add, None) => Update::Multiply(2),
        (Operator::Multiply, _) => Update::Multiply(word()?),
        (Operator::Divide, _) if scale == big.scale => Update::Divide(word()?),
        (Operator::Add | Operator::Subtract, Some(right)) => {
            let right = Operand::of(right, inline_limbs);
            let grows = (op == Operator::Add) == (right.negative == (big.coefficient < 0u32));
            match right.limbs.len() {
                _ if right.scale != big.scale => return None,
                other if grows && other <= length => Update::Add(right.limbs),
                other if !grows && other + 1 < length => Update::Subtract(right.limbs),
                _ => return None,
            }
        }
        _ => return None,
    };
    big.coefficient.mutate_unsigned_abs(
        #[inline(always)]
        |magnitude| {
            let mut limbs = mem::take(magnitude).into_limbs_asc();
            let carry = match update {
                Update::Add(other) => ripple(&mut limbs, other, u64::carrying_add).into(),
                Update::Subtract(other) => ripple(&mut limbs, other, u64::borrowing_sub).into(),
                Update::Multiply(factor) => multiply(&mut limbs, factor),
                Update::Divide(divisor) => {
                    divide(&mut limbs, divisor);
                    0
                }
            };
            if carry != 0 {
                push(&mut limbs, carry);
            } else if spare::is_oversized(&limbs, length) {
                limbs.shrink_to_fit();
            }
            *magnitude = Natural::from_owned_limbs_asc(limbs);
        },
    );
    Some(())
}

#[inline(never)]
fn push(limbs: &mut Vec<u64>, limb: u64) {
    if limbs.len() == limbs.capacity() {
        limbs.reserve_exact(limbs.len() / 8 + 4);
    }
    limbs.push(limb);
    count_allocation(size_of::<u64>());
}

/// Returns the last carry.
#[inline(always)]
fn ripple(limbs: &mut [u64], other: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) -> bool {
    let (low, high) = limbs.split_at_mut(other.len());
    let ((blocks, rest), (other_blocks, other_rest)) =
        (low.as_chunks_mut::<4>(), other.as_chunks::<4>());
    let mut carry = false;
    for (block, other) in blocks.iter_mut().zip(other_blocks) {
        for index in 0..4 {
            (block[index], carry) = step(block[index], other[index], carry);
        }
    }
    for (limb, &other) in rest.iter_mut().zip(other_rest) {
        (*limb, carry) = step(*limb, other, carry);
    }
    for limb in high {
        if !carry {
            break;
        }
        (*limb, carry) = step(*limb, 0, carry);
    }
    carry
}

/// Returns the limb that overflows.
#[inline(always)]
fn multiply(limbs: &mut [u64], factor: u64) -> u64 {
    let mut carry = 0;
    for limb in limbs {
        (*limb, carry) = limb.carrying_mul(factor, carry);
    }
    carry
}

#[inline(always)]
fn divide(limbs: &mut [u64], divisor: u64) {
    let top = limbs.len() - 1;
    if divisor.is_power_of_two() && divisor > 1 {
        let shift = divisor.trailing_zeros();
        for index in 0..top {
            limbs[index] = limbs[index] >> shift | limbs[index + 1] << (64 - shift);
        }
        limbs[top] >>= shift;
        return;
    }
    let divisor = Divisor::new(divisor);
    let mut rest = divisor.shifted(0, limbs[top]);
    for index in (1..=top).rev() {
        (limbs[index], rest) =
            divisor.divide(rest, divisor.shifted(limbs[index], limbs[index - 1]));
    }
    (limbs[0], _) = divisor.divide(rest, divisor.shifted(limbs[0], 0));
}
