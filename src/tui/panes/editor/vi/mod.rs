//! vi's keys: the modes, and what each command does to the text.

mod command;
mod reach;

use std::ops::Range;

use crate::tui::text::TextModel;
use crate::tui::text::motion::{self, line_end, line_start, next, previous};
use command::{CommandKind, Find, InsertAt, NoCommand, ViCommand, ViMotion, ViOperator, ViTarget};

/// A count repeats no more text than this.
const MAX_REPEATED_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ViMode {
    #[default]
    Insert,
    Normal,
    Replace,
}

/// What a command asks of the editor, beyond its text.
pub enum ViRequest {
    Earlier(usize),
    Later(usize),
    SearchHistory,
}

#[derive(Default)]
pub struct Vi {
    pub mode: ViMode,
    /// The keys of an unfinished command.
    pub pending: String,
    last_find: Option<Find>,
    /// For `.`, with the text that was then typed.
    last_change: Option<(ViCommand, String)>,
    /// The command that began the insertion under way, and where.
    insertion: Option<(ViCommand, usize)>,
    /// The cut text, if it was cut as whole lines.
    cut_lines: Option<String>,
}

fn repeated(text: &str, count: usize) -> String {
    text.repeat(count.min((MAX_REPEATED_BYTES / text.len().max(1)).max(1)))
}

impl Vi {
    /// For a new entry.
    pub fn reset(&mut self, model: &mut TextModel) {
        model.close_group();
        self.pending.clear();
        self.mode = ViMode::Insert;
        self.insertion = None;
    }

    /// In normal mode the cursor is on a character, not after the last.
    pub fn settle(&self, model: &mut TextModel) {
        let (text, cursor) = (model.text(), model.cursor());
        if self.mode == ViMode::Normal && cursor == line_end(text, cursor) {
            model.move_to(previous(text, cursor).max(line_start(text, cursor)));
        }
    }

    /// False if it had nothing to end.
    pub fn escape(&mut self, model: &mut TextModel) -> bool {
        if self.mode == ViMode::Normal {
            return !std::mem::take(&mut self.pending).is_empty();
        }
        if let Some((command, start)) = self.insertion.take() {
            let typed = model
                .text()
                .get(start..model.cursor())
                .unwrap_or_default()
                .to_owned();
            if let (CommandKind::Insert(_), Some(count @ 2..)) = (command.kind, command.count) {
                model.insert(&repeated(&typed, count - 1));
            }
            self.last_change = Some((command, typed));
        }
        model.close_group();
        self.mode = ViMode::Normal;
        let (text, cursor) = (model.text(), model.cursor());
        model.move_to(previous(text, cursor).max(line_start(text, cursor)));
        true
    }

    /// A key in normal or replace mode.
    pub fn on_character(&mut self, character: char, model: &mut TextModel) -> Option<ViRequest> {
        if self.mode == ViMode::Replace {
            overtype(character, model);
            return None;
        }
        self.pending.push(character);
        let parsed = command::parse(&self.pending);
        if !matches!(parsed, Err(NoCommand::Incomplete)) {
            self.pending.clear();
        }
        let request = self.run(parsed.ok()?, model);
        self.settle(model);
        request
    }

    fn run(&mut self, command: ViCommand, model: &mut TextModel) -> Option<ViRequest> {
        let (text, cursor) = (model.text(), model.cursor());
        let count = command.count.unwrap_or(1);
        match command.kind {
            CommandKind::Move(motion) => {
                match (self.destination(model, motion, command.count), motion) {
                    (Some(position), _) => model.move_to(position),
                    (None, ViMotion::Up) if line_start(text, cursor) == 0 => {
                        return Some(ViRequest::Earlier(count));
                    }
                    (None, ViMotion::Down) if line_end(text, cursor) == text.len() => {
                        return Some(ViRequest::Later(count));
                    }
                    (None, _) => {}
                }
            }
            CommandKind::Undo => (0..count).for_each(|_| model.undo()),
            CommandKind::Redo => (0..count).for_each(|_| model.redo()),
            CommandKind::Repeat => self.repeat(command.count, model),
            CommandKind::SearchHistory => return Some(ViRequest::SearchHistory),
            CommandKind::Colon if text.is_empty() => {
                self.mode = ViMode::Insert;
                model.insert(":");
            }
            CommandKind::Colon => {}
            _ => self.change(command, model),
        }
        None
    }

