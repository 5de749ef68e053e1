//! The editor with vi's keys: how its modes meet recall, completion and the other keys.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Span;

use super::vi::{self, ViRequest};
use super::{Editor, ViMode};
use crate::tui::action::Action;
use crate::tui::context::Context;
use crate::tui::draw::put_clipped;
use crate::workbench::Walk;
use crate::workbench::command::{Command, ScreenCommand};

impl Editor {
    pub fn vi_mode(&self, context: &Context) -> Option<ViMode> {
        context.keymap.is_vi.then_some(self.vi.mode)
    }

    pub(super) fn on_vi_character(&mut self, character: char, context: &mut Context) {
        let is_browsing =
            self.is_browsing && context.workbench.recall_mut().is_showing(self.input.text());
        let request = match character {
            'k' if is_browsing && self.vi.pending.is_empty() => Some(ViRequest::Earlier(1)),
            'j' if is_browsing && self.vi.pending.is_empty() => Some(ViRequest::Later(1)),
            _ => self
                .input
                .edit(|model| self.vi.on_character(character, model)),
        };
        self.is_browsing = false;
        match request {
            Some(ViRequest::Earlier(count)) => {
                (0..count).for_each(|_| self.recall_earlier(Walk::All, context))
            }
            Some(ViRequest::Later(count)) => (0..count).for_each(|_| self.recall_later(context)),
            Some(ViRequest::SearchHistory) => {
                context
                    .workbench
                    .command(Command::Screen(ScreenCommand::History));
            }
            None => {}
        }
        if self.is_browsing {
            self.input.edit(|model| model.move_to(0));
        }
    }

    /// The other keys work in normal mode too. Returns the action that this one stands for.
    pub(super) fn prepare_vi_for(&mut self, action: Action, context: &Context) -> Action {
        if self.vi_mode(context) != Some(ViMode::Normal) {
            return action;
        }
        self.vi.pending.clear();
        match action {
            Action::Backspace => return Action::Left,
            Action::Submit | Action::NewLine | Action::Complete => self.input.edit(|model| {
                let end = if action == Action::Submit {
                    model.text().len()
                } else {
                    vi::after_cursor(model)
                };
                model.move_to(end);
                self.vi.reset(model);
            }),
            _ => {}
        }
        action
    }

    pub(super) fn settle_vi(&mut self, context: &Context) {
        if context.keymap.is_vi {
            self.input.edit(|model| self.vi.settle(model));
        }
    }

    /// On the border, at the bottom left.
    pub(super) fn draw_vi_mode(&self, area: Rect, buffer: &mut Buffer, context: &Context) {
        let theme = &context.theme;
        let (name, style) = match self.vi_mode(context) {
            None => return,
            Some(ViMode::Insert) => ("insert", theme.muted),
            Some(ViMode::Normal) => ("normal", theme.focus),
            Some(ViMode::Replace) => ("replace", theme.focus),
        };
        let label = format!(" {} ", format!("{name} {}", self.vi.pending).trim_end());
        let label = Span::styled(label, Style::reset().patch(theme.text).patch(style));
        put_clipped(
            buffer,
            area.inner(Margin::new(1, 0)),
            usize::from(area.height) - 1,
            [label],
        );
    }
}
