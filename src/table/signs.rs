//! Signs that stand outside the amounts' own cells.

use super::cell::{Amount, DASHES, Side, has_digit};
use super::grid::{Grid, Row, SAMPLE};
use super::vocabulary::{self, Subject};

/// The last word of a cell that is no amount, as in "Paid out" or "Shop -".
fn side_in(row: &Row, column: usize) -> Option<(usize, bool)> {
    let cell = row.cell(column);
    vocabulary::side(
        cell.rsplit(' ')
            .next()?
            .replace(DASHES, "-")
            .trim_end_matches('.'),
    )
    .filter(|_| !has_digit(cell))
}

/// For each row, from a column in which all rows have one of two opposites, such as `D` and `C`.
pub fn sides(rows: &[Row], width: usize) -> Option<Vec<Option<Side>>> {
    let is_marker = |&column: &usize| {
        let mut sides = rows
            .iter()
            .take(SAMPLE)
            .filter(|row| row.has_digit())
            .map(|row| side_in(row, column));
        let marked: Vec<_> = sides.by_ref().flatten().collect();
        let has_both = marked.iter().any(|own| own.1) && marked.iter().any(|own| !own.1);
        has_both
            && marked.iter().all(|own| own.0 == marked[0].0)
            && 3 * marked.len() >= 2 * rows.len().min(SAMPLE)
    };
    let column = (0..width).find(is_marker)?;
    let side = |row| {
        side_in(row, column).map(|(_, is_debit)| if is_debit { Side::Debit } else { Side::Credit })
    };
    Some(rows.iter().map(side).collect())
}

/// A statement with a column each for debits and credits gets a third, of both with their signs.
pub fn add_net_column(grid: &mut Grid, header: usize) {
    let (width, heading) = (grid.width(), &grid.rows[header]);
    let side = |column: usize| {
        let mut words = heading
            .cell(column)
            .split(' ')
            .filter(|word| word.len() > 1);
        words
            .find_map(vocabulary::side)
            .filter(|_| vocabulary::subject(heading.cell(column)) != Subject::Identifier)
    };
    let find =
        |is_debit| (0..width).find(|&column| side(column).is_some_and(|own| own.1 == is_debit));
    let (Some(debits), Some(credits)) = (find(true), find(false)) else {
        return;
    };
    let is_zero = |cell: &str| !cell.contains(|digit| ('1'..='9').contains(&digit));
    for (index, row) in grid
        .rows
        .iter_mut()
        .enumerate()
        .skip(header)
        .filter(|(_, row)| row.cells.len() > 1)
    {
        let net = match (row.cell(debits), row.cell(credits)) {
            _ if index == header => "(net)".to_owned(),
            (debit, credit) if is_zero(debit) => credit.to_owned(),
            (debit, credit)
                if is_zero(credit) && Amount::of(debit).is_some_and(|own| own.is_negative) =>
            {
                debit.to_owned()
            }
            (debit, credit) if is_zero(credit) => format!("-{debit}"),
            _ => String::new(),
        };
        row.cells.resize(width, String::new());
        row.cells.push(net);
    }
}
