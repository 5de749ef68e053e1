//! Digits in any base from 2 to 36, into a number.

use malachite_base::num::arithmetic::traits::Pow;
use malachite_base::num::basic::traits::Zero;
use malachite_base::num::conversion::traits::{Digits, FromStringBase};
use malachite_nz::natural::Natural;

use super::{Budget, Limits, Number, Operator, Result, tens};

/// The value of an ASCII digit or letter, in either case.
#[inline]
pub fn digit_value(character: u8) -> u8 {
    if character <= b'9' {
        character.wrapping_sub(b'0')
    } else {
        (character | 0x20).wrapping_sub(b'a' - 10)
    }
}

/// The ASCII digits and letters on either side of a radix point.
#[derive(Clone, Copy)]
pub struct Numeral<'a> {
    pub whole: &'a [u8],
    pub fraction: &'a [u8],
}

impl Numeral<'_> {
    /// The value in `base`, with one decimal place for each fraction digit. A digit that is too
    /// large for the base counts as the base's largest digit.
    #[inline]
    pub fn value(self, base: u8, budget: &Budget) -> Result<Number> {
        /// 36^12 fits a word, as does 10^18.
        const WORD_DIGITS: [usize; 2] = [12, 18];
        let count = self.whole.len() + self.fraction.len();
        if count > WORD_DIGITS[usize::from(base <= 10)] || (base != 10 && !self.fraction.is_empty())
        {
            return self.long_value(base, budget);
        }
        let push = |sum: i64, &digit: &u8| {
            sum * i64::from(base) + i64::from(digit_value(digit).min(base - 1))
        };
        let coefficient = self
            .fraction
            .iter()
            .fold(self.whole.iter().fold(0, push), push);
        Ok(Number::from_decimal(
            coefficient,
            self.fraction.len() as u32,
        ))
    }

    /// As [`Self::value`], but an integer part of one digit keeps its value in any base.
    pub fn value_keeping_lone_digit(self, base: u8, budget: &Budget) -> Result<Number> {
        let &[digit] = self.whole else {
            return self.value(base, budget);
        };
        let fraction = Self { whole: &[], ..self }.value(base, budget)?;
        Number::from(i64::from(digit_value(digit))).apply(Operator::Add, &fraction, 0, budget)
    }

    fn long_value(self, base: u8, budget: &Budget) -> Result<Number> {
        let whole = &self.whole[self
            .whole
            .iter()
            .take_while(|&&digit| digit == b'0')
            .count()..];
        let scale = self.fraction.len() as u64;
        let digits =
            (whole.len().saturating_sub(1) as f64 * libm::log10(f64::from(base))) as u64 + scale;
        budget.allow_digits(digits)?;
        let clamped = whole
            .iter()
            .chain(self.fraction)
            .map(|&digit| digit_value(digit).min(base - 1));
        let values: Vec<u8> = clamped.collect();
        budget.run(digits, [], move |[], budget| {
            let mut coefficient = from_digit_values(values, base);
            if base != 10 {
                coefficient =
                    tens::append_zeros(&coefficient, scale) / Natural::from(base).pow(scale);
            }
            budget.admit(Number::from_magnitude(false, coefficient, scale as u32))
        })
    }

    /// The decimal value times `10^exponent`, exactly.
    pub fn scientific_value(self, exponent: i64, budget: &Budget) -> Result<Number> {
        let mantissa = self.value(10, budget)?;
        let scale = i64::from(mantissa.scale()).saturating_sub(exponent);
        if scale >= 0 {
            budget.allow_digits(scale.unsigned_abs())?;
            return Ok(Number::new(
                mantissa.coefficient().into_owned(),
                scale as u32,
            ));
        }
        if mantissa.is_zero() {
            return Ok(Number::ZERO);
        }
        let zeros = scale.unsigned_abs();
        budget.allow_digits(zeros + mantissa.coefficient_digits() - 1)?;
        budget.run(zeros, [&mantissa], move |[mantissa], budget| {
            budget.admit(Number::new(
                tens::rescale(&mantissa.coefficient(), 0, zeros),
                0,
            ))
        })
    }
}

impl Number {
    /// The inverse of [`Self::coefficient_hex`], with a sign and a scale.
    pub fn from_coefficient_hex(is_negative: bool, digits: &str, scale: u32) -> Option<Self> {
        let magnitude = Natural::from_string_base(16, digits)?;
        (u64::from(scale) <= Limits::MOST_DIGITS)
            .then(|| Self::from_magnitude(is_negative, magnitude, scale))
    }
}

fn from_digit_values(mut values: Vec<u8>, base: u8) -> Natural {
    if values.is_empty() {
        return Natural::ZERO;
    }
    if base != 10 {
        return Natural::from_digits_desc(&base, values.into_iter())
            .expect("each is below the base");
    }
    // The library's decimal text path is its fastest.
    values.iter_mut().for_each(|value| *value += b'0');
    let text = str::from_utf8(&values).expect("they are digits");
    Natural::from_string_base(10, text).expect("they are digits")
}

impl Number {
    /// As in `-12.50`.
    pub fn of_decimal_text(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if !whole
            .bytes()
            .chain(fraction.bytes())
            .all(|byte| byte.is_ascii_digit())
        {
            return None;
        }
        let numeral = Numeral {
            whole: whole.as_bytes(),
            fraction: fraction.as_bytes(),
        };
        let magnitude = numeral.value(10, &Budget::default()).ok()?;
        Some(if text.starts_with('-') {
            magnitude.negated()
        } else {
            magnitude
        })
    }
}
