//! The number that `read()` takes from a line of input.
//!
//! As in GNU bc, numbers may share a line, letters of either case are digits, and anything else
//! ends a number. Where that gives a value the writer hardly meant, it comes with a warning.

use crate::number::{Budget, Number, Numeral, Result, digit_value};
use crate::syntax::{Literal, Notation};

pub struct ReadNumber {
    pub value: Number,
    /// The bytes used, with the one that ended the number.
    pub length: usize,
    pub warning: Option<String>,
}

fn first_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)]
        .utf8_chunks()
        .next()?
        .valid()
        .chars()
        .next()
}

/// The length of the blanks that `text` starts with.
pub fn blank_length(text: &[u8]) -> usize {
    let mut length = 0;
    while let Some(blank) = first_character(&text[length..])
        .filter(|&c| c <= ' ' || c.is_whitespace() || c == '\u{feff}')
    {
        length += blank.len_utf8();
    }
    length
}

/// Reads from `text`, which starts with no blank and has its continued lines joined.
pub fn number(text: &[u8], base: u8, budget: &Budget) -> Result<ReadNumber> {
    let sign = first_character(text).filter(|sign| matches!(sign, '+' | '-' | '−' | '–'));
    let unsigned = &text[sign.map_or(0, char::len_utf8)..];
    let (magnitude, length, mut doubt) = magnitude(unsigned, base, budget)?;
    let value = if sign.is_some_and(|sign| sign != '+') {
        magnitude.negated()
    } else {
        magnitude
    };
    let rest = &unsigned[length..];
    let end_length = first_character(rest).map_or(rest.len().min(1), char::len_utf8);
    let is_cut_short =
        !rest.is_empty() && blank_length(rest) == 0 && blank_length(&rest[end_length..]) == 0;
    if is_cut_short && doubt.is_none() {
        doubt = Some(
            if rest[0] == b',' {
                "a comma ends a number"
            } else {
                "the number ends before the word does"
            }
            .to_owned(),
        );
    }
    let warning = doubt.map(|doubt| {
        let word = text
            .split(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default();
        format!(
            "read() took `{}` as {}: {doubt}",
            String::from_utf8_lossy(&word[..word.len().min(40)]),
            value.abbreviate(40)
        )
    });
    Ok(ReadNumber {
        value,
        length: text.len() - rest.len() + end_length,
        warning,
    })
}

/// The value, its length in bytes, and any reason to doubt it.
fn magnitude(text: &[u8], base: u8, budget: &Budget) -> Result<(Number, usize, Option<String>)> {
    let run = |from: usize, belongs: fn(&u8) -> bool| {
        from + text[from..].iter().take_while(|byte| belongs(byte)).count()
    };
    let numeral_end = |belongs| match run(0, belongs) {
        point if text.get(point) == Some(&b'.') => (point, run(point + 1, belongs)),
        end => (end, end),
    };
    let (point, end) = numeral_end(u8::is_ascii_alphanumeric);
    // bcx's own notations apply only where their letter is no digit of the base.
    if let Some(prefix_base) = Literal::prefix_base(text)
        && digit_value(text[1]) >= base
        && text[2..end]
            .iter()
            .all(|&digit| digit_value(digit) < prefix_base)
    {
        return Ok((Literal::new(&text[..end]).value(base, budget)?, end, None));
    }
    let (_, mantissa_end) = numeral_end(u8::is_ascii_digit);
    let exponent_end = mantissa_end + Literal::exponent_length(&text[mantissa_end..]);
    if base == 10 && exponent_end >= end && text[..mantissa_end].iter().any(u8::is_ascii_digit) {
        let literal = Literal::new(&text[..exponent_end]);
        if literal.notation == Notation::Exponent {
            return Ok((literal.value(base, budget)?, exponent_end, None));
        }
    }
    let numeral = Numeral {
        whole: &text[..point],
        fraction: text.get(point + 1..end).unwrap_or_default(),
    };
    let clampable = if numeral.whole.len() == 1 && !numeral.whole[0].is_ascii_lowercase() {
        &[]
    } else {
        numeral.whole
    };
    let doubt = match clampable
        .iter()
        .chain(numeral.fraction)
        .find(|&&digit| digit_value(digit) >= base)
    {
        Some(&digit) => Some(format!(
            "`{}` is not a digit in ibase {base}",
            char::from(digit)
        )),
        None => (numeral.whole.is_empty() && numeral.fraction.is_empty())
            .then(|| "it does not start with a number".to_owned()),
    };
    Ok((numeral.value_keeping_lone_digit(base, budget)?, end, doubt))
}
