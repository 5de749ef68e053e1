//! One amount, as a spreadsheet or a bank writes it.

use crate::number::{Budget, Limits, Number};
use crate::syntax::Literal;

pub const CURRENCY_SIGNS: [char; 12] = ['$', '€', '£', '¥', '₹', '₩', '₽', '₺', '₪', '₫', '฿', '₴'];
const CURRENCY_WORDS: &str = "USD EUR GBP JPY CHF CAD AUD NZD CNY INR SEK NOK DKK PLN CZK HUF BRL \
                              MXN ZAR SGD HKD KRW US$ R$ A$ C$ kr. kr Fr. zł Kč";
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];
/// Beside the mark that is not the decimal one.
const GROUP_SEPARATORS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

pub struct Amount {
    pub value: Number,
    pub currency: Option<String>,
}

/// Digits with separators, as bc writes them. The groups must be of three, or as in India.
pub fn plain_digits(text: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, other) = match mark {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let groups: Vec<_> = whole
        .split(|character| character == other || GROUP_SEPARATORS.contains(&character))
        .collect();
    let is_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && [2, 3].into_iter().any(|size| {
                    first.len() <= size && middle.iter().all(|group| group.len() == size)
                        || middle.is_empty()
                })
                && last.len() == 3
        }
        _ => true,
    };
    let whole = groups.concat();
    let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
    if !is_grouped || digits.peek().is_none() || !digits.all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(if fraction.is_empty() {
        whole
    } else {
        format!("{whole}.{fraction}")
    })
}

/// Takes a currency off either end.
fn strip_currency(text: &str) -> Option<(&str, &str)> {
    for word in CURRENCY_WORDS.split(' ') {
        if let Some(rest) = text.strip_prefix(word).or(text.strip_suffix(word)) {
            return Some((word, rest));
        }
    }
    let rest = text
        .strip_prefix(CURRENCY_SIGNS)
        .map(|rest| (&text[..text.len() - rest.len()], rest));
    rest.or(text
        .strip_suffix(CURRENCY_SIGNS)
        .map(|rest| (&text[rest.len()..], rest)))
}

pub fn amount(cell: &str, mark: DecimalMark) -> Option<Amount> {
    const LONGEST: usize = 100;
    let (mut text, mut is_negative, mut has_sign, mut currency) =
        (cell.trim().trim_matches('"'), false, false, None);
    // Signs and the currency come in any order around the digits.
    while !(text.starts_with(|first: char| first.is_ascii_digit())
        && text.ends_with(|last: char| last.is_ascii_digit()))
    {
        let negated = (text
            .strip_prefix('(')
            .and_then(|open| open.strip_suffix(')')))
        .or(text.strip_prefix(MINUS_SIGNS))
        .or(text.strip_suffix(MINUS_SIGNS));
        if let Some(rest) = negated.or(text.strip_prefix('+')).filter(|_| !has_sign) {
            (is_negative, has_sign, text) = (negated.is_some(), true, rest.trim());
        } else if let Some((sign, rest)) = strip_currency(text).filter(|_| currency.is_none()) {
            (currency, text) = (Some(sign.to_owned()), rest.trim());
        } else {
            break;
        }
    }
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent
        .parse::<i16>()
        .ok()
        .filter(|_| text.len() <= LONGEST)?;
    let mut literal = plain_digits(digits, mark)?;
    if exponent != 0 {
        literal += &format!("e{exponent}");
    }
    let limits = Limits {
        digits: 4 * LONGEST as u64,
        ..Limits::default()
    };
    let value = Literal::new(literal.as_bytes())
        .value(
            10,
            &Budget {
                limits,
                ..Budget::quick()
            },
        )
        .ok()?;
    Some(Amount {
        value: if is_negative { value.negated() } else { value },
        currency,
    })
}
