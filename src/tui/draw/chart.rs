//! A plot as rows of braille, with labelled axes.

use ratatui::text::{Line, Span};

use crate::tui::theme::Theme;
use crate::worker::Plot;

const ROWS: usize = 13;
const MAX_COLUMNS: usize = 120;

/// Each cell has two dots across and four down.
struct Canvas {
    cells: Vec<[u8; MAX_COLUMNS]>,
}

impl Canvas {
    fn set(&mut self, x: usize, y: usize) {
        const DOTS: [[u8; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];
        if let Some(cell) = self.cells.get_mut(y / 4).and_then(|row| row.get_mut(x / 2)) {
            *cell |= DOTS[x % 2][y % 4];
        }
    }

    /// The ends are in dots, and may lie above or below the canvas.
    fn line(&mut self, from: (f64, f64), to: (f64, f64)) {
        let steps = (to.0 - from.0)
            .abs()
            .max((to.1 - from.1).abs())
            .ceil()
            .max(1.0);
        for step in 0..=steps as usize {
            let along = |from: f64, to: f64| (from + (to - from) * step as f64 / steps).round();
            if along(from.1, to.1) >= 0.0 {
                self.set(along(from.0, to.0) as usize, along(from.1, to.1) as usize);
            }
        }
    }
}

/// The range of `y` to show. Near a pole a few values dwarf the rest, and are left off.
fn height_range(plot: &Plot) -> (f64, f64) {
    let mut heights: Vec<f64> = plot.points.iter().filter_map(|&(_, y)| y).collect();
    heights.sort_by(f64::total_cmp);
    let (Some(&lowest), Some(&highest)) = (heights.first(), heights.last()) else {
        return (-1.0, 1.0);
    };
    let (low, high) = (
        heights[heights.len() / 25],
        heights[heights.len() - 1 - heights.len() / 25],
    );
    let spread = high - low;
    if plot.is_continuous && spread > 0.0 && highest - lowest > 6.0 * spread {
        return (
            lowest.max(low - spread / 4.0),
            highest.min(high + spread / 4.0),
        );
    }
    let margin = if lowest == highest {
        (lowest.abs() / 2.0).max(1.0)
    } else {
        0.0
    };
    (lowest - margin, highest + margin)
}

/// A number with just enough digits to tell the ends of a range `span` wide apart.
fn label(value: f64, span: f64) -> String {
    let places = (2.0 - libm::log10(span).floor()).clamp(0.0, 15.0) as usize;
    if value.abs() < span * 1e-3 {
        return "0".to_owned();
    }
    if !(1e-4..1e9).contains(&value.abs()) {
        return format!(
            "{value:.0$e}",
            libm::log10(value.abs() / span).clamp(0.0, 10.0) as usize + 2
        );
    }
    let text = format!("{value:.places$}");
    if places > 0 {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}

pub fn rows(plot: &Plot, width: usize, theme: &Theme) -> Vec<Line<'static>> {
    let (low, high) = height_range(plot);
    let (left, right) = (
        plot.points.first().map_or(0.0, |point| point.0),
        plot.points.last().map_or(1.0, |point| point.0),
    );
    let span = if right > left { right - left } else { 1.0 };
    let y_labels = [high, low.midpoint(high), low].map(|y| label(y, high - low));
    let margin = y_labels.iter().map(String::len).max().unwrap_or(0);
    let columns = width.saturating_sub(margin + 2).clamp(2, MAX_COLUMNS);
    let bottom = (4 * ROWS - 1) as f64;
    let dot = |x: f64, y: f64| {
        (
            (x - left) / span * (2 * columns - 1) as f64,
            ((high - y) / (high - low) * bottom).clamp(-2.0, bottom + 2.0),
        )
    };

    let mut canvas = Canvas {
        cells: vec![[0; MAX_COLUMNS]; ROWS],
    };
    let mut previous: Option<(f64, f64)> = None;
    for point in plot.points.iter().map(|&(x, y)| y.map(|y| dot(x, y))) {
        if let Some(point) = point {
            // From above the chart to below it in one step is a pole, not a line.
            canvas.line(
                previous
                    .filter(|previous| (previous.1 - point.1).abs() <= bottom + 1.0)
                    .unwrap_or(point),
                point,
            );
        }
        previous = point;
    }

    let zero_row = (low < 0.0 && high > 0.0).then(|| dot(left, 0.0).1.round() as usize / 4);
    let mut rows: Vec<Line> = Vec::new();
    for (row, cells) in canvas.cells.iter().enumerate() {
        // Where zero is well inside the chart, it takes the place of the middle label.
        let y_label = match zero_row.filter(|zero| (2..ROWS - 2).contains(zero)) {
            Some(zero) if row == zero => Some("0"),
            Some(_) if row == ROWS / 2 => None,
            _ => (row % (ROWS / 2) == 0).then(|| &*y_labels[row / (ROWS / 2)]),
        };
        let axis = Span::styled(
            format!(
                "{:>margin$} {}",
                y_label.unwrap_or_default(),
                if y_label.is_some() { '┤' } else { '│' }
            ),
            theme.muted,
        );
        let cells = cells[..columns].iter().map(|&dots| {
            match char::from_u32(0x2800 + u32::from(dots)).filter(|_| dots != 0) {
                Some(braille) => Span::styled(braille.to_string(), theme.plot),
                None => Span::styled(if zero_row == Some(row) { "┄" } else { " " }, theme.border),
            }
        });
        rows.push(std::iter::once(axis).chain(cells).collect());
    }
    let [first, middle, last] = [left, left.midpoint(right), right].map(|x| label(x, span));
    let half = columns / 2;
    let middle = if first.len().max(last.len()) + middle.len() < half {
        middle
    } else {
        String::new()
    };
    let tick = if middle.is_empty() { '─' } else { '┬' };
    rows.push(Line::styled(
        format!(
            "{:margin$} └{}{tick}{}",
            "",
            "─".repeat(half),
            "─".repeat(columns - half - 1)
        ),
        theme.muted,
    ));
    let before_middle = half.saturating_sub(middle.len() / 2);
    let after_middle = columns.saturating_sub(before_middle.max(first.len()) + middle.len());
    rows.push(Line::styled(
        format!(
            "{:margin$}  {first:<before_middle$}{middle}{last:>after_middle$}",
            ""
        ),
        theme.muted,
    ));
    rows
}
