//! Lists of any length. Only the items in view are made, and handed to ratatui's `List`.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Text;
use ratatui::widgets::{
    List, ListDirection, ListState, Scrollbar, ScrollbarOrientation, ScrollbarState, StatefulWidget,
};

use crate::tui::theme::Theme;

/// A cursor in a list, and the part of the list that is in view.
#[derive(Clone, Copy, Default)]
pub struct ListCursor {
    pub selected: usize,
    pub top: usize,
    pub direction: ListDirection,
    /// Where the items were last drawn.
    pub area: Rect,
    count: usize,
}

impl ListCursor {
    pub fn page(&self) -> isize {
        self.area.height.saturating_sub(1).max(1) as isize
    }

    pub fn move_by(&mut self, rows: isize, count: usize) {
        self.selected = self
            .selected
            .saturating_add_signed(rows)
            .min(count.saturating_sub(1));
    }

    /// Selects the row that was drawn at `position`; true if it was selected already.
    pub fn click(&mut self, position: Position, count: usize) -> bool {
        if !self.area.contains(position) {
            return false;
        }
        let row = self.top + usize::from(position.y - self.area.y);
        let was_selected = row == self.selected;
        self.selected = row.min(count.saturating_sub(1));
        was_selected
    }

    /// Scrolls the selection into view, and returns the items to give to [`Self::draw`].
    pub fn window(&mut self, area: Rect, count: usize) -> Range<usize> {
        let height = usize::from(area.height);
        self.move_by(0, count);
        self.area = area;
        self.count = count;
        self.top = self
            .top
            .max((self.selected + 1).saturating_sub(height))
            .min(self.selected)
            .min(count.saturating_sub(height));
        self.top..count.min(self.top + height)
    }

    /// Draws the items of the latest [`Self::window`].
    pub fn draw<'a>(
        &mut self,
        items: impl IntoIterator<Item = impl Into<Text<'a>>>,
        shows_selection: bool,
        buffer: &mut Buffer,
        theme: &Theme,
    ) {
        let selected = shows_selection.then(|| self.selected - self.top);
        let mut state = ListState::default().with_selected(selected);
        List::new(items.into_iter().map(Into::<Text>::into))
            .direction(self.direction)
            .highlight_style(theme.selected_row())
            .render(self.area, buffer, &mut state);
        // Items of several rows may have pushed the first ones out of view.
        self.top += state.offset();
        let above = match self.direction {
            ListDirection::TopToBottom => self.top,
            ListDirection::BottomToTop => self
                .count
                .saturating_sub(self.top + usize::from(self.area.height)),
        };
        scrollbar(self.area, above, self.count, buffer, theme);
    }

    /// As in `12 of 340`, when the list does not fit a pane of this height.
    pub fn position_note(&self, count: usize, height: u16) -> String {
        if count > usize::from(height.saturating_sub(2)) {
            format!("{} of {count}", self.selected.min(count - 1) + 1)
        } else {
            String::new()
        }
    }
}

/// On the right border of the pane whose inside is `inner`, if its `count` rows do not fit.
pub fn scrollbar(inner: Rect, top: usize, count: usize, buffer: &mut Buffer, theme: &Theme) {
    let height = usize::from(inner.height);
    let track = Rect::new(inner.right() + 1, inner.y, 1, inner.height).intersection(buffer.area);
    if count <= height || track.is_empty() {
        return;
    }
    let mut state = ScrollbarState::new(count - height + 1).position(top);
    Scrollbar::new(ScrollbarOrientation::VerticalRight)
        .begin_symbol(None)
        .end_symbol(None)
        .track_symbol(None)
        .thumb_symbol("┃")
        .thumb_style(theme.muted)
        .render(track, buffer, &mut state);
}
