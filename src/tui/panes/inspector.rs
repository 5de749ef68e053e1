//! Variables and arrays. The list is virtual: an open array of a million elements costs a count.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use rustc_hash::FxHashSet;

use super::Selection;
use crate::engine::{Machine, Value};
use crate::number::Number;
use crate::text::plural;
use crate::tui::draw::{self, Border, Cursor, put, wrap};
use crate::tui::look::Look;
use crate::worker::{Emphasis, Entry, Section};

#[derive(Default)]
pub struct Inspector {
    pub cursor: Cursor,
    /// Open arrays, by section and name.
    expanded: FxHashSet<(Option<String>, String)>,
    /// The machine before the latest entry or step, to mark what that changed.
    pub baseline: Option<Machine>,
}

enum Row<'a> {
    Title(&'a str),
    Entry(&'a Section, &'a Entry),
    Note(&'a Entry, String),
    Element(&'a Entry, usize, Number),
}

impl Inspector {
    fn is_open(&self, section: &Section, entry: &Entry) -> bool {
        entry.count > 0
            && self
                .expanded
                .contains(&(section.title.clone(), entry.name.clone()))
    }

    fn note_lines(&self, entry: &Entry) -> Vec<String> {
        let width = usize::from(self.cursor.area.width).saturating_sub(4);
        entry
            .note
            .iter()
            .flat_map(|note| wrap::prose(Span::default(), note, Style::new(), width))
            .map(|line| line.to_string())
            .collect()
    }

    fn height_of(&self, section: &Section, entry: &Entry) -> usize {
        1 + self.note_lines(entry).len()
            + if self.is_open(section, entry) {
                entry.count
            } else {
                0
            }
    }

    pub fn row_count(&self, sections: &[Section]) -> usize {
        let rows_of = |section: &Section| {
            section
                .entries
                .iter()
                .map(|entry| self.height_of(section, entry))
                .sum::<usize>()
        };
        sections
            .iter()
            .map(|section| usize::from(section.title.is_some()) + rows_of(section))
            .sum()
    }

    /// Up to `wanted` rows, after skipping `skipped`.
    fn rows<'a>(&self, sections: &'a [Section], mut skipped: usize, wanted: usize) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        for section in sections {
            rows.extend(
                section
                    .title
                    .as_deref()
                    .filter(|_| skipped == 0)
                    .map(Row::Title),
            );
            skipped = skipped.saturating_sub(section.title.is_some().into());
            for entry in &section.entries {
                if let Some(rest) = skipped.checked_sub(self.height_of(section, entry)) {
                    skipped = rest;
                    continue;
                }
                let notes = self.note_lines(entry);
                let skipped_elements = skipped.saturating_sub(1 + notes.len());
                let head = std::iter::once(Row::Entry(section, entry))
                    .chain(notes.into_iter().map(|note| Row::Note(entry, note)));
                rows.extend(head.skip(std::mem::take(&mut skipped)));
                if let (Ok(Value::Array(array)), true) =
                    (&entry.value, self.is_open(section, entry))
                {
                    rows.extend(
                        array
                            .elements_from(skipped_elements)
                            .take(wanted)
                            .map(|(index, value)| Row::Element(entry, index, value)),
                    );
                }
                if rows.len() >= wanted {
                    break;
                }
            }
        }
        rows.truncate(wanted);
        rows
    }

    pub fn selection(&self, sections: &[Section]) -> Option<Selection> {
        Some(match self.rows(sections, self.cursor.selected, 1).pop()? {
            Row::Title(_) => return None,
            Row::Element(entry, index, value) => Selection::Variable {
                name: format!("{}[{index}]", entry.name),
                value,
            },
            Row::Entry(_, entry) | Row::Note(entry, _) => match &entry.value {
                Ok(Value::Scalar(value)) => Selection::Variable {
                    name: entry.name.clone(),
                    value: value.clone(),
                },
                Ok(Value::Array(_)) => Selection::Array(entry.name.clone()),
                Err(reason) => Selection::Text(reason.clone()),
            },
        })
    }

    /// Opens or closes the array that the cursor is on or in; `None` does the opposite of what is.
    pub fn set_open(&mut self, sections: &[Section], open: Option<bool>) {
        let mut row = 0;
        for section in sections {
            row += usize::from(section.title.is_some());
            for entry in &section.entries {
                let rows = row..row + self.height_of(section, entry);
                row = rows.end;
                if rows.contains(&self.cursor.selected) && entry.count > 0 {
                    let key = (section.title.clone(), entry.name.clone());
                    if open.unwrap_or(!self.is_open(section, entry)) {
                        self.expanded.insert(key);
                    } else {
                        self.expanded.remove(&key);
                        self.cursor.selected = rows.start;
                    }
                    return;
                }
            }
        }
    }

    /// The baseline knows only the values that names stood for, not the hidden ones.
    fn has_changed(&self, row: &Row) -> bool {
        let Some(baseline) = &self.baseline else {
            return false;
        };
        match row {
            Row::Entry(_, entry) | Row::Element(entry, ..)
                if entry.emphasis == Emphasis::Hidden || entry.is_watch =>
            {
                false
            }
            Row::Entry(_, entry) => match &entry.value {
                Ok(Value::Scalar(value)) => !baseline
                    .variable(&entry.name)
                    .is_some_and(|old| old.same_as(value)),
                Ok(Value::Array(array)) => {
                    entry.count > 0
                        && !baseline
                            .array(&entry.name)
                            .is_some_and(|old| old.is_clone_of(array))
                }
                Err(_) => false,
            },
            Row::Element(entry, index, value) => !baseline
                .array(&entry.name)
                .and_then(|old| old.get(*index))
                .is_some_and(|old| old.same_as(value)),
            Row::Title(_) | Row::Note(..) => false,
        }
    }

    fn line(&self, row: &Row, name_width: usize, width: usize, look: &Look) -> Line<'static> {
        let theme = &look.theme;
        let style_of = |entry: &Entry| match entry.emphasis {
            Emphasis::Plain => Style::new(),
            Emphasis::Hidden => theme.muted,
            Emphasis::Suspect => theme.warning,
        };
        let has_changed = self.has_changed(row);
        let value_style = |entry: &Entry| match entry.emphasis {
            _ if has_changed => theme.changed,
            Emphasis::Hidden => theme.muted,
            _ => Style::new(),
        };
        let mark = Span::styled(if has_changed { "• " } else { "  " }, theme.changed);
        let pair = |mark: Span<'static>,
                    name: String,
                    entry: &Entry,
                    value: &dyn Fn(usize) -> Span<'static>| {
            let name = Line::from(wrap::clip(
                [Span::styled(name, style_of(entry))],
                width.saturating_sub(11).max(width / 2),
            ));
            let gap = name_width.saturating_sub(name.width()) + 1;
            let value = value(width.saturating_sub(2 + name.width() + gap));
            [mark]
                .into_iter()
                .chain(name.spans)
                .chain([Span::raw(" ".repeat(gap)), value])
                .collect::<Vec<_>>()
        };
        let spans = match row {
            Row::Title(title) => vec![Span::styled(
                format!(
                    "{title} {}",
                    "─".repeat(width.saturating_sub(title.len() + 1))
                ),
                theme.muted,
            )],
            Row::Note(entry, note) => vec![Span::styled(
                format!("    {note}"),
                if entry.emphasis == Emphasis::Suspect {
                    Style::new()
                } else {
                    theme.muted
                },
            )],
            Row::Element(entry, index, value) => {
                pair(mark, format!(" [{index}]"), entry, &|room| {
                    Span::styled(look.abbreviate(value, room), value_style(entry))
                })
            }
            Row::Entry(section, entry) => match &entry.value {
                Ok(Value::Scalar(value)) => pair(mark, entry.name.clone(), entry, &|room| {
                    Span::styled(look.abbreviate(value, room), value_style(entry))
                }),
                Ok(Value::Array(_)) => {
                    let style = if has_changed {
                        theme.changed
                    } else {
                        theme.muted
                    };
                    let arrow = Span::styled(
                        if self.is_open(section, entry) {
                            "▾ "
                        } else {
                            "▸ "
                        },
                        style,
                    );
                    pair(arrow, format!("{}[]", entry.name), entry, &|_| {
                        Span::styled(plural(entry.count as u64, "element"), style)
                    })
                }
                Err(reason) => pair(mark, entry.name.clone(), entry, &|_| {
                    Span::styled(reason.clone(), theme.error)
                }),
            },
        };
        wrap::clip(spans, width).into()
    }

    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        sections: &[Section],
        is_focused: bool,
        look: &Look,
    ) {
        // Notes wrap, so the width must be known before rows are counted.
        self.cursor.area.width = area.width.saturating_sub(4);
        let count = self.row_count(sections);
        let inner = Border::new("Variables", is_focused)
            .footer(self.cursor.position_note(count, area.height))
            .draw(area, buffer, &look.theme);
        if count == 0 {
            put(
                buffer,
                inner,
                0,
                &Line::styled("none yet", look.theme.muted),
            );
        }
        let window = self.cursor.window(inner, count);
        let rows = self.rows(sections, window.start, window.len());
        let name_length = |row: &Row| match row {
            Row::Entry(_, entry) => {
                entry.name.len()
                    + if matches!(entry.value, Ok(Value::Array(_))) {
                        2
                    } else {
                        0
                    }
            }
            Row::Element(_, index, _) => index.to_string().len() + 3,
            Row::Title(_) | Row::Note(..) => 0,
        };
        let name_width = rows
            .iter()
            .map(name_length)
            .max()
            .unwrap_or(0)
            .min(usize::from(inner.width) * 3 / 7);
        for (index, row) in rows.iter().enumerate() {
            put(
                buffer,
                inner,
                index,
                &self.line(row, name_width, inner.width.into(), look),
            );
        }
        if is_focused && count > 0 {
            draw::select(
                buffer,
                inner,
                self.cursor.selected - window.start,
                &look.theme,
            );
        }
    }
}
