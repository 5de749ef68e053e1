//! How the state changes: with a key, a paste, the mouse, or word from the worker.

mod commands;
mod editing;
mod events;
mod overlays;
mod panes;

use crossterm::event::{Event, KeyEventKind};

use super::command::{Action, Group};
use super::keys::Key;
use super::panes::Pane;
use super::state::{App, Queued};

impl App {
    pub fn on_input(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.flash = None;
                self.on_key(key.into());
            }
            Event::Paste(text) => self.on_paste(&text),
            Event::Mouse(mouse) if self.config.mouse => self.on_mouse(mouse),
            _ => {}
        }
    }

    /// The groups whose keys work now, in order of precedence.
    fn groups_for(&self, key: Key) -> Vec<Group> {
        let (is_typing, is_in_debugger_pane) = (
            key.character().is_some(),
            matches!(self.focus, Pane::Source | Pane::Stack),
        );
        if is_typing && self.focus == Pane::Editor {
            return Vec::new();
        }
        let debugger = (!is_typing || is_in_debugger_pane).then_some(Group::Debugger);
        let panes = (self.focus != Pane::Editor).then_some(Group::Panes);
        debugger
            .into_iter()
            .chain(panes)
            .chain([
                Group::General,
                Group::Workspace,
                Group::Display,
                Group::Editor,
            ])
            .collect()
    }

    fn on_key(&mut self, key: Key) {
        if self.overlay.is_some() && self.on_overlay_key(key) {
            return;
        }
        match (
            self.look.keymap.action(key, &self.groups_for(key)),
            key.character(),
        ) {
            (Some(action), _) => self.on_action(action),
            // Typing anywhere is typing in the editor.
            (None, Some(character)) => {
                self.set_focus(Pane::Editor);
                self.editor.type_character(character);
            }
            (None, None) => {}
        }
    }

    fn on_action(&mut self, action: Action) {
        let command = action.command();
        match command.group {
            Group::Editor => {
                self.set_focus(Pane::Editor);
                self.edit(action);
            }
            Group::Panes => self.act_in_pane(action),
            _ if command.needs_argument() => {
                self.set_focus(Pane::Editor);
                self.editor.set_text(&format!(":{} ", command.name));
            }
            // It is judged by the state that it will meet. A key held during a long run counts once.
            _ if action.needs_engine() && action != Action::Stop && self.busy_since.is_some() => {
                if !(self.is_visibly_running()
                    && self
                        .queue
                        .iter()
                        .any(|queued| matches!(queued, Queued::Key(_))))
                {
                    self.queue.push_back(Queued::Key(action));
                }
            }
            _ => self.perform(action, ""),
        }
    }

    /// A paste is inserted whole, and never runs by itself.
    fn on_paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if !self.paste_in_overlay(&text) {
            self.set_focus(Pane::Editor);
            self.editor.insert(text.strip_suffix('\n').unwrap_or(&text));
        }
    }
}
