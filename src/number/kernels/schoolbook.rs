//! Long multiplication and long division, in the caller's storage.

use super::word::{self, Divisor, block_product};
use super::{carry, cells, limb_across, significant};

/// Combines `a * factor` into `out` by `step`, and returns the limb that is left to combine.
#[inline(always)]
fn accumulate(
    out: &mut [u64],
    a: &[u64],
    factor: u64,
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> u64 {
    let ((out_blocks, out_rest), (blocks, rest)) =
        (out[..a.len()].as_chunks_mut::<4>(), a.as_chunks::<4>());
    let mut carry = 0;
    for (out, block) in out_blocks.iter_mut().zip(blocks) {
        let ((product, high), mut flag) = (block_product(block, factor, carry), false);
        for index in 0..4 {
            (out[index], flag) = step(out[index], product[index], flag);
        }
        carry = high + u64::from(flag);
    }
    for (out, limb) in out_rest.iter_mut().zip(rest) {
        let ((low, high), flag);
        (low, high) = limb.carrying_mul(factor, carry);
        (*out, flag) = step(*out, low, false);
        carry = high + u64::from(flag);
    }
    carry
}

/// Writes all of `out`, which is as long as both operands together.
#[inline(never)]
pub fn multiply(out: &mut [u64], a: &[u64], b: &[u64]) {
    /// Below this, the second pass of a square costs more than it saves.
    const FEWEST_FOR_SQUARE: usize = 8;
    if std::ptr::eq(a, b) && a.len() >= FEWEST_FOR_SQUARE {
        return square(out, a);
    }
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let Some(&first) = short.first() else {
        return out.fill(0);
    };
    out[long.len()] = word::multiply_by_word(cells(out), long, first);
    for (row, &factor) in short.iter().enumerate().skip(1) {
        out[row + long.len()] = accumulate(&mut out[row..], long, factor, u64::carrying_add);
    }
}

/// Each product of two different limbs is made once, and doubled.
fn square(out: &mut [u64], a: &[u64]) {
    out[0] = 0;
    out[a.len()] = word::multiply_by_word(cells(&mut out[1..]), &a[1..], a[0]);
    for row in 1..a.len() {
        out[row + a.len()] = accumulate(
            &mut out[2 * row + 1..],
            &a[row + 1..],
            a[row],
            u64::carrying_add,
        );
    }
    let (mut shifted_out, mut carry) = (0, false);
    for ([low, high], limb) in out.as_chunks_mut().0.iter_mut().zip(a) {
        let doubled = [*low << 1 | shifted_out, *high << 1 | *low >> 63];
        shifted_out = *high >> 63;
        let diagonal = limb.carrying_mul(*limb, 0);
        (*low, carry) = doubled[0].carrying_add(diagonal.0, carry);
        (*high, carry) = doubled[1].carrying_add(diagonal.1, carry);
    }
}

/// Knuth's algorithm D, with only the leading limbs normalized. `divisor` has two limbs or more,
/// and `dividend` is longer, with a zero at its top. Afterwards its low limbs, as many as the
/// divisor has, are the remainder, and the rest is the quotient.
#[inline(never)]
fn divide(dividend: &mut [u64], divisor: &[u64]) {
    let length = divisor.len();
    let shift = divisor[length - 1].leading_zeros();
    let normalized = |limbs: &[u64], index: usize| {
        let below = index.checked_sub(1).map_or(0, |below| limbs[below]);
        limbs[index] << shift | below >> 1 >> (63 - shift)
    };
    let first = normalized(divisor, length - 1);
    let second = normalized(divisor, length - 2);
    let inverted = Divisor::new(first);
    for start in (0..dividend.len() - length).rev() {
        let window = &mut dividend[start..=start + length];
        let (top, middle) = (normalized(window, length), normalized(window, length - 1));
        let bottom = normalized(window, length - 2);
        let mut digit = u64::MAX;
        if top < first {
            let rest;
            (digit, rest) = inverted.divide(top, middle);
            let is_too_large = u128::from(digit) * u128::from(second)
                > u128::from(rest) << 64 | u128::from(bottom);
            digit -= u64::from(is_too_large);
        }
        let borrow = accumulate(window, divisor, digit, u64::borrowing_sub);
        // The digit is two too large at most, and seldom too large at all.
        let mut excess = window[length].wrapping_sub(borrow);
        while excess != 0 {
            let window = cells(window);
            excess = excess.wrapping_add(carry::add(window, &window[..length], divisor).into());
            digit -= 1;
        }
        window[length] = digit;
    }
}

/// `dividend` has a zero at its top.
#[inline(never)]
pub fn quotient<'a>(dividend: &'a mut [u64], divisor: &[u64]) -> &'a [u64] {
    if significant(dividend).len() < divisor.len() {
        return &[];
    }
    // Zero limbs at the divisor's low end change no digit, and are 30% of a power of ten.
    let zeros = divisor.iter().take_while(|&&limb| limb == 0).count();
    let (dividend, divisor) = (&mut dividend[zeros..], &divisor[zeros..]);
    let length = significant(dividend).len();
    if let &[word] = divisor {
        let own = cells(&mut dividend[..length]);
        word::divide_by_word(own, own, word);
        return significant(&dividend[..length]);
    }
    divide(&mut dividend[..=length], divisor);
    significant(&dividend[divisor.len()..=length])
}

/// `dividend` has a zero at its top.
pub fn remainder<'a>(dividend: &'a mut [u64], divisor: &[u64]) -> &'a [u64] {
    let length = significant(dividend).len();
    if length >= divisor.len() {
        match *divisor {
            [word] => dividend[0] = word::remainder_by_word(&dividend[..length], word),
            _ => divide(&mut dividend[..=length], divisor),
        }
    }
    significant(&dividend[..length.min(divisor.len())])
}

/// The quotient, if the leading 64 bits settle it, as they nearly always do in Euclid's algorithm.
#[inline(always)]
pub fn short_quotient(dividend: &[u64], divisor: &[u64]) -> Option<u64> {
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
