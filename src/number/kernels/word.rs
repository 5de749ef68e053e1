//! Products, quotients and remainders with one machine word.

use std::cell::Cell;

use super::Limb;

/// A limb shifted until its top bit is set, with its reciprocal, so that dividing by it
/// takes multiplications only (Möller and Granlund, "Improved division by invariant integers").
#[derive(Clone, Copy)]
pub struct Divisor {
    pub normalized: u64,
    reciprocal: u64,
    pub shift: u32,
}

impl Divisor {
    #[inline]
    pub const fn new(nonzero: u64) -> Self {
        let shift = nonzero.leading_zeros();
        let normalized = nonzero << shift;
        // `u128::MAX / normalized - 2^64`, in a form that takes one hardware division.
        let reciprocal = ((!normalized as u128) << 64 | u64::MAX as u128) / normalized as u128;
        Self {
            normalized,
            reciprocal: reciprocal as u64,
            shift,
        }
    }

    /// A limb of a dividend, shifted as the divisor was; `low` is the limb below it.
    #[inline(always)]
    pub fn shifted(self, high: u64, low: u64) -> u64 {
        high << self.shift | low >> 1 >> (63 - self.shift)
    }

    /// The quotient and remainder of a two-limb number; `high` must be below the divisor.
    #[inline(always)]
    pub fn divide(self, high: u64, low: u64) -> (u64, u64) {
        let dividend = u128::from(high) << 64 | u128::from(low);
        let estimate = (u128::from(self.reciprocal) * u128::from(high)).wrapping_add(dividend);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.normalized));
        let too_large = remainder > estimate as u64;
        let quotient = quotient.wrapping_sub(too_large.into());
        let remainder = std::hint::select_unpredictable(
            too_large,
            remainder.wrapping_add(self.normalized),
            remainder,
        );
        if remainder >= self.normalized {
            (quotient + 1, remainder - self.normalized)
        } else {
            (quotient, remainder)
        }
    }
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
    // Each step waits for the remainder of the one before, so a long number is divided in two
    // halves side by side. The lower one starts from the remainder of the upper, found beforehand.
    let half = if a.len() < 24 { 0 } else { a.len() / 2 };
    let inverted = Divisor::new(divisor);
    let step = |rest: u64, index: usize| {
        let limb = a[index].read();
        let (digit, rest) =
            inverted.divide(rest | inverted.shifted(0, limb), limb << inverted.shift);
        out[index].set(digit);
        rest
    };
    let mut lower_rest = match half {
        0 => 0,
        _ => remainder_by_word(&a[half..], divisor) << inverted.shift,
    };
    let mut upper_rest = (2 * half..a.len()).rev().fold(0, step);
    for index in (0..half).rev() {
        upper_rest = step(upper_rest, half + index);
        lower_rest = step(lower_rest, index);
    }
}

/// `a` must not be empty.
#[inline(always)]
pub fn remainder_by_word<L: Limb>(a: &[L], divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        return a[0].read() & (divisor - 1);
    }
    let wide = u128::from(divisor);
    if divisor >> 62 != 0 || a.len() <= 3 {
        let step = |rest: u128, limb: &L| (rest << 64 | u128::from(limb.read())) % wide;
        return a.iter().rev().fold(0, step) as u64;
    }
    let base = divisor.wrapping_neg() % divisor;
    if u64::MAX.is_multiple_of(divisor >> divisor.trailing_zeros()) {
        // Then every power of 2^64 leaves the same remainder.
        let folded = u128::from(folded_sum(&a[1..])) * u128::from(base) + u128::from(a[0].read());
        return (folded % wide) as u64;
    }
    // Two limbs stay congruent to all that has been read, with no division in the loop.
    let base_squared = ((u128::from(base) << 64) % wide) as u64;
    let step = |folded: u128, limb: &L| {
        let (high, low) = (folded >> 64, u128::from(folded as u64));
        low * u128::from(base) + high * u128::from(base_squared) + u128::from(limb.read())
    };
    (a.iter().rev().fold(0, step) % wide) as u64
}
