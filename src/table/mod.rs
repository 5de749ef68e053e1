//! A pasted table of amounts: its cells, how each numeric column reads, and what is counted.
//!
//! The text is split into cells first, and numbers are read second. Where that leaves a doubt,
//! nothing is chosen until the user has.

mod aligned;
mod cell;
mod code;
mod column;
mod delimited;
mod grid;
mod header;
mod likelihood;
mod outliers;
mod reading;
mod signs;
#[cfg(test)]
mod tests;
mod totals;
mod vocabulary;
mod words;

use std::collections::BTreeMap;

pub use crate::notation::digits::DecimalMark;
use crate::number::{Number, Operator};
use cell::Side;
pub use column::Kind;
use column::{Cells, Entry};
use grid::Row;
use header::Header;
pub use totals::Finding;
use vocabulary::Label;

/// Why nothing is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    Column,
    /// The only numbers are ids or balances.
    NoAmounts,
    Mark,
    MixedUnits,
    /// A balance shows that some amounts are negative, though none has a sign.
    Signs,
    /// Every amount is in brackets, which prose uses too.
    Brackets,
    Unread(usize),
    MayBeHeading(usize),
    Row(usize, Finding),
}

/// A numeric column. Its rows are counted from the start of the body.
pub struct Column {
    /// Among all the columns.
    pub position: usize,
    pub kind: Kind,
    pub mark: DecimalMark,
    /// Of the counted rows.
    pub total: Number,
    pub count: usize,
    entries: Vec<Entry>,
    findings: BTreeMap<usize, Finding>,
}

pub struct Table {
    rows: Vec<Row>,
    width: usize,
    header: Header,
    labels: Vec<Label>,
    sides: Option<Vec<Option<Side>>>,
    /// The first and the last of the likeliest columns.
    likeliest: [usize; 2],
    /// The rows of the body that the user has counted or dropped.
    overrides: BTreeMap<usize, bool>,
    columns: Vec<Column>,
    /// The chosen column, or while there is a doubt, the likeliest.
    current: usize,
    doubt: Option<Doubt>,
}

impl Column {
    fn read(
        position: usize,
        cells: &Cells,
        kind: Kind,
        mark: DecimalMark,
        labels: &[Label],
    ) -> Self {
        let entries = cells.entries(kind, mark);
        let mut findings: BTreeMap<_, _> = outliers::find(cells, &entries).into_iter().collect();
        let mut summed = entries.clone();
        for (&row, _) in findings
            .iter()
            .filter(|(_, finding)| **finding == Finding::MayBeNoAmount)
        {
            summed[row] = Entry::Nothing;
        }
        let found = totals::find(&summed, labels);
        // A total that adds up shows that the rows above it have been read rightly.
        if let Some(&(last, _)) = found.iter().rfind(|own| own.1 == Finding::Total) {
            findings.retain(|&row, finding| row > last || *finding == Finding::MayBeNoAmount);
        }
        findings.extend(found);
        Self {
            position,
            kind,
            mark,
            total: Number::ZERO,
            count: 0,
            findings,
            entries,
        }
    }

    fn counted<'a>(&'a self, row: usize, overrides: &BTreeMap<usize, bool>) -> Option<&'a Number> {
        let is_counted = overrides.get(&row).copied().unwrap_or(matches!(
            self.findings.get(&row),
            None | Some(Finding::MayBeNegative)
        ));
        self.entries[row].value().filter(|_| is_counted)
    }

    fn add_up(&mut self, overrides: &BTreeMap<usize, bool>) {
        let (mut total, mut count) = (Number::ZERO, 0);
        for value in (0..self.entries.len()).filter_map(|row| self.counted(row, overrides)) {
            total = totals::apply(&total, Operator::Add, value);
            count += 1;
        }
        self.total = total;
        self.count = count;
    }
}

impl Table {
    fn add_up(&mut self) {
        for column in &mut self.columns {
            column.add_up(&self.overrides);
        }
    }