    fn repeat(&mut self, count: Option<usize>, model: &mut TextModel) {
        let Some((mut command, typed)) = self.last_change.clone() else {
            return;
        };
        command.count = count.or(command.count);
        self.change(command, model);
        match self.mode {
            ViMode::Normal => return,
            ViMode::Insert => model.insert(&typed),
            ViMode::Replace => typed
                .chars()
                .for_each(|character| overtype(character, model)),
        }
        self.escape(model);
    }

    /// Runs a command that edits. With any typing that follows it, it is one undo.
    fn change(&mut self, command: ViCommand, model: &mut TextModel) {
        let count = command.count.unwrap_or(1);
        let revision = model.revision();
        model.open_group();
        match command.kind {
            CommandKind::Operate(operator, target) => {
                self.operate(operator, target, command.count, model)
            }
            CommandKind::Insert(place) => {
                go_to_insert(place, model);
                self.mode = ViMode::Insert;
            }
            CommandKind::Overtype => self.mode = ViMode::Replace,
            CommandKind::Replace(character) => replace_characters(character, count, model),
            CommandKind::SwapCase => swap_case(count, model),
            CommandKind::Join => (0..count.max(2) - 1).for_each(|_| join(model)),
            CommandKind::Put { is_after } => self.put(is_after, count, model),
            CommandKind::Move(_)
            | CommandKind::Undo
            | CommandKind::Redo
            | CommandKind::Repeat
            | CommandKind::SearchHistory
            | CommandKind::Colon => {
                unreachable!("it does not edit")
            }
        }
        if self.mode != ViMode::Normal {
            self.insertion = Some((command, model.cursor()));
            return;
        }
        model.close_group();
        if model.revision() != revision {
            self.last_change = Some((command, String::new()));
        }
    }

    fn destination(
        &mut self,
        model: &TextModel,
        motion: ViMotion,
        count: Option<usize>,
    ) -> Option<usize> {
        if let ViMotion::Find(find) = motion {
            self.last_find = Some(find);
        }
        reach::destination(model.text(), model.cursor(), motion, count, self.last_find)
    }

    /// The text that an operator acts on, and whether that is whole lines.
    fn extent(
        &mut self,
        operator: ViOperator,
        target: ViTarget,
        count: Option<usize>,
        model: &TextModel,
    ) -> Option<(Range<usize>, bool)> {
        let (text, cursor) = (model.text(), model.cursor());
        let lines = |range: Range<usize>| {
            (
                line_start(text, range.start)..line_end(text, range.end),
                true,
            )
        };
        let motion = match target {
            ViTarget::Object { object, is_inner } => {
                return Some((reach::object(text, cursor, object, is_inner)?, false));
            }
            ViTarget::Lines => {
                let below = std::iter::successors(Some(cursor), |&at| motion::line_below(text, at));
                return Some(lines(cursor..below.take(count.unwrap_or(1)).last()?));
            }
            ViTarget::Motion(motion) => motion,
        };
        let to = self.destination(model, motion, count)?;
        let range = motion::between(cursor, to);
        let range = match motion {
            ViMotion::Up | ViMotion::Down | ViMotion::FirstLine | ViMotion::LastLine => {
                return Some(lines(range));
            }
            ViMotion::NextWord(_) => {
                let passed = &text[range.clone()];
                // `cw` leaves the space after a word, and no `w` takes the line break after its last.
                let kept = match passed.trim_end().len() {
                    length @ 1.. if operator == ViOperator::Change => length,
                    length => line_end(passed, length),
                };
                cursor..cursor + kept
            }
            ViMotion::WordEnd(_) | ViMotion::Partner => range.start..next(text, range.end),
            ViMotion::Find(Find {
                is_forward: true, ..
            }) => range.start..next(text, range.end),
            ViMotion::FindAgain { .. } if to > cursor => range.start..next(text, range.end),
            _ => range,
        };
        Some((range, false))
    }

