//! The bc spelling of what people type on other calculators. A fix is only ever offered: the entry
//! itself always runs as bc.

mod operand;
mod operator;
mod piece;
#[cfg(test)]
mod tests;

use crate::engine::Machine;
use crate::syntax::{Origin, Source, Standard, parse_file};

use piece::{Level, Piece};

const LONGEST_TEXT: usize = 400;
/// Bounds the parser's recursion.
const MOST_BRACKETS: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QuickFix {
    pub text: String,
    /// If it needs the math library and that is not loaded, the scale to load it with.
    pub library_scale: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum LibraryUse {
    None,
    /// At any scale.
    WholeNumbers,
    Fractions,
}

/// A parser that copies bc as it was typed, spaces and all, and rewrites the rest.
struct Rewriter<'a> {
    rest: &'a str,
    machine: &'a Machine,
    /// The names that the text itself assigns.
    assigned: Vec<&'a str>,
    /// Inside a call, a comma sets arguments apart.
    open_calls: usize,
    library_use: LibraryUse,
}

impl QuickFix {
    pub fn of(typed: &str, machine: &Machine) -> Option<Self> {
        let typed = typed.trim();
        if typed.len() > LONGEST_TEXT
            || typed.contains('\n')
            || typed.matches(['(', '[']).count() > MOST_BRACKETS
        {
            return None;
        }
        let mut rewriter = Rewriter {
            // A pocket calculator wants `=` for a result.
            rest: typed
                .strip_suffix('=')
                .filter(|rest| {
                    rest.trim_end()
                        .ends_with(|last: char| last.is_ascii_digit() || last == ')')
                        && !rest.starts_with(|first: char| first.is_ascii_lowercase())
                })
                .unwrap_or(typed)
                .trim_end(),
            machine,
            assigned: Vec::new(),
            open_calls: 0,
            library_use: LibraryUse::None,
        };
        let text = rewriter.statements()?;
        let is_same = text.split_whitespace().eq(typed.split_whitespace());
        let source = Source::new(Origin::Argument, text.replace('@', "").as_bytes());
        if is_same || parse_file(&source, Standard::Extended).any(|item| !item.errors.is_empty()) {
            return None;
        }
        let scale = machine.registers().scale;
        let library_scale = match rewriter.library_use {
            _ if machine.has_library() => None,
            LibraryUse::None => None,
            LibraryUse::Fractions if scale == 0 => Some(20),
            LibraryUse::WholeNumbers | LibraryUse::Fractions => Some(scale),
        };
        Some(Self {
            text,
            library_scale,
        })
    }
}

impl<'a> Rewriter<'a> {
    fn statements(&mut self) -> Option<String> {
        let mut text = self.comparison()?.text;
        while let Some(separator) = self.take(&[";"]) {
            text += separator;
            if !self.rest.is_empty() {
                text += &self.comparison()?.text;
            }
        }
        self.rest.is_empty().then_some(text)
    }

    /// Takes the first of `marks` that comes next, and returns it with the spaces around it.
    fn take(&mut self, marks: &[&str]) -> Option<&'a str> {
        let after = marks.iter().find_map(|mark| self.after(mark))?.trim_start();
        let taken = &self.rest[..self.rest.len() - after.len()];
        self.rest = after;
        Some(taken)
    }

    /// What follows `mark`, if that comes next and is not the start of a longer word.
    fn after(&self, mark: &str) -> Option<&'a str> {
        let after = self.rest.trim_start().strip_prefix(mark)?;
        let is_word = mark.ends_with(|last: char| last.is_ascii_alphabetic());
        let goes_on = after.starts_with(|next: char| next.is_ascii_alphabetic() || next == '_');
        (!is_word || !goes_on).then_some(after)
    }

    fn is_decimal(&self) -> bool {
        self.machine.registers().ibase == 10
    }

    fn has_variable(&self, name: &str) -> bool {
        self.machine.variable(name).is_some() || self.assigned.contains(&name)
    }

    /// `None` if the user's own function has taken the name.
    fn library_call(
        &mut self,
        name: &str,
        arguments: &[&Piece],
        needs: LibraryUse,
    ) -> Option<Piece> {
        if self.machine.user_function(name).is_some() {
            return None;
        }
        self.library_use = self.library_use.max(needs);
        let arguments: Vec<_> = arguments.iter().map(|argument| &*argument.text).collect();
        Some(Piece::new(
            format!("{name}({})", arguments.join(", ")),
            Level::Atom,
        ))
    }
}
