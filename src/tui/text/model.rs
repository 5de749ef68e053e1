//! A text area, addressed by byte offsets and undone by groups of edits.

use std::mem;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::Widget;
use tui_textarea::{CursorMove, CursorRenderMode, TextArea, WrapMode};

use super::motion;

/// What one undo takes back.
struct Change {
    /// How many of the text area's edits it has.
    edits: usize,
    cursor_before: usize,
}

/// What the latest key did, where the next one may carry on from it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum PreviousKey {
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

pub struct TextModel {
    area: TextArea<'static>,
    /// The area's lines in one piece, and its cursor as an offset.
    text: String,
    cursor: usize,
    /// This many bytes before the cursor are typed but not yet in the area. It wraps all its text
    /// anew after each edit, so it takes a burst of keys as one.
    typed_ahead: usize,
    pub cut: String,
    done: Vec<Change>,
    undone: Vec<Change>,
    pub(super) previous_key: PreviousKey,
    group: EditGroup,
    /// Counts the changes to the text.
    revision: u64,
}

impl Default for TextModel {
    fn default() -> Self {
        Self::new(WrapMode::Glyph)
    }
}

pub(super) fn plain_area(lines: Vec<String>, wrap: WrapMode) -> TextArea<'static> {
    let mut area = TextArea::new(lines);
    area.set_wrap_mode(wrap);
    area.set_tab_length(1);
    area.set_cursor_line_style(Style::new());
    area.set_cursor_render_mode(CursorRenderMode::Hidden);
    area
}

/// The row and the count of characters before `offset` in it.
pub(super) fn place_of(text: &str, offset: usize) -> (usize, usize) {
    let start = motion::line_start(text, offset);
    let row = memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count();
    (row, text[start..offset].chars().count())
}

pub(super) fn offset_of(text: &str, (row, column): (usize, usize)) -> usize {
    let line_break = memchr::memchr_iter(b'\n', text.as_bytes()).take(row).last();
    motion::column(text, line_break.map_or(0, |end| end + 1), column)
}

pub(super) fn move_area_to(area: &mut TextArea, place: (usize, usize)) {
    if area.cursor() == place {
        return;
    }
    let narrow = |index: usize| u16::try_from(index).unwrap_or(u16::MAX);
    let column = if place.0 > usize::from(u16::MAX) {
        0
    } else {
        narrow(place.1)
    };
    area.move_cursor(CursorMove::Jump(narrow(place.0), column));
    // A jump counts in 16 bits. Beyond that, go by rows and then by characters.
    let mut advance = |step: CursorMove| {
        while area.cursor() < place {
            let from = area.cursor();
            area.move_cursor(step);
            if area.cursor() == from {
                break;
            }
        }
        if area.cursor() > place {
            area.move_cursor(CursorMove::Up);
        }
    };
    advance(CursorMove::Down);
    advance(CursorMove::Forward);
}

impl TextModel {
    pub fn new(wrap: WrapMode) -> Self {
        let mut area = plain_area(Vec::new(), wrap);
        // It is emptied with each entry.
        area.set_max_histories(usize::MAX);
        // The area has rows to move by only once it has been drawn.
        let mut scratch = Buffer::empty(Rect::new(0, 0, 80, 1));
        area.render(scratch.area, &mut scratch);
        Self {
            area,
            text: String::new(),
            cursor: 0,
            typed_ahead: 0,
            cut: String::new(),
            done: Vec::new(),
            undone: Vec::new(),
            previous_key: PreviousKey::None,
            group: EditGroup::Closed,
            revision: 0,
        }
    }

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

    /// The text area, with all that has been typed.
    pub(super) fn area(&mut self) -> &mut TextArea<'static> {
        let start = self.cursor - mem::take(&mut self.typed_ahead);
        if self.area.insert_str(&self.text[start..self.cursor]) {
            self.count_edits(1);
        }
        &mut self.area
    }

    fn read_area(&mut self) {
        self.text = self.area.lines().join("\n");
        self.cursor = offset_of(&self.text, self.area.cursor());
        self.revision += 1;
    }

    pub(super) fn place_cursor(&mut self, position: usize) {
        let place = place_of(&self.text, position);
        move_area_to(self.area(), place);
        self.cursor = position;
    }

    pub fn move_to(&mut self, position: usize) {
        self.place_cursor(position);
        self.previous_key = PreviousKey::None;
    }

    /// All edits until [`Self::close_group`] are one change.
    pub fn open_group(&mut self) {
        self.group = EditGroup::Empty;
    }

    pub fn close_group(&mut self) {
        self.group = EditGroup::Closed;
        self.previous_key = PreviousKey::None;
    }

    /// Starts a change, unless the next edit belongs to the latest one.
    fn begin_edit(&mut self) {
        let joins = self.group == EditGroup::Started || self.previous_key == PreviousKey::Typing;
        if !joins || self.done.is_empty() {
            self.area();
            self.done.push(Change {
                edits: 0,
                cursor_before: self.cursor,
            });
        }
        if self.group == EditGroup::Empty {
            self.group = EditGroup::Started;
        }
        self.undone.clear();
    }

    fn count_edits(&mut self, count: usize) {
        self.done.last_mut().expect("an edit has begun").edits += count;
    }

    /// Leaves the cursor after the new text.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.previous_key = PreviousKey::None;
        self.edit(range, text);
    }

    fn edit(&mut self, range: Range<usize>, text: &str) {
        if self.text[range.clone()] == *text {
            return self.place_cursor(range.end);
        }
        self.begin_edit();
        self.place_cursor(range.start);
        let has_deleted = self.area.delete_str(self.text[range].chars().count());
        let has_inserted = self.area.insert_str(text);
        self.count_edits(usize::from(has_deleted) + usize::from(has_inserted));
        self.read_area();
    }

    pub fn insert(&mut self, text: &str) {
        self.replace(self.cursor..self.cursor, text);
    }

    /// A run of typing is one change. `character` replaces the `bytes` before the cursor.
    pub fn type_over(&mut self, bytes: usize, character: char) {
        if bytes > 0 || character.is_control() {
            self.edit(
                self.cursor - bytes..self.cursor,
                character.encode_utf8(&mut [0; 4]),
            );
        } else {
            self.begin_edit();
            self.text.insert(self.cursor, character);
            self.cursor += character.len_utf8();
            self.typed_ahead += character.len_utf8();
            self.revision += 1;
        }
        self.previous_key = PreviousKey::Typing;
    }

    /// Starts afresh, keeping only the cut text.
    pub fn clear(&mut self) {
        self.area().set_lines(vec![String::new()], (0, 0));
        self.done.clear();
        self.undone.clear();
        self.close_group();
        self.read_area();
    }

    pub fn undo(&mut self) {
        self.area();
        if let Some(change) = self.done.pop() {
            self.travel(change.edits, TextArea::undo);
            self.place_cursor(change.cursor_before);
            self.undone.push(change);
        }
    }

    pub fn redo(&mut self) {
        if let Some(change) = self.undone.pop() {
            self.travel(change.edits, TextArea::redo);
            self.done.push(change);
        }
    }

    fn travel(&mut self, edits: usize, step: fn(&mut TextArea<'static>) -> bool) {
        for _ in 0..edits {
            step(&mut self.area);
        }
        self.read_area();
        self.previous_key = PreviousKey::None;
        if self.group == EditGroup::Started {
            self.group = EditGroup::Empty;
        }
    }
}
