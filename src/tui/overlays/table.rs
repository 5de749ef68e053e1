//! A pasted table: what is counted, and each numeric column's total under it.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{self, Row, StatefulWidget, TableState};
use unicode_width::UnicodeWidthStr;

use crate::table::{Column, Doubt, Kind, Table};
use crate::text::plural;
use crate::tui::action::{Action, Group};
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::{Border, ListCursor, put_clipped, put_lines, scrollbar, wrap};
use crate::tui::key::Key;
use crate::tui::message::Message;
use crate::tui::wording::table as wording;

const WIDEST_TEXT: usize = 32;
const NARROWEST_TEXT: usize = 6;
const GAP: usize = 2;
/// The widths of the columns come from this many rows, so that scrolling does not change them.
const MEASURED_ROWS: usize = 2000;

pub struct TableViewer {
    text: String,
    table: Table,
    cursor: ListCursor,
    /// What the user has to decide, if anything.
    question: Option<String>,
}

impl TableViewer {
    /// `None` if the text is no table, or if its digits would be read in another base.
    pub fn new(text: &str, context: &Context) -> Option<Self> {
        if context.awaits_input() || context.workbench.snapshot().machine.registers().ibase != 10 {
            return None;
        }
        let mut viewer = Self {
            text: text.to_owned(),
            table: Table::of(text)?,
            cursor: ListCursor::default(),
            question: None,
        };
        viewer.cursor.selected = viewer.table.body_start();
        viewer.show_doubt(context);
        Some(viewer)
    }

    fn show_doubt(&mut self, context: &Context) {
        if let Some(Doubt::Unread(row) | Doubt::MayBeHeading(row) | Doubt::Row(row, _)) =
            self.table.doubt()
        {
            self.cursor.selected = row;
        }
        self.question = wording::question(&self.table, context.display());
    }

    /// Sends bc for the counted cells to the editor, unless that has to wait.
    fn finish(&self, message: impl FnOnce(&Table) -> Message, context: &mut Context) -> Next {
        let column = self.table.column();
        let problem = match column.kind {
            Kind::Times(_) => "these are times, and bc has none",
            Kind::Amounts if self.table.doubt().is_some() => "choose first; → takes what is shown",
            Kind::Amounts if column.count == 0 => "no row is counted",
            Kind::Amounts => {
                context.send(message(&self.table));
                return Next::Close;
            }
        };
        context.flash(problem);
        Next::Stay
    }

    fn make_array(&self, context: &mut Context) -> Next {
        let machine = &context.workbench.snapshot().machine;
        let mut names = std::iter::once("amount".to_owned())
            .chain((2..).map(|number| format!("amount{number}")));
        let is_free = |name: &String| machine.array(name).is_none_or(|array| array.is_empty());
        let name = names.find(is_free).expect("the names have no end");
        let library = if machine.has_library() {
            ""
        } else {
            "with the math library, "
        };
        let next = self.finish(|table| Message::Enter(table.as_array(&name)), context);
        if next == Next::Close {
            context.flash(format!("{library}try mean({name}[]), median or stdev"));
        }
        next
    }

    fn totals(&self, context: &Context) -> Vec<String> {
        let mut totals = vec![String::new(); self.table.width()];
        for column in self.table.columns() {
            totals[column.position] = wording::total(&column.total, column.kind, context.display());
        }
        totals
    }

    /// The columns that fit, with their widths. Text gives way first, and then what is far from
    /// the current column.
    fn layout(&self, totals: &[String], room: usize) -> Vec<(usize, usize)> {
        let table = &self.table;
        let measured = || (0..table.height().min(MEASURED_ROWS)).filter(|&row| !self.is_title(row));
        let width = |position: usize| {
            let widest = measured()
                .map(|row| table.cell(row, position).width())
                .max();
            widest
                .unwrap_or(0)
                .min(WIDEST_TEXT)
                .max(totals[position].width())
        };
        let mut columns: Vec<_> = (0..table.width())
            .map(|position| (position, width(position)))
            .filter(|own| own.1 > 0)
            .collect();
        let needed =
            |columns: &[(usize, usize)]| columns.iter().map(|own| own.1 + GAP).sum::<usize>();
        while needed(&columns) > room && columns.len() > 1 {
            let texts = columns
                .iter_mut()
                .filter(|own| totals[own.0].is_empty() && own.1 > NARROWEST_TEXT);
            if let Some(widest) = texts.max_by_key(|own| own.1) {
                widest.1 -= 1;
                continue;
            }
            let distance = |index: usize| columns[index].0.abs_diff(table.column().position);
            let last = columns.len() - 1;
            columns.remove(if distance(0) > distance(last) {
                0
            } else {
                last
            });
        }
        columns
    }

