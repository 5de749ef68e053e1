//! Moving about in the panes, with keys or the mouse, and using what is selected there.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::number::Budget;
use crate::text::plural;
use crate::tui::command::Action;
use crate::tui::overlays::Overlay;
use crate::tui::overlays::viewer::Viewer;
use crate::tui::panes::record::Record;
use crate::tui::panes::{Pane, Selection};
use crate::tui::state::App;
use crate::worker::{DebugRequest, Purpose, Request};

const WHEEL_ROWS: isize = 3;
/// A longer result would swamp the editor.
const MAX_REUSED_BYTES: usize = 100_000;

impl App {
    pub(super) fn set_focus(&mut self, pane: Pane) {
        match (std::mem::replace(&mut self.focus, pane), pane) {
            (Pane::Scrollback, Pane::Scrollback) => {}
            (_, Pane::Scrollback) => self.scrollback.move_selection(0, &self.look),
            (Pane::Scrollback, _) => self.scrollback.deselect(),
            _ => {}
        }
    }

    fn move_in(&mut self, pane: Pane, rows: isize) {
        match pane {
            Pane::Editor => {}
            Pane::Scrollback => self.scrollback.move_selection(rows, &self.look),
            Pane::Source => self.source.cursor.move_by(rows, self.source.line_count()),
            Pane::Functions => self.functions.move_by(rows, self.snapshot.functions.len()),
            Pane::Variables => {
                let (inspector, sections) = self.inspector_and_sections();
                inspector
                    .cursor
                    .move_by(rows, inspector.row_count(sections));
            }
            Pane::Stack => {
                let frames = self.debug.as_ref().map_or(&[][..], |view| &view.frames);
                self.stack.move_by(rows, frames.len());
                let depth = frames.get(self.stack.selected).map(|frame| frame.depth);
                if let Some(depth) = depth {
                    self.request(Request::Debug(DebugRequest::SelectFrame(depth)));
                }
            }
        }
    }

    pub(super) fn page(&mut self, pages: isize) {
        let page = match self.focus {
            Pane::Editor | Pane::Scrollback => {
                self.scrollback
                    .scroll(pages * self.scrollback.page(), &self.look);
                self.scrollback.deselect();
                return self.move_in(self.focus, 0);
            }
            Pane::Source => self.source.cursor.page(),
            Pane::Variables => self.inspector.cursor.page(),
            Pane::Stack => self.stack.page(),
            Pane::Functions => self.functions.page(),
        };
        self.move_in(self.focus, pages * page);
    }

    pub(super) fn act_in_pane(&mut self, action: Action) {
        match action {
            Action::Up => self.move_in(self.focus, -1),
            Action::Down => self.move_in(self.focus, 1),
            Action::First => self.move_in(self.focus, isize::MIN),
            Action::Last => self.move_in(self.focus, isize::MAX),
            Action::Open if matches!(self.focus, Pane::Source | Pane::Stack) => {
                self.set_focus(Pane::Editor)
            }
            Action::Open => self.view_selection(),
            Action::Expand | Action::Collapse if self.focus == Pane::Variables => {
                let (inspector, sections) = self.inspector_and_sections();
                inspector.set_open(sections, Some(action == Action::Expand));
            }
            Action::Reuse => {
                if let Some(selection) = self.selection() {
                    self.reuse(&selection);
                }
            }
            Action::Leave => {
                self.set_focus(Pane::Editor);
                self.scrollback.follow();
            }
            _ => {}
        }
    }

    pub(super) fn on_mouse(&mut self, mouse: MouseEvent) {
        let position = Position::new(mouse.column, mouse.row);
        let Some(&(pane, _)) = self.areas.iter().find(|(_, area)| area.contains(position)) else {
            return;
        };
        let rows = match mouse.kind {
            MouseEventKind::ScrollUp => -WHEEL_ROWS,
            MouseEventKind::ScrollDown => WHEEL_ROWS,
            MouseEventKind::Down(MouseButton::Left) if self.overlay.is_none() => {
                return self.click(pane, position);
            }
            _ => return,
        };
        match pane {
            _ if self.overlay.is_some() => self.move_in_overlay(rows),
            Pane::Editor | Pane::Scrollback => self.scrollback.scroll(rows, &self.look),
            _ => self.move_in(pane, rows),
        }
    }

