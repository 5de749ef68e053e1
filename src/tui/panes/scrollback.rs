//! Inputs and what came of them. Only the records in view are ever laid out.

use std::collections::VecDeque;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::record::{FOLD_LENGTH, Record};
use crate::tui::draw::{self, put};
use crate::tui::look::Look;
use crate::worker::Output;

/// Past either bound the oldest records go, so that a flood of output takes bounded memory.
const MAX_RECORDS: usize = 250_000;
const MAX_BYTES: usize = 128 << 20;
/// A line without an end is broken here.
const MAX_LINE_BYTES: usize = 2048;

/// A place in the scrollback. Records are numbered for good, so it stays put as others come and go.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Anchor {
    record: usize,
    /// How many of the record's rows are below the view.
    rows_below: usize,
}

#[derive(Default)]
pub struct Scrollback {
    records: VecDeque<Record>,
    /// The number of the first record.
    first: usize,
    bytes: usize,
    /// Whether the last record is a line that a program has not ended yet.
    is_line_open: bool,
    /// Whether the last record is a folded number from `print`, which has had its line end already.
    owes_no_line_end: bool,
    /// The number printed last, even in mid-line.
    latest_number: Option<Record>,
    /// The bottom of the view; `None` follows the output.
    anchor: Option<Anchor>,
    selected: Option<usize>,
    area: Rect,
    /// The record on each row, as last drawn.
    drawn: Vec<usize>,
}

