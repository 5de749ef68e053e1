//! Rows whose cells are parted by tabs, bars, semicolons or commas.

use unicode_width::UnicodeWidthStr;

use super::cell::{Amount, has_digit, is_date};
use super::grid::{Grid, Row, SAMPLE, commonest};
use super::vocabulary::{self, Label};
use crate::notation::digits::DecimalMark;

const BARS: [char; 3] = ['|', '│', '┃'];

fn records(lines: &[&str], separator: u8) -> Vec<Row> {
    let text = lines.join("\n");
    // A lone quote would swallow the rows after it.
    let has_paired_quotes = text.matches('"').count().is_multiple_of(2);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .quoting(has_paired_quotes)
        .from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        Row::of(record.iter().map(|cell| cell.trim().trim_matches('"')))
    };
    reader.records().map_while(Result::ok).map(row).collect()
}

fn between_bars(line: &str) -> Row {
    let line = line.trim();
    let line = line.strip_prefix(BARS).unwrap_or(line);
    let line = line.strip_suffix(BARS).unwrap_or(line);
    Row::of(
        line.split(BARS)
            .map(|cell| cell.trim().trim_matches(['*', '`', '_'])),
    )
}

/// Whether tabs only line up the last cells, as many as each row needs.
fn are_tabs_padding(lines: &[&str]) -> bool {
    let last_start = |line: &&&str, stop: usize| {
        let (before, _) = line.trim_end().rsplit_once('\t')?;
        Some(
            before
                .split('\t')
                .fold(0, |start, cell| (start + cell.width()) / stop * stop + stop),
        )
    };
    let lines: Vec<_> = lines
        .iter()
        .take(SAMPLE)
        .filter(|line| has_digit(line))
        .collect();
    let tabs = |line: &str| line.trim_end().matches('\t').count();
    let is_aligned = |stop| {
        lines
            .windows(2)
            .all(|pair| last_start(&pair[0], stop) == last_start(&pair[1], stop))
    };
    lines.windows(2).any(|pair| tabs(pair[0]) != tabs(pair[1])) && (is_aligned(8) || is_aligned(4))
}

/// Whether it has a comma that belongs to no number, and is not one of prose.
fn has_parting_comma(line: &str) -> bool {
    let is_numeric = |character: char| character.is_ascii_digit() || matches!(character, ',' | '.');
    let mut runs = line
        .split(|character| !is_numeric(character))
        .filter(|run| run.contains(','));
    let is_round =
        line.contains(",-") && Amount::of(line.rsplit(' ').next().unwrap_or(line)).is_some();
    let has_date = line.split(',').any(|cell| is_date(cell.trim()));
    has_date || (!is_round && runs.any(|run| run.starts_with(',') || Amount::of(run).is_none()))
}

fn has_commas_between_cells(lines: &[&str]) -> bool {
    let sample = &lines[..lines.len().min(SAMPLE)];
    let commas = |line: &&str| line.matches(',').count();
    let body: Vec<_> = sample
        .iter()
        .copied()
        .filter(|line| has_digit(line))
        .collect();
    let usual = commonest(body.iter().map(commas));
    // `2021,15` is one number or two, and only a header can tell.
    let is_header = |line: &&str| !has_digit(line) && commas(line) == usual && !line.contains(", ");
    usual > 0
        && (sample.iter().take(5).any(is_header)
            || 2 * body.iter().filter(|line| has_parting_comma(line)).count() > body.len())
}

/// `None` unless most rows have several cells, and amounts among them.
fn fitted(mut rows: Vec<Row>, may_be_ragged: bool) -> Option<Grid> {
    let lengths = || {
        rows.iter()
            .filter(|row| row.has_digit())
            .map(|row| row.cells.len())
    };
    let mut width = commonest(lengths());
    if width < 2 {
        return None;
    }
    // More cells than the header has means that a comma has parted an amount.
    let header = rows
        .iter()
        .take(5)
        .find(|row| !row.has_digit() && row.cells.len() > 1);
    if let Some(header) = header.filter(|_| !may_be_ragged) {
        width = header.cells.len();
    }
    for row in rows
        .iter_mut()
        .filter(|row| row.cells.len() != width && row.has_digit())
    {
        let is_total = !matches!(
            vocabulary::label(row.cell(0)),
            Label::Ordinary | Label::Missing
        );
        if row.cells.len() == 2 && is_total {
            row.cells.splice(1..1, vec![String::new(); width - 2]);
        } else if row.cells.len() > width {
            row.is_misfit =
                !may_be_ragged && row.cells[width..].iter().any(|cell| !cell.is_empty());
        } else {
            row.is_misfit = true;
        }
    }
    Some(Grid::of(rows)).filter(Grid::is_mostly_amounts)
}

pub fn split(lines: &[&str]) -> Option<Grid> {
    let is_common = |separator: &dyn Fn(&str) -> bool| {
        let body: Vec<_> = lines
            .iter()
            .take(SAMPLE)
            .filter(|line| has_digit(line))
            .collect();
        2 * body.iter().filter(|line| separator(line)).count() >= body.len()
    };
    let by_tabs = || {
        let mut rows = records(lines, b'\t');
        if are_tabs_padding(lines) {
            rows.iter_mut()
                .for_each(|row| row.cells.retain(|cell| !cell.is_empty()));
        }
        fitted(rows, true)
    };
    let by_commas = || {
        let is_spaced = lines
            .iter()
            .filter(|line| has_digit(line))
            .all(|line| line.contains(", ") && !line.contains('"'));
        if is_spaced {
            return fitted(
                lines
                    .iter()
                    .map(|line| Row::of(line.split(", ").map(str::trim)))
                    .collect(),
                false,
            );
        }
        let grid = fitted(records(lines, b','), false)?;
        let has_quotes = lines.iter().any(|line| line.contains('"'));
        Some(Grid {
            mark: (!has_quotes).then_some(DecimalMark::Point),
            ..grid
        })
    };
    is_common(&|line| line.contains('\t'))
        .then(by_tabs)
        .flatten()
        .or_else(|| {
            is_common(&|line| line.contains(BARS))
                .then(|| fitted(lines.iter().copied().map(between_bars).collect(), true))?
        })
        .or_else(|| {
            is_common(&|line| line.contains(';')).then(|| fitted(records(lines, b';'), true))?
        })
        .or_else(|| has_commas_between_cells(lines).then(by_commas)?)
}
