//! A number as text, in any base from 2 up.

use std::{fmt, thread};

use malachite_base::num::arithmetic::traits::Pow;
use malachite_base::num::basic::traits::Zero;
use malachite_base::num::conversion::traits::{Digits, ToStringBase};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::natural::Natural;

use super::{Budget, Number, Result, tens};

/// Above this base a digit is written as a group of decimal digits.
const LARGEST_LETTER_BASE: u32 = 16;

/// From here on a conversion takes ten times as long as starting a thread.
pub(super) const PARALLEL_DIGITS: u64 = 50_000;

impl Number {
    /// Replaces `text` with the number as bc prints it in `base`, without line breaks.
    #[inline]
    pub fn format(&self, base: u32, text: &mut String, budget: &Budget) -> Result<()> {
        text.clear();
        match self.as_inline() {
            _ if self.is_zero() => text.push('0'),
            Some(inline) if base == 10 => {
                if inline.is_negative() {
                    text.push('-');
                }
                let mut buffer = itoa::Buffer::new();
                let digits = match u64::try_from(inline.magnitude()) {
                    Ok(narrow) => buffer.format(narrow),
                    Err(_) => buffer.format(inline.magnitude()),
                };
                let point = digits.len().saturating_sub(inline.scale as usize);
                text.push_str(&digits[..point]);
                if inline.scale > 0 {
                    text.push('.');
                    text.extend(std::iter::repeat_n(
                        '0',
                        (inline.scale as usize).saturating_sub(digits.len()),
                    ));
                    text.push_str(&digits[point..]);
                }
            }
            _ => {
                *text = budget.run(self.rough_length(), [self], move |[number], _| {
                    Ok(number.general_text(base))
                })?
            }
        }
        Ok(())
    }

    /// The text of a non-zero number.
    pub(super) fn general_text(&self, base: u32) -> String {
        let coefficient = self.coefficient();
        let (magnitude, scale) = (coefficient.unsigned_abs_ref(), self.scale() as usize);
        let mut text = if scale == 0 {
            digits(magnitude, base, 0)
        } else if base == 10 {
            let mut text = digits(magnitude, base, scale);
            text.insert(text.len() - scale, '.');
            text
        } else {
            let unit = tens::power(scale as u64);
            let (whole, fraction) = tens::split_digits(magnitude, scale as u64);
            let (places, shift) = places_to_cover(&unit, base);
            let fraction = digits(
                &tens::drop_digits(fraction * shift, scale as u64),
                base,
                places,
            );
            digits(&whole, base, 0) + "." + fraction.strip_prefix(' ').unwrap_or(&fraction)
        };
        if self.is_negative() {
            text.insert(0, '-');
        }
        text
    }

    /// Decimal text that reads back with the same scale, which the printed form of zero does not.
    pub fn literal_text(&self) -> String {
        match self.scale() {
            places @ 1.. if self.is_zero() => format!("0.{}", "0".repeat(places as usize)),
            _ => self.to_string(),
        }
    }

    /// The coefficient's magnitude in hexadecimal, which takes linear time at any size.
    pub fn coefficient_hex(&self) -> String {
        hex_digits(self.coefficient().unsigned_abs_ref())
    }
}

/// The fewest places for which `base^places` reaches `unit`, and that power.
fn places_to_cover(unit: &Natural, base: u32) -> (usize, Natural) {
    let mut places =
        ((tens::log10(unit) / libm::log10(f64::from(base))) as usize).saturating_sub(1);
    let mut power = Natural::from(base).pow(places as u64);
    while power < *unit {
        power *= Natural::from(base);
        places += 1;
    }
    (places, power)
}

/// Twice as fast as the library, which works a digit at a time.
fn hex_digits(value: &Natural) -> String {
    /// Spreads each half byte over a whole one, then adds what makes it a digit or a letter.
    fn eight_digits(half_limb: u32) -> [u8; 8] {
        const ONES: u64 = u64::MAX / 0xff;
        let steps = [
            (16, 0x0000_ffff_0000_ffff),
            (8, 0x00ff_00ff_00ff_00ff),
            (4, 0x0f * ONES),
        ];
        let values = steps
            .iter()
            .fold(u64::from(half_limb), |bits, (shift, mask)| {
                (bits | bits << shift) & mask
            });
        let is_letter = (values + 6 * ONES) >> 4 & ONES;
        (values + u64::from(b'0') * ONES + u64::from(b'A' - b'9' - 1) * is_letter).to_be_bytes()
    }
    let Some((top, rest)) = value.as_limbs_asc().split_last() else {
        return "0".to_owned();
    };
    let mut text = format!("{top:X}").into_bytes();
    text.reserve_exact(16 * rest.len());
    for &limb in rest.iter().rev() {
        text.extend_from_slice(
            [eight_digits((limb >> 32) as u32), eight_digits(limb as u32)].as_flattened(),
        );
    }
    String::from_utf8(text).expect("digits are ASCII")
}

/// Printing is most of the wait for a huge result, so its two halves are converted side by side.
pub(super) fn decimal_digits(value: &Natural, threads: usize) -> String {
    let length = tens::digits_in_bits(value.significant_bits());
    if threads < 2 || length < PARALLEL_DIGITS {
        return value.to_string();
    }
    let (high, low) = tens::split_digits(value, length / 2);
    let low_digits = || decimal_digits(&low, threads / 2);
    let (mut text, low_text) = thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, low_digits);
        (
            decimal_digits(&high, threads / 2),
            helper
                .ok()
                .and_then(|helper| helper.join().ok())
                .unwrap_or_else(low_digits),
        )
    });
    text.extend(std::iter::repeat_n(
        '0',
        (length / 2) as usize - low_text.len(),
    ));
    text + &low_text
}

/// At least `width` digits of `value`; none for a zero of width 0.
fn digits(value: &Natural, base: u32, width: usize) -> String {
    if base <= LARGEST_LETTER_BASE {
        let text = match base {
            _ if *value == Natural::ZERO => String::new(),
            10 if value.significant_bits() > tens::bits_in_digits(PARALLEL_DIGITS) => {
                decimal_digits(
                    value,
                    thread::available_parallelism().map_or(1, usize::from),
                )
            }
            10 => super::decimal::digits(value),
            16 => hex_digits(value),
            _ => value.to_string_base_upper(base as u8),
        };
        return if text.len() < width {
            "0".repeat(width - text.len()) + &text
        } else {
            text
        };
    }
    let groups: Vec<u32> = value.to_digits_desc(&base);
    let group_width = (base - 1).ilog10() as usize + 1;
    let padding = std::iter::repeat_n(0, width.saturating_sub(groups.len()));
    let mut text = String::new();
    for group in padding.chain(groups) {
        let mut buffer = itoa::Buffer::new();
        let decimal = buffer.format(group);
        text.push(' ');
        text.extend(std::iter::repeat_n('0', group_width - decimal.len()));
        text.push_str(decimal);
    }
    text
}

/// Every digit in base ten, however long that takes; see [`Number::abbreviate`] for bounded time.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.format(10, &mut text, &Budget::default())
            .map_err(|_| fmt::Error)?;
        formatter.pad(&text)
    }
}
