//! The tape: entries and what came of them, within fixed bounds. The scrollback pane shows it.

mod record;
mod revision;

use std::borrow::Borrow;
use std::collections::VecDeque;
use std::ops::Range;

pub use record::{Assignment, Input, Notes, Output, PrintedNumber, Record, StepId};

use crate::engine::{Diagnostic, Host, Printed};

/// Past either bound the oldest records go, so that a flood of output takes bounded memory.
const MAX_RECORDS: usize = 250_000;
const MAX_BYTES: usize = 128 << 20;
/// A line without an end is broken here.
const MAX_LINE_BYTES: usize = 2048;
/// A longer number gets a record of its own even in mid-line, so that it can be folded.
pub const FOLD_LENGTH: usize = 400;

/// Records are numbered for good, so a number keeps its meaning as others come and go.
#[derive(Default)]
pub struct Tape {
    records: VecDeque<Record>,
    /// The number of the first record.
    first: usize,
    bytes: usize,
    line: LineState,
    /// The number printed last, even in mid-line.
    latest_number: Option<PrintedNumber>,
    /// The highest serial number that a result has had.
    serials_given: u64,
    /// The indexes of the latest numbers in mid-line that wait for a verdict.
    pending_in_text: Vec<usize>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum LineState {
    #[default]
    Ended,
    /// The last record is a line that a program has not ended yet.
    Open,
    /// The last record is a long number from `print`, so a line end that comes next adds nothing.
    EndedEarly,
}

impl Tape {
    pub fn records(&self) -> impl DoubleEndedIterator<Item = &Record> {
        self.records.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub fn numbers(&self) -> Range<usize> {
        self.first..self.first + self.records.len()
    }

    pub fn get(&self, number: usize) -> Option<&Record> {
        self.records.get(number.checked_sub(self.first)?)
    }

    pub fn latest_number(&self) -> Option<&PrintedNumber> {
        self.latest_number.as_ref()
    }

    pub(super) fn serials_given(&self) -> u64 {
        self.serials_given
    }

    /// The result `@serial`, with the number of its record.
    pub fn result(&self, serial: u64) -> Option<(usize, &PrintedNumber)> {
        let mut records = self.numbers().zip(&self.records).rev();
        records.find_map(|(number, record)| {
            Some((
                number,
                record
                    .result()
                    .filter(|result| result.serial == Some(serial))?,
            ))
        })
    }

    /// The input that the record with this number is, or came from, with its own number.
    pub fn input_of(&self, number: usize) -> Option<(usize, &Input)> {
        let mut earlier = (self.first..=number).rev();
        earlier.find_map(|number| Some((number, self.get(number)?.input()?)))
    }

    /// Keeps the latest input out of the stored session, should that be made anew from the tape.
    pub(super) fn mark_entry_private(&mut self) {
        for record in self.records.iter_mut().rev() {
            if let Record::Input(input) = record {
                input.is_stored = false;
                return;
            }
        }
    }

    /// What a program has printed on the line where it now waits for input.
    pub fn open_line(&self) -> Option<&str> {
        match (self.line, self.records.back()) {
            (LineState::Open, Some(Record::Text(line))) => Some(line),
            _ => None,
        }
    }

    pub(super) fn push(&mut self, record: impl Into<Record>) {
        let record = record.into();
        // The new record is left out of the sum: one huge result must not push out all before it.
        while self.records.len() >= MAX_RECORDS || self.bytes > MAX_BYTES {
            self.bytes -= self
                .records
                .pop_front()
                .expect("it is over a bound")
                .bytes();
            self.first += 1;
        }
        self.bytes += record.bytes();
        self.records.push_back(record);
        self.line = LineState::Ended;
    }

    pub(super) fn add(&mut self, output: Output) {
        match output {
            Output::Text(text) => self.add_text(&text),
            Output::Number { number, ends_line } => self.add_number(number, ends_line),
            Output::Record(record) => self.push(record),
            Output::Verdicts(verdicts) => self.apply_verdicts(&verdicts),
        }
    }

    fn add_number(&mut self, mut number: PrintedNumber, ends_line: bool) {
        /// More than a run's log holds.
        const MOST_PENDING: usize = 2000;
        self.latest_number = Some(number.clone());
        let is_whole_line = ends_line && self.line != LineState::Open;
        if is_whole_line || number.text.len() > FOLD_LENGTH {
            self.serials_given += 1;
            number.serial = Some(self.serials_given);
            self.push(Record::Result(number));
            if !ends_line {
                self.line = LineState::EndedEarly;
            }
        } else {
            if self.pending_in_text.len() < MOST_PENDING {
                self.pending_in_text.extend(number.notes.pending);
            }
            self.add_text(&number.text);
            if ends_line {
                self.line = LineState::Ended;
            }
        }
    }

    pub(super) fn add_text(&mut self, mut text: &str) {
        if self.line == LineState::EndedEarly {
            text = text.strip_prefix('\n').unwrap_or(text);
            self.line = LineState::Ended;
        }
        for line in text.split_inclusive('\n') {
            let without_end = line.strip_suffix("\r\n").or(line.strip_suffix('\n'));
            let mut rest = without_end.unwrap_or(line);
            loop {
                let piece;
                (piece, rest) = rest.split_at(rest.floor_char_boundary(MAX_LINE_BYTES));
                self.extend_line(piece);
                if rest.is_empty() {
                    break;
                }
            }
            if without_end.is_some() {
                self.line = LineState::Ended;
            }
        }
    }

    fn extend_line(&mut self, piece: &str) {
        match self.records.back_mut() {
            Some(Record::Text(line))
                if self.line == LineState::Open && line.len() + piece.len() <= MAX_LINE_BYTES =>
            {
                self.bytes -= line.len();
                line.push_str(piece);
                // A carriage return starts the line again, as progress counters expect.
                if let Some(index) = line.trim_end_matches('\r').rfind('\r') {
                    line.drain(..=index);
                }
                self.bytes += line.len();
            }
            _ => self.push(Record::Text(piece.to_owned())),
        }
        self.line = LineState::Open;
    }

    /// Adds a record from a stored session.
    pub(super) fn restore(&mut self, mut record: Record) {
        if let Record::Result(number) = &mut record {
            let serial = *number.serial.get_or_insert(self.serials_given + 1);
            self.serials_given = self.serials_given.max(serial);
            self.latest_number = Some(number.clone());
        }
        self.push(record);
    }

    /// Takes out the inputs with these texts, and what came of them. Earlier records get new numbers.
    pub(super) fn erase(&mut self, inputs: &[String]) {
        let end = self.numbers().end;
        erase_entries(&mut self.records, inputs);
        self.first = end - self.records.len();
        self.recount();
    }

    fn recount(&mut self) {
        self.bytes = self.records.iter().map(Record::bytes).sum();
        self.latest_number = self.records.iter().rev().find_map(Record::result).cloned();
        self.line = LineState::Ended;
    }

    pub(super) fn clear(&mut self) {
        *self = Self {
            first: self.numbers().end,
            latest_number: self.latest_number.take(),
            serials_given: self.serials_given,
            ..Self::default()
        };
    }
}

/// Takes out the inputs with these texts, each with the records up to the next input.
pub fn erase_entries(records: &mut VecDeque<impl Borrow<Record>>, inputs: &[String]) {
    let mut is_erasing = false;
    records.retain(|record| {
        if let Record::Input(input) = record.borrow() {
            is_erasing = inputs.contains(&input.text);
        }
        !is_erasing
    });
}

/// For the files that run before the workbench starts.
impl Host for Tape {
    fn write_text(&mut self, text: &[u8]) {
        self.add(Output::of_text(text));
    }

    fn write_number(&mut self, number: Printed) {
        self.add_number(PrintedNumber::of(number), number.ends_line);
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.push(diagnostic);
    }
}
