//! Correcting an earlier entry. The engine goes back to the state before it, and the tape's later
//! entries run again, one task at a time. Until the last has run, nothing is stored, and an
//! interrupt puts everything back.

use std::collections::VecDeque;

use super::{QueueState, Workbench};
use crate::workbench::event::Event;
use crate::workbench::message::{EntryLabel, Request};
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::queue::{Step, Task};
use crate::workbench::tape::{Input, Record, StepId};

/// The replaced records that are kept, so that corrections can be undone.
const MAX_REPLACED_RECORDS: usize = 500_000;

pub struct Correction {
    number: u64,
    /// The number of its first record.
    start: usize,
    replaced: Vec<Record>,
    waiting: VecDeque<Repetition>,
    running: Option<Running>,
    entries: usize,
    changes: usize,
    pub is_stopped: bool,
}

/// A task, or none if its old records stay, and the input and output that it takes the place of.
struct Repetition {
    task: Option<Task>,
    old: Vec<Record>,
    is_stored: bool,
}

struct Running {
    start: usize,
    old: Vec<Record>,
    serials_given: u64,
}

/// The records that a finished correction can be exchanged for.
pub struct Revision {
    number: u64,
    start: usize,
    length: usize,
    other: Vec<Record>,
}

fn was_interrupted(records: &[Record]) -> bool {
    records.iter().any(|record| match record {
        Record::Diagnostic(diagnostic) => diagnostic.is_interrupt(),
        Record::Notice(notice) => matches!(**notice, Notice::NotRepeated),
        _ => false,
    })
}

fn repetition(old: &[Record], number: u64) -> Repetition {
    let input = old[0].input().expect("the records were cut at inputs");
    let mut task = Task::of_entry(&input.text, number)
        .pop()
        .filter(Task::is_repeatable);
    let mut old = old.to_vec();
    if task.is_some() && was_interrupted(&old) {
        old.splice(1.., [Notice::NotRepeated.into()]);
        task = None;
    }
    if let Some(typed) = task.as_mut().and_then(|task| task.typed.as_mut()) {
        (typed.label.repeats, typed.entry) = (input.step, None);
    }
    Repetition {
        task,
        old,
        is_stored: input.is_stored,
    }
}

impl Workbench {
    /// The entry that the record with this number belongs to; without one, the latest that is code.
    pub fn entry_to_correct(&self, record: Option<usize>) -> Result<(StepId, &str), Refusal> {
        let is_code = |input: &&Input| !input.text.trim_start().starts_with(':');
        let input = match record {
            Some(number) => self.tape.input_of(number).map(|(_, input)| input),
            None => self
                .tape
                .records()
                .rev()
                .filter_map(Record::input)
                .find(is_code),
        };
        let input = input.ok_or(Refusal::NothingToCorrect)?;
        if !Task::of_entry(&input.text, 0)
            .iter()
            .all(Task::is_repeatable)
        {
            return Err(Refusal::NothingToCorrect);
        }
        if matches!(self.state, QueueState::Paused) {
            return Err(Refusal::ProgramIsPaused);
        }
        let is_known = |step: &StepId| {
            *step >= self.first_whole_step
                && self.oldest_checkpoint.is_some_and(|oldest| *step >= oldest)
        };
        Ok((
            input.step.filter(is_known).ok_or(Refusal::CannotCorrect)?,
            &input.text,
        ))
    }

    /// Takes an entry in place of an earlier one. An empty one removes that.
    pub fn correct(&mut self, step: StepId, entry: &str) {
        self.queue.push(Step::Correct(step, entry.to_owned()));
    }

    /// Corrects the entry of this record, or else the latest that was cut, with a higher scale.
    pub fn rerun_precisely(&mut self, record: Option<usize>) -> Result<(), Refusal> {
        let is_cut = |number: &usize| self.tape.get(*number).is_some_and(Record::is_cut);
        let record = record
            .or_else(|| self.tape.numbers().rev().find(is_cut))
            .ok_or(Refusal::NothingWasCut)?;
        let (step, _) = self.entry_to_correct(Some(record))?;
        self.queue
            .push_front(Step::Request(Request::FindScale(step)));
        Ok(())
    }

    pub(super) fn find_input(&self, step: StepId) -> Option<(usize, &Input)> {
        let mut numbers = self.tape.numbers().rev();
        numbers.find_map(|number| {
            Some((
                number,
                self.tape
                    .get(number)?
                    .input()
                    .filter(|input| input.step == Some(step))?,
            ))
        })
    }

