//! The editor: the text being typed, with recall, completion and the preview.

mod border;
mod candidates;
mod completion;
mod input;
mod text_model;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;

use crate::number::Budget;
use crate::tui::action::Action;
use crate::tui::component::{KeyHint, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::Border;
use crate::tui::keys::Key;
use crate::tui::message::{ScrollbackMessage, Selection};
use crate::workbench::command::Verb;
use crate::workbench::is_unfinished;
use completion::Completion;
use input::InputText;

/// A longer result would swamp the editor.
const MAX_REUSED_BYTES: usize = 100_000;

#[derive(Default)]
pub struct Editor {
    input: InputText,
    completion: Option<Completion>,
}

impl Editor {
    pub fn text(&self) -> &str {
        self.input.text()
    }

    pub fn set_text(&mut self, text: &str) {
        self.close_completion();
        self.input.set_text(text);
    }

    pub fn insert(&mut self, text: &str) {
        self.close_completion();
        self.input.insert(text);
    }

    pub fn type_character(&mut self, character: char) {
        self.input.type_character(character);
    }

    /// Puts entries that did not run before whatever is being typed.
    pub fn put_back(&mut self, mut entries: Vec<String>) {
        if entries.is_empty() {
            return;
        }
        if !self.text().is_empty() {
            entries.push(self.text().to_owned());
        }
        self.set_text(&entries.join("\n"));
    }

    /// Ctrl-C when nothing runs.
    pub fn cancel(&mut self, context: &mut Context) {
        context.workbench.recall_mut().end_walk();
        if !self.text().is_empty() {
            self.set_text("");
        } else if context.workbench.file_in_question().is_some() {
            context.workbench.decline();
        } else if let Some(key) = context.key_name(Action::DeleteOrQuit) {
            context.flash(format!("{key} or `quit` leaves"));
        }
    }

    pub fn on_action(&mut self, action: Action, context: &mut Context) {
        let (text, recall) = (self.input.text(), context.workbench.recall_mut());
        // A recalled entry is passed over whole, until it is edited or the cursor leaves its end.
        let is_browsing = self.input.after_cursor().is_empty() && recall.is_showing(text);
        match action {
            Action::Submit => self.submit(context),
            Action::NewLine => self.input.new_line(),
            Action::Complete => self.complete(context),
            Action::Earlier if is_browsing || !self.input.before_cursor().contains('\n') => {
                if let Some(entry) = recall.earlier(text) {
                    self.input.set_text(&entry);
                }
            }
            Action::Later if !self.input.after_cursor().contains('\n') => {
                if let Some(entry) = recall.later(text) {
                    self.input.set_text(&entry);
                }
            }
            Action::DeleteOrQuit if text.is_empty() => context.workbench.end_input(),
            _ => self.input.apply(action),
        }
    }

    fn submit(&mut self, context: &mut Context) {
        if !context.awaits_input() && is_unfinished(self.text()) {
            return self.input.new_line();
        }
        context.workbench.recall_mut().end_walk();
        context.send(ScrollbackMessage::Follow.into());
        context.workbench.submit(&self.input.take_text());
    }

    /// Brings a selection in; false if it cannot be.
    pub fn reuse(&mut self, selection: &Selection, context: &mut Context) -> bool {
        let ibase = u32::from(context.workbench.snapshot().machine.registers().ibase);
        match selection {
            Selection::Function(function) if !function.is_user_defined() => {
                self.insert(&format!("{}(", function.name));
            }
            Selection::Input(_) | Selection::Function(_) => self.set_text(&selection.text()),
            Selection::Result(number) if number.text.len() > MAX_REUSED_BYTES => {
                context.flash("this is too long for the editor; the latest result is `last`");
                return false;
            }
            // The digits must be those of the base that they will be read in.
            Selection::Result(number) if number.base != ibase => {
                let mut text = String::new();
                if ibase > 16
                    || number
                        .value
                        .format(ibase, &mut text, &Budget::quick())
                        .is_err()
                {
                    context.flash("this cannot be written in the current ibase");
                    return false;
                }
                self.insert(&text);
            }
            _ => self.insert(&selection.text()),
        }
        true
    }

    fn complete(&mut self, context: &mut Context) {
        let is_indenting =
            self.input.line_before_cursor().trim().is_empty() && !self.text().is_empty();
        if is_indenting || self.input.is_in_text_or_comment() {
            return self.input.insert("  ");
        }
        let completion = Completion::new(&self.input, context);
        if completion.is_empty() {
            return context.flash("nothing starts like that");
        }
        self.input
            .replace_before(completion.word_length, completion.common_start());
        if !completion.is_settled() {
            self.completion = Some(Completion::new(&self.input, context));
        }
    }

    pub fn is_completing(&self) -> bool {
        self.completion.is_some()
    }

    pub fn close_completion(&mut self) {
        self.completion = None;
    }

    /// Typing goes on under the list, which narrows with it. False if the key is for others.
    pub fn offer_to_completion(&mut self, key: Key, context: &Context) -> bool {
        let Some(mut completion) = self.completion.take() else {
            return false;
        };
        match (context.keymap.action_while_typing(key), key.character()) {
            (Some(Action::Interrupt), _) => return true,
            _ if key.code == KeyCode::Esc => return true,
            (Some(Action::Submit), _) => {
                if let Some(choice) = completion.choice() {
                    self.input.replace_before(completion.word_length, choice);
                }
                return true;
            }
            (Some(Action::Complete | Action::Later), _) => completion.move_by(1),
            (Some(Action::NextPane | Action::Earlier), _) => completion.move_by(-1),
            (Some(Action::Backspace), _) | (_, Some(_)) => {
                match key.character() {
                    Some(character) => self.input.type_character(character),
                    None => self.input.apply(Action::Backspace),
                }
                completion = Completion::new(&self.input, context);
                // Once the word is whole, Enter must run the entry and not take a longer word.
                if completion.word_length == 0
                    || completion.is_empty()
                    || completion.is_word_whole()
                {
                    return true;
                }
            }
            _ => return false,
        }
        self.completion = Some(completion);
        true
    }

    pub fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        match &mut self.completion {
            Some(completion) => completion.move_by(rows),
            None => context.send(ScrollbackMessage::Scroll(rows).into()),
        }
    }

    pub fn on_click(&mut self, position: Position) {
        self.input.click(position);
    }

    pub fn completion_hints(&self) -> Option<Vec<KeyHint>> {
        self.is_completing().then(|| {
            vec![
                KeyHint::Fixed("Enter", "take"),
                KeyHint::Fixed("Tab", "next"),
                KeyHint::Fixed("Esc", "cancel"),
            ]
        })
    }

    pub fn hints(&self, context: &Context) -> Vec<KeyHint> {
        if context.is_debugging() {
            return vec![
                KeyHint::of(Action::NextPane, "source"),
                KeyHint::of(Verb::Help, "help"),
            ];
        }
        vec![
            KeyHint::of(Verb::Help, "help"),
            KeyHint::of(Verb::History, "history"),
            KeyHint::of(Action::NextPane, "panes"),
            KeyHint::of(Action::DeleteOrQuit, "quit"),
            KeyHint::of(Verb::Copy, "copy"),
            KeyHint::of(Verb::View, "view"),
            KeyHint::of(Verb::Search, "search"),
        ]
    }

    /// With its border. It grows with its text, up to half of its column.
    pub fn height(&self, column: Rect) -> u16 {
        let most = (column.height / 2).saturating_sub(1).max(1);
        self.input.height(column.width.saturating_sub(4), most) + 2
    }

    /// Returns the cursor's place, if it has the focus.
    pub fn draw(
        &mut self,
        room: OverlayRoom,
        buffer: &mut Buffer,
        is_focused: bool,
        context: &Context,
    ) -> Option<Position> {
        let (area, theme) = (room.editor, &context.theme);
        let has_border = area.height >= 3;
        let inner = if has_border {
            Border::new(border::title(&self.input, context), is_focused).draw(area, buffer, theme)
        } else {
            area
        };
        let prompt = Span::styled(
            if context.awaits_input() { "? " } else { "› " },
            theme.focus,
        );
        let (cursor, free_columns) = self.input.draw(inner, buffer, prompt, theme);
        border::draw_preview(
            self.input.text(),
            inner,
            free_columns,
            has_border,
            buffer,
            context,
        );
        if let Some(completion) = &mut self.completion {
            let above = Rect {
                height: area.y - room.body.y,
                ..room.body
            };
            completion.draw(above, cursor, buffer, theme);
        }
        is_focused.then_some(cursor)
    }
}
