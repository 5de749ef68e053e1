//! A plot as rows of braille, with labelled axes.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{self, Canvas};

use super::ticks::Ticks;
use super::wrap;
use crate::tui::theme::Theme;
use crate::workbench::{Curve, Plot};

/// The rows under the canvas: the axis and its labels.
const AXIS_ROWS: usize = 2;
const FEWEST_ROWS: usize = 2;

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
    let low = heights[heights.len() / 25];
    let high = heights[heights.len() - 1 - heights.len() / 25];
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

/// Where values fall among the cells of a chart. A cell has two dots across and four down.
struct Grid {
    columns: usize,
    rows: usize,
    x_range: (f64, f64),
    y_range: (f64, f64),
}

impl Grid {
    fn last_dot(&self) -> (f64, f64) {
        ((2 * self.columns - 1) as f64, (4 * self.rows - 1) as f64)
    }

    /// Counted from the bottom left. A value that is off the chart lies just outside it.
    fn dot(&self, x: f64, y: f64) -> (f64, f64) {
        let ((left, right), (low, high)) = (self.x_range, self.y_range);
        let (across, up) = self.last_dot();
        (
            ((x - left) / (right - left) * across).round(),
            ((y - low) / (high - low) * up)
                .round()
                .clamp(-2.0, up + 2.0),
        )
    }

    fn column_of(&self, x: f64) -> usize {
        (self.dot(x, self.y_range.0).0 as usize / 2).min(self.columns - 1)
    }

    fn row_of(&self, y: f64) -> Option<usize> {
        let up = self.dot(self.x_range.0, y).1;
        let top = self.last_dot().1;
        (0.0..=top).contains(&up).then_some((top - up) as usize / 4)
    }

    fn trace(&self, curve: &Curve, colour: Color, canvas: &mut canvas::Context) {
        let mut previous = None::<(f64, f64)>;
        for &(x, y) in &curve.points {
            let point = y.map(|y| self.dot(x, y));
            if let Some(to) = point {
                // From above the chart to below it in one step is a pole, not a line.
                let is_joined =
                    |from: &(f64, f64)| (from.1 - to.1).abs() <= self.last_dot().1 + 1.0;
                let from = previous.filter(is_joined).unwrap_or(to);
                canvas.draw(&canvas::Line::new(from.0, from.1, to.0, to.1, colour));
            }
            previous = point;
        }
    }

    /// Each curve's cells have its index as their colour. Of several curves, each has its number at
    /// its last point in view, which tells it from the others without colour.
    fn paint(&self, plot: &Plot) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.columns as u16, self.rows as u16));
        let (across, up) = self.last_dot();
        Canvas::default()
            .x_bounds([0.0, across])
            .y_bounds([0.0, up])
            .paint(|canvas| {
                for (curve, index) in plot.curves().zip(0..) {
                    self.trace(curve, Color::Indexed(index), canvas);
                }
            })
            .render(buffer.area, &mut buffer);
        for (curve, index) in plot.curves().zip(0..).filter(|_| !plot.others.is_empty()) {
            let place = |&(x, y): &(f64, Option<f64>)| {
                Some((self.column_of(x) as u16, self.row_of(y?)? as u16))
            };
            let mut places = curve.points.iter().rev().filter_map(place);
            if let Some(place) =
                places.find(|&place| !buffer[place].symbol().starts_with(char::is_numeric))
            {
                buffer[place]
                    .set_symbol(&(index + 1).to_string())
                    .set_fg(Color::Indexed(index));
            }
        }
        buffer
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
fn x_axis(grid: &Grid, plot: &Plot, margin: usize) -> [String; AXIS_ROWS] {
    let (left, right) = grid.x_range;
    let smallest_step = if plot.is_continuous { 0.0 } else { 1.0 };
    let ticks = Ticks::new(left, right, grid.columns / 10 + 2, smallest_step);
    let mut line = vec!['─'; grid.columns];
    let mut labels = " ".repeat(margin);
    for x in ticks.within(left, right) {
        let (column, label) = (grid.column_of(x), ticks.label(x));
        let start = (margin + 2 + column)
            .saturating_sub(label.len() / 2)
            .min((margin + 2 + grid.columns).saturating_sub(label.len()));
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
    let grid = Grid {
        columns,
        rows: row_count,
        x_range: plot.x_range(),
        y_range: (low, high),
    };
    let painted = grid.paint(plot);
    let zero_row = grid.row_of(0.0).filter(|_| low < 0.0 && high > 0.0);
    let cursor = cursor.map(|(x, y)| (grid.column_of(x), y.and_then(|y| grid.row_of(y))));

    let mut rows = Vec::new();
    for (row, cells) in painted.content.chunks(columns).enumerate() {
        let axis = match y_labels.iter().find(|(y, _)| grid.row_of(*y) == Some(row)) {
            Some((_, label)) => format!("{label:>margin$} ┤"),
            None => format!("{:margin$} │", ""),
        };
        let span = |(column, cell): (usize, &Cell)| match cell.fg {
            _ if cursor == Some((column, Some(row))) => Span::styled("●", theme.result),
            Color::Indexed(curve) => {
                Span::styled(cell.symbol().to_owned(), curve_style(curve.into(), theme))
            }
            _ if cursor.is_some_and(|(own, _)| own == column) => Span::styled("┊", theme.muted),
            _ if zero_row == Some(row) => Span::styled("┄", theme.border),
            _ => Span::raw(" "),
        };
        rows.push(
            std::iter::once(Span::styled(axis, theme.muted))
                .chain(cells.iter().enumerate().map(span))
                .collect(),
        );
    }
    rows.extend(x_axis(&grid, plot, margin).map(|text| Line::styled(text, theme.muted)));
    rows.extend(legend);
    rows
}
