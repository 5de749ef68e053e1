//! The tape as a pane. Only the records in view are ever laid out.

mod diagnostic;
mod rows;
mod value;
mod welcome;

use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::text::{Line, Span};

pub use rows::{plain_text, searchable};

use crate::tui::action::Action;
use crate::tui::component::{KeyHint, Pane, Region};
use crate::tui::context::Context;
use crate::tui::draw::{self, Border, put};
use crate::tui::message::{Message, ScrollbackMessage, Selection};
use crate::tui::wording::sessions;
use crate::workbench::command::Verb;
use crate::workbench::{Event, Record};

/// The bottom of the view.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Anchor {
    record: usize,
    /// How many of the record's rows are below the view.
    rows_below: usize,
}

#[derive(Default)]
pub struct Scrollback {
    /// `None` follows the output.
    anchor: Option<Anchor>,
    selected: Option<usize>,
    has_focus: bool,
    area: Rect,
    /// The record on each row, as last drawn.
    drawn: Vec<usize>,
}

/// The numbers of the first and the last record, which are equal also if there is none.
fn ends(context: &Context) -> (usize, usize) {
    let numbers = context.workbench.tape().numbers();
    (
        numbers.start,
        numbers.end.saturating_sub(1).max(numbers.start),
    )
}

impl Scrollback {
    fn follow(&mut self) {
        (self.anchor, self.selected) = (None, None);
    }

    fn rows_of(&self, number: usize, context: &Context) -> Vec<Line<'static>> {
        let tape = context.workbench.tape();
        let previous = number.checked_sub(1).and_then(|before| tape.get(before));
        let rows = |record| rows::rows(record, previous, self.area, context);
        tape.get(number).map_or_else(Vec::new, rows)
    }

    fn height_of(&self, number: usize, context: &Context) -> isize {
        self.rows_of(number, context).len() as isize
    }

    fn bottom(&self, context: &Context) -> Anchor {
        let (first, last) = ends(context);
        let anchor = self
            .anchor
            .filter(|anchor| (first..=last).contains(&anchor.record));
        anchor.unwrap_or(Anchor {
            record: last,
            rows_below: 0,
        })
    }

    /// Scrolls down by `rows`, or up if that is negative, no further than the text goes.
    fn scroll(&mut self, rows: isize, context: &Context) {
        let (first, last) = ends(context);
        let Anchor {
            mut record,
            rows_below,
        } = self.bottom(context);
        let mut below = rows_below as isize - rows;
        while record > first && below >= self.height_of(record, context) {
            below -= self.height_of(record, context);
            record -= 1;
        }
        // Near the start, the view must still be full.
        let wanted = self.area.height as isize + below;
        let mut above = 0;
        for number in (first..=record).rev() {
            above += self.height_of(number, context);
            if above >= wanted {
                break;
            }
        }
        below -= (wanted - above).max(0);
        while below < 0 && record < last {
            record += 1;
            below += self.height_of(record, context);
        }
        let rows_below = below.max(0) as usize;
        self.anchor = (record < last || below > 0).then_some(Anchor { record, rows_below });
    }

    fn page(&mut self, pages: isize, context: &Context) {
        self.scroll(
            pages * self.area.height.saturating_sub(1).max(1) as isize,
            context,
        );
        self.selected = None;
        if self.has_focus {
            self.move_selection(0, context);
        }
    }

    /// With nothing selected, any move selects the lowest record in view.
    fn move_selection(&mut self, records: isize, context: &Context) {
        let number = match self.selected {
            Some(selected) => selected.saturating_add_signed(records),
            None => self.bottom(context).record,
        };
        let (first, last) = ends(context);
        self.select(number.clamp(first, last), context);
    }

    fn select(&mut self, number: usize, context: &Context) {
        self.selected = Some(number);
        let is_at_edge = [self.drawn.first(), self.drawn.last()].contains(&Some(&number));
        if is_at_edge || !self.drawn.contains(&number) {
            let is_above = self.drawn.first().is_some_and(|&top| number <= top);
            self.anchor = Some(Anchor {
                record: number,
                rows_below: 0,
            });
            let to_top = self.area.height as isize - self.height_of(number, context);
            self.scroll(if is_above { to_top } else { 0 }, context);
        }
    }

    fn draw_records(&mut self, area: Rect, buffer: &mut Buffer, context: &Context) {
        let (first, _) = ends(context);
        let is_resized = area != self.area;
        self.area = area;
        if let Some(anchor) = &mut self.anchor
            && (is_resized || anchor.record < first)
        {
            anchor.record = anchor.record.max(first);
            self.scroll(0, context);
        }
        let bottom = self.bottom(context);
        let upward = (first..=bottom.record).rev().flat_map(|number| {
            self.rows_of(number, context)
                .into_iter()
                .rev()
                .map(move |row| (number, row))
        });
        let mut rows: Vec<_> = upward
            .skip(bottom.rows_below)
            .take(area.height.into())
            .collect();
        rows.reverse();
        for (index, (number, row)) in rows.iter().enumerate() {
            put(buffer, area, index, row);
            if self.selected == Some(*number) {
                draw::select(buffer, area, index, &context.theme);
            }
        }
        self.drawn = rows.into_iter().map(|(number, _)| number).collect();
    }
}

