//! The summary of pasted amounts, or the question of how to read them.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::number::Number;
use crate::text::plural;
use crate::tui::action::Action;
use crate::tui::component::{Pane, Region};
use crate::tui::context::Context;
use crate::tui::draw::{Border, put_lines, wrap};
use crate::tui::wording::numbers::abbreviated;
use crate::workbench::{Amounts, DecimalMark};

const NUMBER_WIDTH: usize = 24;
const LEFT_OUT_NAMED: usize = 4;
const LEFT_OUT_WIDTH: usize = 14;

pub struct Total;

fn shown(value: &Number, context: &Context) -> String {
    abbreviated(value, NUMBER_WIDTH, context.display())
}

fn choice(amounts: &Amounts, all: &[Amounts], context: &Context) -> String {
    let mut parts = Vec::from_iter(amounts.column.map(|column| format!("column {column}")));
    if all
        .iter()
        .filter(|other| other.column == amounts.column)
        .count()
        > 1
    {
        parts.push(match amounts.mark {
            DecimalMark::Point => "decimal point".to_owned(),
            DecimalMark::Comma => "decimal comma".to_owned(),
        });
    }
    format!("{}: sum {}", parts.join(", "), shown(&amounts.sum, context))
}

fn left_out(amounts: &Amounts) -> String {
    let row = |(number, text): &(usize, String)| {
        format!(
            "{number} ({})",
            Line::from(wrap::clip([Span::raw(text)], LEFT_OUT_WIDTH))
        )
    };
    let mut rows: Vec<_> = amounts
        .left_out
        .iter()
        .take(LEFT_OUT_NAMED)
        .map(row)
        .collect();
    if let more @ 1.. = amounts.left_out.len() - rows.len() {
        rows.push(format!("and {more} more"));
    }
    format!(
        " row{} {}",
        if rows.len() > 1 { "s" } else { "" },
        rows.join(", ")
    )
}

/// Terms and their values, as many to a row as fit whole.
fn flowed(items: impl IntoIterator<Item = [Span<'static>; 2]>, width: usize) -> Vec<Line<'static>> {
    let mut rows: Vec<Line> = Vec::new();
    for [term, value] in items {
        let item = [term, Span::raw(" "), value];
        let length: usize = item.iter().map(Span::width).sum();
        match rows
            .last_mut()
            .filter(|row| row.width() + 3 + length <= width)
        {
            Some(row) => row.extend([Span::raw("   ")].into_iter().chain(item)),
            None => rows.push(wrap::clip(item, width).into()),
        }
    }
    rows
}

fn summary(amounts: &Amounts, width: usize, context: &Context) -> Vec<Line<'static>> {
    let theme = &context.theme;
    let ((mean, is_exact), [least, greatest]) = (amounts.mean(), amounts.least_and_greatest());
    let figures = [
        (
            "sum",
            Span::styled(shown(&amounts.sum, context), theme.result),
        ),
        (
            "mean",
            Span::raw(shown(&mean, context) + if is_exact { "" } else { "…" }),
        ),
        ("least", Span::raw(shown(least, context))),
        ("greatest", Span::raw(shown(greatest, context))),
    ];
    let mut rows = flowed(
        figures.map(|(term, value)| [Span::styled(term, theme.muted), value]),
        width,
    );
    if !amounts.left_out.is_empty() {
        rows.extend(wrap::prose(
            Span::styled("left out:", theme.warning),
            &left_out(amounts),
            Style::new(),
            width,
        ));
    }
    if amounts.has_mixed_currencies {
        rows.extend(wrap::prose(
            Span::styled("warning:", theme.warning),
            " the currencies differ",
            Style::new(),
            width,
        ));
    }
    let keys = [
        (context.key_name(Action::Complete), "as a sum"),
        (context.key_name(Action::MakeArray), "as an array"),
        (Some("Esc".to_owned()), "as it is"),
    ];
    let named = |(key, word)| {
        Some([
            Span::styled(Option::<String>::clone(&key)?, theme.focus),
            Span::styled(word, theme.muted),
        ])
    };
    rows.extend(flowed(keys.into_iter().filter_map(named), width));
    rows
}

/// The title and the rows.
fn contents(width: u16, context: &Context) -> (Span<'static>, Vec<Line<'static>>) {
    let (width, theme) = (width.saturating_sub(4).into(), &context.theme);
    let readings = context
        .pasted
        .as_ref()
        .map_or(&[][..], |pasted| &pasted.readings);
    if let [only] = readings {
        return (
            plural(only.values.len() as u64, "amount").into(),
            summary(only, width, context),
        );
    }
    let row = |(action, amounts): (Action, &Amounts)| {
        let key = Span::styled(format!("{}  ", context.key_name(action)?), theme.focus);
        Some(wrap::clip([key, Span::raw(choice(amounts, readings, context))], width).into())
    };
    let rows = Action::CHOICES
        .into_iter()
        .zip(readings)
        .filter_map(row)
        .collect();
    (
        Span::styled("Which amounts are meant?", theme.warning),
        rows,
    )
}

impl Pane for Total {
    fn region(&self, context: &Context) -> Option<Region> {
        context.pasted.as_ref().map(|_| Region::Banner)
    }

    fn height(&self, room: Rect, context: &Context) -> Option<u16> {
        Some(contents(room.width, context).1.len() as u16 + 2)
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, _: bool, context: &Context) {
        let (title, rows) = contents(area.width, context);
        let inner = Border::new(title, false).draw(area, buffer, &context.theme);
        put_lines(buffer, inner, rows);
    }
}
