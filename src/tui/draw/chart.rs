//! A plot as rows of braille, with labelled axes.

use ratatui_core::style::Style;
use ratatui_core::text::{Line, Span};

use super::ticks::Ticks;
use super::wrap;
use crate::tui::theme::Theme;
use crate::workbench::{Curve, Plot};

/// The rows under the canvas: the axis and its labels.
const AXIS_ROWS: usize = 2;
const FEWEST_ROWS: usize = 2;

/// The dots of a line, counted from the top left.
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

/// The range of `y` to show. Near a pole a few values dwarf the rest, and are left off.
fn height_range(plot: &Plot) -> (f64, f64) {
    let mut heights: Vec<f64> = plot
        .curves()
        .flat_map(|curve| &curve.points)
        .filter_map(|&(_, y)| y)
        .collect();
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

#[derive(Clone, Copy)]
enum Cell {
    /// Braille dots, two across and four down, and the last curve that set one.
    Dots(u8, usize),
    /// The number of a curve, which tells it from the others without colour.
    Label(usize),
}

struct Canvas {
    cells: Vec<Vec<Cell>>,
    columns: usize,
    x_range: (f64, f64),
    y_range: (f64, f64),
}

impl Canvas {
    fn bottom(&self) -> f64 {
        (4 * self.cells.len() - 1) as f64
    }

    fn dot(&self, x: f64, y: f64) -> (f64, f64) {
        let ((left, right), (low, high)) = (self.x_range, self.y_range);
        let across = (x - left) / (right - left) * (2 * self.columns - 1) as f64;
        (
            across,
            ((high - y) / (high - low) * self.bottom()).clamp(-2.0, self.bottom() + 2.0),
        )
    }

    fn column_of(&self, x: f64) -> usize {
        (self.dot(x, self.y_range.0).0.round() as usize / 2).min(self.columns - 1)
    }

    fn row_of(&self, y: f64) -> Option<usize> {
        let down = self.dot(self.x_range.0, y).1.round();
        (0.0..=self.bottom())
            .contains(&down)
            .then_some(down as usize / 4)
    }

    fn draw_curve(&mut self, index: usize, curve: &Curve) {
        const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
        let mut previous = None::<(f64, f64)>;
        for &(x, y) in &curve.points {
            let point = y.map(|y| self.dot(x, y));
            // From above the chart to below it in one step is a pole, not a line.
            let from = previous
                .zip(point)
                .filter(|(from, to)| (from.1 - to.1).abs() <= self.bottom() + 1.0);
            let line = from
                .or(point.zip(point))
                .into_iter()
                .flat_map(|(from, to)| dots_between(from, to));
            for (x, y) in line
                .filter(|dot| dot.1 >= 0.0)
                .map(|(x, y)| (x as usize, y as usize))
            {
                if let Some(Cell::Dots(dots, curve)) =
                    self.cells.get_mut(y / 4).and_then(|row| row.get_mut(x / 2))
                {
                    (*dots, *curve) = (*dots | BITS[y % 4][x % 2], index);
                }
            }
            previous = point;
        }
    }

    /// At its last point in view that has no label yet.
    fn label_curve(&mut self, index: usize, curve: &Curve) {
        let places = curve
            .points
            .iter()
            .rev()
            .filter_map(|&(x, y)| Some((self.row_of(y?)?, self.column_of(x))));
        if let Some((row, column)) =
            { places }.find(|&(row, column)| matches!(self.cells[row][column], Cell::Dots(..)))
        {
            self.cells[row][column] = Cell::Label(index);
        }
    }
}

pub fn curve_style(index: usize, theme: &Theme) -> Style {
    let styles = [theme.plot, theme.keyword, theme.string, theme.hint];
    styles[index % styles.len()]
}

fn legend(plot: &Plot, width: usize, theme: &Theme) -> Vec<Line<'static>> {
    if plot.others.is_empty() {
        return Vec::new();
    }
    let entry = |(index, curve): (usize, &Curve)| {
        let title = Line::from(wrap::clip([Span::raw(&*curve.title)], width / 2));
        Span::styled(
            format!("{} {title}   ", index + 1),
            curve_style(index, theme),
        )
    };
    wrap::rows(plot.curves().enumerate().map(entry), width)
}

