//! Finding what an undo or a redo acts on. The entries' effects say so, and no stack is kept.

use super::Log;
use super::entry::{Change, Effect, Entry};
use crate::workbench::notice::Direction;

/// How far back an undo or a redo can see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    All,
    /// Not corrections, as one is being built.
    Entries,
    /// What was entered at the present stop of a paused program.
    Stop,
}

/// The first and the last of the entries that a move in `direction` reverses together.
pub fn target(log: &Log, direction: Direction, reach: Reach) -> Option<(&Entry, &Entry)> {
    let end = log.entries.len();
    let last = match direction {
        Direction::Undo => in_force(log, end, reach)?,
        Direction::Redo => undone(log, reach)?,
    };
    let joins = |index: &usize| {
        let [earlier, later] = [*index, last].map(|index| &log.entries[index]);
        let changes_state = |entry: &Entry| {
            entry
                .change()
                .is_some_and(|change| change != Change::Scrollback)
        };
        direction == Direction::Undo
            && earlier.group == later.group
            && changes_state(earlier)
            && changes_state(later)
    };
    let mut first = last;
    while let Some(earlier) = in_force(log, first, reach).filter(joins) {
        first = earlier;
    }
    Some((&log.entries[first], &log.entries[last]))
}

/// The index of the latest `:clear` that has not been undone.
pub fn clear_in_force(log: &Log) -> Option<usize> {
    let mut index = log.entries.len();
    loop {
        index = in_force(log, index, Reach::Entries)?;
        if log.entries[index].change() == Some(Change::Scrollback) {
            return Some(index);
        }
    }
}

/// The latest change before `index` that has not been undone.
fn in_force(log: &Log, mut index: usize, reach: Reach) -> Option<usize> {
    loop {
        index = index.checked_sub(1)?;
        let entry = &log.entries[index];
        // The run of the debugger stands for whatever was changed at its stops.
        let is_part_of_run =
            entry.run.is_at_stop && reach != Reach::Stop && entry.change() == Some(Change::State);
        match &entry.run.effect {
            Effect::MovedProgram if reach == Reach::Stop => return None,
            Effect::Swapped(swap) if reach == Reach::All && swap.reversed_by == Direction::Undo => {
                return Some(index);
            }
            Effect::None | Effect::MovedProgram | Effect::Swapped(_) => {}
            Effect::Reversed {
                direction: Direction::Undo,
                target,
                ..
            } => index = log.index_of(*target)?,
            Effect::Changed(_) | Effect::Reversed { .. } if is_part_of_run => {}
            Effect::Changed(_) | Effect::Reversed { .. } => return Some(index),
        }
    }
}

/// The latest undo that has not been redone, unless a change has followed it.
fn undone(log: &Log, reach: Reach) -> Option<usize> {
    let mut index = log.entries.len();
    loop {
        index = index.checked_sub(1)?;
        match &log.entries[index].run.effect {
            Effect::None => {}
            Effect::Swapped(_) if reach == Reach::Entries => {}
            Effect::Swapped(swap) => return (swap.reversed_by == Direction::Redo).then_some(index),
            Effect::Reversed {
                direction: Direction::Undo,
                ..
            } => return Some(index),
            Effect::Reversed { target, .. } => index = log.index_of(*target)?,
            Effect::Changed(_) | Effect::MovedProgram => return None,
        }
    }
}