impl Pane for Scrollback {
    fn region(&self, context: &Context) -> Option<Region> {
        Some(if context.is_debugging() {
            Region::BelowMain
        } else {
            Region::Main
        })
    }

    fn height(&self, room: Rect, _: &Context) -> Option<u16> {
        Some((room.height / 5 * 2).max(5))
    }

    fn on_focus_change(&mut self, has_focus: bool, context: &Context) {
        self.has_focus = has_focus;
        if has_focus {
            self.move_selection(0, context);
        } else {
            self.selected = None;
        }
    }

    fn on_action(&mut self, action: Action, context: &mut Context) {
        match (action, self.selection(context)) {
            (Action::PageUp, _) => self.page(-1, context),
            (Action::PageDown, _) => self.page(1, context),
            (Action::Open, Some(selection)) => context.send(Message::View(selection)),
            (Action::Reuse, Some(selection)) => context.send(Message::Reuse(selection)),
            _ => {
                if let Some(records) = action.rows(1) {
                    self.move_selection(records, context);
                }
            }
        }
    }

    fn on_wheel(&mut self, rows: isize, context: &mut Context) {
        self.scroll(rows, context);
    }

    fn on_click(&mut self, position: Position, _: bool, _: &mut Context) {
        let row = position.y.checked_sub(self.area.y);
        self.selected = row
            .and_then(|row| self.drawn.get(usize::from(row)))
            .copied();
    }

    fn on_event(&mut self, event: &Event, _: &mut Context) {
        if *event == Event::TapeReplaced {
            self.follow();
        }
    }

    fn on_message(&mut self, message: &Message, context: &mut Context) -> bool {
        let Message::Scrollback(message) = *message else {
            return false;
        };
        match message {
            ScrollbackMessage::Follow => self.follow(),
            ScrollbackMessage::Scroll(rows) => self.scroll(rows, context),
            ScrollbackMessage::Page(pages) => self.page(pages, context),
            ScrollbackMessage::Select(Some(number)) => self.select(number, context),
            ScrollbackMessage::Select(None) => self.selected = None,
            ScrollbackMessage::AcceptSearch => return self.selected.is_some(),
            ScrollbackMessage::CancelSearch if self.has_focus => {}
            ScrollbackMessage::CancelSearch => self.follow(),
        }
        false
    }

    fn selection(&self, context: &Context) -> Option<Selection> {
        Some(match context.workbench.tape().get(self.selected?)? {
            Record::Input(input) => Selection::Input(input.text.clone()),
            Record::Result(number) => Selection::Result(number.clone()),
            Record::Plot(plot) => Selection::Plot(plot.clone()),
            Record::Diagnostic(diagnostic) => Selection::Text(diagnostic.to_string()),
            other => Selection::Text(searchable(other).into_owned()),
        })
    }

    fn hints(&self) -> Vec<KeyHint> {
        let mut hints = super::value_hints();
        hints.insert(0, KeyHint::of(Verb::Correct, "correct"));
        hints
    }

    fn selected_record(&self) -> Option<usize> {
        self.selected
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool, context: &Context) {
        let mut title = vec![Span::raw(if context.is_debugging() {
            "Output"
        } else {
            "bcx"
        })];
        let session = context.workbench.session();
        if let Some(label) = sessions::label(session.name.as_deref(), session.copy_of.as_deref()) {
            title.extend([Span::styled(" · ", context.theme.muted), Span::raw(label)]);
        }
        let inner = Border::new(title, is_focused)
            .footer(if self.anchor.is_some() {
                "↓ more"
            } else {
                ""
            })
            .draw(area, buffer, &context.theme);
        self.draw_records(inner, buffer, context);
        if context.shows_welcome() {
            welcome::draw(inner, buffer, context);
        }
    }
}