    /// A heading of one cell, which may run across the columns.
    fn is_title(&self, row: usize) -> bool {
        let table = &self.table;
        row < table.body_start()
            && table.width() > 1
            && (1..table.width()).all(|position| table.cell(row, position).is_empty())
    }

    fn row(
        &self,
        row: usize,
        columns: &[(usize, usize)],
        totals: &[String],
        context: &Context,
    ) -> Row<'static> {
        let (table, theme) = (&self.table, &context.theme);
        let is_counted = table.is_counted(row);
        let cell = |&(position, width): &(usize, usize)| {
            let is_current = position == table.column().position;
            let style = if is_current && is_counted && table.doubt() != Some(Doubt::Column) {
                theme.result
            } else if is_current && table.is_unread(row) {
                theme.error
            } else if is_counted {
                Style::new()
            } else {
                theme.muted
            };
            let line = Line::from(wrap::clip(
                [Span::styled(table.cell(row, position), style)],
                width,
            ));
            if totals[position].is_empty() {
                line
            } else {
                line.right_aligned()
            }
        };
        let mark = Line::styled(if is_counted { "+" } else { "" }, theme.muted);
        let note = Line::styled(wording::row_note(table, row), theme.muted);
        Row::new(
            [mark]
                .into_iter()
                .chain(columns.iter().map(cell))
                .chain([note]),
        )
    }

    fn footer(
        &self,
        columns: &[(usize, usize)],
        totals: &[String],
        context: &Context,
    ) -> Row<'static> {
        let (table, theme) = (&self.table, &context.theme);
        let cell = |&(position, width): &(usize, usize)| {
            let is_chosen = position == table.column().position && table.doubt().is_none();
            let (rule, style) = if is_chosen {
                (Span::styled("━".repeat(width), theme.focus), theme.result)
            } else {
                (Span::styled("─".repeat(width), theme.border), Style::new())
            };
            let total = Line::styled(totals[position].clone(), style).right_aligned();
            if totals[position].is_empty() {
                Vec::new()
            } else {
                vec![rule.into(), total]
            }
        };
        let mark = vec![Line::default(), Line::styled("=", theme.muted)];
        Row::new([mark].into_iter().chain(columns.iter().map(cell))).height(2)
    }
}