    pub(super) fn begin_correction(&mut self, step: StepId, entry: &str) {
        self.entries_submitted += 1;
        let number = self.entries_submitted;
        let tasks = Task::of_entry(entry, number);
        if !entry.trim().is_empty() {
            self.remember(entry);
        }
        let start = self
            .find_input(step)
            .map(|(start, _)| start)
            .ok_or(Refusal::CannotCorrect);
        let start = match start.and_then(|start| self.entry_to_correct(Some(start)).map(|_| start))
        {
            Ok(start) if tasks.iter().all(Task::is_repeatable) => start,
            Ok(_) => return self.tape.push(Refusal::CommandInCorrection),
            Err(refusal) => return self.tape.push(refusal),
        };
        let replaced = self.tape.splice(start..usize::MAX, Vec::new());
        let steps = replaced.chunk_by(|_, next| next.input().is_none());
        let mut waiting: VecDeque<_> = steps.map(|old| repetition(old, number)).collect();
        let corrected = waiting
            .pop_front()
            .expect("it starts with the corrected input");
        let (is_stored, last) = (
            corrected.is_stored && self.recall.is_recording(),
            tasks.len(),
        );
        for (index, mut task) in tasks.into_iter().enumerate().rev() {
            let typed = task.typed.as_mut().expect("it is part of an entry");
            (typed.label.repeats, typed.entry) = ((index == 0).then_some(step), None);
            let old = if index + 1 == last {
                corrected.old.clone()
            } else {
                Vec::new()
            };
            waiting.push_front(Repetition {
                task: Some(task),
                old,
                is_stored,
            });
        }
        self.correction = Some(Correction {
            number,
            start,
            replaced,
            waiting,
            running: None,
            entries: 0,
            changes: 0,
            is_stopped: false,
        });
        self.state_before_correction = Some(self.snapshot.machine.clone());
        self.events.push_back(Event::TapeReplaced);
        let label = EntryLabel {
            number,
            text: entry.to_owned(),
            ..EntryLabel::default()
        };
        self.send(Request::BeginCorrection(step), Some(label));
    }

    /// Takes the next step of the correction that is under way.
    pub(super) fn continue_correction(&mut self, mut correction: Correction) {
        if correction.is_stopped {
            self.tape
                .splice(correction.start..usize::MAX, correction.replaced);
            self.tape.push(Notice::CorrectionStopped);
            return self.end_correction(false);
        }
        if let Some(Running {
            start,
            old,
            serials_given,
        }) = correction.running.take()
        {
            correction.changes += self.tape.compare_with(start, &old, serials_given);
        }
        match correction.waiting.pop_front() {
            Some(Repetition {
                task: Some(task),
                old,
                is_stored,
            }) => {
                let (start, serials_given) = (self.tape.numbers().end, self.tape.serials_given());
                correction.running = Some(Running {
                    start,
                    old,
                    serials_given,
                });
                correction.entries += 1;
                self.correction = Some(correction);
                let label = task.typed.map(|typed| self.echo(typed, is_stored));
                self.start_step(task.step, label);
            }
            Some(Repetition { old, .. }) => {
                old.into_iter().for_each(|record| self.tape.push(record));
                self.correction = Some(correction);
            }
            None => self.complete_correction(correction),
        }
    }

    fn complete_correction(&mut self, correction: Correction) {
        let Correction {
            number,
            start,
            replaced,
            entries,
            changes,
            ..
        } = correction;
        self.tape.push(Notice::Corrected { entries, changes });
        self.revisions.push_back(Revision {
            number,
            start,
            length: self.tape.numbers().end - start,
            other: replaced,
        });
        let mut records: usize = self
            .revisions
            .iter()
            .map(|revision| revision.other.len())
            .sum();
        while records > MAX_REPLACED_RECORDS && self.revisions.len() > 1 {
            records -= self
                .revisions
                .pop_front()
                .expect("there are several")
                .other
                .len();
        }
        self.end_correction(true);
    }

    fn end_correction(&mut self, is_kept: bool) {
        self.store_tape_anew();
        let previous = self.state_before_correction.take();
        self.send(Request::EndCorrection { is_kept }, None);
        self.previous = previous;
    }

    /// The engine has undone or redone this correction, and the tape follows.
    pub(super) fn reverse_correction(&mut self, number: u64) {
        let Some(revision) = self
            .revisions
            .iter_mut()
            .find(|revision| revision.number == number)
        else {
            return;
        };
        if revision.start < self.tape.numbers().start {
            return;
        }
        let other = std::mem::take(&mut revision.other);
        let numbers =
            revision.start..revision.start + std::mem::replace(&mut revision.length, other.len());
        revision.other = self.tape.splice(numbers, other);
        self.store_tape_anew();
    }

    fn store_tape_anew(&mut self) {
        self.session
            .stored_tape
            .rebuild(&self.tape, self.wording.describe);
        self.session.is_dirty = true;
        self.events.push_back(Event::TapeReplaced);
    }
}
