//! One item of the scrollback, and its rows at a given width. However large an item is, it folds
//! to a few screenfuls at most, so drawing stays quick.

use std::borrow::Cow;
use std::sync::Arc;

use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Selection;
use crate::engine::{Diagnostic, Severity};
use crate::number::Number;
use crate::syntax::Location;
use crate::text::{grouped, plural, visible};
use crate::tui::command::Action;
use crate::tui::draw::highlight::{Highlighter, line_ranges};
use crate::tui::draw::{chart, wrap};
use crate::tui::look::Look;
use crate::tui::theme::Theme;
use crate::worker::Plot;

/// A number longer than this is folded to its head, its tail and its count of digits.
pub const FOLD_LENGTH: usize = 400;
const INPUT_LINES: usize = 30;
const SHOWN_BYTES: usize = 4096;
const MARGIN: &str = "  ";

pub enum Record {
    Input(String),
    Result {
        text: Arc<str>,
        value: Number,
        base: u32,
    },
    /// One line of what a program printed.
    Text(String),
    /// With true if the record before it is the very line that it points into.
    Diagnostic(Box<Diagnostic>, bool),
    Note(String),
    /// What the debugger stopped for.
    Finding(String),
    Hint(String),
    Plot(Box<Plot>),
}

impl Record {
    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Input(text)
                | Self::Text(text)
                | Self::Note(text)
                | Self::Finding(text)
                | Self::Hint(text) => text.len(),
                Self::Result { text, .. } => text.len() * 3 / 2,
                Self::Diagnostic(..) => 1024,
                Self::Plot(plot) => size_of_val(&plot.points[..]),
            }
    }

    /// The text that a search looks in.
    pub fn searchable(&self) -> &str {
        match self {
            Self::Input(text)
            | Self::Text(text)
            | Self::Note(text)
            | Self::Finding(text)
            | Self::Hint(text) => text,
            Self::Result { text, .. } => text,
            Self::Diagnostic(diagnostic, _) => &diagnostic.message,
            Self::Plot(plot) => &plot.title,
        }
    }

    pub fn selection(&self) -> Selection {
        match self {
            Self::Input(text) => Selection::Input(text.clone()),
            Self::Result { text, value, base } => Selection::Result {
                text: Arc::clone(text),
                value: value.clone(),
                base: *base,
            },
            Self::Diagnostic(diagnostic, _) => Selection::Text(diagnostic.to_string()),
            _ => Selection::Text(self.searchable().to_owned()),
        }
    }

    /// For a transcript: whole, and without the last line end.
    pub fn plain_text(&self, look: &Look) -> Cow<'_, str> {
        match self {
            Self::Input(text) => format!("> {}", text.replace('\n', "\n  ")).into(),
            Self::Diagnostic(diagnostic, _) => diagnostic.to_string().trim_end().to_owned().into(),
            Self::Hint(text) => format!("hint: {text}").into(),
            Self::Plot(_) => self
                .rows(80, look)
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>()
                .join("\n")
                .into(),
            _ => self.searchable().into(),
        }
    }

    pub fn rows(&self, width: usize, look: &Look) -> Vec<Line<'static>> {
        let (theme, width) = (&look.theme, width.saturating_sub(MARGIN.len()));
        let rows = match self {
            Self::Input(text) => {
                return wrap::indented(
                    input_rows(text, width, look),
                    Span::styled("› ", theme.focus),
                )
                .collect();
            }
            Self::Result { text, base, .. } if text.len() > FOLD_LENGTH => {
                folded_rows(text, *base, width, look)
            }
            Self::Result { text, base, .. } => wrap::rows(
                [
                    Span::styled(look.number(text, *base), theme.result),
                    base_note(*base, look),
                ],
                width,
            ),
            Self::Text(text) => wrap::rows([Span::raw(expand_tabs(text))], width),
            Self::Diagnostic(diagnostic, follows_its_line) => {
                diagnostic_rows(diagnostic, *follows_its_line, width, look)
            }
            Self::Note(text) => wrap::prose(Span::default(), shortened(text), theme.muted, width),
            Self::Hint(text) => wrap::prose(
                Span::styled("hint: ", theme.hint),
                shortened(text),
                theme.muted,
                width,
            ),
            Self::Finding(text) => {
                return wrap::indented(
                    wrap::prose(Span::default(), text, Style::new(), width),
                    Span::styled("▸ ", theme.focus),
                )
                .collect();
            }
            Self::Plot(plot) => chart::rows(plot, width, theme),
        };
        wrap::indented(rows, Span::raw(MARGIN)).collect()
    }
}

fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(SHOWN_BYTES)]
}

fn base_note(base: u32, look: &Look) -> Span<'static> {
    if base == 10 {
        Span::default()
    } else {
        Span::styled(format!("  base {base}"), look.theme.muted)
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

fn input_rows(text: &str, width: usize, look: &Look) -> Vec<Line<'static>> {
    let shown = shortened(text);
    let highlighter = Highlighter::new(shown);
    let lines: Vec<_> = line_ranges(shown).take(INPUT_LINES).collect();
    let hidden = text.len() - lines.last().map_or(0, |line| line.end);
    let mut rows: Vec<_> = lines
        .into_iter()
        .flat_map(|line| wrap::rows(highlighter.spans(shown, line, &[], &look.theme), width))
        .collect();
    rows.extend((hidden > 0).then(|| {
        Line::styled(
            format!("… and {}", plural(hidden as u64, "more byte")),
            look.theme.muted,
        )
    }));
    rows
}

fn folded_rows(text: &str, base: u32, width: usize, look: &Look) -> Vec<Line<'static>> {
    let part = (width.saturating_sub(1) / 2).clamp(4, 40);
    let (head, tail) = (&text[..part], &text[text.len() - part..]);
    let ends = [
        Span::styled(head, look.theme.result),
        Span::styled("…", look.theme.muted),
        Span::styled(tail, look.theme.result),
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
    if let Some(key) = look.keymap.hint(Action::View, false) {
        note += &format!("; {key} opens it");
    }
    let mut rows = wrap::rows(ends, width);
    rows.extend(wrap::rows(
        [Span::styled(note, look.theme.muted), base_note(base, look)],
        width,
    ));
    rows
}

/// The source line and the carets under it. A long line is cut to one row, around the place.
fn quotation_rows(
    location: &Location,
    is_just_above: bool,
    width: usize,
    caret_style: Style,
    theme: &Theme,
) -> Vec<Line<'static>> {
    let [mut before, marked, after] =
        [&location.before, &location.marked, &location.after].map(|part| visible(part));
    let fits = before.width() + marked.width() + after.width() <= width
        && !before.starts_with('…')
        && !after.ends_with('…');
    if let Some(excess) = before.width().checked_sub(width * 2 / 3).filter(|_| !fits) {
        before = format!("…{}", &before[wrap::fit(&before, excess + 1).0..]).into();
    }
    let carets = "^".repeat(
        marked
            .width()
            .clamp(1, width.saturating_sub(before.width()).max(1)),
    );
    let carets = Line::from(vec![
        Span::raw(" ".repeat(before.width())),
        Span::styled(carets, caret_style),
    ]);
    let line = wrap::clip(
        [
            Span::styled(before, theme.muted),
            Span::raw(marked),
            Span::styled(after, theme.muted),
        ],
        width,
    );
    if is_just_above && fits {
        vec![carets]
    } else {
        vec![line.into(), carets]
    }
}

fn diagnostic_rows(
    diagnostic: &Diagnostic,
    follows_its_line: bool,
    width: usize,
    look: &Look,
) -> Vec<Line<'static>> {
    let theme = &look.theme;
    let (label_style, message_style) = match diagnostic.severity {
        Severity::Warning | Severity::Interrupt => (theme.warning, Style::new()),
        _ => (theme.error.add_modifier(Modifier::BOLD), theme.error),
    };
    let mut rows = Vec::new();
    if let Some(location) = &diagnostic.location {
        rows = quotation_rows(
            location,
            follows_its_line,
            width,
            message_style.add_modifier(Modifier::BOLD),
            theme,
        );
    }
    let headline = diagnostic.headline();
    let (label, message) = headline.split_at(if diagnostic.is_interrupt() {
        "interrupted".len()
    } else {
        headline.find(": ").map_or(0, |colon| colon + 1)
    });
    rows.extend(wrap::prose(
        Span::styled(label.to_owned(), label_style),
        shortened(message),
        message_style,
        width,
    ));
    // The place of an error in the entry just above goes without saying.
    let place = diagnostic
        .location
        .as_ref()
        .filter(|location| !location.origin.starts_with('<') || location.line > 1);
    for note in place
        .map(|location| format!("at {location}"))
        .into_iter()
        .chain(diagnostic.notes())
    {
        let (lead, text) = note
            .strip_prefix("help: ")
            .map_or(("", &*note), |help| ("help: ", help));
        rows.extend(wrap::prose(
            Span::styled(lead, theme.hint),
            shortened(text),
            theme.muted,
            width,
        ));
    }
    rows
}