impl Overlay for TableViewer {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        let groups = [Group::Panes, Group::General, Group::Sessions, Group::Editor];
        let doubt = self.table.doubt();
        match (key.code, context.keymap.action(key, &groups)) {
            (KeyCode::Enter, _) => {
                return self.finish(|table| Message::Enter(table.as_sum()), context);
            }
            (KeyCode::Tab, _) => {
                return self.finish(|table| Message::SetInput(table.as_sum()), context);
            }
            (KeyCode::Char('a'), _) | (_, Some(Action::MakeArray)) => {
                return self.make_array(context);
            }
            (KeyCode::Char(character @ (' ' | '-')), _) => {
                let row = self.cursor.selected;
                let has_value = if character == '-' {
                    self.table.switch_sign(row)
                } else {
                    self.table.toggle_row(row)
                };
                if !has_value {
                    context.flash("no number here; Esc lets you mend it");
                }
            }
            (KeyCode::Char(',' | '.'), _) => self.table.switch_mark(),
            (_, Some(Action::Expand | Action::Right)) => self.table.move_choice(1),
            (_, Some(Action::Collapse | Action::Left)) => self.table.move_choice(-1),
            (_, Some(action)) => match Action::CHOICES.iter().position(|own| *own == action) {
                Some(index) => self.table.choose(index),
                None => self.on_wheel(action.rows(self.cursor.page()).unwrap_or(0), context),
            },
            (_, None) => context.flash("Esc goes back to the text"),
        }
        if self.table.doubt() != doubt {
            self.show_doubt(context);
        }
        Next::Stay
    }

    /// More rows for the same table.
    fn on_paste(&mut self, text: &str, context: &mut Context) -> Next {
        let text = format!("{}\n{}", self.text, text.trim_end_matches('\n'));
        let Some(longer) = Self::new(&text, context) else {
            return Next::Close;
        };
        *self = longer;
        context.send(Message::SetInput(text));
        Next::Stay
    }

    fn on_wheel(&mut self, rows: isize, _: &mut Context) {
        self.cursor.move_by(rows, self.table.height());
    }

    fn hints(&self) -> Vec<KeyHint> {
        let mut hints = vec![
            KeyHint::Fixed("Enter", "total"),
            KeyHint::Fixed("Esc", "text"),
            KeyHint::Fixed("←→", "column"),
            KeyHint::Fixed("Space", "row"),
            KeyHint::Fixed("a", "array"),
            KeyHint::Fixed(",", "decimal mark"),
            KeyHint::Fixed("-", "sign"),
        ];
        if self.table.doubt().is_some() || self.table.column().kind != Kind::Amounts {
            hints.remove(0);
        }
        hints
    }

    fn draw(
        &mut self,
        room: OverlayRoom,
        buffer: &mut Buffer,
        context: &Context,
    ) -> Option<Position> {
        let (theme, height) = (&context.theme, self.table.height());
        let width = usize::from(room.body.width.saturating_sub(4));
        let question = self.question.as_ref().map_or_else(Vec::new, |text| {
            wrap::prose(Span::default(), text, theme.hint, width)
        });
        // It covers the editor, and as much above that as it needs.
        let wanted = (height + 4 + question.len()).max(room.editor.height.into());
        let tall = wanted.min(room.body.height.into()) as u16;
        let area = Rect {
            y: room.body.bottom() - tall,
            height: tall,
            ..room.body
        };
        let column = self.table.column();
        let totals = self.totals(context);
        let columns = self.layout(&totals, width.saturating_sub(1));
        let mut title = format!("{} counted", plural(column.count as u64, "row"));
        let is_hidden = |own: &&Column| columns.iter().all(|shown| shown.0 != own.position);
        if let hidden @ 1.. = self.table.columns().iter().filter(is_hidden).count() {
            title += &format!(", {} out of view", plural(hidden as u64, "column"));
        }
        let inner = Border::new(title, true)
            .footer(wording::mark(column))
            .draw(area, buffer, theme);
        let below = (question.len() as u16).min(inner.height.saturating_sub(3));
        let body = Rect {
            height: inner.height - below,
            ..inner
        };
        put_lines(
            buffer,
            Rect {
                y: body.bottom(),
                height: below,
                ..inner
            },
            question,
        );

        let list = Rect {
            height: body.height.saturating_sub(2),
            ..body
        };
        let window = self.cursor.window(list, height);
        let rows = window
            .clone()
            .map(|row| self.row(row, &columns, &totals, context));
        let widths = columns.iter().map(|own| Constraint::Length(own.1 as u16));
        let mut state =
            TableState::default().with_selected(self.cursor.selected.checked_sub(window.start));
        widgets::Table::new(
            rows,
            [Constraint::Length(1)]
                .into_iter()
                .chain(widths)
                .chain([Constraint::Fill(1)]),
        )
        .column_spacing(GAP as u16)
        .footer(self.footer(&columns, &totals, context))
        .row_highlight_style(theme.selected_row())
        .render(body, buffer, &mut state);
        for (line, row) in window
            .clone()
            .enumerate()
            .filter(|&(_, row)| self.is_title(row))
        {
            let title = Span::styled(self.table.cell(row, 0), theme.muted);
            put_clipped(buffer, list, line, [Span::raw(" ".repeat(1 + GAP)), title]);
        }
        scrollbar(list, window.start, height, buffer, theme);
        None
    }
}
