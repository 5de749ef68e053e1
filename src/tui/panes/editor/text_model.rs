//! The text being edited. This is the only module that knows `tui-textarea`, which keeps the
//! cursor, the undo history and the cut text; keys and drawing are ours.

use tui_textarea::{CursorMove, TextArea};

use crate::tui::action::Action;

const UNDO_STEPS: usize = 2000;

pub struct TextModel {
    area: TextArea<'static>,
}

impl Default for TextModel {
    fn default() -> Self {
        let mut area = TextArea::default();
        area.set_max_histories(UNDO_STEPS);
        Self { area }
    }
}

impl TextModel {
    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    /// The cursor's offset in [`Self::text`], in bytes.
    pub fn cursor(&self) -> usize {
        let (lines, (row, column)) = (self.area.lines(), self.area.cursor());
        let line = &lines[row];
        let within = if line.is_ascii() {
            column
        } else {
            line.char_indices()
                .nth(column)
                .map_or(line.len(), |(offset, _)| offset)
        };
        lines[..row]
            .iter()
            .map(|line| line.len() + 1)
            .sum::<usize>()
            + within
    }

    pub fn insert(&mut self, text: &str) {
        self.area.insert_str(text);
    }

    /// Replaces the `count` characters before the cursor.
    pub fn replace_before(&mut self, count: usize, text: &str) {
        self.replace_selection(std::iter::repeat_n(CursorMove::Back, count), text);
    }

    /// Replaces everything, in a way that can be undone.
    pub fn replace_all(&mut self, text: &str) {
        // The library's own "select all" counts rows and columns in 16 bits.
        [CursorMove::Top, CursorMove::Head]
            .into_iter()
            .for_each(|motion| self.area.move_cursor(motion));
        self.replace_selection([CursorMove::Bottom, CursorMove::End], text);
    }

    fn replace_selection(&mut self, motions: impl IntoIterator<Item = CursorMove>, text: &str) {
        self.area.start_selection();
        motions
            .into_iter()
            .for_each(|motion| self.area.move_cursor(motion));
        self.area.insert_str(text);
        self.area.cancel_selection();
    }

    /// Starts afresh, keeping only the cut text.
    pub fn clear(&mut self) {
        let cut = self.area.yank_text();
        *self = Self::default();
        self.area.set_yank_text(cut);
    }

    pub fn move_to(&mut self, row: usize, column: usize) {
        let motions = std::iter::repeat_n(CursorMove::Down, row)
            .chain([CursorMove::Head])
            .chain(std::iter::repeat_n(CursorMove::Forward, column));
        std::iter::once(CursorMove::Top)
            .chain(motions)
            .for_each(|motion| self.area.move_cursor(motion));
    }

    /// Does what a key of the editor asks.
    pub fn apply(&mut self, action: Action) {
        let area = &mut self.area;
        match action {
            Action::Earlier => area.move_cursor(CursorMove::Up),
            Action::Later => area.move_cursor(CursorMove::Down),
            Action::Left => area.move_cursor(CursorMove::Back),
            Action::Right => area.move_cursor(CursorMove::Forward),
            Action::WordLeft => area.move_cursor(CursorMove::WordBack),
            Action::WordRight => area.move_cursor(CursorMove::WordForward),
            Action::LineStart => area.move_cursor(CursorMove::Head),
            Action::LineEnd => area.move_cursor(CursorMove::End),
            Action::Backspace => _ = area.delete_char(),
            Action::DeleteForward | Action::DeleteOrQuit => _ = area.delete_next_char(),
            Action::CutWordLeft => _ = area.delete_word(),
            Action::CutWordRight => _ = area.delete_next_word(),
            Action::CutToStart => _ = area.delete_line_by_head(),
            Action::CutToEnd => _ = area.delete_line_by_end(),
            Action::Yank => _ = area.paste(),
            Action::UndoTyping => _ = area.undo(),
            Action::RedoTyping => _ = area.redo(),
            Action::Transpose => self.transpose(),
            _ => {}
        }
    }

    fn transpose(&mut self) {
        let (row, column) = self.area.cursor();
        let characters: Vec<char> = self.area.lines()[row].chars().take(column + 1).collect();
        if let [.., first, second] = characters[..] {
            if characters.len() > column {
                self.area.move_cursor(CursorMove::Forward);
            }
            self.replace_before(2, &String::from_iter([second, first]));
        }
    }
}