    fn operate(
        &mut self,
        operator: ViOperator,
        target: ViTarget,
        count: Option<usize>,
        model: &mut TextModel,
    ) {
        let Some((mut range, is_lines)) = self.extent(operator, target, count, model) else {
            return;
        };
        let text = model.text();
        // The one line of an entry is put back within a line, as in readline.
        let is_lines = is_lines && text.contains('\n');
        let cut = text[range.clone()].to_owned();
        if is_lines && operator == ViOperator::Delete {
            if range.end < text.len() {
                range.end += 1;
            } else {
                range.start = range.start.saturating_sub(1);
            }
        }
        if !cut.is_empty() || is_lines {
            self.cut_lines = is_lines.then(|| cut.clone());
            model.cut = cut;
        }
        match operator {
            ViOperator::Yank if matches!(target, ViTarget::Lines) => {}
            ViOperator::Yank => model.move_to(range.start),
            ViOperator::Delete => {
                model.replace(range, "");
                if is_lines {
                    model.move_to(motion::first_non_blank(model.text(), model.cursor()));
                }
            }
            ViOperator::Change => {
                model.replace(range, "");
                self.mode = ViMode::Insert;
            }
        }
    }

    fn put(&self, is_after: bool, count: usize, model: &mut TextModel) {
        let text = model.text();
        let cursor = model.cursor();
        let cut = &model.cut;
        if self.cut_lines.as_ref() == Some(cut) {
            let (at, line) = if is_after {
                (line_end(text, cursor), format!("\n{cut}"))
            } else {
                (line_start(text, cursor), format!("{cut}\n"))
            };
            model.replace(at..at, &repeated(&line, count));
            model.move_to(motion::first_non_blank(
                model.text(),
                at + usize::from(is_after),
            ));
        } else if !cut.is_empty() {
            let at = if is_after {
                after_cursor(model)
            } else {
                cursor
            };
            model.replace(at..at, &repeated(cut, count));
            model.move_to(previous(model.text(), model.cursor()));
        }
    }
}

pub fn after_cursor(model: &TextModel) -> usize {
    let (text, cursor) = (model.text(), model.cursor());
    next(text, cursor).min(line_end(text, cursor))
}

fn go_to_insert(place: InsertAt, model: &mut TextModel) {
    let (text, cursor) = (model.text(), model.cursor());
    let start = line_start(text, cursor);
    let end = line_end(text, cursor);
    let indent = text[start..motion::first_non_blank(text, cursor)].to_owned();
    match place {
        InsertAt::Cursor => {}
        InsertAt::AfterCursor => model.move_to(after_cursor(model)),
        InsertAt::LineStart => model.move_to(start + indent.len()),
        InsertAt::LineEnd => model.move_to(end),
        InsertAt::LineBelow => model.replace(end..end, &format!("\n{indent}")),
        InsertAt::LineAbove => {
            model.replace(start..start, &format!("{indent}\n"));
            model.move_to(start + indent.len());
        }
    }
}

fn overtype(character: char, model: &mut TextModel) {
    model.replace(
        model.cursor()..after_cursor(model),
        character.encode_utf8(&mut [0; 4]),
    );
}

/// Up to `count` characters from the cursor, within its line.
fn characters_ahead(count: usize, model: &TextModel) -> Range<usize> {
    let (text, cursor) = (model.text(), model.cursor());
    cursor
        ..(0..count)
            .fold(cursor, |at, _| next(text, at))
            .min(line_end(text, cursor))
}

fn replace_characters(character: char, count: usize, model: &mut TextModel) {
    let range = characters_ahead(count, model);
    if model.text()[range.clone()].chars().count() >= count {
        model.replace(range, &character.to_string().repeat(count));
        model.move_to(previous(model.text(), model.cursor()));
    }
}

fn swap_case(count: usize, model: &mut TextModel) {
    let range = characters_ahead(count, model);
    let mut swapped = String::new();
    for character in model.text()[range.clone()].chars() {
        if character.is_lowercase() {
            swapped.extend(character.to_uppercase());
        } else {
            swapped.extend(character.to_lowercase());
        }
    }
    model.replace(range, &swapped);
}

fn join(model: &mut TextModel) {
    let text = model.text();
    let end = line_end(text, model.cursor());
    if end < text.len() {
        model.replace(end..motion::first_non_blank(text, end + 1), " ");
        model.move_to(end);
    }
}