    fn doubt_about_a_row(&self) -> Option<Doubt> {
        let (column, start) = (self.column(), self.header.body_start);
        let unread = (start..self.rows.len())
            .find(|&row| self.is_unread(row))
            .map(Doubt::Unread);
        let mut findings = column
            .findings
            .iter()
            .filter(|(_, finding)| **finding != Finding::Total);
        unread
            .or(findings
                .next()
                .map(|(row, finding)| Doubt::Row(start + row, *finding)))
            .or(self
                .header
                .is_doubtful
                .then_some(Doubt::MayBeHeading(start)))
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn body_start(&self) -> usize {
        self.header.body_start
    }

    pub fn cell(&self, row: usize, position: usize) -> &str {
        self.rows[row].cell(position)
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The chosen one, or while there is a doubt, the likeliest.
    pub fn column(&self) -> &Column {
        &self.columns[self.current]
    }

    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt
    }

    fn in_body(&self, row: usize) -> Option<usize> {
        row.checked_sub(self.header.body_start)
    }

    /// In the current column, whether it is counted or not.
    pub fn value(&self, row: usize) -> Option<&Number> {
        self.column().entries[self.in_body(row)?].value()
    }

    pub fn is_counted(&self, row: usize) -> bool {
        self.in_body(row)
            .and_then(|row| self.column().counted(row, &self.overrides))
            .is_some()
    }

    pub fn finding(&self, row: usize) -> Option<Finding> {
        self.column().findings.get(&self.in_body(row)?).copied()
    }

    /// Whether it has digits that may belong in the current column, and are not read for certain.
    pub fn is_unread(&self, row: usize) -> bool {
        let Some(index) = self.in_body(row) else {
            return false;
        };
        let (own, column) = (&self.rows[row], self.column());
        let has_other_digits = own
            .filled()
            .any(|cell| cell::has_digit(cell) && !cell::is_date(cell));
        // Blank cells at the end of a row are often left off.
        let is_only_short = own.cells.len() > 1
            && own.cells.len() < self.width
            && column.position + 1 < own.cells.len();
        matches!(column.entries[index], Entry::Unread)
            || (own.is_misfit && has_other_digits && !is_only_short)
    }

    /// Moves to a neighbour. In a doubt it takes the likeliest on that side, so one key confirms it.
    pub fn move_choice(&mut self, offset: isize) {
        let index = match self.doubt {
            Some(Doubt::Column) => self.likeliest[usize::from(offset > 0)],
            Some(_) => self.current,
            None => self.current.saturating_add_signed(offset),
        };
        self.choose(index.min(self.columns.len() - 1));
    }

    /// A new column may have doubtful rows of its own, which the user has then to look at.
    pub fn choose(&mut self, index: usize) {
        if index >= self.columns.len() {
            return;
        }
        let is_new = index != self.current || self.doubt == Some(Doubt::Column);
        self.current = index;
        self.doubt = is_new.then(|| self.doubt_about_a_row()).flatten();
    }

    /// Counts or drops a row; false if it has no value to count.
    pub fn toggle_row(&mut self, row: usize) -> bool {
        let Some(index) = self.in_body(row).filter(|_| self.value(row).is_some()) else {
            return false;
        };
        self.overrides.insert(index, !self.is_counted(row));
        self.doubt
            .take_if(|doubt| !matches!(doubt, Doubt::Column | Doubt::Mark));
        self.add_up();
        true
    }

    /// Of one row, or of all if the doubt is about their brackets. False if it has no value.
    pub fn switch_sign(&mut self, row: usize) -> bool {
        if self.doubt == Some(Doubt::Brackets) {
            for entry in &mut self.columns[self.current].entries {
                if let Entry::Value(value) = entry {
                    *value = value.negated();
                }
            }
            self.doubt = self.doubt_about_a_row();
            self.add_up();
            return true;
        }
        let (Some(index), Some(value)) = (self.in_body(row), self.value(row).map(Number::negated))
        else {
            return false;
        };
        self.columns[self.current].entries[index] = Entry::Value(value);
        self.doubt
            .take_if(|doubt| !matches!(doubt, Doubt::Column | Doubt::Mark));
        self.add_up();
        true
    }

    pub fn switch_mark(&mut self) {
        self.columns[self.current] = self.with_other_mark();
        self.doubt.take_if(|doubt| *doubt != Doubt::Column);
        self.doubt = self.doubt.or_else(|| self.doubt_about_a_row());
    }

    /// The current column, as it would read with the other decimal mark.
    pub fn with_other_mark(&self) -> Column {
        let Column {
            position,
            kind,
            mark,
            ..
        } = *self.column();
        let cells = Cells::of(
            &self.rows[self.header.body_start..],
            position,
            self.sides.as_deref(),
        );
        let mut column = Column::read(position, &cells, kind, mark.other(), &self.labels);
        column.add_up(&self.overrides);
        column
    }

    /// What the total would be if `row` were counted, or if it is, dropped.
    pub fn total_after_toggle(&self, row: usize) -> Option<Number> {
        let operator = if self.is_counted(row) {
            Operator::Subtract
        } else {
            Operator::Add
        };
        Some(totals::apply(
            &self.column().total,
            operator,
            self.value(row)?,
        ))
    }

    fn counted(&self) -> impl Iterator<Item = &Number> {
        let column = self.column();
        (0..column.entries.len()).filter_map(|row| column.counted(row, &self.overrides))
    }

    /// As in `12.50 + 3 - 4`.
    pub fn as_sum(&self) -> String {
        let mut values = self.counted();
        let mut sum = values.next().map_or("0".to_owned(), Number::literal_text);
        for value in values {
            sum += if value.is_negative() { " - " } else { " + " };
            sum += &value.abs().literal_text();
        }
        sum
    }

    pub fn as_array(&self, name: &str) -> String {
        let assign = |(index, value): (usize, &Number)| {
            format!("{name}[{index}] = {}", value.literal_text())
        };
        self.counted()
            .enumerate()
            .map(assign)
            .collect::<Vec<_>>()
            .join("; ")
    }
}