impl Scrollback {
    pub fn records(&self) -> impl DoubleEndedIterator<Item = &Record> {
        self.records.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn is_following(&self) -> bool {
        self.anchor.is_none()
    }

    fn last_number(&self) -> usize {
        (self.first + self.records.len()).saturating_sub(1)
    }

    fn get(&self, number: usize) -> Option<&Record> {
        self.records.get(number.checked_sub(self.first)?)
    }

    pub fn push(&mut self, record: Record) {
        (self.is_line_open, self.owes_no_line_end) = (false, false);
        self.bytes += record.bytes();
        self.records.push_back(record);
        // One huge result must not push out all that came before it.
        while self.records.len() > MAX_RECORDS
            || self.bytes - self.records.back().map_or(0, Record::bytes) > MAX_BYTES
        {
            self.bytes -= self.records.pop_front().map_or(0, |oldest| oldest.bytes());
            self.first += 1;
        }
    }

    pub fn latest_number(&self) -> Option<&Record> {
        self.latest_number.as_ref()
    }

    pub fn add(&mut self, output: Output) {
        if let Output::Number {
            text, value, base, ..
        } = &output
        {
            self.latest_number = Some(Record::Result {
                text: text.clone(),
                value: value.clone(),
                base: *base,
            });
        }
        match output {
            Output::Text(text) => self.add_text(&text),
            Output::Number {
                text,
                value,
                base,
                ends_line,
            } if text.len() > FOLD_LENGTH || (ends_line && !self.is_line_open) => {
                self.push(Record::Result { text, value, base });
                self.owes_no_line_end = !ends_line;
            }
            Output::Number {
                text, ends_line, ..
            } => {
                self.add_text(&text);
                self.is_line_open = !ends_line;
            }
            Output::Diagnostic(diagnostic) => {
                let line = diagnostic
                    .location
                    .as_ref()
                    .map(|place| [&*place.before, &place.marked, &place.after].concat());
                let last_typed = if let Some(Record::Input(text)) = self.records.back() {
                    text.rsplit('\n').next()
                } else {
                    None
                };
                self.push(Record::Diagnostic(
                    diagnostic,
                    line.is_some() && line.as_deref() == last_typed,
                ));
            }
            Output::Note(text) => self.push(Record::Note(text)),
            Output::Finding(text) => self.push(Record::Finding(text)),
            Output::Hint(text) => self.push(Record::Hint(text)),
            Output::Plot(plot) => self.push(Record::Plot(plot)),
        }
    }

    pub fn add_text(&mut self, text: &str) {
        let text = if std::mem::take(&mut self.owes_no_line_end) {
            text.strip_prefix('\n').unwrap_or(text)
        } else {
            text
        };
        for line in text.split_inclusive('\n') {
            let mut rest = line
                .strip_suffix("\r\n")
                .or(line.strip_suffix('\n'))
                .unwrap_or(line);
            loop {
                let piece;
                (piece, rest) = rest.split_at(rest.floor_char_boundary(MAX_LINE_BYTES));
                self.extend_line(piece);
                if rest.is_empty() {
                    break;
                }
            }
            self.is_line_open = !line.ends_with('\n');
        }
    }

    fn extend_line(&mut self, piece: &str) {
        match self.records.back_mut() {
            Some(Record::Text(line))
                if self.is_line_open && line.len() + piece.len() <= MAX_LINE_BYTES =>
            {
                self.bytes -= line.len();
                line.push_str(piece);
                // A carriage return starts the line again, as progress counters expect.
                line.drain(
                    ..line
                        .trim_end_matches('\r')
                        .rfind('\r')
                        .map_or(0, |index| index + 1),
                );
                self.bytes += line.len();
            }
            _ => self.push(Record::Text(piece.to_owned())),
        }
        self.is_line_open = true;
    }

    /// What a program has printed on the line where it now waits for input.
    pub fn open_line(&self) -> Option<&str> {
        self.records
            .back()
            .filter(|_| self.is_line_open)
            .map(Record::searchable)
    }

    pub fn clear(&mut self) {
        *self = Self {
            area: self.area,
            latest_number: self.latest_number.take(),
            ..Self::default()
        };
    }

    pub fn follow(&mut self) {
        (self.anchor, self.selected) = (None, None);
    }

    pub fn page(&self) -> isize {
        self.area.height.saturating_sub(1).max(1) as isize
    }

    fn height_of(&self, number: usize, look: &Look) -> usize {
        self.get(number)
            .map_or(0, |record| record.rows(self.area.width.into(), look).len())
    }

    fn bottom(&self) -> Anchor {
        self.anchor
            .filter(|anchor| anchor.record >= self.first)
            .unwrap_or(Anchor {
                record: self.last_number(),
                rows_below: 0,
            })
    }

    /// Scrolls down by `rows`, or up if that is negative, no further than the text goes.
    pub fn scroll(&mut self, rows: isize, look: &Look) {
        let Anchor {
            mut record,
            rows_below,
        } = self.bottom();
        let mut below = rows_below as isize - rows;
        while record > self.first && below >= self.height_of(record, look) as isize {
            (below, record) = (below - self.height_of(record, look) as isize, record - 1);
        }
        // Near the start, the view must still be full.
        let wanted = self.area.height as isize + below;
        let mut above = 0;
        for number in (self.first..=record).rev() {
            above += self.height_of(number, look) as isize;
            if above >= wanted {
                break;
            }
        }
        below -= (wanted - above).max(0);
        while below < 0 && record < self.last_number() {
            (below, record) = (
                below + self.height_of(record + 1, look) as isize,
                record + 1,
            );
        }
        self.anchor = (record < self.last_number() || below > 0).then_some(Anchor {
            record,
            rows_below: below.max(0) as usize,
        });
    }

    pub fn selected(&self) -> Option<&Record> {
        self.get(self.selected?)
    }

    pub fn deselect(&mut self) {
        self.selected = None;
    }

    /// With nothing selected, any move selects the lowest record in view.
    pub fn move_selection(&mut self, records: isize, look: &Look) {
        let number = self.selected.map_or(self.bottom().record, |selected| {
            selected.saturating_add_signed(records)
        });
        self.select(number.min(self.last_number()).max(self.first), look);
    }

    fn select(&mut self, number: usize, look: &Look) {
        self.selected = Some(number);
        let is_at_edge = [self.drawn.first(), self.drawn.last()].contains(&Some(&number));
        if is_at_edge || !self.drawn.contains(&number) {
            let is_above = self.drawn.first().is_some_and(|&top| number <= top);
            self.anchor = Some(Anchor {
                record: number,
                rows_below: 0,
            });
            self.scroll(
                if is_above {
                    self.area.height as isize - self.height_of(number, look) as isize
                } else {
                    0
                },
                look,
            );
        }
    }

    pub fn click(&mut self, position: Position) {
        self.selected = position
            .y
            .checked_sub(self.area.y)
            .and_then(|row| self.drawn.get(usize::from(row)))
            .copied();
    }

    /// Selects the nearest record that has `query`, `step` records from the selection on.
    pub fn find(&mut self, query: &str, step: isize, look: &Look) -> bool {
        let finder = memchr::memmem::Finder::new(query);
        let has_query = |number: &usize| {
            self.get(*number)
                .is_some_and(|record| finder.find(record.searchable().as_bytes()).is_some())
        };
        let from = self.selected.map_or(Some(self.last_number()), |selected| {
            selected.checked_add_signed(step)
        });
        let found = from.and_then(|from| {
            if step > 0 {
                (from..=self.last_number()).find(has_query)
            } else {
                (self.first..=from).rev().find(has_query)
            }
        });
        found.map(|number| self.select(number, look)).is_some()
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: &Look) {
        let is_stale =
            area != self.area || self.anchor.is_some_and(|anchor| anchor.record < self.first);
        self.area = area;
        if let Some(anchor) = self.anchor.as_mut().filter(|_| is_stale) {
            anchor.record = anchor.record.max(self.first);
            self.scroll(0, look);
        }
        let bottom = self.bottom();
        let records = (self.first..=bottom.record)
            .rev()
            .filter_map(|number| Some((number, self.get(number)?)));
        let upward = records.flat_map(|(number, record)| {
            record
                .rows(area.width.into(), look)
                .into_iter()
                .rev()
                .map(move |row| (number, row))
        });
        let rows: Vec<_> = upward
            .skip(bottom.rows_below)
            .take(area.height.into())
            .collect();
        self.drawn = rows.iter().rev().map(|(number, _)| *number).collect();
        for (index, (number, row)) in rows.iter().rev().enumerate() {
            put(buffer, area, index, row);
            if self.selected == Some(*number) {
                draw::select(buffer, area, index, &look.theme);
            }
        }
    }
}
