//! Rows of words and numbers with single spaces between them.

use super::cell::{Amount, DASHES, has_digit, is_date, is_suffix, strip_currency, time};
use super::grid::{Grid, Row, SAMPLE, commonest};
use super::vocabulary::{is_magnitude, is_month};

/// A line as runs of numbers, with a text before each and after the last.
struct Line {
    texts: Vec<String>,
    runs: Vec<Vec<String>>,
}

/// Parts `Rent:1200` and `Rent.....1200`, and drops the punctuation at the end of a line.
fn words_of(line: &str) -> Vec<&str> {
    let line = line.trim();
    let bare = line.trim_end_matches([',', ';', '.']);
    let is_labelled = line.starts_with(char::is_alphabetic) || !line.ends_with('.');
    let line = if is_labelled && bare.ends_with(|last: char| last.is_ascii_digit()) {
        bare
    } else {
        line
    };
    let mut words = Vec::new();
    for word in line.split([' ', '\t']).filter(|word| !word.is_empty()) {
        // As in `Rent-1200`, and in scripts without spaces.
        let first_digit = word
            .find(|own: char| own.is_ascii_digit())
            .filter(|&start| {
                word.len() == line.len()
                    && word[..start].ends_with(|last: char| last == '-' || !last.is_ascii())
                    && word[..start].contains(char::is_alphabetic)
                    && Amount::of(word).is_none()
            });
        let leader = first_digit.or(word
            .rfind("..")
            .map(|start| start + 2)
            .or(word.rfind([':', '=']).map(|start| start + 1)));
        match leader.filter(|&end| {
            time(word).is_none() && !word.starts_with(char::is_numeric) && has_digit(&word[end..])
        }) {
            Some(end) => words.extend([&word[..end], &word[end..]]),
            None => words.push(word),
        }
    }
    words
}

fn is_currency(word: &str) -> bool {
    strip_currency(
        word.trim_start_matches(['(', '+'])
            .trim_start_matches(DASHES),
    )
    .is_some_and(|(_, rest)| matches!(rest, "" | ")"))
}

fn is_number(word: &str) -> bool {
    Amount::of(word).is_some() || time(word).is_some()
}

impl Line {
    fn of(line: &str) -> Self {
        let words = words_of(line);
        let number_count = words.iter().filter(|word| is_number(word)).count();
        let mut own = Self {
            texts: vec![String::new()],
            runs: Vec::new(),
        };
        let (mut index, mut is_in_run) = (0, false);
        while index < words.len() {
            let word = |offset| words.get(index + offset).copied().unwrap_or("");
            // A dash after a label only parts it from its amount. At the start, it may be a sign.
            let mut length =
                usize::from(index == 0 && word(0).strip_prefix(DASHES).is_some_and(str::is_empty));
            length += usize::from(is_currency(word(length)));
            let is_day = number_count > 1
                && word(0).parse().is_ok_and(|day: u8| day <= 31)
                && (is_month(word(1))
                    || index > 0 && is_month(words[index - 1]) && index + 1 < words.len());
            if !is_number(word(length)) || is_day {
                let text = own
                    .texts
                    .last_mut()
                    .expect("there is one more than there are runs");
                *text += if text.is_empty() { "" } else { " " };
                *text += word(0);
                is_in_run = false;
                index += 1;
                continue;
            }
            length += 1;
            // A currency belongs to the number after it, unless it is known to follow its own.
            let is_trailing = !is_number(word(length + 1)) || is_currency(word(length + 2));
            length += usize::from(is_currency(word(length)) && is_trailing);
            length += usize::from(is_suffix(word(length)) || is_magnitude(word(length)));
            if !is_in_run {
                own.runs.push(Vec::new());
                own.texts.push(String::new());
            }
            own.runs
                .last_mut()
                .expect("it has just been added")
                .push(words[index..index + length].join(" "));
            is_in_run = true;
            index += length;
        }
        own
    }

