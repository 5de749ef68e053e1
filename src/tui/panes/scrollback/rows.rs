//! One record as rows of a given width. However large it is, it folds to a few screenfuls at most,
//! so drawing stays quick.

use std::borrow::Cow;

use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{diagnostic, value};
use crate::number::Accuracy;
use crate::text::plural;
use crate::tui::context::Context;
use crate::tui::draw::chart;
use crate::tui::draw::highlight::{Highlighter, line_ranges};
use crate::tui::draw::wrap::{self, shortened};
use crate::tui::theme::Theme;
use crate::tui::wording::{self, readings};
use crate::workbench::{Log, Notes, Notice, Record, Tone};

const INPUT_LINES: usize = 30;
const MARGIN: &str = "  ";
/// In columns and rows.
const TRANSCRIPT_CHART: (usize, usize) = (78, 15);
const LARGEST_CHART: (usize, usize) = (128, 22);

/// The text that a search looks in.
pub fn searchable<'a>(record: &'a Record, log: &Log) -> Cow<'a, str> {
    match record {
        Record::Input(text) | Record::Text(text) => text.into(),
        Record::Assignment(assignment) => {
            let answer = assignment
                .answer(None, Notes::USUAL_ROOM)
                .map(|answer| answer.marked());
            format!(
                "{} = {}",
                assignment.place,
                answer.as_ref().unwrap_or(&assignment.text)
            )
            .into()
        }
        Record::Result(number) => match number.answer(None, Notes::USUAL_ROOM) {
            Some(answer) => answer.marked().into(),
            None => (&*number.text).into(),
        },
        Record::Diagnostic(diagnostic) => (&diagnostic.message).into(),
        Record::Notice(notice) => wording::notice(notice, log).1.into(),
        Record::Plot(plot) => plot.title().into(),
    }
}

/// For a transcript: whole, and without the last line end.
pub fn plain_text(record: &Record, log: &Log) -> String {
    match record {
        Record::Input(input) => format!("> {}", input.replace('\n', "\n  ")),
        Record::Diagnostic(diagnostic) => diagnostic.to_string().trim_end().to_owned(),
        Record::Notice(notice) => match wording::notice(notice, log) {
            (Tone::Note | Tone::Finding, text) => text,
            (Tone::Hint, text) => format!("hint: {text}"),
            (Tone::Warning, text) => format!("bcx: warning: {text}"),
            (Tone::Error, text) => format!("bcx: error: {text}"),
        },
        Record::Plot(plot) => {
            let rows = chart::rows(plot, TRANSCRIPT_CHART, None, &Theme::default());
            rows.iter()
                .map(|row| format!("{MARGIN}{row}"))
                .collect::<Vec<_>>()
                .join("\n")
        }
        Record::Text(text) => text.clone(),
        Record::Result(number) => with_remarks(
            searchable(record, log),
            &number.notes,
            number.base,
            number.answer(None, 0).is_some(),
        ),
        Record::Assignment(own) => with_remarks(
            searchable(record, log),
            &own.notes,
            own.base,
            own.answer(None, 0).is_some(),
        ),
    }
}

fn with_remarks(text: Cow<str>, notes: &Notes, base: u32, is_answered: bool) -> String {
    let mut text = text.into_owned();
    if notes.accuracy == Accuracy::Continues && !is_answered {
        text.push('…');
    }
    // The base goes without saying in a transcript, unless it has cut the digits.
    let remarks = readings::remarks(notes, base, is_answered, None).into_iter();
    for (remark, _) in remarks.skip(usize::from(base != 10 && !notes.is_cut_in_base)) {
        text += &format!("  ({remark})");
    }
    text
}

pub fn rows(
    record: &Record,
    previous: Option<&Record>,
    area: Rect,
    context: &Context,
) -> Vec<Line<'static>> {
    let theme = &context.theme;
    let width = usize::from(area.width).saturating_sub(MARGIN.len());
    let mut margin = Span::raw(MARGIN);
    let rows = match record {
        Record::Input(input) => {
            margin = Span::styled("› ", theme.focus);
            input_rows(input, width, theme)
        }
        Record::Result(number) => value::result_rows(number, width, context),
        Record::Assignment(assignment) => value::assignment_rows(assignment, width, context),
        // Breaking between words keeps a short number in one piece.
        Record::Text(text) => wrap::prose(Span::default(), &expand_tabs(text), Style::new(), width),
        Record::Diagnostic(diagnostic) => {
            let line_above = match previous {
                Some(Record::Input(input)) => input.rsplit('\n').next(),
                Some(Record::Notice(notice)) => match &**notice {
                    Notice::Ran(code) => Some(&**code),
                    _ => None,
                },
                _ => None,
            };
            diagnostic::rows(diagnostic, line_above, width, theme)
        }
        Record::Notice(notice) => {
            let (tone, text) = wording::notice(notice, context.workbench.log());
            if tone == Tone::Finding {
                margin = Span::styled("▸ ", theme.focus);
            }
            notice_rows(tone, shortened(&text), width, theme)
        }
        Record::Plot(plot) => {
            // The command above it stays in view.
            let height = usize::from(area.height).saturating_sub(1);
            chart::rows(
                plot,
                (width.min(LARGEST_CHART.0), height.min(LARGEST_CHART.1)),
                None,
                theme,
            )
        }
    };
    if record.notes().is_some_and(|notes| notes.was.is_some()) {
        margin = Span::styled("• ", theme.changed);
    }
    wrap::indented(rows, margin).collect()
}

fn notice_rows(tone: Tone, text: &str, width: usize, theme: &Theme) -> Vec<Line<'static>> {
    let (lead, gap, style) = match tone {
        Tone::Note => (Span::default(), "", theme.muted),
        Tone::Finding => (Span::default(), "", Style::new()),
        Tone::Hint => (Span::styled("hint:", theme.hint), " ", theme.muted),
        Tone::Warning => (Span::styled("warning:", theme.warning), " ", Style::new()),
        Tone::Error => (
            Span::styled("error:", theme.error.add_modifier(Modifier::BOLD)),
            " ",
            theme.error,
        ),
    };
    wrap::prose(lead, &format!("{gap}{text}"), style, width)
}

fn expand_tabs(text: &str) -> String {
    let mut expanded = String::new();
    for (index, piece) in text.split('\t').enumerate() {
        if index > 0 {
            expanded += &" ".repeat(8 - expanded.width() % 8);
        }
        expanded += piece;
    }
    expanded
}

fn input_rows(text: &str, width: usize, theme: &Theme) -> Vec<Line<'static>> {
    let shown = shortened(text);
    let highlighter = Highlighter::new(shown);
    let (mut rows, mut end) = (Vec::new(), 0);
    for line in line_ranges(shown).take(INPUT_LINES) {
        end = line.end;
        rows.extend(wrap::rows(
            highlighter.spans(shown, line, &[], theme),
            width,
        ));
    }
    if end < text.len() {
        let hidden = plural((text.len() - end) as u64, "more byte");
        rows.push(Span::styled(format!("… and {hidden}"), theme.muted).into());
    }
    rows
}
