//! A value or a source in full. A number of any length is paged by arithmetic, never laid out.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::number::{Budget, Number};
use crate::tui::draw::highlight::{Highlighter, line_ranges};
use crate::tui::draw::{Border, put, wrap};
use crate::tui::look::Look;
use crate::tui::panes::Selection;
use crate::worker::{Aides, Purpose};

const BASE_NAMES: [(u32, &str); 4] = [(10, "decimal"), (16, "hex"), (8, "octal"), (2, "binary")];
const LABEL_WIDTH: usize = 9;
/// A longer number is shown in decimal only: its binary would take tens of megabytes.
const MAX_DIGITS_IN_ALL_BASES: u64 = 5_000_000;
/// A longer number has no digit groups, which would have to be laid out.
const MAX_GROUPED_LENGTH: usize = 2000;

pub struct Viewer {
    pub subject: Selection,
    title: String,
    content: Content,
    top: usize,
    pub page: isize,
    /// The first row of each base, as last drawn.
    section_rows: Vec<usize>,
}

enum Content {
    /// The texts arrive one by one, from the conversion with this serial.
    Number {
        value: Number,
        serial: u64,
        texts: Vec<Arc<str>>,
        summary: String,
    },
    Source {
        text: String,
        lines: Vec<Line<'static>>,
        width: usize,
        is_code: bool,
    },
}

/// The bases to convert `value` to, in order.
fn bases_for(value: &Number) -> &'static [u32] {
    if value.rough_length() > MAX_DIGITS_IN_ALL_BASES {
        &[10]
    } else {
        &[10, 16, 8, 2]
    }
}

impl Viewer {
    /// A number's texts are asked of `aides`.
    pub fn of(subject: Selection, aides: &mut Aides) -> Self {
        let title = match &subject {
            Selection::Variable { name, .. } | Selection::Array(name) => name,
            Selection::Function(function) => &function.signature,
            Selection::Result { .. } => "Result",
            Selection::Input(_) => "Input",
            Selection::Text(_) => "Text",
        };
        let content = match &subject {
            Selection::Result { value, .. } | Selection::Variable { value, .. } => {
                // A huge number's exact length comes with its decimal text.

                let summary = value
                    .length(&Budget::quick())
                    .map(|length| summary(length, value))
                    .unwrap_or_default();
                let serial = aides.convert(Purpose::View, value.clone(), bases_for(value));
                Content::Number {
                    value: value.clone(),
                    serial,
                    texts: Vec::new(),
                    summary,
                }
            }
            _ => Content::Source {
                text: subject.text(),
                lines: Vec::new(),
                width: usize::MAX,
                is_code: !matches!(subject, Selection::Text(_)),
            },
        };
        Self {
            title: title.to_owned(),
            subject,
            content,
            top: 0,
            page: 1,
            section_rows: Vec::new(),
        }
    }

    pub fn has_bases(&self) -> bool {
        matches!(self.content, Content::Number { .. })
    }

    /// A variable's digits, if they have arrived.
    pub fn decimal_of_variable(&self) -> Option<Arc<str>> {
        match (&self.subject, &self.content) {
            (Selection::Variable { .. }, Content::Number { texts, .. }) => texts.first().cloned(),
            _ => None,
        }
    }

    pub fn receive(&mut self, from_serial: u64, base: u32, text: Arc<str>) {
        if let Content::Number {
            value,
            serial,
            texts,
            summary: shown,
        } = &mut self.content
            && *serial == from_serial
        {
            if base == 10 && shown.is_empty() {
                *shown = summary(
                    (text.len() - usize::from(value.is_negative()) - usize::from(value.scale() > 0))
                        as u64,
                    value,
                );
            }
            texts.push(text);
        }
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
    }

    /// Goes to the next base, and round to the first.
    pub fn next_section(&mut self) {
        self.top = self
            .section_rows
            .iter()
            .copied()
            .find(|&row| row > self.top)
            .unwrap_or(0);
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: &Look) {
        let (theme, width, height) = (
            &look.theme,
            usize::from(area.width.saturating_sub(4)),
            usize::from(area.height.saturating_sub(2)),
        );
        let (count, rows) = match &mut self.content {
            Content::Source {
                text,
                lines,
                width: laid_out_for,
                is_code,
            } => {
                if std::mem::replace(laid_out_for, width) != width {
                    let highlighter = if *is_code {
                        Highlighter::new(text)
                    } else {
                        Highlighter::default()
                    };
                    *lines = line_ranges(text)
                        .flat_map(|line| {
                            wrap::rows(highlighter.spans(text, line, &[], theme), width)
                        })
                        .collect();
                }
                self.top = self.top.min(lines.len().saturating_sub(height));
                (
                    lines.len(),
                    lines.iter().skip(self.top).take(height).cloned().collect(),
                )
            }
            Content::Number {
                value,
                texts,
                summary,
                ..
            } => {
                let room = width.saturating_sub(LABEL_WIDTH).max(1);
                let shown: Vec<_> = (texts.iter().zip(BASE_NAMES))
                    .map(|(text, (base, _))| {
                        if text.len() > MAX_GROUPED_LENGTH {
                            (&**text).into()
                        } else {
                            look.number(text, base)
                        }
                    })
                    .collect();
                let mut count = 2;
                self.section_rows.clear();
                for text in &shown {
                    self.section_rows.push(count);
                    count += text.len().div_ceil(room) + 1;
                }
                let last_top = count.saturating_sub(height);
                self.top = self.top.min(last_top);
                let row_at =
                    |row: usize| match self.section_rows.iter().rposition(|&first| first <= row) {
                        _ if row == 0 => Line::styled(summary.clone(), theme.muted),
                        _ if row == count && texts.len() < bases_for(value).len() => {
                            Line::styled("converting…", theme.muted)
                        }
                        None => Line::default(),
                        Some(index) => {
                            let (text, start) =
                                (&shown[index], (row - self.section_rows[index]) * room);
                            let label = if (start == 0 || row == self.top) && start < text.len() {
                                BASE_NAMES[index].1
                            } else {
                                ""
                            };
                            let digits = text
                                .get(start..text.len().min(start + room))
                                .unwrap_or_default()
                                .to_owned();
                            Line::from(vec![
                                Span::styled(format!("{label:LABEL_WIDTH$}"), theme.focus),
                                Span::raw(digits),
                            ])
                        }
                    };
                let rows: Vec<_> = (self.top..self.top + height).map(row_at).collect();
                self.section_rows
                    .iter_mut()
                    .for_each(|row| *row = last_top.min(*row));
                self.section_rows.drain(..self.section_rows.len().min(1));
                (count, rows)
            }
        };
        self.page = height.max(2) as isize - 1;
        let footer = if count > height {
            format!("row {} of {count}", self.top + 1)
        } else {
            String::new()
        };
        let inner = Border::new(&*self.title, true)
            .footer(footer)
            .draw(area, buffer, theme);
        rows.iter()
            .enumerate()
            .for_each(|(row, line)| put(buffer, inner, row, line));
    }
}

fn summary(length: u64, value: &Number) -> String {
    format!("length {length}, scale {}", value.scale())
}
