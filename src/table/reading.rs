//! The first reading of a pasted text: its cells, its numeric columns, and the one to count.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::cell::Amount;
use super::column::{Cells, Entry, Kind, MarkEvidence};
use super::grid::{self, Grid, Row};
use super::header::Header;
use super::likelihood::{self, Candidate};
use super::vocabulary::{self, Label, Subject};
use super::{Column, DecimalMark, Doubt, Table, aligned, code, delimited, signs, words};

const MOST_COLUMNS: usize = 200;

/// With ASCII for the digits of other scripts, and without marks of direction.
fn normalized(text: &str) -> Cow<'_, str> {
    let plain = |character: char| match character {
        '\u{200e}'
        | '\u{200f}'
        | '\u{61c}'
        | '\u{202a}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}'
        | '\u{feff}' => None,
        '\u{660}'..='\u{669}' | '\u{6f0}'..='\u{6f9}' | '０'..='９' => {
            char::from_digit(character as u32 % 16, 10)
        }
        '٫' | '．' => Some('.'),
        '٬' | '，' => Some(','),
        '\u{3000}' => Some(' '),
        other => Some(other),
    };
    if text.is_ascii() {
        text.into()
    } else {
        text.chars().filter_map(plain).collect()
    }
}

/// As a database's client writes under its result.
fn is_row_count(line: &str) -> bool {
    let mut words = line.trim().trim_matches(['(', ')']).split(' ');
    line.starts_with("Time: ") && line.ends_with(" ms")
        || (words
            .next()
            .is_some_and(|count| count.parse::<u32>().is_ok())
            && matches!(words.next(), Some("row" | "rows")))
}

fn split(text: &str) -> Option<Grid> {
    let text = normalized(text);
    // This leaves out blank lines and rules.
    let lines: Vec<_> = text
        .lines()
        .filter(|line| line.contains(char::is_alphanumeric) && !is_row_count(line))
        .collect();
    let grid = match lines[..] {
        _ if code::is_code(&lines) => return None,
        [only] => words::split_row(only)?,
        _ => delimited::split(&lines)
            .or_else(|| aligned::split(&lines))
            .unwrap_or_else(|| words::split(&lines)),
    };
    // One number is left to the editor, unless bc would take `(350.25)` for positive.
    let is_misread = |only: &str| {
        !only.starts_with('-') && Amount::of(only).is_some_and(|amount| amount.is_negative)
    };
    let is_table = match &grid.rows[..] {
        [only] => is_misread(only.cell(0)),
        rows => !rows.is_empty() && grid.width() <= MOST_COLUMNS,
    };
    is_table.then_some(grid)
}

fn label_of(row: &Row) -> Label {
    let texts = row
        .filled()
        .filter(|cell| cell.contains(char::is_alphabetic) && Amount::of(cell).is_none());
    let labels = texts.map(vocabulary::label);
    labels
        .reduce(|first, other| {
            if first == Label::Ordinary {
                other
            } else {
                first
            }
        })
        .unwrap_or(Label::Missing)
}

impl Table {
    /// `None` if it is bc, or has no column of numbers.
    pub fn of(text: &str) -> Option<Self> {
        let mut grid = split(text)?;
        let header = Header::of(&grid.rows);
        if let Some(row) = header.row {
            signs::add_net_column(&mut grid, row);
        }
        let width = grid.width();
        let body = &grid.rows[header.body_start..];
        let sides = signs::sides(body, width);
        let labels: Vec<_> = body.iter().map(label_of).collect();
        let numeric: Vec<_> = (0..width)
            .filter_map(|position| {
                let cells = Cells::of(body, position, sides.as_deref());
                Some((position, cells.kind()?, cells.mark_evidence(), cells))
            })
            .collect();
        let evident_mark = |evidence| match evidence {
            MarkEvidence::For(mark) => Some(mark),
            MarkEvidence::Immaterial | MarkEvidence::Ambiguous(_) => None,
        };
        let usual_mark = grid
            .mark
            .or(numeric.iter().find_map(|own| evident_mark(own.2)));
        let (mut columns, mut candidates) = (Vec::new(), Vec::new());
        for (position, kind, evidence, cells) in &numeric {
            let mark = match *evidence {
                MarkEvidence::For(mark) => mark,
                MarkEvidence::Ambiguous(likelier) => usual_mark.unwrap_or(likelier),
                MarkEvidence::Immaterial => usual_mark.unwrap_or(DecimalMark::Point),
            };
            let column = Column::read(*position, cells, *kind, mark, &labels);
            let mut entries: Vec<_> = column.entries.iter().take(grid::SAMPLE).cloned().collect();
            for (&row, _) in column.findings.range(..entries.len()) {
                entries[row] = Entry::Nothing;
            }
            let is_bare = numeric.len() == 1 && labels.iter().all(|&label| label == Label::Missing);
            let heading = match header.row.map(|row| &grid.rows[row]) {
                Some(row) if is_bare && row.filled().count() == 1 => {
                    row.filled().next().unwrap_or("")
                }
                Some(row) => row.cell(*position),
                None => "",
            };
            candidates.push(Candidate {
                heading,
                cells,
                kind: *kind,
                entries,
            });
            columns.push(column);
        }
        let values = |column: &Column| column.entries.iter().filter_map(Entry::value).count();
        let most_values = columns.iter().map(values).max()?;
        if most_values < grid.rows.len().min(2) || 4 * most_values < body.len() {
            return None;
        }
        // The joined column is another reading of its neighbours, and no rival of theirs.
        let has_rival_reading = grid.has_joined_column && candidates.len() > 1;
        candidates.truncate(candidates.len() - usize::from(has_rival_reading));
        let (likeliest, subject) = likelihood::likeliest(&candidates);
        let current = *likeliest.last()?;
        let (_, kind, evidence, cells) = &numeric[current];
        let is_named_otherwise = subject < Subject::Minor
            && *kind == Kind::Amounts
            && vocabulary::subject(candidates[current].heading) == subject;
        let doubt = if likeliest.len() > 1 || has_rival_reading {
            Some(Doubt::Column)
        } else if is_named_otherwise {
            Some(Doubt::NoAmounts)
        } else if matches!(evidence, MarkEvidence::Ambiguous(_)) && usual_mark.is_none() {
            Some(Doubt::Mark)
        } else if likelihood::lacks_signs(&candidates[current], &candidates) {
            Some(Doubt::Signs)
        } else if *kind == Kind::Amounts && cells.has_only_bracketed_amounts() {
            Some(Doubt::Brackets)
        } else {
            cells.has_mixed_units().then_some(Doubt::MixedUnits)
        };
        drop(candidates);
        drop(numeric);
        let mut table = Self {
            rows: grid.rows,
            width,
            header,
            labels,
            sides,
            likeliest: [
                likeliest[0],
                if has_rival_reading {
                    columns.len() - 1
                } else {
                    current
                },
            ],
            overrides: BTreeMap::new(),
            columns,
            current,
            doubt,
        };
        table.doubt = doubt.or_else(|| table.doubt_about_a_row());
        if let Some(Doubt::MayBeHeading(_)) = table.doubt {
            table.overrides.insert(0, false);
        }
        table.add_up();
        Some(table)
    }
}
