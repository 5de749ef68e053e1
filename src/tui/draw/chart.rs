//! A plot as rows of braille, with labelled axes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Points};

use crate::tui::theme::Theme;
use crate::workbench::Plot;

const ROWS: usize = 13;
const MAX_COLUMNS: usize = 120;

/// The dots of a line, counted from the top left. The canvas's own line is left out whole if an end
/// lies outside, as it does near a pole.
fn dots_between(from: (f64, f64), to: (f64, f64)) -> impl Iterator<Item = (f64, f64)> {
    let steps = (to.0 - from.0)
        .abs()
        .max((to.1 - from.1).abs())
        .ceil()
        .max(1.0);
    (0..=steps as usize).map(move |step| {
        let along = |from: f64, to: f64| (from + (to - from) * step as f64 / steps).round();
        (along(from.0, to.0), along(from.1, to.1))
    })
}

/// Each cell has two dots across and four down.
fn braille(dots: impl Iterator<Item = (f64, f64)>, columns: usize) -> Buffer {
    let upward: Vec<_> = dots.map(|(x, y)| (x, -y)).collect();
    let mut buffer = Buffer::empty(Rect::new(0, 0, columns as u16, ROWS as u16));
    Canvas::default()
        .x_bounds([0.0, (2 * columns - 1) as f64])
        .y_bounds([-((4 * ROWS - 1) as f64), 0.0])
        .paint(|context| {
            context.draw(&Points {
                coords: &upward,
                color: Color::Reset,
            })
        })
        .render(buffer.area, &mut buffer);
    buffer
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

    let (mut dots, mut previous) = (Vec::new(), None::<(f64, f64)>);
    for point in plot.points.iter().map(|&(x, y)| y.map(|y| dot(x, y))) {
        if let Some(point) = point {
            // From above the chart to below it in one step is a pole, not a line.
            let from = previous.filter(|previous| (previous.1 - point.1).abs() <= bottom + 1.0);
            dots.extend(dots_between(from.unwrap_or(point), point));
        }
        previous = point;
    }
    let canvas = braille(dots.into_iter(), columns);

    let zero_row = (low < 0.0 && high > 0.0).then(|| dot(left, 0.0).1.round() as usize / 4);
    let mut rows: Vec<Line> = Vec::new();
    for (row, cells) in canvas.content.chunks(columns).enumerate() {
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
        let cells = cells.iter().map(|cell| match cell.symbol() {
            " " if zero_row == Some(row) => Span::styled("┄", theme.border),
            symbol => Span::styled(symbol.to_owned(), theme.plot),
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
