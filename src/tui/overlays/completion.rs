//! Tab: what the word before the cursor could become.

use std::fs;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Span;

use crate::engine::Value;
use crate::store::{Folders, expand_home, theme_names};
use crate::syntax::KEYWORDS;
use crate::text::plural;
use crate::tui::command::{self, Action};
use crate::tui::draw::{self, Border, Cursor, put, wrap};
use crate::tui::theme::Theme;
use crate::worker::Snapshot;

const MAX_CANDIDATES: usize = 1000;
const MAX_ROWS: usize = 8;

pub struct Candidate {
    /// Replaces the word.
    pub text: String,
    label: String,
    help: String,
}

impl Candidate {
    fn new(text: impl Into<String>, label: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            label: label.into(),
            help: help.into(),
        }
    }

    fn word(word: &str, help: &str) -> Self {
        Self::new(word, word, help)
    }
}

pub struct Completion {
    /// The characters before the cursor that a candidate replaces.
    pub word_length: usize,
    pub candidates: Vec<Candidate>,
    pub cursor: Cursor,
}

fn names(word: &str, snapshot: &Snapshot) -> Vec<Candidate> {
    let entries = snapshot
        .variables
        .iter()
        .flat_map(|section| &section.entries)
        .filter(|entry| entry.name.starts_with(word));
    let variables = entries
        .take(MAX_CANDIDATES)
        .map(|entry| match &entry.value {
            Ok(Value::Scalar(value)) => {
                Candidate::word(&entry.name, &format!("= {}", value.abbreviate(24)))
            }
            _ => Candidate::new(
                format!("{}[", entry.name),
                format!("{}[]", entry.name),
                plural(entry.count as u64, "element"),
            ),
        });
    let functions = snapshot
        .functions
        .iter()
        .filter(|function| function.name.starts_with(word))
        .map(|function| {
            let text = if function.signature.ends_with("()") {
                function.signature.clone()
            } else {
                format!("{}(", function.name)
            };
            Candidate::new(text, &function.signature, &function.help)
        });
    let keywords = KEYWORDS.iter().map(|&(keyword, help)| match keyword {
        "sqrt" | "length" => Candidate::new(format!("{keyword}("), format!("{keyword}(x)"), help),
        "read" => Candidate::word("read()", help),
        _ => Candidate::word(keyword, help),
    });
    variables.chain(functions).chain(keywords).collect()
}

fn paths(typed: &str) -> Vec<Candidate> {
    let (folder, start) = typed.split_at(
        typed
            .rfind(std::path::is_separator)
            .map_or(0, |separator| separator + 1),
    );
    let entries = fs::read_dir(expand_home(if folder.is_empty() { "." } else { folder }))
        .into_iter()
        .flatten()
        .flatten();
    let mut paths: Vec<_> = entries
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok().filter(|name| {
                name.starts_with(start) && (!name.starts_with('.') || !start.is_empty())
            })?;
            let label = name + if entry.path().is_dir() { "/" } else { "" };
            Some(Candidate::new(format!("{folder}{label}"), label, ""))
        })
        .take(MAX_CANDIDATES)
        .collect();
    paths.sort_by(|a, b| a.text.cmp(&b.text));
    paths
}

/// The name that `text` ends in.
fn last_word(text: &str) -> &str {
    &text[text
        .trim_end_matches(|character: char| character.is_ascii_alphanumeric() || character == '_')
        .len()..]
}

