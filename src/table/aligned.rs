//! Rows whose cells are lined up with spaces. Only their positions can tell a blank cell.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::cell::{Amount, has_digit};
use super::grid::{Grid, Row};

/// The parts between runs of two or more spaces, with their columns on the screen.
fn pieces(line: &str) -> Vec<(Range<usize>, &str)> {
    let (mut pieces, mut position) = (Vec::new(), 0);
    for part in line.split("  ") {
        let text = part.trim();
        if !text.is_empty() {
            let start = position + part.width() - part.trim_start().width();
            pieces.push((start..start + text.width().max(1), text));
        }
        position += part.width() + 2;
    }
    pieces
}

/// The ranges that the pieces cover between them.
fn columns(rows: &[Vec<(Range<usize>, &str)>]) -> Vec<Range<usize>> {
    let mut spans: Vec<_> = rows
        .iter()
        .filter(|row| row.len() > 1)
        .flatten()
        .map(|(span, _)| span.clone())
        .collect();
    spans.sort_unstable_by_key(|span| span.start);
    let mut columns: Vec<Range<usize>> = Vec::new();
    for span in spans {
        match columns.last_mut().filter(|last| span.start < last.end) {
            Some(last) => last.end = last.end.max(span.end),
            None => columns.push(span),
        }
    }
    columns
}

pub fn split(lines: &[&str]) -> Option<Grid> {
    /// Rows of one piece may come first.
    const MOST_TITLES: usize = 4;
    let rows: Vec<_> = lines.iter().map(|line| pieces(line)).collect();
    let start = rows
        .iter()
        .take(MOST_TITLES + 1)
        .position(|row| row.len() > 1)?;
    let is_headed = !has_digit(lines[start]);
    let is_unparted = |row: &Vec<(_, &str)>| matches!(row[..], [(_, only)] if has_digit(only));
    if rows[if is_headed { start } else { 0 }..]
        .iter()
        .any(is_unparted)
    {
        return None;
    }
    let columns = columns(&rows);
    let mut grid = Grid::default();
    let mut filled = vec![0; columns.len()];
    for pieces in rows {
        if let [(_, only)] = pieces[..] {
            grid.rows.push(Row::of([only]));
            continue;
        }
        let mut row = Row::of(vec![""; columns.len()]);
        for (span, text) in pieces {
            let column = columns.partition_point(|column| column.end <= span.start);
            let may_be_two = Amount::of(text)
                .is_some_and(|amount| amount.has_spaces() && amount.digits.contains('.'));
            if may_be_two || !row.cells[column].is_empty() {
                return None;
            }
            row.cells[column] = text.to_owned();
            filled[column] += 1;
        }
        grid.rows.push(row);
    }
    // A cell that lines up with no other means that the spaces are only sloppy.
    (filled.iter().all(|&count| {
        count > 1 || is_headed && count > 0 && grid.rows[start].filled().count() == columns.len()
    }) && grid.is_mostly_amounts())
    .then_some(grid)
}
