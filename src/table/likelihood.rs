//! Which of several numeric columns is the one to add up.

use super::cell::Amount;
use super::column::{Cells, Entry, Kind};
use super::grid::SAMPLE;
use super::totals::{apply, is_equal};
use super::vocabulary::{self, Subject};
use crate::number::{Number, Operator};

/// Only this many columns are compared with each other.
const MOST_COMPARED: usize = 12;

pub struct Candidate<'a> {
    pub heading: &'a str,
    pub cells: &'a Cells<'a>,
    pub kind: Kind,
    /// Without the rows that are left out.
    pub entries: Vec<Entry>,
}

impl Candidate<'_> {
    fn value(&self, row: usize) -> Option<&Number> {
        self.entries.get(row)?.value()
    }

    fn rows(&self) -> Vec<usize> {
        (0..self.entries.len().min(SAMPLE))
            .filter(|&row| self.value(row).is_some())
            .collect()
    }

    fn amounts(&self) -> impl Iterator<Item = &Amount<'_>> {
        self.cells.all().take(SAMPLE)
    }

    /// Row numbers, years, and numbers with leading zeros or of one great length.
    fn holds_identifiers(&self) -> bool {
        let values: Vec<_> = self
            .rows()
            .into_iter()
            .filter_map(|row| self.value(row))
            .collect();
        let is_step =
            |pair: &[&Number]| is_equal(&apply(pair[0], Operator::Add, &1.into()), pair[1]);
        let mut lengths = self.amounts().map(|amount| amount.digits.len());
        let is_long = lengths
            .next()
            .is_some_and(|first| first >= 8 && lengths.all(|other| other == first));
        let is_padded = self
            .amounts()
            .any(|amount| amount.digits.len() > 1 && amount.digits.starts_with('0'));
        let are_years = self.amounts().all(Amount::may_be_year);
        self.amounts().all(Amount::is_bare_integer)
            && (is_long
                || is_padded
                || are_years
                || (values.len() > 2 && values.windows(2).all(is_step)))
    }

    /// Whether each value differs from its neighbour by an amount in another column.
    fn is_balance_of(&self, others: &[&Self]) -> bool {
        let rows = self.rows();
        let explains = |pair: &[usize], row: usize| {
            let [first, second] =
                [pair[0], pair[1]].map(|row| self.value(row).expect("the row has one"));
            let change = apply(second, Operator::Subtract, first).abs();
            others
                .iter()
                .filter_map(|other| other.value(row))
                .any(|value| is_equal(&value.abs(), &change))
        };
        // A statement may have its newest row first.
        rows.len() > 2
            && [0, 1]
                .into_iter()
                .any(|side| rows.windows(2).all(|pair| explains(pair, pair[side])))
    }

    fn is_product_of(&self, left: &Self, right: &Self) -> bool {
        let factors = |row| Some((left.value(row)?, right.value(row)?));
        let rows: Vec<_> = self
            .rows()
            .into_iter()
            .filter_map(|row| Some((self.value(row)?, factors(row)?)))
            .collect();
        let is_one = |value: &Number| is_equal(value, &1.into());
        rows.iter()
            .all(|(value, (left, right))| is_equal(value, &apply(left, Operator::Multiply, right)))
            && rows
                .iter()
                .any(|(_, (left, right))| !is_one(left) && !is_one(right))
            && rows.len() > 1
    }

    fn subject(&self, others: &[&Self]) -> Subject {
        let mut pairs = (0..others.len())
            .flat_map(|left| (0..left).map(move |right| (others[left], others[right])));
        match vocabulary::subject(self.heading) {
            _ if self.kind != Kind::Amounts => Subject::Balance,
            Subject::Unknown if self.holds_identifiers() => Subject::Identifier,
            Subject::Unknown | Subject::Amount if self.is_balance_of(others) => Subject::Balance,
            Subject::Unknown | Subject::Price
                if pairs.any(|(left, right)| self.is_product_of(left, right)) =>
            {
                Subject::Amount
            }
            subject => subject,
        }
    }

    fn is_money(&self) -> bool {
        2 * self
            .amounts()
            .filter(|amount| amount.looks_like_money())
            .count()
            > self.amounts().count()
    }

    fn has_currency(&self) -> bool {
        self.amounts().any(|amount| amount.currency.is_some())
    }

    /// Such as quantities, or numbers that belong to a name.
    fn holds_small_counts(&self) -> bool {
        self.amounts()
            .all(|amount| amount.is_bare_integer() && amount.digits.len() <= 2)
    }
}

/// Whether a balance goes both up and down by amounts that all have one sign.
pub fn lacks_signs(chosen: &Candidate, candidates: &[Candidate]) -> bool {
    let is_unsigned = chosen
        .entries
        .iter()
        .filter_map(Entry::value)
        .all(|value| !value.is_negative());
    let turns = |balance: &Candidate| {
        let values: Vec<_> = balance
            .entries
            .iter()
            .filter_map(Entry::value)
            .map(Number::to_f64)
            .collect();
        !values.is_sorted() && !values.iter().rev().is_sorted()
    };
    is_unsigned
        && candidates
            .iter()
            .any(|other| other.is_balance_of(&[chosen]) && turns(other))
}

/// The indices of the likeliest, and what they hold. With more than one, the user has to choose.
pub fn likeliest(candidates: &[Candidate]) -> (Vec<usize>, Subject) {
    let subject = |index: usize| {
        let others = candidates
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != index);
        let others: Vec<_> = others.map(|(_, other)| other).take(MOST_COMPARED).collect();
        candidates[index].subject(&others)
    };
    let subjects: Vec<_> = (0..candidates.len()).map(subject).collect();
    let best = subjects.iter().copied().max().unwrap_or(Subject::Unknown);
    let mut likeliest: Vec<_> = (0..candidates.len())
        .filter(|&index| subjects[index] == best)
        .collect();
    // "Amount" may also head a quantity.
    if best == Subject::Amount
        && likeliest
            .iter()
            .all(|&index| candidates[index].holds_small_counts())
    {
        likeliest.extend((0..candidates.len()).filter(|&index| subjects[index] == Subject::Price));
    } else if likeliest
        .iter()
        .any(|&index| candidates[index].has_currency())
    {
        likeliest.retain(|&index| candidates[index].has_currency() || candidates[index].is_money());
    } else if likeliest.iter().any(|&index| candidates[index].is_money()) {
        likeliest.retain(|&index| !candidates[index].holds_small_counts());
    }
    likeliest.sort_unstable();
    (likeliest, best)
}