fn for_command<'a>(
    line: &'a str,
    snapshot: &Snapshot,
    folders: Option<&Folders>,
) -> (&'a str, Vec<Candidate>) {
    let Some((_, argument)) = line.split_once(' ') else {
        let commands = command::typed_commands().map(|command| {
            let space = if command.usage == Some("") { "" } else { " " };
            Candidate::new(
                format!(":{}{space}", command.name),
                command.synopsis().unwrap_or_default(),
                command.help,
            )
        });
        return (line, commands.collect());
    };
    let (argument, word) = (argument.trim_start(), last_word(argument));
    let Ok((command, _)) = command::parse(line) else {
        return (word, Vec::new());
    };
    let bare = |candidate: Candidate| Candidate {
        text: candidate.text.trim_end_matches(['(', ')', '[']).to_owned(),
        ..candidate
    };
    let own_functions = || {
        snapshot
            .functions
            .iter()
            .filter(|function| function.source.is_some())
    };
    match command.action {
        Action::Load | Action::Save | Action::Export => (argument, paths(argument)),
        Action::Debug if argument.contains('(') => (word, names(word, snapshot)),
        Action::Debug => {
            let calls = own_functions().map(|function| {
                Candidate::new(
                    format!("{}(", function.name),
                    &function.signature,
                    &function.help,
                )
            });
            (argument, calls.chain(paths(argument)).collect())
        }
        Action::Break if word == argument => {
            let kinds = [
                Candidate::new("change ", "change NAME", "stop when a value changes"),
                Candidate::word("truncation", "stop when digits are lost"),
            ];
            (
                word,
                own_functions()
                    .map(|function| Candidate::word(&function.name, &function.help))
                    .chain(kinds)
                    .collect(),
            )
        }
        Action::Theme => (
            argument,
            theme_names(folders)
                .iter()
                .map(|name| Candidate::word(name, ""))
                .collect(),
        ),
        Action::Forget => (word, names(word, snapshot).into_iter().map(bare).collect()),
        _ if command.usage == Some("[on|off]") => (
            word,
            ["on", "off"].map(|word| Candidate::word(word, "")).into(),
        ),
        _ => (word, names(word, snapshot)),
    }
}

impl Completion {
    pub fn new(before_cursor: &str, snapshot: &Snapshot, folders: Option<&Folders>) -> Self {
        let (word, mut candidates) = match before_cursor.trim_start() {
            line if line.starts_with(':') => for_command(line, snapshot, folders),
            text => (last_word(text), names(last_word(text), snapshot)),
        };
        candidates.retain(|candidate| candidate.text.starts_with(word));
        Self {
            word_length: word.chars().count(),
            candidates,
            cursor: Cursor::default(),
        }
    }

    /// What all candidates start with.
    pub fn common_start(&self) -> &str {
        let texts = self
            .candidates
            .iter()
            .map(|candidate| candidate.text.as_str());
        let shared = |a: &str, b: &str| {
            a.chars()
                .zip(b.chars())
                .take_while(|(a, b)| a == b)
                .map(|(a, _)| a.len_utf8())
                .sum::<usize>()
        };
        texts
            .reduce(|common, text| &common[..shared(common, text)])
            .unwrap_or_default()
    }

    /// Draws inside `bounds`, against its bottom edge, starting under the word at `cursor`.
    pub fn draw(&mut self, bounds: Rect, cursor: Position, buffer: &mut Buffer, theme: &Theme) {
        let longest = |part: fn(&Candidate) -> &str| {
            self.candidates
                .iter()
                .map(|candidate| Span::raw(part(candidate)).width())
                .max()
                .unwrap_or(0)
        };
        let (label_width, help_width) = (
            longest(|candidate| &candidate.label).min(26),
            longest(|candidate| &candidate.help),
        );
        let width = (longest(|candidate| &candidate.label).max(label_width + help_width + 2) + 4)
            .clamp(16, 90)
            .min(bounds.width.into()) as u16;
        let height = (self.candidates.len().min(MAX_ROWS) as u16 + 2).min(bounds.height);
        let x = cursor
            .x
            .saturating_sub(self.word_length.min(1000) as u16 + 2)
            .clamp(bounds.x, bounds.right() - width);
        let border =
            Border::new("", true).footer(self.cursor.position_note(self.candidates.len(), height));
        let inner = border.draw(
            Rect::new(x, bounds.bottom() - height, width, height),
            buffer,
            theme,
        );
        for (row, index) in self.cursor.window(inner, self.candidates.len()).enumerate() {
            let Candidate { label, help, .. } = &self.candidates[index];
            let spans = [
                Span::raw(format!("{label:label_width$}")),
                Span::styled(
                    if help.is_empty() {
                        String::new()
                    } else {
                        format!("  {help}")
                    },
                    theme.muted,
                ),
            ];
            put(
                buffer,
                inner,
                row,
                &wrap::clip(spans, inner.width.into()).into(),
            );
            if index == self.cursor.selected {
                draw::select(buffer, inner, row, theme);
            }
        }
    }
}
