//! Multiplying, dividing and measuring by powers of ten.

use std::cell::RefCell;
use std::f64::consts::LOG10_2;
use std::rc::Rc;

use ethnum::U256;
use malachite_base::num::arithmetic::traits::{DivRem, ModPowerOf2, Pow};
use malachite_base::num::basic::traits::Zero;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use super::kernels::{Divisor, limb_across};

/// Every power of ten that fits `i128`.
pub const SMALL: [u128; 39] = {
    let mut powers = [1; 39];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// The largest exponent whose power of ten fits one limb.
pub const LIMB_DIGITS: u64 = 19;

/// One for each power of five that fits a limb.
pub const FIVES: [Divisor; 28] = {
    let mut divisors = [Divisor::new(1); 28];
    let mut exponent = 1;
    while exponent < divisors.len() {
        divisors[exponent] = Divisor::new(5u64.pow(exponent as u32));
        exponent += 1;
    }
    divisors
};

#[inline(always)]
pub fn wide_product(a: u128, b: u128) -> U256 {
    let (low, high) = a.carrying_mul(b, 0);
    U256::from_words(high, low)
}

/// For each power of five, `(m, s)` such that `x / 5^k` is the high half of `x * m`, shifted right by
/// `s`, for all `x` below `2^127` (Granlund and Montgomery, "Division by invariant integers").
const FIVES_INVERTED: [(u128, u32); SMALL.len()] = {
    let mut inverses = [(0, 0); SMALL.len()];
    let mut exponent = 1;
    while exponent < inverses.len() {
        let power = 5u128.pow(exponent as u32);
        // `2^(128 + s) / power`, by long division.
        let (mut quotient, mut remainder, mut step) = (0, 1, 0);
        while step < 128 + power.ilog2() {
            quotient = 2 * quotient + 2 * remainder / power;
            remainder = 2 * remainder % power;
            step += 1;
        }
        inverses[exponent] = (quotient + 1, power.ilog2());
        exponent += 1;
    }
    inverses
};

/// `value / 10^count` for a count from 1 to 38, if `value / 2^count` is below `2^127`, as most are.
#[inline(always)]
pub fn drop_digits_by_inverse(value: U256, count: u32) -> Option<u128> {
    let (high, low) = value.into_words();
    let &(inverse, shift) = FIVES_INVERTED.get(count as usize).filter(|_| count > 0)?;
    let top = u64::try_from(high)
        .ok()
        .filter(|top| top >> (count - 1) == 0)?;
    let (middle, bottom) = ((low >> 64) as u64, low as u64);
    let narrow = u128::from(limb_across(top, middle, count)) << 64
        | u128::from(limb_across(middle, bottom, count));
    let scaled = narrow.carrying_mul(inverse, 0).1;
    let (upper, lower) = ((scaled >> 64) as u64, scaled as u64);
    Some(match shift.checked_sub(64) {
        None => u128::from(upper >> shift) << 64 | u128::from(limb_across(upper, lower, shift)),
        Some(rest) => (upper >> rest).into(),
    })
}

/// `value / 10^count` for a count up to 38, or `None` if the quotient does not fit.
#[inline(always)]
pub fn drop_wide_digits(value: U256, count: u32) -> Option<u128> {
    if let Some(quotient) = drop_digits_by_inverse(value, count) {
        return Some(quotient);
    }
    let (high, low) = value.into_words();
    let Some(divisor) = FIVES.get(count as usize) else {
        return drop_digits_slowly(value, count);
    };
    // One shift divides by the twos and normalizes as well.
    let (top, low) = match count.checked_sub(divisor.shift) {
        Some(right) => (
            high >> (right & 63),
            low >> (right & 63) | high << 1 << (127 - (right & 63)),
        ),
        None if high >> 64 != 0 => return None,
        None => {
            let left = (divisor.shift - count) & 63;
            (high << left | low >> 1 >> (127 - left), low << left)
        }
    };
    if top >= u128::from(divisor.normalized) {
        return None;
    }
    let (upper, remainder) = divisor.divide(top as u64, (low >> 64) as u64);
    let (lower, _) = divisor.divide(remainder, low as u64);
    Some(u128::from(upper) << 64 | u128::from(lower))
}

#[inline(never)]
fn drop_digits_slowly(value: U256, count: u32) -> Option<u128> {
    u128::try_from(value / U256::new(SMALL[count as usize])).ok()
}

/// Short powers pick out digits, so each is kept. Of the long ones the latest are, as a loop works
/// at a few scales over and over.
struct PowerCache(Vec<Option<(u64, Rc<Natural>)>>);

impl PowerCache {
    const SHORT_ENTRIES: u64 = 1100;
    const LONG_ENTRIES: u64 = 31;
    /// Larger powers are not kept: the cache would hold tens of megabytes for good.
    const MAX_EXPONENT: u64 = 2_000_000;

    fn get(&mut self, base: u32, exponent: u64) -> Rc<Natural> {
        let index = if exponent < Self::SHORT_ENTRIES {
            Self::LONG_ENTRIES + exponent
        } else {
            exponent % Self::LONG_ENTRIES
        } as usize;
        if index >= self.0.len() {
            self.0.resize(index + 1, None);
        }
        let entry = &mut self.0[index];
        if let Some((_, power)) = entry.as_ref().filter(|(cached, _)| *cached == exponent) {
            return Rc::clone(power);
        }
        let power = Rc::new(Natural::from(base).pow(exponent));
        if exponent <= Self::MAX_EXPONENT {
            *entry = Some((exponent, Rc::clone(&power)));
        }
        power
    }
}

thread_local! {
    static POWERS_OF_TEN: RefCell<PowerCache> = const { RefCell::new(PowerCache(Vec::new())) };
    static POWERS_OF_FIVE: RefCell<PowerCache> = const { RefCell::new(PowerCache(Vec::new())) };
}

pub fn power(exponent: u64) -> Rc<Natural> {
    POWERS_OF_TEN.with_borrow_mut(|cache| cache.get(10, exponent))
}

fn power_of_five(exponent: u64) -> Rc<Natural> {
    POWERS_OF_FIVE.with_borrow_mut(|cache| cache.get(5, exponent))
}

/// `value * 10^count`.
pub fn append_zeros(value: &Natural, count: u64) -> Natural {
    match count {
        _ if *value == 0u32 => Natural::ZERO,
        0..=LIMB_DIGITS => value * Natural::from(SMALL[count as usize] as u64),
        // The power of five is 30% shorter, which pays for the shift once it is long.
        _ if count < 2000 => value * &*power(count),
        _ => (value * &*power_of_five(count)) << count,
    }
}

/// `value / 10^count`, truncated.
pub fn drop_digits(mut value: Natural, count: u64) -> Natural {
    if count == 0 {
        return value;
    }
    if digits_in_bits(value.significant_bits()) <= count {
        return Natural::ZERO;
    }
    value >>= count;
    value /= &*power_of_five(count);
    value
}

/// The quotient and remainder of `value / 10^count`.
pub fn split_digits(value: &Natural, count: u64) -> (Natural, Natural) {
    let (quotient, remainder) = (value >> count).div_rem(&*power_of_five(count));
    (quotient, remainder << count | value.mod_power_of_2(count))
}

/// A coefficient of scale `from`, padded or truncated to scale `to`.
pub fn rescale(coefficient: &Integer, from: u64, to: u64) -> Integer {
    let magnitude = coefficient.unsigned_abs_ref();
    let magnitude = if to >= from {
        append_zeros(magnitude, to - from)
    } else {
        drop_digits(magnitude.clone(), from - to)
    };
    Integer::from_sign_and_abs(*coefficient >= 0u32, magnitude)
}

/// The digits of a number with this many bits, or one more.
#[inline]
pub fn digits_in_bits(bits: u64) -> u64 {
    /// `log10(2) * 2^64`, rounded up.
    const LOG10_2_FIXED: u128 = 0x4d10_4d42_7de7_fbcd;
    ((u128::from(bits) * LOG10_2_FIXED) >> 64) as u64 + 1
}

/// Enough bits to hold any number with this many digits.
pub fn bits_in_digits(digits: u64) -> u64 {
    (digits as f64 / LOG10_2) as u64 + 2
}

/// The decimal logarithm, to about 15 digits; `-inf` for zero.
pub fn log10(value: &Natural) -> f64 {
    match *value.as_limbs_asc() {
        [] => f64::NEG_INFINITY,
        [only] => libm::log10(only as f64),
        [ref lower @ .., next, top] => {
            let leading = u128::from(top) << 64 | u128::from(next);
            libm::log10(leading as f64) + 64.0 * lower.len() as f64 * LOG10_2
        }
    }
}

pub fn count_small_digits(value: u128) -> u64 {
    SMALL.partition_point(|&power| power <= value) as u64
}

/// The exact count of decimal digits; 0 for zero.
pub fn count_digits(value: &Natural) -> u64 {
    if let Ok(small) = u128::try_from(value) {
        return count_small_digits(small);
    }
    let log = log10(value);
    let nearest = log.round();
    // The logarithm decides, unless the value lies next to a power of ten.
    if (log - nearest).abs() > 1e-5 {
        return log as u64 + 1;
    }
    nearest as u64 + u64::from(*value >= *power(nearest as u64))
}
