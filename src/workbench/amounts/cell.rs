//! One amount, as a spreadsheet or a bank writes it.

use crate::notation::digits::{CURRENCY_SIGNS, DecimalMark, plain_digits};
use crate::number::{Budget, Limits, Number};
use crate::syntax::Literal;

const CURRENCY_WORDS: &str = "USD EUR GBP JPY CHF CAD AUD NZD CNY INR SEK NOK DKK PLN CZK HUF BRL \
                              MXN ZAR SGD HKD KRW US$ R$ A$ C$ kr. kr Fr. zł Kč";
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

pub struct Amount {
    pub value: Number,
    pub currency: Option<String>,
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
