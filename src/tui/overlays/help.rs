//! F1: every key, command, keyword and function, filtered as the user types.

use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Position;
use ratatui_core::style::Style;
use ratatui_core::text::{Line, Span};

use super::query::{Query, QueryKey};
use crate::engine::library::{self, Library};
use crate::syntax::KEYWORDS;
use crate::tui::action::{ACTIONS, Action, Group};
use crate::tui::component::{KeyHint, Next, Overlay, OverlayRoom};
use crate::tui::context::Context;
use crate::tui::draw::{Border, put, wrap};
use crate::tui::key::Key;
use crate::tui::keymap::Keymap;
use crate::workbench::command::Verb;

const TERM_WIDTH: usize = 28;

const BASICS: [(&str, &str); 8] = [
    ("2^100 / 7", "type an expression; Enter runs it"),
    (
        "scale = 20",
        "digits after the point: 0 at first, 20 with the math library",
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

const EVERYDAY: [(&str, &str); 9] = [
    ("@3 * 2", "result number 3, exactly"),
    (
        "* 2",
        "an operator on an empty line goes on from the last result",
    ),
    (
        "200 + 15%   15% of 80",
        "percent, for a tip, tax or discount: type it and press Tab",
    ),
    (
        "paste a column",
        "its sum (total), mean (average), least and greatest",
    ),
    ("sin(30deg)", "degrees as radians: type it and press Tab"),
    (
        "0xff  :show hex",
        "read a hexadecimal number; show each result in hex too",
    ),
    ("a & b   ~a   1 << 12", "bits: type it and press Tab"),
    (
        "4 GiB  :show size",
        "bytes: type it and press Tab; show each result as a size",
    ),
    ("round(x, 2)", "round money to cents, with the math library"),
];

const VI: [(&str, &str); 9] = [
    ("Esc", "normal mode; a count may come before any command"),
    ("i a I A o O R", "insert, or with R type over"),
    ("h l w b e W B E 0 ^ $ | %", "move"),
    ("f F t T ; ,", "move to a character, and again"),
    (
        "j k  gg G  /",
        "lines, then history; first and last line; search history",
    ),
    (
        "d c y",
        "cut, change or copy, up to a motion; doubled, the line",
    ),
    (
        "iw aw i( a( i[ i{ i\"",
        "after d, c or y: a word, or what is in brackets or quotes",
    ),
    ("x X s S D C Y r ~ J p P", "as in vi"),
    ("u U .", "undo, redo, and repeat the last change"),
];

pub struct Help {
    query: Query,
    top: usize,
    page: isize,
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
        let rows = ACTIONS
            .iter()
            .filter(|spec| spec.group == group)
            .map(|spec| {
                let keys = keymap.keys(spec.action).iter().map(|&key| keymap.name(key));
                let ways: Vec<_> = spec.action.synopsis().into_iter().chain(keys).collect();
                (ways.join("  "), spec.help.to_owned())
            });
        (group.title(), rows.collect())
    });
    let functions = library::functions(Library::Full)
        .map(|native| (native.signature.to_owned(), native.help.to_owned()))
        .collect();
    [
        ("bc in brief", owned(&BASICS)),
        ("Everyday jobs", owned(&EVERYDAY)),
    ]
    .into_iter()
    .chain(commands)
    .chain(keymap.is_vi.then(|| ("vi keys", owned(&VI))))
    .chain([
        ("Keywords", owned(KEYWORDS)),
        ("Math library (:mathlib)", functions),
    ])
    .collect()
}

impl Help {
    pub fn new(query: &str) -> Self {
        Self {
            query: Query::new(query),
            top: 0,
            page: 1,
        }
    }

    fn lines(&self, width: usize, context: &Context) -> Vec<Line<'static>> {
        let (theme, query) = (&context.theme, self.query.text().to_lowercase());
        let term_width = TERM_WIDTH.min(width / 2);
        let mut lines = Vec::new();
        for (title, mut rows) in topics(&context.keymap) {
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
}

impl Overlay for Help {
    fn on_key(&mut self, key: Key, context: &mut Context) -> Next {
        match self.query.on_key(key, &context.keymap, self.page) {
            QueryKey::Edited => self.top = 0,
            QueryKey::Move(rows) => self.on_wheel(rows, context),
            QueryKey::Accept | QueryKey::Other(Some(Action::Command(Verb::Help))) => {
                return Next::Close;
            }
            QueryKey::Other(_) => {}
        }
        Next::Stay
    }

    fn on_paste(&mut self, text: &str, _: &mut Context) -> Next {
        self.query.insert(text);
        self.top = 0;
        Next::Stay
    }

    fn on_wheel(&mut self, rows: isize, _: &mut Context) {
        self.top = self.top.saturating_add_signed(rows);
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::Fixed("Esc", "close"),
            KeyHint::Fixed("↑↓", "scroll"),
        ]
    }

    fn draw(
        &mut self,
        room: OverlayRoom,
        buffer: &mut Buffer,
        context: &Context,
    ) -> Option<Position> {
        let (area, theme) = (room.body, &context.theme);
        let lines = self.lines(area.width.saturating_sub(4).into(), context);
        let height = usize::from(area.height.saturating_sub(3));
        self.top = self.top.min(lines.len().saturating_sub(height));
        self.page = height.max(2) as isize - 1;
        let more = if self.top + height < lines.len() {
            "↓ more"
        } else {
            ""
        };
        let inner = Border::new("Help", true)
            .footer(more)
            .draw(area, buffer, theme);
        for (row, line) in (1..).zip(lines.iter().skip(self.top).take(height)) {
            put(buffer, inner, row, line);
        }
        Some(self.query.draw(inner, buffer, "type to search", theme))
    }
}
