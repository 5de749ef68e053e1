//! A pasted column or row of amounts.

mod cell;
#[cfg(test)]
mod tests;

pub use crate::notation::digits::DecimalMark;

use crate::engine::Machine;
use crate::number::{Budget, Number, Operator};
use cell::amount;

const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
const MOST_COLUMNS: usize = 20;

/// The ways in which a pasted text reads as amounts. With more than one, the user has to choose.
pub struct Pasted {
    pub readings: Vec<Amounts>,
}

pub struct Amounts {
    /// Counted from 1, if the text has several.
    pub column: Option<usize>,
    pub mark: DecimalMark,
    pub values: Vec<Number>,
    pub sum: Number,
    /// Each row that is neither blank nor an amount, counted from 1, with its text.
    pub left_out: Vec<(usize, String)>,
    pub has_mixed_currencies: bool,
    /// Whether bc itself would read the text as these numbers.
    pub is_plain_bc: bool,
}

struct PastedRow<'a> {
    number: usize,
    text: &'a str,
    cells: Vec<&'a str>,
}

fn is_amount(text: &str) -> bool {
    MARKS.into_iter().any(|mark| amount(text, mark).is_some())
}

/// Splits at `separator` outside double quotes.
fn split_cells(line: &str, separator: char) -> Vec<&str> {
    let mut is_quoted = false;
    let ends_cell = |character| {
        is_quoted ^= character == '"';
        character == separator && !is_quoted
    };
    line.split(ends_cell).collect()
}

/// An amount, after any words that label it.
fn without_label(line: &str) -> &str {
    const LONGEST: usize = 200;
    if line.len() > LONGEST || is_amount(line) {
        return line;
    }
    let ends = line.match_indices([' ', ',', ':']).map(|(index, _)| index);
    let is_label = |label: &str| {
        label.contains(char::is_alphabetic)
            && !label
                .trim_end()
                .ends_with(['+', '*', '/', '^', '%', '<', '>'])
    };
    let mut splits = ends.filter(|&end| is_label(&line[..end]));
    splits
        .find(|&end| is_amount(&line[end + 1..]))
        .map_or(line, |end| &line[end + 1..])
}

fn rows_of_column(text: &str) -> Vec<PastedRow<'_>> {
    let separator = ['\t', ';']
        .into_iter()
        .find(|&separator| text.contains(separator));
    let row = |(index, line)| PastedRow {
        number: index + 1,
        text: line,
        cells: match separator {
            Some(separator) => split_cells(line, separator),
            None => vec![without_label(line)],
        },
    };
    text.lines().enumerate().map(row).collect()
}

/// The cells of one line, each as a row.
fn rows_of_line(line: &str) -> Vec<PastedRow<'_>> {
    let mut cells = vec![line];
    if line.contains('\t') {
        cells = split_cells(line, '\t');
    } else if !is_amount(line) {
        let splits = [";", ", ", "  ", " ", ","].map(|separator| {
            line.split(separator)
                .filter(|cell| !cell.is_empty())
                .collect::<Vec<_>>()
        });
        let is_row =
            |cells: &Vec<&str>| cells.len() > 1 && cells.iter().all(|cell| is_amount(cell));
        cells = splits.into_iter().find(is_row).unwrap_or_default();
    }
    (1..)
        .zip(cells)
        .map(|(number, text)| PastedRow {
            number,
            text,
            cells: vec![text],
        })
        .collect()
}

/// A row that would count the others twice.
fn is_total(row: &str) -> bool {
    let mut words = row
        .split(|character: char| !character.is_alphabetic())
        .filter(|word| !word.is_empty());
    let is_total = |word: &str| {
        ["total", "subtotal", "sum", "summe"]
            .iter()
            .any(|total| word.eq_ignore_ascii_case(total))
    };
    match (words.next(), words.next()) {
        (Some(first), second) if first.eq_ignore_ascii_case("grand") => {
            second.is_some_and(is_total)
        }
        (first, _) => first.is_some_and(is_total),
    }
}