    /// Makes text of all runs but the likeliest. False if another was as likely.
    fn keep_one_run(&mut self, prefers_first: bool) -> bool {
        let is_money = |run: &Vec<String>| {
            run.iter()
                .any(|cell| Amount::of(cell).is_some_and(|amount| amount.looks_like_money()))
        };
        let money: Vec<_> = (0..self.runs.len())
            .filter(|&index| is_money(&self.runs[index]))
            .collect();
        let kept = match money[..] {
            [only] => only,
            _ if prefers_first => 0,
            _ => self.runs.len() - 1,
        };
        let is_at_edge = self.texts[if prefers_first { 0 } else { self.runs.len() }].is_empty();
        let mut parts = Vec::new();
        for (index, text) in self.texts.iter().enumerate() {
            parts.push(text.clone());
            parts.extend(self.runs.get(index).map(|run| run.join(" ")));
        }
        let joined = |parts: &[String]| parts.join(" ").trim().to_owned();
        self.texts = vec![joined(&parts[..=2 * kept]), joined(&parts[2 * kept + 2..])];
        self.runs = vec![self.runs.swap_remove(kept)];
        let has_factor = self
            .texts
            .iter()
            .flat_map(|text| text.split(' '))
            .any(|word| matches!(word, "x" | "×" | "@" | "*"));
        let has_list = self.texts[0].contains(", ");
        !has_factor
            && !has_list
            && (money.len() == 1
                || (money.is_empty()
                    && is_at_edge
                    && self.texts[0]
                        .split(' ')
                        .next_back()
                        .is_some_and(|last| last.len() > 3)))
    }
}

/// Reads `1 200,50` as one number, wherever it can be.
fn with_groups_joined(run: &[String]) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for cell in run {
        let is_group = cell.starts_with(|first: char| first.is_ascii_digit());
        match joined.last_mut() {
            Some(last)
                if is_group
                    && last.ends_with(char::is_numeric)
                    && Amount::of(&format!("{last} {cell}")).is_some() =>
            {
                *last += &format!(" {cell}")
            }
            _ => joined.push(cell.clone()),
        }
    }
    joined
}

#[derive(PartialEq, Eq)]
enum Spaces {
    PartNumbers,
    GroupDigits,
    MayDoEither,
}

fn spaces(lines: &[Line]) -> Spaces {
    let runs: Vec<_> = lines
        .iter()
        .take(SAMPLE)
        .filter_map(|line| line.runs.last())
        .collect();
    let joined: Vec<_> = runs.iter().map(|run| with_groups_joined(run)).collect();
    let is_regular = |lengths: Vec<usize>| lengths.windows(2).all(|pair| pair[0] == pair[1]);
    let are_parts_regular = is_regular(runs.iter().map(|run| run.len()).collect());
    let are_groups_regular = is_regular(joined.iter().map(Vec::len).collect());
    let cells = || runs.iter().flat_map(|run| run.iter());
    let is_only_a_group = |cell: &String| {
        cell.starts_with('0') && cell.bytes().take_while(u8::is_ascii_digit).count() == 3
    };
    let is_bare = lines
        .iter()
        .take(SAMPLE)
        .all(|line| line.runs.is_empty() || line.texts.iter().all(String::is_empty));
    let is_numbered = runs.len() > 2
        && (1..)
            .zip(&runs)
            .all(|(number, run)| run[0] == number.to_string());
    if runs
        .iter()
        .zip(&joined)
        .all(|(run, joined)| run.len() == joined.len())
    {
        Spaces::PartNumbers
    } else if runs.iter().any(|run| run[1..].iter().any(is_only_a_group)) {
        Spaces::GroupDigits
    } else if !are_groups_regular && are_parts_regular || is_numbered {
        Spaces::PartNumbers
    } else if !are_parts_regular
        && (is_bare || cells().any(|cell| cell.contains(',') && !cell.contains('.')))
    {
        Spaces::GroupDigits
    } else if are_parts_regular && !is_bare && cells().any(|cell| cell.contains('.')) {
        Spaces::PartNumbers
    } else {
        Spaces::MayDoEither
    }
}

/// A line without numbers. Its last words go over the last columns of numbers, if they fit there.
fn row_of_text(text: &str, numeric: &[usize], width: usize) -> Row {
    let mut row = Row::of(vec![""; width]);
    let words = text.split(' ').collect::<Vec<_>>();
    let is_unread = |word: &&str| has_digit(word) && !is_date(word);
    if let (Some(word), Some(&column)) = (
        words.iter().rev().find(|word| is_unread(word)),
        numeric.last(),
    ) {
        row.cells[0] = text.replacen(word, "", 1).trim().to_owned();
        row.cells[column] = (*word).to_owned();
    } else if numeric.len() > 1
        && (numeric.len()..=numeric.len() + 2).contains(&words.len())
        // "Unit price" is one heading, so the words would not line up with the columns.
        && !text.to_lowercase().contains("unit ")
    {
        let (label, headings) = words.split_at(words.len() - numeric.len());
        row.cells[0] = label.join(" ");
        for (&column, heading) in numeric.iter().zip(headings) {
            row.cells[column] = (*heading).to_owned();
        }
    } else {
        row.cells[0] = text.to_owned();
    }
    row
}

