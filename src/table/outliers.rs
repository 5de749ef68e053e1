//! Rows whose numbers are unlike the others', and so may be no amounts or may lack a sign.

use super::cell::{Amount, DASHES, Side};
use super::column::{Cells, Entry};
use super::grid::Row;
use super::totals::{Finding, apply, is_equal};
use super::vocabulary;
use crate::number::Operator;

/// In a longer table, a program has written the rows.
const MOST_ROWS: usize = 500;

fn label(row: &Row, column: usize) -> &str {
    (0..column)
        .rev()
        .map(|position| row.cell(position))
        .find(|cell| !cell.is_empty() && Amount::of(cell).is_none())
        .unwrap_or("")
}

/// A title, a heading or a footer, such as "Invoice 10452".
fn strays(rows: &[Row], column: usize, amounts: &[(usize, &Amount)]) -> Vec<usize> {
    let is_counter = |&&(row, amount): &&(usize, &Amount)| {
        let label = label(&rows[row], column);
        amount.is_bare_integer()
            && (vocabulary::ends_in_counter(label)
                || (amount.may_be_year() && vocabulary::is_heading(label)))
    };
    let mut strays: Vec<_> = amounts.iter().filter(is_counter).map(|own| own.0).collect();
    if 2 * strays.len() > amounts.len() {
        strays.clear();
    }
    for (index, &(row, amount)) in amounts
        .iter()
        .enumerate()
        .filter(|(_, own)| own.1.is_bare_integer())
    {
        let mut others = amounts
            .iter()
            .filter(|other| other.0 != row && !strays.contains(&other.0))
            .map(|other| other.1);
        let is_at_edge = index == 0 || index + 1 == amounts.len();
        let is_unlike = others.clone().all(|other| {
            other.currency.is_some()
                || (is_at_edge && other.looks_like_money() && !label(&rows[row], column).is_empty())
        });
        if others.clone().count() > 1
            && (is_unlike || others.all(|other| other.digits.len() + 4 < amount.digits.len()))
        {
            strays.push(row);
        }
    }
    strays
}

/// A dash that only some rows have may be a minus. So may the lack of a mark that the others have.
fn doubtful_signs(rows: &[Row], column: usize, amounts: &[(usize, &Amount)]) -> Vec<usize> {
    let has_dash = |row: usize| {
        label(&rows[row], column).starts_with(DASHES) || label(&rows[row], column).ends_with(DASHES)
    };
    let is_usual = amounts.iter().all(|own| has_dash(own.0));
    let names_deduction = |row: usize| rows[row].filled().any(vocabulary::names_deduction);
    let has_side = |side| amounts.iter().any(|(_, amount)| amount.side == Some(side));
    let has_both_sides = has_side(Side::Debit) && has_side(Side::Credit);
    let has_plus = |row: usize| rows[row].cell(column).starts_with('+');
    let marks_only_credits = amounts.iter().any(|own| has_plus(own.0))
        && amounts.iter().all(|(_, amount)| !amount.is_negative);
    let lacks_mark = |row: usize| {
        has_both_sides
            || (marks_only_credits && !has_plus(row) && !label(&rows[row], column).is_empty())
    };
    let positive = amounts
        .iter()
        .filter(|(_, amount)| !amount.is_negative && amount.side.is_none());
    positive
        .map(|own| own.0)
        .filter(|&row| (has_dash(row) && !is_usual) || names_deduction(row) || lacks_mark(row))
        .collect()
}

/// Every second value, if that is the one two before it with the one between added or taken off.
fn balances_between(entries: &[Entry]) -> Vec<usize> {
    let values: Vec<_> = entries
        .iter()
        .enumerate()
        .filter_map(|(row, entry)| Some((row, entry.value()?)))
        .collect();
    let follows = |own: &[(usize, &_)]| {
        let change = apply(own[2].1, Operator::Subtract, own[0].1).abs();
        is_equal(&change, &own[1].1.abs())
    };
    let is_statement = values.len() >= 6 && values[1..].windows(3).step_by(2).all(follows);
    values
        .iter()
        .skip(1)
        .step_by(2)
        .map(|own| own.0)
        .filter(|_| is_statement)
        .collect()
}

pub fn find(cells: &Cells, entries: &[Entry]) -> Vec<(usize, Finding)> {
    let (rows, column) = (cells.rows, cells.column);
    if rows.len() > MOST_ROWS {
        return Vec::new();
    }
    let amounts: Vec<_> = cells
        .amounts
        .iter()
        .enumerate()
        .filter_map(|(row, amount)| Some((row, amount.as_ref()?)))
        .collect();
    let signs = doubtful_signs(rows, column, &amounts)
        .into_iter()
        .map(|row| (row, Finding::MayBeNegative));
    let strays = strays(rows, column, &amounts)
        .into_iter()
        .chain(balances_between(entries));
    signs
        .chain(strays.map(|row| (row, Finding::MayBeNoAmount)))
        .collect()
}
