//! The rows above a table's body: its titles and its header.

use super::cell::{Amount, time};
use super::grid::Row;
use super::vocabulary::is_heading;

/// A header is among this many first rows.
const FIRST_ROWS: usize = 8;
/// Rows with numbers that a header shows to be titles.
const MOST_TITLES_WITH_NUMBERS: usize = 2;

pub struct Header {
    /// The row that names the columns.
    pub row: Option<usize>,
    pub body_start: usize,
    /// Whether the body's first row may be a heading too, as "Holiday 2024" may.
    pub is_doubtful: bool,
}

fn amounts(row: &Row) -> Vec<Amount<'_>> {
    row.filled().filter_map(Amount::of).collect()
}

fn has_only_years(row: &Row) -> bool {
    let amounts = amounts(row);
    !amounts.is_empty() && amounts.iter().all(Amount::may_be_year)
}

fn has_heading_word(row: &Row) -> bool {
    row.filled()
        .any(|cell| is_heading(cell) && Amount::of(cell).is_none())
}

fn has_label(row: &Row) -> bool {
    row.filled()
        .any(|cell| cell.contains(char::is_alphabetic) && Amount::of(cell).is_none())
}

fn names_columns(row: &Row) -> bool {
    let mut words = row.filled().flat_map(|cell| cell.split(' '));
    let has_several =
        row.filled().count() > 1 || (words.clone().count() > 1 && words.all(is_heading));
    has_several && has_heading_word(row) && !row.has_digit()
}

/// For a row that has only titles above it.
fn is_title_or_header(row: &Row, next: &Row) -> bool {
    if has_only_years(row) {
        return has_heading_word(row) || amounts(row).len() > 1;
    }
    let has_numbers = !amounts(row).is_empty() || row.filled().any(|cell| time(cell).is_some());
    // Without more to go by, digits are an amount that could not be read.
    !has_numbers && (!row.has_digit() || has_heading_word(row) || !next.has_digit())
}

/// Whether `row` is a header, which shows that the rows with numbers above it are titles.
fn is_header_below(titles: &[Row], row: &Row, next: &Row) -> bool {
    let numbers: Vec<_> = titles.iter().flat_map(amounts).collect();
    let heads_a_column = has_heading_word(row)
        && !row.has_digit()
        && (!has_label(next) || numbers.iter().all(Amount::may_be_year));
    titles.len() <= MOST_TITLES_WITH_NUMBERS
        && titles.iter().all(has_label)
        && numbers.iter().all(Amount::is_bare_integer)
        && (names_columns(row) || heads_a_column)
}

impl Header {
    pub fn of(rows: &[Row]) -> Self {
        let (mut body_start, mut has_named_columns) = (0, false);
        for (index, pair) in rows.windows(2).enumerate().take(FIRST_ROWS) {
            let (row, next) = (&pair[0], &pair[1]);
            let is_above_body = if has_named_columns {
                index == body_start && !row.has_digit()
            } else if index == body_start {
                is_title_or_header(row, next)
            } else {
                is_header_below(&rows[body_start..index], row, next)
            };
            if is_above_body {
                body_start = index + 1;
                has_named_columns |= names_columns(row);
            }
        }
        let (first, rest) = (&rows[body_start], &rows[body_start + 1..]);
        let is_lone_year =
            has_only_years(first) && !rest.iter().take(FIRST_ROWS).all(has_only_years);
        let is_above_heading = rest
            .first()
            .is_some_and(|next| !next.has_digit() && has_heading_word(next));
        Self {
            row: (0..body_start).max_by_key(|&index| {
                (
                    names_columns(&rows[index]),
                    rows[index].filled().count(),
                    index,
                )
            }),
            body_start,
            is_doubtful: !has_named_columns && (is_lone_year || is_above_heading),
        }
    }
}