impl Pasted {
    /// `None` if it is not mostly amounts, or is one that bc reads rightly or not at all.
    pub fn of(text: &str) -> Option<Self> {
        if text.contains(['=', '{', '}']) {
            return None;
        }
        let mut rows = if text.trim().contains('\n') {
            rows_of_column(text)
        } else {
            rows_of_line(text.trim())
        };
        rows.retain(|row| !row.cells.iter().all(|cell| cell.trim().is_empty()));
        let width = rows
            .iter()
            .map(|row| row.cells.len())
            .max()?
            .min(MOST_COLUMNS);
        let mut readings = Vec::new();
        for column in (0..width).rev() {
            let [point, comma] = MARKS.map(|mark| Amounts::of(&rows, column, width > 1, mark));
            let same = |(a, b): (&Number, &Number)| a.same_as(b);
            match point.values.len().cmp(&comma.values.len()) {
                std::cmp::Ordering::Less => readings.push(comma),
                std::cmp::Ordering::Equal if !point.values.iter().zip(&comma.values).all(same) => {
                    readings.extend([point, comma])
                }
                _ => readings.push(point),
            }
        }
        readings.retain(|amounts| match &amounts.values[..] {
            [only] if rows.len() == 1 => only.is_negative() && !amounts.is_plain_bc,
            values => values.len() >= amounts.left_out.len().max(2),
        });
        (!readings.is_empty()).then_some(Self { readings })
    }
}

impl Amounts {
    fn of(rows: &[PastedRow], column: usize, has_columns: bool, mark: DecimalMark) -> Self {
        let (budget, mut first_currency) = (Budget::default(), None);
        let mut amounts = Self {
            column: has_columns.then_some(column + 1),
            mark,
            values: Vec::new(),
            sum: Number::ZERO,
            left_out: Vec::new(),
            has_mixed_currencies: false,
            is_plain_bc: mark == DecimalMark::Point,
        };
        for row in rows {
            let cell = row.cells.get(column).copied().unwrap_or("");
            let Some(amount) = amount(cell, mark).filter(|_| !is_total(row.text)) else {
                // A statement leaves the debit blank beside a credit.
                if !cell.trim().is_empty() || row.cells.len() <= column {
                    amounts
                        .left_out
                        .push((row.number, row.text.trim().replace('\t', " ")));
                }
                continue;
            };
            let unsigned = row.text.trim().trim_start_matches(['-', '+']);
            amounts.is_plain_bc &= unsigned
                .bytes()
                .all(|byte| byte.is_ascii_digit() || byte == b'.');
            if let Some(currency) = amount.currency {
                amounts.has_mixed_currencies |=
                    *first_currency.get_or_insert(currency.clone()) != currency;
            }
            amounts.sum = amounts
                .sum
                .apply(Operator::Add, &amount.value, 0, &budget)
                .expect("amounts are short");
            amounts.values.push(amount.value);
        }
        amounts
    }

    /// To four more places than the sum, and whether that is all of it.
    pub fn mean(&self) -> (Number, bool) {
        let (count, budget) = (Number::from(self.values.len() as i64), Budget::default());
        let is_exact = |&scale: &u32| {
            self.sum
                .loses_digits(Operator::Divide, &count, scale, &budget)
                == Ok(false)
        };
        let exact_scale = (self.sum.scale()..=self.sum.scale() + 4).find(is_exact);
        let scale = exact_scale.unwrap_or(self.sum.scale() + 4);
        (
            self.sum
                .apply(Operator::Divide, &count, scale, &budget)
                .expect("there are amounts"),
            exact_scale.is_some(),
        )
    }

    pub fn least_and_greatest(&self) -> [&Number; 2] {
        let budget = Budget::default();
        let order = |a: &&Number, b: &&Number| a.compare(b, &budget).expect("amounts are short");
        [
            self.values.iter().min_by(order),
            self.values.iter().max_by(order),
        ]
        .map(|end| end.expect("there are amounts"))
    }

    /// As in `12.50 + 3 - 4`.
    pub fn as_sum(&self) -> String {
        let mut sum = self.values[0].literal_text();
        for value in &self.values[1..] {
            sum += if value.is_negative() { " - " } else { " + " };
            sum += &value.abs().literal_text();
        }
        sum
    }

    /// Assignments to an array that `machine` does not have.
    pub fn as_array(&self, machine: &Machine) -> String {
        let names = std::iter::once("amount".to_owned())
            .chain((2..).map(|number| format!("amount{number}")));
        let name = { names }
            .find(|name| machine.array(name).is_none_or(|array| array.is_empty()))
            .expect("the names have no end");
        let assign = |(index, value): (usize, &Number)| {
            format!("{name}[{index}] = {}", value.literal_text())
        };
        self.values
            .iter()
            .enumerate()
            .map(assign)
            .collect::<Vec<_>>()
            .join("; ")
    }
}