/// The line of the x axis and its labels, after `margin` columns.
fn x_axis(canvas: &Canvas, plot: &Plot, margin: usize) -> [String; AXIS_ROWS] {
    let (left, right) = canvas.x_range;
    let smallest_step = if plot.is_continuous { 0.0 } else { 1.0 };
    let ticks = Ticks::new(left, right, canvas.columns / 10 + 2, smallest_step);
    let (mut line, mut labels) = (vec!['─'; canvas.columns], " ".repeat(margin));
    for x in ticks.within(left, right) {
        let (column, label) = (canvas.column_of(x), ticks.label(x));
        let start = (margin + 2 + column)
            .saturating_sub(label.len() / 2)
            .min((margin + 2 + canvas.columns).saturating_sub(label.len()));
        if start > labels.len() {
            line[column] = '┬';
            labels = format!("{labels:start$}{label}");
        }
    }
    [
        format!("{:margin$} └{}", "", String::from_iter(line)),
        labels,
    ]
}

/// No more than `height` rows, unless that is too few for any chart. `cursor` is a point to mark.
pub fn rows(
    plot: &Plot,
    (width, height): (usize, usize),
    cursor: Option<(f64, Option<f64>)>,
    theme: &Theme,
) -> Vec<Line<'static>> {
    let legend = legend(plot, width, theme);
    let row_count = height
        .saturating_sub(AXIS_ROWS + legend.len())
        .max(FEWEST_ROWS);
    let (low, high) = height_range(plot);
    let ticks = Ticks::new(low, high, row_count.div_ceil(2).max(2), 0.0);
    let (low, high) = ticks.widened(low, high);
    let y_labels: Vec<_> = ticks
        .within(low, high)
        .map(|y| (y, ticks.label(y)))
        .collect();
    let margin = y_labels
        .iter()
        .map(|(_, label)| label.len())
        .max()
        .unwrap_or(0);
    let columns = width.saturating_sub(margin + 2).max(2);
    let mut canvas = Canvas {
        cells: vec![vec![Cell::Dots(0, 0); columns]; row_count],
        columns,
        x_range: plot.x_range(),
        y_range: (low, high),
    };
    for (index, curve) in plot.curves().enumerate() {
        canvas.draw_curve(index, curve);
    }
    for (index, curve) in plot
        .curves()
        .enumerate()
        .filter(|_| !plot.others.is_empty())
    {
        canvas.label_curve(index, curve);
    }
    let zero_row = canvas.row_of(0.0).filter(|_| low < 0.0 && high > 0.0);
    let cursor = cursor.map(|(x, y)| (canvas.column_of(x), y.and_then(|y| canvas.row_of(y))));

    let mut rows = Vec::new();
    for (row, cells) in canvas.cells.iter().enumerate() {
        let axis = match y_labels
            .iter()
            .find(|(y, _)| canvas.row_of(*y) == Some(row))
        {
            Some((_, label)) => format!("{label:>margin$} ┤"),
            None => format!("{:margin$} │", ""),
        };
        let span = |(column, &cell): (usize, &Cell)| match cell {
            _ if cursor == Some((column, Some(row))) => Span::styled("●", theme.result),
            Cell::Label(curve) => Span::styled((curve + 1).to_string(), curve_style(curve, theme)),
            Cell::Dots(0, _) if cursor.is_some_and(|(own, _)| own == column) => {
                Span::styled("┊", theme.muted)
            }
            Cell::Dots(0, _) => {
                Span::styled(if zero_row == Some(row) { "┄" } else { " " }, theme.border)
            }
            Cell::Dots(dots, curve) => {
                let braille =
                    char::from_u32(0x2800 + u32::from(dots)).expect("the block has all 256");
                Span::styled(braille.to_string(), curve_style(curve, theme))
            }
        };
        rows.push(
            std::iter::once(Span::styled(axis, theme.muted))
                .chain(cells.iter().enumerate().map(span))
                .collect(),
        );
    }
    rows.extend(x_axis(&canvas, plot, margin).map(|text| Line::styled(text, theme.muted)));
    rows.extend(legend);
    rows
}
