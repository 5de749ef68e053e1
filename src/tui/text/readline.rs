//! The editing keys, by readline's rules.

use super::model::{PreviousKey, TextModel};
use super::motion;
use crate::tui::action::Action;

impl TextModel {
    /// Does what a key of the editor asks.
    pub fn apply(&mut self, action: Action) {
        let (text, cursor) = (self.text(), self.cursor());
        let before = motion::previous(text, cursor);
        let after = motion::next(text, cursor);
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

    fn cut_to(&mut self, position: usize) {
        let range = motion::between(self.cursor(), position);
        if range.is_empty() {
            return;
        }
        if self.previous_key != PreviousKey::Cutting {
            self.cut.clear();
        }
        let place = if position < self.cursor() {
            0
        } else {
            self.cut.len()
        };
        let removed = self.text()[range.clone()].to_owned();
        self.cut.insert_str(place, &removed);
        self.replace(range, "");
        self.previous_key = PreviousKey::Cutting;
    }

    /// Drags the character before the cursor forward; at the end of a line, swaps the last two.
    fn transpose(&mut self) {
        let text = self.text();
        let end = motion::next(text, self.cursor()).min(motion::line_end(text, self.cursor()));
        let middle = motion::previous(text, end);
        let start = motion::previous(text, middle);
        if start < middle && start >= motion::line_start(text, self.cursor()) {
            let swapped = [&text[middle..end], &text[start..middle]].concat();
            self.replace(start..end, &swapped);
        }
    }
}
