//! Reading a column's cells as numbers, with one decimal mark for all.

use super::cell::{Amount, DASHES, Side, has_digit, is_date, strip_currency, time};
use super::grid::Row;
use crate::notation::digits::DecimalMark;
use crate::number::Number;

#[derive(Clone)]
pub enum Entry {
    /// Blank, a word or a date.
    Nothing,
    Value(Number),
    /// It has digits.
    Unread,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Amounts,
    /// With this many colons each, and counted in their last unit.
    Times(usize),
}

/// What the cells say of the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkEvidence {
    /// Both give the same values.
    Immaterial,
    For(DecimalMark),
    /// With the likelier.
    Ambiguous(DecimalMark),
}

/// The amounts of a column's body.
pub struct Cells<'a> {
    pub rows: &'a [Row],
    pub column: usize,
    pub amounts: Vec<Option<Amount<'a>>>,
}

impl Entry {
    pub fn value(&self) -> Option<&Number> {
        match self {
            Self::Value(value) => Some(value),
            Self::Nothing | Self::Unread => None,
        }
    }
}

impl<'a> Cells<'a> {
    pub fn of(rows: &'a [Row], column: usize, sides: Option<&[Option<Side>]>) -> Self {
        let starts_with_dash = |cell: &str| {
            cell.strip_prefix(DASHES)
                .is_some_and(|rest| rest.starts_with(' '))
        };
        let mut cells = rows
            .iter()
            .map(|row| row.cell(column))
            .filter(|cell| has_digit(cell));
        let are_dashes_bullets = rows.len() > 1 && cells.all(starts_with_dash);
        let amount = |(index, row): (usize, &'a Row)| {
            let mut amount = Amount::of(row.cell(column))?;
            amount.is_negative &= !are_dashes_bullets;
            // A statement may give CR and DR a column of their own, on either side.
            let beside =
                [column + 1, column.wrapping_sub(1)].map(|other| Side::of(row.cell(other)));
            amount.side = amount
                .side
                .or(sides.and_then(|sides| sides[index]))
                .or(beside[0])
                .or(beside[1]);
            Some(amount)
        };
        Self {
            rows,
            column,
            amounts: rows.iter().enumerate().map(amount).collect(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Amount<'a>> {
        self.amounts.iter().flatten()
    }

    fn texts(&self) -> impl Iterator<Item = &'a str> {
        self.rows.iter().map(|row| row.cell(self.column))
    }

    /// `None` for a column of text, dates or percentages.
    pub fn kind(&self) -> Option<Kind> {
        let amounts = self.all().count();
        let with_digits = self.texts().filter(|cell| has_digit(cell)).count();
        let words = self
            .texts()
            .filter(|cell| cell.contains(char::is_alphabetic))
            .count();
        if amounts > 0 && 2 * amounts >= with_digits && (amounts > 1 || words <= 1) {
            return Some(Kind::Amounts);
        }
        let colons: Vec<_> = self
            .texts()
            .filter_map(|cell| Some(time(cell)?.1))
            .collect();
        (2 * colons.len() > with_digits).then(|| Kind::Times(super::grid::commonest(colons)))
    }

    pub fn mark_evidence(&self) -> MarkEvidence {
        let mut points = 0;
        let mut commas = 0;
        let mut either = None;
        let mut has_small_whole = false;
        for amount in self.all() {
            if !amount.digits.contains(['.', ',']) {
                has_small_whole |= amount.digits.len() <= 3;
                continue;
            }
            match DecimalMark::BOTH.map(|mark| amount.magnitude(mark).is_some()) {
                [true, true] => either = Some(amount),
                [true, false] => points += 1,
                [false, true] => commas += 1,
                [false, false] => {}
            }
        }
        let has_point_by_custom = |amount: &Amount| {
            matches!(
                amount.currency,
                Some("$" | "£" | "₹" | "¥" | "Rs" | "Rs." | "USD" | "GBP" | "INR")
            )
        };
        match either {
            _ if commas > points => MarkEvidence::For(DecimalMark::Comma),
            _ if points > 0 => MarkEvidence::For(DecimalMark::Point),
            None => MarkEvidence::Immaterial,
            // A column with three decimals would have them in every row.
            Some(amount)
                if amount.digits.contains(',')
                    && (has_small_whole || has_point_by_custom(amount)) =>
            {
                MarkEvidence::For(DecimalMark::Point)
            }
            Some(amount) if amount.currency == Some("Rp") => MarkEvidence::For(DecimalMark::Comma),
            Some(_) if has_small_whole => MarkEvidence::Ambiguous(DecimalMark::Comma),
            Some(_) => MarkEvidence::Ambiguous(DecimalMark::Point),
        }
    }

    pub fn entries(&self, kind: Kind, mark: DecimalMark) -> Vec<Entry> {
        // On a card's statement only the refunds are marked, and they go against the rest.
        let has = |side| self.all().any(|amount| amount.side == side);
        let negative_side = if has(None) && !has(Some(Side::Debit)) {
            Side::Credit
        } else {
            Side::Debit
        };
        let has_signs = self.all().any(|amount| amount.is_negative);
        let value = |amount: &Amount| {
            let is_negative =
                amount.is_negative || (!has_signs && amount.side == Some(negative_side));
            amount
                .magnitude(mark)
                .map(|value| if is_negative { value.negated() } else { value })
        };
        let entry = |(row, amount): (&Row, &Option<Amount>)| {
            let cell = row.cell(self.column);
            let value = match kind {
                Kind::Amounts => amount.as_ref().and_then(value),
                Kind::Times(colons) => time(cell)
                    .filter(|own| own.1 == colons)
                    .map(|own| own.0.into()),
            };
            match value {
                Some(value) => Entry::Value(value),
                None if has_digit(cell) && !is_date(cell) => Entry::Unread,
                None => Entry::Nothing,
            }
        };
        self.rows.iter().zip(&self.amounts).map(entry).collect()
    }

    /// As in `Flights ($420)`. With no amount outside brackets, they may be no signs.
    pub fn has_only_bracketed_amounts(&self) -> bool {
        let is_labelled = |row: &Row| row.filled().count() > 1;
        let mut with_amounts = self
            .rows
            .iter()
            .zip(&self.amounts)
            .filter(|(_, amount)| amount.is_some());
        with_amounts.all(|(row, _)| is_labelled(row) && row.cell(self.column).ends_with(')'))
    }

    pub fn has_mixed_units(&self) -> bool {
        let unit = |(row, amount): (&'a Row, &Option<Amount<'a>>)| {
            let amount = amount.as_ref()?;
            let in_own_cell = || {
                row.filled()
                    .find(|cell| strip_currency(cell).is_some_and(|(_, rest)| rest.is_empty()))
            };
            amount.currency.or(amount.unit).or_else(in_own_cell)
        };
        let mut units = self
            .rows
            .iter()
            .zip(&self.amounts)
            .filter_map(unit)
            .map(|unit| match unit.trim_end_matches('.') {
                "Rs" | "INR" => "₹",
                "EUR" => "€",
                "GBP" => "£",
                "USD" | "US$" => "$",
                other => other,
            });
        units
            .next()
            .is_some_and(|first| units.any(|other| other != first))
    }
}