/// Where rows end in their amounts, words after one may change it, as "thousand" or "cents" would
/// in any language.
fn mark_words_after_numbers(lines: &[Line], misfits: &mut [bool]) {
    let numbered = || lines.iter().filter(|line| !line.runs.is_empty());
    let ends_in_number = |line: &&Line| line.texts[line.runs.len()].is_empty();
    if 2 * numbered().filter(ends_in_number).count() <= numbered().count() {
        return;
    }
    for (line, is_misfit) in lines.iter().zip(misfits) {
        let (Some(last), after) = (
            line.runs.last().and_then(|run| run.last()),
            &line.texts[line.runs.len()],
        ) else {
            continue;
        };
        let has_cents = Amount::of(last)
            .is_some_and(|amount| amount.looks_like_money() && amount.digits.contains(['.', ',']));
        let is_list = line.texts[0]
            .split(' ')
            .any(|word| word.strip_suffix(',').is_some_and(is_number));
        *is_misfit |= is_list
            || has_digit(after)
            || (!after.is_empty() && !after.starts_with('(') && !has_cents);
    }
}

pub fn split(lines: &[&str]) -> Grid {
    let mut lines: Vec<_> = lines.iter().map(|line| Line::of(line)).collect();
    let numbered = || lines.iter().filter(|line| !line.runs.is_empty());
    let usual = commonest(numbered().map(|line| line.runs.len()));
    let run_count = if numbered().all(|line| line.runs.len() == usual) {
        usual
    } else {
        1
    };
    let prefers_first = numbered().filter(|line| line.texts[0].is_empty()).count()
        > numbered()
            .filter(|line| line.texts[line.runs.len()].is_empty())
            .count();
    let mut misfits: Vec<_> = lines
        .iter_mut()
        .map(|line| line.runs.len() > run_count && !line.keep_one_run(prefers_first))
        .collect();
    mark_words_after_numbers(&lines, &mut misfits);
    let spaces = spaces(&lines);
    if spaces == Spaces::GroupDigits {
        for run in lines.iter_mut().flat_map(|line| &mut line.runs) {
            *run = with_groups_joined(run);
        }
    }
    let run_widths: Vec<_> = (0..run_count)
        .map(|index| {
            lines
                .iter()
                .filter_map(|line| Some(line.runs.get(index)?.len()))
                .max()
                .unwrap_or(0)
        })
        .collect();
    let (mut numeric, mut width) = (Vec::new(), 1);
    for run_width in &run_widths {
        numeric.extend(width..width + run_width);
        width += run_width + 1;
    }
    let mut grid = Grid {
        has_joined_column: spaces == Spaces::MayDoEither,
        ..Grid::default()
    };
    for (line, is_misfit) in lines.into_iter().zip(misfits) {
        let Some(last_run) = line.runs.last() else {
            grid.rows.push(row_of_text(&line.texts[0], &numeric, width));
            continue;
        };
        let joined = grid
            .has_joined_column
            .then(|| with_groups_joined(last_run).pop())
            .flatten();
        let mut cells = Vec::new();
        let mut texts = line.texts.into_iter();
        for (run, run_width) in line.runs.into_iter().zip(&run_widths) {
            cells.extend(texts.next());
            cells.extend(vec![String::new(); run_width - run.len()]);
            cells.extend(run);
        }
        cells.extend(texts.chain(joined));
        grid.rows.push(Row { cells, is_misfit });
    }
    grid
}

/// The amounts of one line, as a column. `None` if it has anything else.
pub fn split_row(line: &str) -> Option<Grid> {
    if line.contains('\t') {
        let cells = line
            .split('\t')
            .map(str::trim)
            .filter(|cell| !cell.is_empty());
        let is_label =
            |cell: &&str| cell.starts_with(char::is_alphabetic) && Amount::of(cell).is_none();
        return Some(Grid::of(
            cells
                .skip_while(is_label)
                .map(|cell| Row::of([cell]))
                .collect(),
        ));
    }
    if Amount::of(line).is_some() {
        return Some(Grid::of(vec![Row::of([line.trim()])]));
    }
    let line = line.trim().trim_start_matches('[').trim_end_matches(']');
    [";", ", ", "  ", " ", ","]
        .into_iter()
        .find_map(|separator| {
            let cells = line
                .split(separator)
                .map(str::trim)
                .filter(|cell| !cell.is_empty());
            let rows = cells.map(|cell| Amount::of(cell).map(|_| Row::of([cell])));
            rows.collect::<Option<_>>().map(Grid::of)
        })
}
