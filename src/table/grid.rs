//! Text as rows of cells.

use super::cell::{Amount, has_digit};
use crate::notation::digits::DecimalMark;

/// Rows whose shape decides how all are split.
pub const SAMPLE: usize = 300;

#[derive(Clone, Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// Whether its cells may not be under the columns that they belong to.
    pub is_misfit: bool,
}

#[derive(Default)]
pub struct Grid {
    pub rows: Vec<Row>,
    /// What the separator says of the decimal mark.
    pub mark: Option<DecimalMark>,
    /// Whether the last column repeats those before it, with their spaces read as groups of digits.
    pub has_joined_column: bool,
}

impl Row {
    pub fn of(cells: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            cells: cells.into_iter().map(Into::into).collect(),
            is_misfit: false,
        }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn has_digit(&self) -> bool {
        self.cells.iter().any(|cell| has_digit(cell))
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }
}

impl Grid {
    pub fn of(rows: Vec<Row>) -> Self {
        Self {
            rows,
            ..Self::default()
        }
    }

    pub fn width(&self) -> usize {
        self.rows
            .iter()
            .map(|row| row.cells.len())
            .max()
            .unwrap_or(0)
    }

    /// Whether at least half of the rows with digits have a cell that is an amount.
    pub fn is_mostly_amounts(&self) -> bool {
        let rows: Vec<_> = self
            .rows
            .iter()
            .take(SAMPLE)
            .filter(|row| row.has_digit())
            .collect();
        let has_amount = |row: &&&Row| row.filled().any(|cell| Amount::of(cell).is_some());
        let count = rows.iter().filter(has_amount).count();
        count > 0 && 2 * count >= rows.len()
    }
}

/// The most frequent, and of those the greatest.
pub fn commonest(counts: impl IntoIterator<Item = usize>) -> usize {
    let mut frequencies = std::collections::BTreeMap::<usize, usize>::new();
    for count in counts {
        *frequencies.entry(count).or_default() += 1;
    }
    frequencies
        .into_iter()
        .max_by_key(|&(_, frequency)| frequency)
        .map_or(0, |(count, _)| count)
}
