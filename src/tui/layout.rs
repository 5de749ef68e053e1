//! Where the panes go, for any size of window.

use ratatui::layout::Rect;

use super::panes::Pane;
use super::state::App;

/// Below this the side panes fold away; one that has the focus takes the main pane's place.
const NARROWEST_WITH_SIDE: u16 = 70;
const SHORTEST_WITH_SIDE: u16 = 12;
/// Two rows of border and one of text.
const SMALLEST_PANE: u16 = 3;

fn split_bottom(area: Rect, height: u16) -> (Rect, Rect) {
    let height = height.min(area.height);
    (
        Rect {
            height: area.height - height,
            ..area
        },
        Rect {
            y: area.bottom() - height,
            height,
            ..area
        },
    )
}

/// The part above the status rows, and those rows.
pub fn body_and_status(app: &App, window: Rect) -> (Rect, Rect) {
    let rows = match window.height {
        ..4 => 0,
        10.. if app.debug.is_some() => 2,
        _ => 1,
    };
    split_bottom(window, rows)
}

pub fn areas(app: &App, body: Rect) -> Vec<(Pane, Rect)> {
    let side: Vec<Pane> = app
        .panes()
        .into_iter()
        .filter(|pane| matches!(pane, Pane::Variables | Pane::Stack | Pane::Functions))
        .collect();
    let has_side = app.shows_side_panes
        && !side.is_empty()
        && body.width >= NARROWEST_WITH_SIDE
        && body.height >= SHORTEST_WITH_SIDE;
    let side_width = match app.config.panes.width {
        _ if !has_side => 0,
        0 if app.debug.is_some() => (body.width / 8 * 3).clamp(30, 56),
        0 => (body.width / 3).clamp(28, 52),
        chosen => chosen.clamp(16, body.width / 2),
    };
    let (left, right) = (
        Rect {
            width: body.width - side_width,
            ..body
        },
        Rect {
            x: body.right() - side_width,
            width: side_width,
            ..body
        },
    );
    let editor_rows = app.editor.height(
        left.width.saturating_sub(4),
        (body.height / 2).saturating_sub(1).max(1),
    );
    let (main, editor) = split_bottom(left, editor_rows + 2);

    let mut areas = vec![(Pane::Editor, editor)];
    match app.focus {
        _ if main.height < SMALLEST_PANE => {}
        focus if !has_side && side.contains(&focus) => areas.push((focus, main)),
        focus if app.debug.is_some() && main.height < 4 * SMALLEST_PANE => areas.push((
            if focus == Pane::Scrollback {
                focus
            } else {
                Pane::Source
            },
            main,
        )),
        _ if app.debug.is_some() => {
            let (source, scrollback) = split_bottom(main, (main.height / 5 * 2).max(5));
            areas.extend([(Pane::Source, source), (Pane::Scrollback, scrollback)]);
        }
        _ => areas.push((Pane::Scrollback, main)),
    }
    match side[..] {
        _ if !has_side => {}
        [upper, lower] => {
            let calls = app.debug.as_ref().map(|view| {
                (view.frames.len() as u16 + 2).clamp(5.min(right.height / 3), right.height / 3)
            });
            let (top, bottom) = split_bottom(right, calls.unwrap_or(right.height / 9 * 4 + 1));
            areas.extend([(upper, top), (lower, bottom)]);
        }
        _ => areas.extend(side.first().map(|&only| (only, right))),
    }
    areas
}