    /// A click selects a row; a second one opens it. In the source's margin it sets a breakpoint.
    fn click(&mut self, pane: Pane, position: Position) {
        const MARGIN_COLUMNS: u16 = 4;
        let had_focus = std::mem::replace(&mut self.focus, pane) == pane;
        self.scrollback.deselect();
        let cursor = match pane {
            Pane::Editor => return self.editor.click(position),
            Pane::Scrollback => return self.scrollback.click(position),
            Pane::Source => self.source.cursor,
            Pane::Variables => self.inspector.cursor,
            Pane::Stack => self.stack,
            Pane::Functions => self.functions,
        };
        let Some(row) = cursor.row_at(position) else {
            return;
        };
        self.move_in(pane, row as isize - cursor.selected as isize);
        match pane {
            Pane::Source if position.x < cursor.area.x + MARGIN_COLUMNS => {
                self.perform(Action::ToggleBreak, "")
            }
            Pane::Variables | Pane::Functions if had_focus && row == cursor.selected => {
                self.view_selection()
            }
            _ => {}
        }
    }

    /// What the focused pane has selected, or else the last result.
    fn selection(&mut self) -> Option<Selection> {
        match self.focus {
            Pane::Scrollback => self.scrollback.selected().map(Record::selection),
            Pane::Functions => self
                .snapshot
                .functions
                .get(self.functions.selected)
                .cloned()
                .map(Selection::Function),
            Pane::Variables => {
                let (inspector, sections) = self.inspector_and_sections();
                inspector.selection(sections)
            }
            Pane::Editor | Pane::Source | Pane::Stack => {
                let last = || {
                    Some(Selection::Variable {
                        name: "last".to_owned(),
                        value: self.snapshot.machine.last()?.clone(),
                    })
                };
                self.scrollback
                    .latest_number()
                    .map(Record::selection)
                    .or_else(last)
            }
        }
    }

    pub(super) fn view_selection(&mut self) {
        match self.selection() {
            Some(Selection::Array(_)) => {
                let (inspector, sections) = self.inspector_and_sections();
                inspector.set_open(sections, None);
            }
            Some(selection) => {
                self.overlay = Some(Overlay::Viewer(Viewer::of(
                    selection,
                    &mut self.worker.aides,
                )))
            }
            None => self.flash = Some("there is no result to show yet".to_owned()),
        }
    }

    pub(super) fn copy_selection(&mut self) {
        match self.selection() {
            Some(selection) => self.copy(&selection),
            None => self.flash = Some("there is no result to copy yet".to_owned()),
        }
    }

    pub(super) fn copy(&mut self, selection: &Selection) {
        match selection {
            Selection::Variable { value, .. } => {
                self.copy_serial = Some(self.worker.aides.convert(
                    Purpose::Copy,
                    value.clone(),
                    &[10],
                ));
                self.flash = Some("converting…".to_owned());
            }
            Selection::Result { text, .. } => self.copy_text(text),
            _ => self.copy_text(&selection.text()),
        }
    }

    pub(super) fn copy_text(&mut self, text: &str) {
        match self.clipboard.copy(text) {
            Ok(place) => {
                self.flash = Some(format!(
                    "copied {} {place}",
                    plural(text.chars().count() as u64, "character")
                ))
            }
            Err(problem) => {
                self.flash = Some("nothing was copied".to_owned());
                self.warn(problem);
            }
        }
    }

    pub(super) fn reuse(&mut self, selection: &Selection) {
        let ibase = u32::from(self.snapshot.machine.registers().ibase);
        match selection {
            Selection::Function(function) if function.source.is_none() => {
                self.editor.insert(&format!("{}(", function.name))
            }
            Selection::Input(_) | Selection::Function(_) => self.editor.set_text(&selection.text()),
            Selection::Result { text, .. } if text.len() > MAX_REUSED_BYTES => {
                return self.flash = Some(
                    "this is too long for the editor; the latest result is `last`".to_owned(),
                );
            }
            // The digits must be those of the base that they will be read in.
            Selection::Result { value, base, .. } if *base != ibase => {
                let mut text = String::new();
                if ibase > 16 || value.format(ibase, &mut text, &Budget::quick()).is_err() {
                    return self.flash =
                        Some("this cannot be written in the current ibase".to_owned());
                }
                self.editor.insert(&text);
            }
            _ => self.editor.insert(&selection.text()),
        }
        self.set_focus(Pane::Editor);
        self.scrollback.follow();
    }
}
