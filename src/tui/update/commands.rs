//! The commands that can be typed after `:`, and the keys that work everywhere.

use std::path::{Path, PathBuf};

use crate::store::{expand_home, theme_names, write_atomically};
use crate::text::reason;
use crate::tui::command::{Action, Group};
use crate::tui::overlays::help::Help;
use crate::tui::overlays::history_search::HistorySearch;
use crate::tui::overlays::{Confirmed, Overlay, Query};
use crate::tui::panes::Pane;
use crate::tui::panes::record::Record;
use crate::tui::state::{App, Effect};
use crate::tui::theme::Theme;
use crate::worker::{DebugRequest, Request};

/// A path as typed, perhaps in the quotes that a shell would need.
fn path_of(argument: &str) -> PathBuf {
    let unquoted = ['"', '\'']
        .into_iter()
        .find_map(|quote| argument.strip_prefix(quote)?.strip_suffix(quote));
    expand_home(unquoted.unwrap_or(argument))
}

impl Action {
    pub fn needs_engine(self) -> bool {
        self == Self::Plot
            || (matches!(self.command().group, Group::Workspace | Group::Debugger)
                && self != Self::Export)
    }
}

impl App {
    pub(super) fn perform(&mut self, action: Action, argument: &str) {
        match action {
            Action::Help => {
                self.overlay = Some(Overlay::Help(Help {
                    query: Query::from(argument),
                    ..Help::default()
                }))
            }
            Action::Interrupt => self.interrupt(),
            Action::NextPane => {
                let panes = self.panes();
                self.set_focus(
                    panes
                        .iter()
                        .skip_while(|&&pane| pane != self.focus)
                        .nth(1)
                        .copied()
                        .unwrap_or(Pane::Editor),
                );
            }
            Action::SearchHistory => {
                self.overlay = Some(Overlay::History(
                    HistorySearch::new(Query::from(self.editor.text())).into(),
                ))
            }
            Action::Search => self.start_search(Query::from(argument)),
            Action::Copy => self.copy_selection(),
            Action::View => self.view_selection(),
            Action::Plot => self.request(Request::Plot(argument.to_owned())),
            Action::Clear => self.scrollback.clear(),
            Action::PageUp => self.page(-1),
            Action::PageDown => self.page(1),
            Action::Suspend => self.effect = Some(Effect::Suspend),
            Action::Quit => self.effect = Some(Effect::Quit),
            Action::Mathlib => self.request(Request::LoadLibrary),
            Action::Load => self.request(Request::Load(path_of(argument))),
            Action::Save => self.request(Request::Save {
                path: path_of(argument),
                replaces_any: false,
            }),
            Action::Export => match path_of(argument) {
                path if path.is_file() => {
                    self.overlay = Some(Overlay::Question(
                        format!("{} exists. Replace it?", path.display()),
                        Confirmed::Export(path),
                    ))
                }
                path => self.export(&path),
            },
            Action::Forget => self.request(Request::Forget(argument.to_owned())),
            Action::Reset => self.request(Request::Reset),
            Action::Theme => self.choose_theme(argument),
            _ if action.command().group == Group::Display => self.switch(action, argument),
            _ => self.debug_command(action, argument),
        }
    }

    fn note(&mut self, text: String) {
        self.scrollback.push(Record::Note(text));
    }

    pub(super) fn export(&mut self, path: &Path) {
        let mut text = String::new();
        self.scrollback
            .records()
            .for_each(|record| text.extend([&*record.plain_text(&self.look), "\n"]));
        match write_atomically(path, text.as_bytes()) {
            Ok(()) => self.note(format!("wrote the scrollback to {}", path.display())),
            Err(error) => self.complain(format!(
                "cannot write {}: {}",
                path.display(),
                reason(&error)
            )),
        }
    }

    fn choose_theme(&mut self, name: &str) {
        if name.is_empty() {
            return self.note(format!(
                "the themes are {}",
                theme_names(self.folders.as_ref()).join(", ")
            ));
        }
        match Theme::load(name, self.folders.as_ref()) {
            Ok(theme) => {
                self.look.theme = theme;
                self.flash = Some(format!("to keep it, put theme = \"{name}\" in config.toml"));
            }
            Err(problem) => self.complain(problem),
        }
    }

    fn switch(&mut self, action: Action, argument: &str) {
        let setting = match action {
            Action::Grouping => &mut self.look.grouping,
            Action::LeadingZero => &mut self.look.leading_zero,
            Action::Hints => &mut self.config.hints,
            Action::Preview => &mut self.config.preview,
            Action::Mouse => &mut self.config.mouse,
            _ => &mut self.shows_side_panes,
        };
        *setting = match argument {
            "" => !*setting,
            "on" | "off" => argument == "on",
            _ => {
                return self.complain(format!(
                    "write {}",
                    action.command().synopsis().unwrap_or_default()
                ));
            }
        };
        self.flash = Some(format!(
            "{} is {}",
            action.command().name,
            if *setting { "on" } else { "off" }
        ));
    }

    fn debug_command(&mut self, action: Action, argument: &str) {
        let (text, line) = (argument.to_owned(), self.source.cursor_line());
        let request = match (action, &self.debug) {
            (Action::Debug, _) => {
                DebugRequest::Start(path_of(argument).to_string_lossy().into_owned())
            }
            (Action::Break, _) => DebugRequest::Break(text),
            (Action::Delete, _) => DebugRequest::Delete(text),
            (Action::Watch, _) => DebugRequest::Watch(text),
            (Action::Unwatch, _) => DebugRequest::Unwatch(text),
            (_, None) => {
                return self
                    .complain("nothing is being debugged; start with :debug FILE or :debug EXPR");
            }
            (Action::Step, _) => DebugRequest::Step,
            (Action::Next, _) => DebugRequest::Next,
            (Action::Finish, _) => DebugRequest::Finish,
            (Action::Continue, _) => DebugRequest::Continue,
            (Action::Until, _) => DebugRequest::Until(if text.is_empty() {
                line.to_string()
            } else {
                text
            }),
            (Action::Back, _) => DebugRequest::Back,
            (Action::Restart, _) => DebugRequest::Restart,
            (Action::Stop, _) => DebugRequest::Stop,
            (Action::ToggleBreak, _) => DebugRequest::Toggle(line),
            (Action::Profile, _) => DebugRequest::Profile,
            (Action::Frame, _) => match argument.trim_start_matches('#').parse() {
                Ok(depth) => DebugRequest::SelectFrame(depth),
                Err(_) => {
                    return self.complain("write :frame NUMBER, with a number from the Calls pane");
                }
            },
            (_, Some(view)) if view.listing.origin.starts_with('<') => {
                return self.complain(
                    "this code was typed here and has no file; :stop, then press e on it in the Functions pane",
                );
            }
            (_, Some(view)) => {
                return self.effect = Some(Effect::Edit {
                    path: view.listing.origin.to_string(),
                    line,
                });
            }
        };
        // Stopping a program that is running must first pause it.
        if action == Action::Stop && self.busy_since.is_some() {
            self.interrupt();
        }
        self.request(Request::Debug(request));
    }

    /// The external editor has returned.
    pub fn after_edit(&mut self, result: Result<(), String>) {
        match result {
            Ok(()) => self.request(Request::Debug(DebugRequest::Reload)),
            Err(problem) => self.complain(problem),
        }
        self.run_queue();
    }
}
