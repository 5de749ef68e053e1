//! A source as the debugger shows it, and what can be known of it without running it.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::engine::bytecode::Code;
use crate::engine::{Diagnostic, Engine, Host, Machine, Outcome, Prepared, Printed, Severity};
use crate::number::Interrupt;
use crate::syntax::{Excerpt, Item, TextLines};

/// A whole file, or the lines of a function whose file is gone or has changed.
#[derive(Clone, Debug)]
pub struct Listing {
    pub origin: Arc<str>,
    pub first_line: u64,
    pub text: Arc<[u8]>,
}

impl Listing {
    pub fn new(origin: &str, text: &[u8]) -> Self {
        Self {
            origin: origin.into(),
            first_line: 1,
            text: text.into(),
        }
    }

    pub(super) fn of_excerpt(excerpt: &Excerpt) -> Self {
        Self {
            origin: Arc::clone(&excerpt.origin),
            first_line: excerpt.first_line,
            text: excerpt.text[..].into(),
        }
    }

    /// Each line with its number, without its line end.
    pub fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        (self.first_line..).zip(
            self.text
                .split_inclusive(|&byte| byte == b'\n')
                .map(<[u8]>::trim_ascii_end),
        )
    }

    /// Whether `part` was taken from this text as it is now.
    pub fn contains(&self, part: &Self) -> bool {
        let mut own = self
            .lines()
            .skip_while(|&(number, _)| number < part.first_line);
        part.lines().all(|(_, piece)| {
            own.next()
                .is_some_and(|(_, line)| memchr::memmem::find(line, piece).is_some())
        })
    }
}

#[derive(Default)]
pub struct Outline {
    /// The lines on which a statement starts.
    pub statement_lines: BTreeSet<u64>,
    pub functions: Vec<String>,
    pub errors: Vec<Diagnostic>,
}

impl Outline {
    /// Compiles all of `listing` beside `engine`, and runs none of it.
    pub fn of(listing: &Listing, engine: &Engine) -> Self {
        let mut engine = Engine::new(engine.machine.fork(), engine.settings, Interrupt::default());
        let (mut reader, mut lines) = (
            engine.reader(&listing.origin),
            TextLines::new(&listing.text),
        );
        let mut outline = Self::default();
        loop {
            let item = reader.next_item(&mut lines);
            let name = if let Ok(Item::Function(definition)) = &item {
                Some(reader.text()[definition.name.range()].to_vec())
            } else {
                None
            };
            match engine.prepare(item, &reader, &mut outline) {
                Prepared::Block => outline.add_lines(&engine.machine.block, listing.first_line),
                Prepared::Settled(Outcome::EndOfSource | Outcome::Quit) => return outline,
                Prepared::Settled(_) => {}
            }
            let id = name.map(|name| engine.machine.function_id(&name));
            if let Some(defined) = id.and_then(|id| engine.machine.program.defined(id)) {
                outline.add_lines(&defined.code, listing.first_line);
                outline.functions.push(defined.info.name.to_string());
            }
        }
    }

    fn add_lines(&mut self, code: &Code, first_line: u64) {
        self.statement_lines.extend(
            code.statements()
                .iter()
                .flatten()
                .map(|start| start.line + first_line - 1),
        );
    }
}

impl Host for Outline {
    fn write_text(&mut self, _: &[u8]) {}

    fn write_number(&mut self, _: Printed) {}

    fn report(&mut self, diagnostic: Diagnostic) {
        if diagnostic.severity != Severity::Warning {
            self.errors.push(diagnostic);
        }
    }
}

impl Machine {
    /// The lines of the code at `depth`, as they were when it was compiled.
    pub fn listing_at(&self, depth: usize) -> Listing {
        Listing::of_excerpt(&self.code(self.state.position_at(depth).function).source)
    }

    /// The lines of every user function.
    pub fn function_listings(&self) -> impl Iterator<Item = Listing> {
        self.program
            .user_functions()
            .map(|defined| Listing::of_excerpt(&defined.code.source))
    }
}
