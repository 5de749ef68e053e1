//! `@3` in an entry. It is spelled out as a constant before the entry runs, so the language, and
//! any function that is saved, stay bc.

use std::ops::Range;

use super::notice::Refusal;
use super::tape::{PrintedNumber, Tape};
use crate::number::Budget;
use crate::syntax::{Keyword, Kind, tokens};

/// Above this length a whole number is written in hexadecimal, which takes linear time.
const DECIMAL_DIGITS: u64 = 10_000;

/// Each reference's place and serial number.
pub fn references(code: &str) -> Vec<(Range<usize>, u64)> {
    if !code.contains('@') {
        return Vec::new();
    }
    let tokens = tokens(code.as_bytes());
    let reference = |pair: &[crate::syntax::Token]| {
        let range = pair[0].span.range().start..pair[1].span.range().end;
        let digits = code
            .get(range.clone())?
            .strip_prefix('@')
            .filter(|_| pair[1].kind == Kind::Number)?;
        Some((range, digits.parse().ok()?))
    };
    tokens.windows(2).filter_map(reference).collect()
}

pub fn replace_references<E>(
    code: &str,
    mut replacement: impl FnMut(u64) -> Result<String, E>,
) -> Result<String, E> {
    let (mut resolved, mut copied) = (String::new(), 0);
    for (range, serial) in references(code) {
        resolved += &code[copied..range.start];
        resolved += &replacement(serial)?;
        copied = range.end;
    }
    Ok(resolved + &code[copied..])
}

pub fn resolve(code: &str, tape: &Tape, ibase: u8) -> Result<String, Refusal> {
    replace_references(code, |serial| {
        let (_, result) = tape.result(serial).ok_or(Refusal::NoSuchResult(serial))?;
        let may_change_base = tokens(code.as_bytes())
            .iter()
            .any(|token| token.kind == Kind::Keyword(Keyword::Ibase));
        // The brackets keep it apart from a digit or a sign beside it.
        Ok(format!(
            "({})",
            constant(result, ibase == 10 && !may_change_base, serial)?
        ))
    })
}

fn constant(
    result: &PrintedNumber,
    is_read_in_decimal: bool,
    serial: u64,
) -> Result<String, Refusal> {
    let value = &result.value;
    if value.scale() == 0 && (!is_read_in_decimal || value.rough_length() > DECIMAL_DIGITS) {
        let sign = if value.is_negative() { "-" } else { "" };
        return Ok(format!("{sign}0x{}", value.coefficient_hex()));
    }
    if !is_read_in_decimal {
        return Err(Refusal::FractionNeedsDecimal(serial));
    }
    if value.is_zero() {
        return Ok(value.literal_text());
    }
    if result.base == 10 {
        return Ok(result.text.to_string());
    }
    let mut text = String::new();
    value.format(10, &mut text, &Budget::quick())?;
    Ok(text)
}
