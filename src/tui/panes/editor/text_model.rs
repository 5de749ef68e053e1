//! The text being edited: its cursor, its undo history and the cut text, by readline's rules.

use std::collections::VecDeque;
use std::mem;
use std::ops::Range;

use super::motion;
use crate::tui::action::Action;

const UNDO_STEPS: usize = 2000;

/// At `start`, `removed` gave way to `inserted`.
struct Edit {
    start: usize,
    removed: String,
    inserted: String,
}

/// What one undo takes back.
struct UndoUnit {
    edits: Vec<Edit>,
    cursor_before: usize,
}

/// What the latest key did, where the next one may carry on from it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum PreviousKey {
    #[default]
    None,
    Typing,
    Cutting,
}

/// Whether edits are being gathered into one change, as while vi inserts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum EditGroup {
    #[default]
    Closed,
    Empty,
    Started,
}

#[derive(Default)]
pub struct TextModel {
    text: String,
    cursor: usize,
    pub cut: String,
    done: VecDeque<UndoUnit>,
    undone: Vec<UndoUnit>,
    run: PreviousKey,
    group: EditGroup,
    /// Counts the changes to the text.
    revision: u64,
}

impl TextModel {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// In bytes.
    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn move_to(&mut self, position: usize) {
        (self.cursor, self.run) = (position, PreviousKey::None);
    }

    /// All edits until [`Self::close_group`] are one change.
    pub fn open_group(&mut self) {
        self.group = EditGroup::Empty;
    }

    pub fn close_group(&mut self) {
        (self.group, self.run) = (EditGroup::Closed, PreviousKey::None);
    }

    /// Leaves the cursor after the new text.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.run = PreviousKey::None;
        self.edit(range, text);
    }

    fn edit(&mut self, range: Range<usize>, text: &str) {
        let cursor_before = mem::replace(&mut self.cursor, range.start + text.len());
        if self.text[range.clone()] == *text {
            return;
        }
        let joins = self.group == EditGroup::Started || self.run == PreviousKey::Typing;
        if !joins || self.done.is_empty() {
            if self.done.len() == UNDO_STEPS {
                self.done.pop_front();
            }
            self.done.push_back(UndoUnit {
                edits: Vec::new(),
                cursor_before,
            });
        }
        if self.group == EditGroup::Empty {
            self.group = EditGroup::Started;
        }
        let edits = &mut self.done.back_mut().expect("there is one now").edits;
        match edits.last_mut() {
            Some(last) if range.is_empty() && last.start + last.inserted.len() == range.start => {
                last.inserted += text;
            }
            _ => edits.push(Edit {
                start: range.start,
                removed: self.text[range.clone()].to_owned(),
                inserted: text.to_owned(),
            }),
        }
        self.text.replace_range(range, text);
        self.undone.clear();
        self.revision += 1;
    }

    pub fn insert(&mut self, text: &str) {
        self.replace(self.cursor..self.cursor, text);
    }

    /// A run of typing is one change. `character` replaces the `bytes` before the cursor.
    pub fn type_over(&mut self, bytes: usize, character: char) {
        self.edit(
            self.cursor - bytes..self.cursor,
            character.encode_utf8(&mut [0; 4]),
        );
        self.run = PreviousKey::Typing;
    }

    /// Starts afresh, keeping only the cut text.
    pub fn clear(&mut self) {
        *self = Self {
            cut: mem::take(&mut self.cut),
            revision: self.revision + 1,
            ..Self::default()
        };
    }

    fn cut_to(&mut self, position: usize) {
        let range = motion::between(self.cursor, position);
        if range.is_empty() {
            return;
        }
        if self.run != PreviousKey::Cutting {
            self.cut.clear();
        }
        let place = if position < self.cursor {
            0
        } else {
            self.cut.len()
        };
        self.cut.insert_str(place, &self.text[range.clone()]);
        self.replace(range, "");
        self.run = PreviousKey::Cutting;
    }

    pub fn undo(&mut self) {
        let Some(change) = self.done.pop_back() else {
            return;
        };
        for edit in change.edits.iter().rev() {
            self.text
                .replace_range(edit.start..edit.start + edit.inserted.len(), &edit.removed);
        }
        self.after_travel(change.cursor_before);
        self.undone.push(change);
    }

    pub fn redo(&mut self) {
        let Some(change) = self.undone.pop() else {
            return;
        };
        let mut cursor = change.cursor_before;
        for edit in &change.edits {
            self.text
                .replace_range(edit.start..edit.start + edit.removed.len(), &edit.inserted);
            cursor = edit.start + edit.inserted.len();
        }
        self.after_travel(cursor);
        self.done.push_back(change);
    }

    fn after_travel(&mut self, cursor: usize) {
        self.move_to(cursor);
        self.revision += 1;
        if self.group == EditGroup::Started {
            self.group = EditGroup::Empty;
        }
    }

    /// Does what a key of the editor asks.
    pub fn apply(&mut self, action: Action) {
        let (text, cursor) = (&*self.text, self.cursor);
        let (before, after) = (motion::previous(text, cursor), motion::next(text, cursor));
        match action {
            Action::Earlier => self.move_to(motion::line_above(text, cursor).unwrap_or(cursor)),
            Action::Later => self.move_to(motion::line_below(text, cursor).unwrap_or(cursor)),
            Action::Left => self.move_to(before),
            Action::Right => self.move_to(after),
            Action::WordLeft => self.move_to(motion::word_start(text, cursor)),
            Action::WordRight => self.move_to(motion::word_end(text, cursor)),
            Action::LineStart => self.move_to(motion::line_start(text, cursor)),
            Action::LineEnd => self.move_to(motion::line_end(text, cursor)),
            Action::Backspace => self.replace(before..cursor, ""),
            Action::DeleteForward | Action::DeleteOrQuit => self.replace(cursor..after, ""),
            Action::CutToSpace => self.cut_to(motion::after_space(text, cursor)),
            Action::CutWordLeft => self.cut_to(motion::word_start(text, cursor)),
            Action::CutWordRight => self.cut_to(motion::word_end(text, cursor)),
            // At the end of a line, these two cut the line break.
            Action::CutToStart => self.cut_to(motion::line_start(text, cursor).min(before)),
            Action::CutToEnd => self.cut_to(motion::line_end(text, cursor).max(after)),
            Action::Yank => self.insert(&self.cut.clone()),
            Action::UndoTyping => self.undo(),
            Action::RedoTyping => self.redo(),
            Action::Transpose => self.transpose(),
            _ => {}
        }
    }

    /// Drags the character before the cursor forward; at the end of a line, swaps the last two.
    fn transpose(&mut self) {
        let text = &*self.text;
        let end = motion::next(text, self.cursor).min(motion::line_end(text, self.cursor));
        let middle = motion::previous(text, end);
        let start = motion::previous(text, middle);
        if start < middle && start >= motion::line_start(text, self.cursor) {
            let swapped = [&text[middle..end], &text[start..middle]].concat();
            self.replace(start..end, &swapped);
        }
    }
}
