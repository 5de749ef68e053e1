//! What is said of a pasted table.

use super::numbers::abbreviated;
use crate::number::{Budget, Number};
use crate::table::{Column, DecimalMark, Doubt, Finding, Kind, Table};
use crate::workbench::DisplaySettings;

const WIDEST_TOTAL: usize = 30;

pub fn total(value: &Number, kind: Kind, display: &DisplaySettings) -> String {
    match (kind, value.to_i64(&Budget::quick())) {
        (Kind::Times(1), Ok(count)) => format!("{}:{:02}", count / 60, count % 60),
        (Kind::Times(_), Ok(count)) => {
            format!("{}:{:02}:{:02}", count / 3600, count / 60 % 60, count % 60)
        }
        _ => abbreviated(value, WIDEST_TOTAL, display),
    }
}

pub fn mark(column: &Column) -> &'static str {
    match (column.kind, column.mark) {
        (Kind::Times(_), _) => "times",
        (Kind::Amounts, DecimalMark::Point) => "decimal point",
        (Kind::Amounts, DecimalMark::Comma) => "decimal comma",
    }
}

/// Why a row is left out, or how its cell is read if that is not plain to see.
pub fn row_note(table: &Table, row: usize) -> String {
    let cell = table.cell(row, table.column().position);
    match (table.value(row), table.finding(row)) {
        (None, _) if table.is_unread(row) => "not read".to_owned(),
        (Some(_), _) if table.is_unread(row) => "unclear".to_owned(),
        (Some(value), _)
            if table.is_counted(row) && value.is_negative() && !cell.starts_with(['-', '−']) =>
        {
            value.to_string()
        }
        (Some(_), _) if table.is_counted(row) => String::new(),
        (Some(_), Some(Finding::Total)) => "a total".to_owned(),
        (Some(_), Some(Finding::MayBeTotal)) => "a total?".to_owned(),
        (Some(_), _) => "left out".to_owned(),
        (None, _) => String::new(),
    }
}

pub fn question(table: &Table, display: &DisplaySettings) -> Option<String> {
    let total = |value: &Number| total(value, table.column().kind, display);
    let (row, problem) = match table.doubt()? {
        Doubt::Column => return Some("Which column is meant? ← and → choose.".to_owned()),
        Doubt::NoAmounts => {
            return Some(
                "By its heading, this is no column of amounts. → takes it anyway.".to_owned(),
            );
        }
        Doubt::MixedUnits => {
            return Some("The currencies or units differ. → adds them up anyway.".to_owned());
        }
        Doubt::Brackets => {
            return Some("Every amount is in brackets. → takes them as negative, and the key - as positive.".to_owned());
        }
        Doubt::Mark => {
            let other = table.with_other_mark();
            return Some(format!(
                "→ takes this reading. With a {} the total is {}; the key , takes that.",
                mark(&other),
                total(&other.total)
            ));
        }
        Doubt::Unread(_) => {
            return Some("This row has digits that could not be read for certain. → takes the total as shown, and Esc lets you mend the text.".to_owned());
        }
        Doubt::Signs => return Some("The balance goes both up and down, but no amount has a sign. The key - turns a row's sign, and → takes them as they are.".to_owned()),
        Doubt::Row(_, Finding::MayBeNegative) => return Some("This row may be one to take off. The key - turns its sign, and → takes it as it is.".to_owned()),
        Doubt::Row(row, Finding::MayBeNoAmount) => (row, "has a number that is unlike the others"),
        Doubt::MayBeHeading(row) => (row, "may be a heading"),
        Doubt::Row(row, Finding::Total | Finding::MayBeTotal) => {
            (row, "equals the sum of rows above it")
        }
        Doubt::Row(row, Finding::DoesNotAddUp) => (row, "is not the sum of the rows above it"),
        Doubt::Row(row, Finding::AfterTotal) => (row, "comes after the total"),
    };
    let verbs = if table.is_counted(row) {
        ["counts it", "drops it"]
    } else {
        ["leaves it out", "counts it"]
    };
    let other = table
        .total_after_toggle(row)
        .map(|other| format!(", for {}", total(&other)))
        .unwrap_or_default();
    Some(format!(
        "This row {problem}. → {}; Space {}{other}.",
        verbs[0], verbs[1]
    ))
}
