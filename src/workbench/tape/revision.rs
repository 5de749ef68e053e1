//! Changing records that are already in the tape: their verdicts, and the outcome of a correction.

use std::ops::Range;

use super::{Notes, Record, Tape};
use crate::engine::shadow::Verdict;
use crate::number::Accuracy;
use crate::workbench::notice::Notice;

impl Tape {
    /// A number in mid-line has no room for a note, so the last of those that mislead gets a line.
    pub(super) fn apply_verdicts(&mut self, verdicts: &[Option<Verdict>]) {
        let verdict_of = |index: usize| verdicts.get(index).and_then(Option::as_ref);
        let own = self
            .records
            .iter_mut()
            .rev()
            .take_while(|record| record.input().is_none());
        for notes in own.filter_map(Record::notes_mut) {
            if let Some(index) = notes.pending {
                let unsettled = Notes {
                    accuracy: Accuracy::Unsettled,
                    ..Notes::default()
                };
                *notes = verdict_of(index).map_or(unsettled, Notes::of);
            }
        }
        let inline = std::mem::take(&mut self.pending_in_text);
        let mut known = inline.iter().rev().filter_map(|&index| verdict_of(index));
        let is_unsettled = |&index: &usize| {
            verdict_of(index).is_none_or(|verdict| verdict.accuracy == Accuracy::Unsettled)
        };
        if let Some(verdict) = known.find(|verdict| verdict.accuracy.is_misleading()) {
            self.push(Notice::PrintedCut(Some((
                verdict.value.clone(),
                verdict.accuracy.clone(),
            ))));
        } else if inline.iter().any(is_unsettled) {
            self.push(Notice::PrintedCut(None));
        }
    }

    /// Puts `records` in place of those with these numbers, which it returns. Later ones move.
    pub(in crate::workbench) fn splice(
        &mut self,
        numbers: Range<usize>,
        records: Vec<Record>,
    ) -> Vec<Record> {
        let index = |number: usize| number.saturating_sub(self.first).min(self.records.len());
        let (start, end) = (index(numbers.start), index(numbers.end));
        let later = self.records.split_off(end);
        let removed = self.records.split_off(start);
        self.records.extend(records.into_iter().chain(later));
        self.recount();
        removed.into()
    }

    /// The records from `start` on have taken the place of `old`. Gives their results the old
    /// numbers, and then new ones from `next_serial`, and marks and counts the values that differ.
    pub(in crate::workbench) fn compare_with(
        &mut self,
        start: usize,
        old: &[Record],
        next_serial: u64,
    ) -> usize {
        let start = start.saturating_sub(self.first);
        let mut old_results = old.iter().filter_map(Record::result);
        let mut old_assignments: Vec<_> = old
            .iter()
            .filter_map(|record| match record {
                Record::Assignment(assignment) => Some(assignment),
                _ => None,
            })
            .collect();
        let mut changes = 0;
        self.serials_given = next_serial;
        for record in self.records.range_mut(start..) {
            let was = match record {
                Record::Result(number) => {
                    let old = old_results.next();
                    number.serial = old.and_then(|old| old.serial).or_else(|| {
                        self.serials_given += 1;
                        Some(self.serials_given)
                    });
                    old.filter(|old| old.text != number.text)
                        .map(|old| old.short_text())
                }
                Record::Assignment(new) => {
                    let position = old_assignments
                        .iter()
                        .position(|old| old.place == new.place);
                    let old = position.map(|position| old_assignments.remove(position));
                    old.filter(|old| old.text != new.text)
                        .map(|old| old.text.clone())
                }
                _ => None,
            };
            if let (Some(was), Some(notes)) = (was, record.notes_mut()) {
                notes.was = Some(was.into());
                changes += 1;
            }
        }
        if !lines(old.iter()).eq(lines(self.records.range(start..))) {
            self.push(Notice::OutputChanged);
            changes += 1;
        }
        changes
    }
}

fn lines<'a>(records: impl Iterator<Item = &'a Record>) -> impl Iterator<Item = &'a String> {
    records.filter_map(|record| match record {
        Record::Text(line) => Some(line),
        _ => None,
    })
}

impl super::PrintedNumber {
    fn short_text(&self) -> String {
        const LONGEST: usize = 28;
        if self.text.len() <= LONGEST {
            self.text.to_string()
        } else {
            self.value.abbreviate(LONGEST)
        }
    }
}
