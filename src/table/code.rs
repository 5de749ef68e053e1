//! Telling bc from a table, since pasted bc stays bc.

use super::cell::{Amount, is_date, time};
use super::grid::SAMPLE;
use crate::syntax::is_bc;

/// bc would take a date for a difference, and a label for a variable, but nobody means that.
fn is_data(line: &str) -> bool {
    let is_cell = |cell: &str| {
        cell.chars().all(char::is_alphanumeric)
            || Amount::of(cell).is_some()
            || is_date(cell)
            || time(cell).is_some()
    };
    line.split([';', '\t'])
        .map(|cell| cell.trim().trim_matches('"'))
        .all(|cell| is_cell(cell) || (line.starts_with('"') && line.contains("\";\"")))
        || line.starts_with('#')
}

/// Such as `200 + 15%` or `2**10`, which the desk spells in bc.
fn is_arithmetic(line: &str) -> bool {
    let has_word = line
        .split(|character: char| !character.is_alphabetic())
        .any(|word| word.chars().count() > 2);
    line.starts_with(':')
        || (!has_word
            && [" + ", "*", "^", " / "]
                .iter()
                .any(|operator| line.contains(operator)))
}

pub fn is_code(lines: &[&str]) -> bool {
    let sample = &lines[..lines.len().min(SAMPLE)];
    let is_block =
        |line: &&str| line.trim_end().ends_with(['{', '}']) || line.starts_with("define ");
    let statements = sample
        .iter()
        .map(|line| line.trim())
        .filter(|line| !is_data(line) && (is_arithmetic(line) || is_bc(line)))
        .count();
    matches!(sample, [only] if only.contains(';') && is_bc(only))
        || sample.iter().any(is_block)
        || 2 * statements >= sample.len()
        || (statements > 0 && sample.iter().all(|line| is_bc(line)))
}
