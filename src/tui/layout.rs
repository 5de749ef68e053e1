//! Where the panes go, for any size of window.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::component::{Pane, Region};
use super::context::Context;
use super::panes::editor::Editor;

/// Below this the side panes fold away; one that has the focus takes the main pane's place.
const NARROWEST_WITH_SIDE: u16 = 70;
const SHORTEST_WITH_SIDE: u16 = 12;
const NARROWEST_SIDE: u16 = 16;
/// Two rows of border and one of text.
const SMALLEST_PANE: u16 = 3;

/// A pane that needs a place.
#[derive(Clone, Copy)]
pub struct PlacedPane<'a> {
    pub index: usize,
    pub region: Region,
    pub pane: &'a dyn Pane,
    pub has_focus: bool,
}

fn split_bottom(area: Rect, height: u16) -> [Rect; 2] {
    Layout::vertical([Fill(1), Length(height.min(area.height))]).areas(area)
}

/// The part above the status rows, and those rows.
pub fn body_and_status(window: Rect, context: &Context) -> [Rect; 2] {
    let rows = match window.height {
        ..4 => 0,
        10.. if context.is_debugging() => 2,
        _ => 1,
    };
    split_bottom(window, rows)
}

fn side_width(body: Rect, side: &[PlacedPane], context: &Context) -> u16 {
    if context.config.panes.width > 0 {
        return context.config.panes.width.clamp(16, body.width / 2);
    }
    if context.is_debugging() {
        return (body.width / 8 * 3).clamp(30, 56);
    }
    let widest = (body.width / 3).clamp(28, 52);
    // In steps, so that the scrollback does not wrap anew with each digit.
    let needed = |pane: &PlacedPane| pane.pane.width(context).min(widest).next_multiple_of(4);
    side.iter()
        .map(needed)
        .max()
        .unwrap_or(0)
        .clamp(NARROWEST_SIDE, widest)
}

/// Puts panes one above the other. Each has the rows that it asks for, and the first takes the rest.
fn stack(column: Rect, panes: &[PlacedPane], context: &Context) -> Vec<(usize, Rect)> {
    let height = |(position, pane): (usize, &PlacedPane)| match pane.pane.height(column, context) {
        Some(height) if position > 0 => Length(height),
        _ => Fill(1),
    };
    let heights = panes.iter().enumerate().map(height);
    let areas = Layout::vertical(heights).split(column);
    panes
        .iter()
        .map(|pane| pane.index)
        .zip(areas.iter().copied())
        .collect()
}

/// The editor's area, and that of each pane that there is room for.
pub fn arrange(
    body: Rect,
    editor: &mut Editor,
    panes: Vec<PlacedPane>,
    context: &Context,
) -> (Rect, Vec<(usize, Rect)>) {
    let in_regions = |regions: &[Region]| -> Vec<PlacedPane> {
        panes
            .iter()
            .copied()
            .filter(|pane| regions.contains(&pane.region))
            .collect()
    };
    let side = in_regions(&[Region::Side]);
    let mut main = in_regions(&[Region::Main, Region::BelowMain]);
    let has_side = context.display().panes
        && !side.is_empty()
        && body.width >= NARROWEST_WITH_SIDE
        && body.height >= SHORTEST_WITH_SIDE;
    let width = if has_side {
        side_width(body, &side, context)
    } else {
        0
    };
    let [left, right] = Layout::horizontal([Fill(1), Length(width)]).areas(body);

    let [mut above, editor] = split_bottom(left, editor.height(left));
    let mut areas = Vec::new();
    for banner in in_regions(&[Region::Banner]) {
        let height = banner.pane.height(left, context).unwrap_or(SMALLEST_PANE);
        let [rest, area] = split_bottom(above, height);
        areas.push((banner.index, area));
        above = rest;
    }
    if has_side {
        areas.extend(stack(right, &side, context));
    } else if let Some(&focused) = side.iter().find(|pane| pane.has_focus) {
        main = vec![focused];
    }
    if above.height < 4 * SMALLEST_PANE {
        let only = main.iter().find(|pane| pane.has_focus).or(main.first());
        main = only.copied().into_iter().collect();
    }
    if above.height >= SMALLEST_PANE {
        areas.extend(stack(above, &main, context));
    }
    (editor, areas)
}
