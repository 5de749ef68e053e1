//! F1: every key, command, keyword and function, filtered as the user types.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::Query;
use crate::engine::library::{self, Library};
use crate::syntax::KEYWORDS;
use crate::tui::command::{COMMANDS, Group};
use crate::tui::draw::{Border, put, wrap};
use crate::tui::keys::Keymap;
use crate::tui::look::Look;

const TERM_WIDTH: usize = 28;

const BASICS: [(&str, &str); 8] = [
    ("2^100 / 7", "type an expression; Enter runs it"),
    (
        "scale = 20",
        "digits after the point: 0 at first, 20 with -l",
    ),
    (
        "rate = .05; a[3] = 7",
        "variables and arrays; names are lower-case",
    ),
    (
        "+ - * / % ^",
        "the remainder follows scale; powers are whole",
    ),
    ("< <= == != && || !", "comparisons and logic give 1 or 0"),
    ("4.2e-06  0xff  0b101  0o17", "other ways to write a number"),
    ("obase = 16", "print in another base; ibase reads in one"),
    (
        "define f(x) { return x^2 }",
        "a function; a comment above it is its help",
    ),
];

#[derive(Default)]
pub struct Help {
    pub query: Query,
    pub top: usize,
    pub page: isize,
}

/// Each topic's title, with its terms and what they do.
fn topics(keymap: &Keymap) -> Vec<(&'static str, Vec<(String, String)>)> {
    let owned = |pairs: &[(&str, &str)]| {
        pairs
            .iter()
            .map(|&(term, help)| (term.to_owned(), help.to_owned()))
            .collect()
    };
    let commands = Group::ALL.map(|group| {
        let rows = COMMANDS
            .iter()
            .filter(|command| command.group == group)
            .map(|command| {
                let keys = keymap.keys(command.action).iter().map(ToString::to_string);
                (
                    command
                        .synopsis()
                        .into_iter()
                        .chain(keys)
                        .collect::<Vec<_>>()
                        .join("  "),
                    command.help.to_owned(),
                )
            });
        (group.title(), rows.collect())
    });
    let functions = library::functions(Library::Full)
        .map(|native| native.info())
        .map(|info| (info.signature, info.help))
        .collect();
    [("bc in brief", owned(&BASICS))]
        .into_iter()
        .chain(commands)
        .chain([
            ("Keywords", owned(KEYWORDS)),
            ("Math library (-l or :mathlib)", functions),
        ])
        .collect()
}

impl Help {
    fn lines(&self, width: usize, look: &Look) -> Vec<Line<'static>> {
        let (theme, query) = (&look.theme, self.query.0.to_lowercase());
        let term_width = TERM_WIDTH.min(width / 2);
        let mut lines = Vec::new();
        for (title, mut rows) in topics(&look.keymap) {
            rows.retain(|(term, help)| {
                let text = format!("{title} {term} {help}").to_lowercase();
                query.split_whitespace().all(|word| text.contains(word))
            });
            if !rows.is_empty() {
                lines.extend([Line::default(), Line::styled(title, theme.result)]);
            }
            for (term, help) in rows {
                let is_long = term.len() >= term_width;
                lines.extend(is_long.then(|| Line::styled(term.clone(), theme.focus)));
                let lead = Span::styled(
                    format!("{:term_width$}", if is_long { "" } else { &term }),
                    theme.focus,
                );
                lines.extend(wrap::indented(
                    wrap::prose(Span::default(), &help, Style::new(), width - term_width),
                    lead,
                ));
            }
        }
        if lines.is_empty() {
            lines = vec![
                Line::default(),
                Line::styled("nothing matches", theme.muted),
            ];
        }
        lines
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: &Look) -> Position {
        let (lines, height) = (
            self.lines(area.width.saturating_sub(4).into(), look),
            usize::from(area.height.saturating_sub(3)),
        );
        (self.top, self.page) = (
            self.top.min(lines.len().saturating_sub(height)),
            height.max(2) as isize - 1,
        );
        let more = if self.top + height < lines.len() {
            "↓ more"
        } else {
            ""
        };
        let inner = Border::new("Help", true)
            .footer(more)
            .draw(area, buffer, &look.theme);
        lines
            .iter()
            .skip(self.top)
            .take(height)
            .enumerate()
            .for_each(|(row, line)| put(buffer, inner, row + 1, line));
        self.query
            .draw(inner, buffer, "type to search", &look.theme)
    }
}
