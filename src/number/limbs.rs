//! One pass over limbs, from the lowest up: sums, and products and quotients with a word.
//!
//! Results go to cells, so that a caller may give the same cells as an operand and work in place.

use std::cell::Cell;
use std::cmp::Ordering;

use super::tens::Divisor;

pub trait Limb {
    fn read(&self) -> u64;
}

impl Limb for u64 {
    #[inline(always)]
    fn read(&self) -> u64 {
        *self
    }
}

impl Limb for Cell<u64> {
    #[inline(always)]
    fn read(&self) -> u64 {
        self.get()
    }
}

#[inline(always)]
pub fn cells(limbs: &mut [u64]) -> &[Cell<u64>] {
    Cell::from_mut(limbs).as_slice_of_cells()
}

/// Without the zeros at the top.
#[inline(always)]
pub fn significant(mut limbs: &[u64]) -> &[u64] {
    while let [lower @ .., 0] = limbs {
        limbs = lower;
    }
    limbs
}

/// Neither may have zeros at the top.
#[inline(always)]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len()
        .cmp(&b.len())
        .then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Sets `out` to `a` combined with `b` by `step`, as far as `b` goes. Returns the last carry.
#[inline(always)]
pub fn ripple(
    out: &[Cell<u64>],
    a: &[impl Limb],
    b: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let (out, a) = (&out[..b.len()], &a[..b.len()]);
    let ((out_blocks, out_rest), (a_blocks, a_rest), (b_blocks, b_rest)) =
        (out.as_chunks::<4>(), a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut carry = false;
    // Within a block the carry stays in the processor's flag.
    for ((out, a), b) in out_blocks.iter().zip(a_blocks).zip(b_blocks) {
        let mut block = [0; 4];
        for index in 0..4 {
            (block[index], carry) = step(a[index].read(), b[index], carry);
        }
        for index in 0..4 {
            out[index].set(block[index]);
        }
    }
    for ((out, a), &b) in out_rest.iter().zip(a_rest).zip(b_rest) {
        let limb;
        (limb, carry) = step(a.read(), b, carry);
        out.set(limb);
    }
    carry
}

/// Four limbs times a word, plus `carry`, and the limb that overflows.
#[inline(always)]
pub fn block_product(block: &[impl Limb; 4], factor: u64, carry: u64) -> ([u64; 4], u64) {
    let times = |index: usize| block[index].read().carrying_mul(factor, 0);
    let products = [times(0), times(1), times(2), times(3)];
    let (mut limbs, mut high, mut flag) = ([0; 4], carry, false);
    for index in 0..4 {
        (limbs[index], flag) = products[index].0.carrying_add(high, flag);
        high = products[index].1;
    }
    (limbs, high + u64::from(flag))
}

/// Returns the limb that overflows.
#[inline(always)]
pub fn multiply_by_word(out: &[Cell<u64>], a: &[impl Limb], factor: u64) -> u64 {
    let ((out_blocks, out_rest), (blocks, rest)) =
        (out[..a.len()].as_chunks::<4>(), a.as_chunks::<4>());
    let mut carry = 0;
    for (out, block) in out_blocks.iter().zip(blocks) {
        let limbs;
        (limbs, carry) = block_product(block, factor, carry);
        for index in 0..4 {
            out[index].set(limbs[index]);
        }
    }
    for (out, a) in out_rest.iter().zip(rest) {
        let limb;
        (limb, carry) = a.read().carrying_mul(factor, carry);
        out.set(limb);
    }
    carry
}

/// A word with the same remainder by `2^64 - 1`, and so by any of its factors.
#[inline(always)]
fn folded_sum(a: &[impl Limb]) -> u64 {
    let sum: u128 = a.iter().map(|limb| u128::from(limb.read())).sum();
    let (low, carry) = (sum as u64).overflowing_add((sum >> 64) as u64);
    low + u64::from(carry)
}

/// For a shift from 1 to 63.
#[inline(always)]
fn shift_right(out: &[Cell<u64>], a: &[impl Limb], shift: u32) {
    // Rotations, as two shifts would be compiled to one double shift, which is slow on AMD.
    let (low_bits, mut rotated) = (u64::MAX >> shift, a[0].read().rotate_right(shift));
    for (out, above) in out.iter().zip(&a[1..]) {
        let above = above.read().rotate_right(shift);
        out.set(rotated & low_bits | above & !low_bits);
        rotated = above;
    }
    out[a.len() - 1].set(rotated & low_bits);
}

/// With `divisor * cofactor = 2^64 - 1`, a multiple `x` of the divisor has the quotient
/// `q = q * 2^64 - x * cofactor`, which unrolls from the lowest limb up with no division.
#[inline(always)]
fn divide_by_factor(out: &[Cell<u64>], a: &[impl Limb], divisor: u64, cofactor: u64) {
    let mut running = folded_sum(a) % divisor * cofactor;
    for (out, a) in out.iter().zip(a) {
        let (low, high) = a.read().carrying_mul(cofactor, 0);
        let (limb, borrow) = running.overflowing_sub(low);
        running = limb.borrowing_sub(high, borrow).0;
        out.set(limb);
    }
}

/// `a` must not be empty.
#[inline(always)]
pub fn divide_by_word(out: &[Cell<u64>], a: &[impl Limb], divisor: u64) {
    let (twos, top) = (divisor.trailing_zeros(), a.len() - 1);
    let (out, odd) = (&out[..a.len()], divisor >> twos);
    if odd == 1 && twos > 0 {
        return shift_right(out, a, twos);
    }
    // 3 and 5 are such factors, so this serves 10.
    if top >= 4 && u64::MAX.is_multiple_of(odd) {
        if twos == 0 {
            return divide_by_factor(out, a, odd, u64::MAX / odd);
        }
        shift_right(out, a, twos);
        return divide_by_factor(out, out, odd, u64::MAX / odd);
    }
    let divisor = Divisor::new(divisor);
    let mut rest = divisor.shifted(0, a[top].read());
    for ((out, high), low) in out[1..].iter().zip(&a[1..]).zip(a).rev() {
        let limb;
        (limb, rest) = divisor.divide(rest, divisor.shifted(high.read(), low.read()));
        out.set(limb);
    }
    out[0].set(divisor.divide(rest, divisor.shifted(a[0].read(), 0)).0);
}

/// `a` must not be empty.
#[inline(always)]
pub fn remainder_by_word(a: &[u64], divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        return a[0] & (divisor - 1);
    }
    let wide = u128::from(divisor);
    if divisor >> 62 != 0 || a.len() <= 3 {
        let step = |rest: u128, &limb: &u64| (rest << 64 | u128::from(limb)) % wide;
        return a.iter().rev().fold(0, step) as u64;
    }
    let base = divisor.wrapping_neg() % divisor;
    if u64::MAX.is_multiple_of(divisor >> divisor.trailing_zeros()) {
        // Then every power of 2^64 leaves the same remainder.
        let folded = u128::from(folded_sum(&a[1..])) * u128::from(base) + u128::from(a[0]);
        return (folded % wide) as u64;
    }
    // Two limbs stay congruent to all that has been read, with no division in the loop.
    let base_squared = ((u128::from(base) << 64) % wide) as u64;
    let step = |folded: u128, &limb: &u64| {
        let (high, low) = (folded >> 64, u128::from(folded as u64));
        low * u128::from(base) + high * u128::from(base_squared) + u128::from(limb)
    };
    (a.iter().rev().fold(0, step) % wide) as u64
}
