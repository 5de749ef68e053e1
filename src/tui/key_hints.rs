//! Which keys the status rows advertise, for each state of the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::command::Action;
use super::draw::put;
use super::overlays::Overlay;
use super::panes::Pane;
use super::panes::status::{self, Activity, Hint, Status};
use super::state::App;

const DEBUGGER_HINTS: [(Action, &str); 9] = [
    (Action::Step, "step"),
    (Action::Next, "next"),
    (Action::Finish, "finish"),
    (Action::Continue, "continue"),
    (Action::Until, "until"),
    (Action::ToggleBreak, "break"),
    (Action::Back, "back"),
    (Action::Restart, "restart"),
    (Action::Stop, "stop"),
];

impl App {
    fn key_hints(&self, actions: &[(Action, &'static str)], prefers_letters: bool) -> Vec<Hint> {
        actions
            .iter()
            .filter_map(|&(action, word)| {
                Some((
                    self.look.keymap.hint(action, prefers_letters)?.short_name(),
                    word,
                ))
            })
            .collect()
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        let fixed = |hints: &[(&str, &'static str)]| {
            hints
                .iter()
                .map(|&(key, word)| (key.to_owned(), word))
                .collect()
        };
        let actions: &[(Action, &str)] = match (&self.overlay, self.focus) {
            (Some(Overlay::Help(_)), _) => return fixed(&[("Esc", "close"), ("↑↓", "scroll")]),
            (Some(Overlay::History(_)), _) => {
                return fixed(&[("Enter", "take"), ("↑↓", "choose"), ("Esc", "cancel")]);
            }
            (Some(Overlay::Viewer(viewer)), _) if viewer.has_bases() => {
                return fixed(&[
                    ("Esc", "close"),
                    ("y", "copy"),
                    ("Tab", "next base"),
                    ("e", "reuse"),
                ]);
            }
            (Some(Overlay::Viewer(_)), _) => {
                return fixed(&[("Esc", "close"), ("e", "edit"), ("y", "copy")]);
            }
            (Some(Overlay::Completion(_)), _) => {
                return fixed(&[("Enter", "take"), ("Tab", "next"), ("Esc", "cancel")]);
            }
            (Some(Overlay::Search(..)), _) => {
                return fixed(&[
                    ("Enter", "select"),
                    ("↑↓", "other matches"),
                    ("Esc", "cancel"),
                ]);
            }
            (Some(Overlay::Question(..)), _) => return fixed(&[("y", "replace"), ("n", "keep")]),
            _ if self.awaits_input => &[
                (Submit, "answer"),
                (Interrupt, "stop"),
                (DeleteOrQuit, "end of input"),
            ],
            _ if self.is_visibly_running() && self.debug.is_some() => &[(Interrupt, "pause")],
            _ if self.is_visibly_running() => {
                &[(Interrupt, "stop"), (NextPane, "panes"), (PageUp, "scroll")]
            }
            (_, Pane::Editor) if self.debug.is_some() => &[(NextPane, "source"), (Help, "help")],
            (_, Pane::Editor) => &[
                (Help, "help"),
                (SearchHistory, "history"),
                (NextPane, "panes"),
                (DeleteOrQuit, "quit"),
                (Copy, "copy"),
                (View, "view"),
                (Search, "search"),
            ],
            (_, Pane::Source) => &[(Edit, "edit"), (Leave, "editor"), (NextPane, "panes")],
            (_, Pane::Stack) => &[(Leave, "editor"), (NextPane, "panes")],
            (_, Pane::Functions) => &[
                (Open, "source"),
                (Reuse, "edit"),
                (Leave, "editor"),
                (NextPane, "panes"),
            ],
            (_, Pane::Scrollback | Pane::Variables) => &[
                (Open, "open"),
                (Reuse, "reuse"),
                (Copy, "copy"),
                (Leave, "editor"),
                (Search, "search"),
                (NextPane, "panes"),
            ],
        };
        self.key_hints(actions, self.focus != Pane::Editor)
    }

    pub fn draw_status(&self, area: Rect, buffer: &mut Buffer) {
        if area.is_empty() {
            return;
        }
        let theme = &self.look.theme;
        // The debugger's keys have a row of their own; those that overflow it lead the other hints.
        let mut hints = Vec::new();
        if self.debug.is_some() && self.overlay.is_none() {
            hints = self.key_hints(
                &DEBUGGER_HINTS,
                matches!(self.focus, Pane::Source | Pane::Stack),
            );
            if area.height > 1 {
                put(
                    buffer,
                    area,
                    0,
                    &status::hint_line(&mut hints, area.width.into(), theme),
                );
            }
        }
        let activity = match self.busy_since {
            _ if self.awaits_input => Activity::AwaitsInput,
            Some(since) if self.is_visibly_running() => Activity::Running {
                elapsed: since.elapsed(),
                queued: self.queue.len(),
            },
            _ if self.debug.as_ref().is_some_and(|view| !view.is_ended) => Activity::Paused,
            _ => Activity::Ready,
        };
        if !matches!(activity, Activity::Ready | Activity::Paused) {
            hints.clear();
        }
        hints.extend(self.hints());
        let status = Status {
            registers: self.snapshot.machine.registers(),
            activity,
            flash: self.flash.as_deref(),
            hints,
        };
        status.draw(
            Rect {
                y: area.bottom() - 1,
                height: 1,
                ..area
            },
            buffer,
            theme,
        );
    }
}
