//! One record as rows of a given width. However large it is, it folds to a few screenfuls at most,
//! so drawing stays quick.

use std::borrow::Cow;

use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::diagnostic;
use crate::text::{grouped, plural};
use crate::tui::context::Context;
use crate::tui::draw::chart;
use crate::tui::draw::highlight::{Highlighter, line_ranges};
use crate::tui::draw::wrap::{self, shortened};
use crate::tui::theme::Theme;
use crate::tui::wording::{self, numbers::decorated};
use crate::workbench::command::Verb;
use crate::workbench::{FOLD_LENGTH, PrintedNumber, Record, Tone};

const INPUT_LINES: usize = 30;
const MARGIN: &str = "  ";
const TRANSCRIPT_WIDTH: usize = 78;

/// The text that a search looks in.
pub fn searchable(record: &Record) -> Cow<'_, str> {
    match record {
        Record::Input(text) | Record::Text(text) => text.into(),
        Record::Result(number) => (&*number.text).into(),
        Record::Diagnostic(diagnostic) => (&diagnostic.message).into(),
        Record::Notice(notice) => wording::notice(notice).1.into(),
        Record::Plot(plot) => (&plot.title).into(),
    }
}

/// For a transcript: whole, and without the last line end.
pub fn plain_text(record: &Record) -> String {
    match record {
        Record::Input(text) => format!("> {}", text.replace('\n', "\n  ")),
        Record::Diagnostic(diagnostic) => diagnostic.to_string().trim_end().to_owned(),
        Record::Notice(notice) => match wording::notice(notice) {
            (Tone::Note | Tone::Finding, text) => text,
            (Tone::Hint, text) => format!("hint: {text}"),
            (Tone::Warning, text) => format!("bcx: warning: {text}"),
            (Tone::Error, text) => format!("bcx: error: {text}"),
        },
        Record::Plot(plot) => {
            let rows = chart::rows(plot, TRANSCRIPT_WIDTH, &Theme::default());
            rows.iter()
                .map(|row| format!("{MARGIN}{row}"))
                .collect::<Vec<_>>()
                .join("\n")
        }
        Record::Result(_) | Record::Text(_) => searchable(record).into_owned(),
    }
}

pub fn rows(
    record: &Record,
    previous: Option<&Record>,
    width: usize,
    context: &Context,
) -> Vec<Line<'static>> {
    let (theme, width) = (&context.theme, width.saturating_sub(MARGIN.len()));
    let mut margin = Span::raw(MARGIN);
    let rows = match record {
        Record::Input(text) => {
            margin = Span::styled("› ", theme.focus);
            input_rows(text, width, theme)
        }
        Record::Result(number) if number.text.len() > FOLD_LENGTH => {
            folded_rows(number, width, context)
        }
        Record::Result(number) => {
            let digits = Span::styled(
                decorated(&number.text, number.base, context.display()),
                theme.result,
            );
            wrap::rows([digits, base_note(number.base, theme)], width)
        }
        Record::Text(text) => wrap::rows([Span::raw(expand_tabs(text))], width),
        Record::Diagnostic(diagnostic) => {
            let line_above = match previous {
                Some(Record::Input(text)) => text.rsplit('\n').next(),
                _ => None,
            };
            diagnostic::rows(diagnostic, line_above, width, theme)
        }
        Record::Notice(notice) => {
            let (tone, text) = wording::notice(notice);
            if tone == Tone::Finding {
                margin = Span::styled("▸ ", theme.focus);
            }
            notice_rows(tone, shortened(&text), width, theme)
        }
        Record::Plot(plot) => chart::rows(plot, width, theme),
    };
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

fn base_note(base: u32, theme: &Theme) -> Span<'static> {
    if base == 10 {
        Span::default()
    } else {
        Span::styled(format!("  base {base}"), theme.muted)
    }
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

/// The head, the tail and the count of digits.
fn folded_rows(number: &PrintedNumber, width: usize, context: &Context) -> Vec<Line<'static>> {
    let (text, base, theme) = (&*number.text, number.base, &context.theme);
    let part = (width.saturating_sub(1) / 2).clamp(4, 40);
    let ends = [
        Span::styled(&text[..part], theme.result),
        Span::styled("…", theme.muted),
        Span::styled(&text[text.len() - part..], theme.result),
    ];
    let point = memchr::memchr(b'.', text.as_bytes());
    // Above base 16 a digit is a group of characters, after a space or the point.
    let characters_per_digit = if base > 16 {
        (base - 1).ilog10() as usize + 2
    } else {
        1
    };
    let digits = |characters: usize| (characters / characters_per_digit) as u64;
    let whole = digits(point.unwrap_or(text.len()) - usize::from(text.starts_with('-')));
    let fraction = point.map_or(0, |point| {
        digits(text.len() - point - usize::from(base <= 16))
    });
    let mut note = plural(whole + fraction, "digit");
    if fraction > 0 && whole + 2 > part as u64 {
        note += &format!(", {} of them after the point", grouped(fraction));
    }
    if let Some(key) = context.key_name(Verb::View) {
        note += &format!("; {key} opens it");
    }
    let mut rows = wrap::rows(ends, width);
    rows.extend(wrap::rows(
        [Span::styled(note, theme.muted), base_note(base, theme)],
        width,
    ));
    rows
}
