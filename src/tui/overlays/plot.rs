//! A plot at full size, with a cursor that reads off points and finds zeros.

use std::sync::Arc;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::text::Span;

use crate::tui::action::{Action, Group};
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::{Border, chart, put, put_clipped, wrap};
use crate::tui::key::Key;
use crate::tui::message::{Message, ScrollbackMessage};
use crate::workbench::command::Verb;
use crate::workbench::{Curve, Plot};

/// Arrows cross a curve in this many steps, and paging in an eighth as many.
const STEPS: usize = 120;
const STEPS_IN_PAGE: isize = 8;

pub struct PlotViewer {
    plot: Arc<Plot>,
    curve: usize,
    point: usize,
}

/// To eight digits, after the sign that says whether that is all.
fn read_off(value: f64) -> String {
    let rounded = |places| {
        format!("{value:.places$e}")
            .parse::<f64>()
            .expect("it was just written")
    };
    let sign = if rounded(7) == rounded(13) {
        '='
    } else {
        '≈'
    };
    if value == 0.0 || (1e-5..1e8).contains(&value.abs()) {
        format!("{sign} {}", rounded(7))
    } else {
        format!("{sign} {:e}", rounded(7))
    }
}

impl PlotViewer {
    pub fn new(plot: Arc<Plot>) -> Self {
        Self {
            curve: 0,
            point: plot.first.points.len() / 2,
            plot,
        }
    }

    fn curve(&self) -> &Curve {
        self.plot
            .curves()
            .nth(self.curve)
            .expect("the index stays in range")
    }

    fn move_by(&mut self, steps: isize) {
        let count = self.curve().points.len();
        let stride = if self.plot.is_continuous {
            (count / STEPS).max(1)
        } else {
            1
        };
        self.point = self
            .point
            .saturating_add_signed(steps.saturating_mul(stride as isize))
            .min(count - 1);
    }

    fn next_curve(&mut self, offset: usize) {
        self.curve = (self.curve + offset) % self.plot.curves().count();
        self.move_by(0);
    }

    fn find_zero(&self, context: &mut Context) -> Next {
        let crossing = self
            .curve()
            .crossing_near(self.point)
            .filter(|_| self.plot.is_continuous);
        let Some((from, to)) = crossing else {
            context.flash("this does not cross zero");
            return Next::Stay;
        };
        // Round ends, a little outside the two samples.
        let places = (1.0 - libm::log10(to - from)).ceil().clamp(0.0, 300.0) as usize;
        let margin = (to - from) / 2.0;
        context.workbench.submit(&format!(
            ":zero {}, {:.places$}, {:.places$}",
            self.curve().title,
            from - margin,
            to + margin
        ));
        context.send(ScrollbackMessage::Follow.into());
        context.send(Message::FocusEditor);
        Next::Close
    }
}

impl Overlay for PlotViewer {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        match (
            key.code,
            context.keymap.action(key, &[Group::Panes, Group::General]),
        ) {
            (KeyCode::Char('z'), _) => return self.find_zero(context),
            (KeyCode::Char('q'), _) | (_, Some(Action::Open | Action::Command(Verb::View))) => {
                return Next::Close;
            }
            (KeyCode::Tab, _) | (_, Some(Action::Down)) => self.next_curve(1),
            (_, Some(Action::Up)) => self.next_curve(self.plot.others.len()),
            (_, Some(Action::Expand)) => self.move_by(1),
            (_, Some(Action::Collapse)) => self.move_by(-1),
            (_, Some(action)) => self.move_by(action.rows(STEPS_IN_PAGE).unwrap_or(0)),
            (_, None) => {}
        }
        Next::Stay
    }

    fn on_wheel(&mut self, rows: isize, _: &mut Context) {
        self.move_by(rows);
    }

    fn hints(&self) -> Vec<KeyHint> {
        let mut hints = vec![KeyHint::Fixed("←→", "move")];
        hints.extend(
            self.plot
                .is_continuous
                .then_some(KeyHint::Fixed("z", "zero")),
        );
        hints.extend((!self.plot.others.is_empty()).then_some(KeyHint::Fixed("↑↓", "curve")));
        hints.push(KeyHint::Fixed("Esc", "close"));
        hints
    }

    fn draw(
        &mut self,
        room: OverlayRoom,
        buffer: &mut Buffer,
        context: &Context,
    ) -> Option<Position> {
        let (theme, curve) = (&context.theme, self.curve());
        let inner = Border::new("Plot", true).draw(room.body, buffer, theme);
        let (width, (x, y)) = (usize::from(inner.width), curve.points[self.point]);
        let variable = if self.plot.is_continuous {
            &self.plot.variable
        } else {
            "index"
        };
        let mut reading = vec![Span::raw(format!("{variable} {}    ", read_off(x)))];
        reading.extend(wrap::clip(
            [Span::styled(
                &*curve.title,
                chart::curve_style(self.curve, theme),
            )],
            width / 3,
        ));
        reading.push(Span::styled(
            format!(" {}", y.map_or("has no value".to_owned(), read_off)),
            theme.result,
        ));
        put_clipped(buffer, inner, 0, reading);
        let size = (width, usize::from(inner.height).saturating_sub(1));
        for (row, line) in (1..).zip(chart::rows(&self.plot, size, Some((x, y)), theme)) {
            put(buffer, inner, row, &line);
        }
        None
    }
}
