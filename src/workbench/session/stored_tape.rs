//! The part of the tape that a session keeps. Its bounds are tighter than the tape's, and one flood
//! of output does not push out the entries before it.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use crate::workbench::notice::{Notice, Tone};
use crate::workbench::tape::{Record, Tape, erase_entries};

const MAX_RECORDS: usize = 10_000;
const MAX_BYTES: usize = 16 << 20;
const MAX_RECORD_BYTES: usize = 4 << 20;
/// Of one entry's longer output, this much of the start and of the end is kept.
const HEAD_RECORDS: usize = 100;
const TAIL_RECORDS: usize = 400;

/// Puts a notice into words, as it is stored in the form in which it was shown.
pub type Describe = fn(&Notice) -> (Tone, String);

#[derive(Clone, Default)]
pub struct StoredRecords {
    pub records: VecDeque<Arc<Record>>,
    /// How many were ever added, so that a writer can tell which are new.
    pub added: u64,
    /// Rises when records are taken out on purpose, and must go from the disk too.
    pub erasures: u64,
    /// Rises when they are to leave no trace, not even as old values in the state's journal.
    pub purges: u64,
}

#[derive(Default)]
pub struct StoredTape {
    contents: StoredRecords,
    bytes: usize,
    /// The number of the tape's first record that has not been looked at.
    next: usize,
}

impl StoredTape {
    pub fn contents(&self) -> StoredRecords {
        self.contents.clone()
    }

    pub fn push(&mut self, record: Record) {
        self.bytes += record.bytes();
        self.contents.records.push_back(Arc::new(record));
        self.contents.added += 1;
        while self.contents.records.len() > MAX_RECORDS || self.bytes > MAX_BYTES {
            self.bytes -= self
                .contents
                .records
                .pop_front()
                .expect("it is over a bound")
                .bytes();
        }
    }

    /// Passes over what is new in the tape; false if there is nothing.
    pub fn skip(&mut self, tape: &Tape) -> bool {
        std::mem::replace(&mut self.next, tape.numbers().end) < self.next
    }

    /// Starts again from the tape, whose earlier records have changed.
    pub fn rebuild(&mut self, tape: &Tape, describe: Describe) {
        self.clear();
        let is_input = |number: &usize| tape.get(*number).and_then(Record::input).is_some();
        let mut start = tape.numbers().start;
        for end in tape.numbers().filter(is_input).chain([tape.numbers().end]) {
            if tape
                .get(start)
                .and_then(Record::input)
                .is_none_or(|input| input.is_stored)
            {
                self.take_in(start..end, tape, describe);
            }
            start = end;
        }
        self.skip(tape);
    }

    /// Takes in what is new in the tape; false if there is nothing.
    pub fn follow(&mut self, tape: &Tape, describe: Describe) -> bool {
        let new = self.next..tape.numbers().end;
        self.take_in(new, tape, describe);
        self.skip(tape)
    }

    fn take_in(&mut self, new: Range<usize>, tape: &Tape, describe: Describe) {
        let mut keep = |record: Option<&Record>, omitted: usize| {
            let worded = |notice: &Notice| {
                let (tone, text) = describe(notice);
                Record::from(Notice::Worded(tone, text))
            };
            self.push(match record {
                None => worded(&Notice::OutputNotStored(omitted)),
                Some(Record::Notice(notice)) if notice.is_about_window() => return,
                Some(Record::Notice(notice)) => worded(notice),
                Some(record) if record.bytes() > MAX_RECORD_BYTES => {
                    worded(&Notice::TooLongToStore)
                }
                Some(record) => record.clone(),
            });
        };
        let mut tail = new.clone();
        if new.len() > HEAD_RECORDS + TAIL_RECORDS {
            // A flood may have pushed its own start out of the tape.
            let head: Vec<_> = new
                .clone()
                .take(HEAD_RECORDS)
                .filter_map(|number| tape.get(number))
                .collect();
            head.iter().for_each(|record| keep(Some(record), 0));
            keep(None, new.len() - head.len() - TAIL_RECORDS);
            tail.start = new.end - TAIL_RECORDS;
        }
        tail.filter_map(|number| tape.get(number))
            .for_each(|record| keep(Some(record), 0));
    }

    pub fn clear(&mut self) {
        self.contents.records.clear();
        self.contents.erasures += 1;
        self.bytes = 0;
    }

    /// Takes out the inputs with these texts, and what came of them.
    pub fn erase(&mut self, inputs: &[String]) {
        erase_entries(&mut self.contents.records, inputs);
        self.contents.purges += 1;
        self.contents.erasures += 1;
        self.bytes = self
            .contents
            .records
            .iter()
            .map(|record| record.bytes())
            .sum();
    }

    /// The start of the latest code, or else of the latest command.
    pub fn last_entry(&self) -> String {
        const LONGEST: usize = 120;
        let inputs = self
            .contents
            .records
            .iter()
            .rev()
            .filter_map(|record| match &**record {
                Record::Input(input) => Some(input.text.trim_start()),
                _ => None,
            });
        let text = inputs
            .clone()
            .find(|text| !text.starts_with(':'))
            .or(inputs.clone().next())
            .unwrap_or("");
        text[..text.floor_char_boundary(LONGEST)].to_owned()
    }
}
