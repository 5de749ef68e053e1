//! One frame: the panes, the editor, any overlay, then the status rows.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position};

use super::App;
use crate::tui::component::{KeyHint, OverlayRoom, Pane};
use crate::tui::layout::{self, PlacedPane};
use crate::tui::panes::editor::ViMode;
use crate::tui::status::{self, StatusHints};
use crate::tui::terminal::{CursorShape, FrameSettings};

impl App {
    pub fn frame_settings(&self) -> FrameSettings {
        FrameSettings {
            wants_mouse: self.context.display().mouse,
            charset: self.context.charset(),
            cursor_shape: match self.editor.vi_mode(&self.context) {
                None => CursorShape::Usual,
                Some(_) if self.overlay.is_some() => CursorShape::Bar,
                Some(ViMode::Insert) => CursorShape::Bar,
                Some(ViMode::Normal) => CursorShape::Block,
                Some(ViMode::Replace) => CursorShape::Underline,
            },
        }
    }

    /// Returns the place for the cursor, if it is to show.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let window = buffer.area;
        let context = &self.context;
        buffer.set_style(window, context.theme.text);
        let [body, status_rows] = layout::body_and_status(window, context);
        let placed = self
            .shown_panes()
            .into_iter()
            .map(|(region, index)| PlacedPane {
                index,
                region,
                pane: &*self.panes[index],
                has_focus: self.focus == Some(index),
            });
        let (editor, panes) = layout::arrange(body, &mut self.editor, placed.collect(), context);

        let is_focused = |target| self.focus == target && self.overlay.is_none();
        for &(index, area) in &panes {
            self.panes[index].draw(area, buffer, is_focused(Some(index)), context);
        }
        let room = OverlayRoom { body, editor };
        let mut cursor = self.editor.draw(room, buffer, is_focused(None), context);
        if let Some(overlay) = &mut self.overlay {
            cursor = overlay.draw(room, buffer, context);
        }
        status::draw(
            status_rows.inner(Margin::new(1, 0)),
            buffer,
            self.hints(),
            context,
        );

        self.areas = panes
            .into_iter()
            .map(|(index, area)| (Some(index), area))
            .collect();
        self.areas.push((None, editor));
        if !context.workbench.is_leaving() {
            self.records_seen = context.workbench.log().end();
        }
        cursor.filter(|cursor| window.contains(*cursor))
    }

    fn hints(&self) -> StatusHints {
        let popup: Option<Vec<KeyHint>> = match &self.overlay {
            Some(overlay) => Some(overlay.hints()),
            None => self.editor.completion_hints(),
        };
        let pane = self.focused_pane();
        StatusHints {
            is_modal: popup.is_some(),
            has_letters: pane.is_some(),
            has_debugger_letters: pane.is_some_and(Pane::has_debugger_letters),
            keys: popup.unwrap_or_else(|| {
                pane.map_or_else(|| self.editor.hints(&self.context), Pane::hints)
            }),
        }
    }
}
