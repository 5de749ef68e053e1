//! Entry points for the targets in `.fuzz/`. Only `cargo fuzz` compiles this module.

use crate::engine::{Diagnostic, Engine, Host, Machine, Pause, Printed, ReadOutcome, Settings};
use crate::number::{Interrupt, Limits, LongWork};
use crate::syntax::{self, Origin, Source, Standard};

pub fn lexer(bytes: &[u8]) {
    let text = crate::text::decode(bytes);
    let mut end = 0;
    for token in syntax::tokens(&text) {
        assert!(
            end <= token.span.start
                && token.span.start < token.span.end
                && token.span.range().end <= text.len()
        );
        end = token.span.end;
    }
}

pub fn parser(bytes: &[u8]) {
    syntax::is_incomplete(bytes);
    let source = Source::new(Origin::Stdin, bytes);
    for standard in [Standard::Extended, Standard::Strict] {
        for item in syntax::parse_file(&source, standard) {
            item.statement_lines();
            for error in item.errors.iter().take(3) {
                Diagnostic::of_syntax(error, &item.excerpt).to_string();
            }
        }
    }
}

/// Feeds the program to its own `read()`, and interrupts it soon.
struct Impatient<'a> {
    input: std::slice::SplitInclusive<'a, u8, fn(&u8) -> bool>,
    pauses_left: u32,
    interrupt: Interrupt,
}

impl Host for Impatient<'_> {
    fn write_text(&mut self, _: &[u8]) {}

    fn write_number(&mut self, number: Printed) {
        number.value.abbreviate(20);
    }

    fn read_line(&mut self, line: &mut Vec<u8>) -> ReadOutcome {
        let Some(next) = self.input.next_back() else {
            return ReadOutcome::End;
        };
        line.extend(next.iter().chain(b"\n"));
        ReadOutcome::Line
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        diagnostic.to_string();
    }

    fn pause(&mut self, _: &Machine, _: Pause) {
        match self.pauses_left.checked_sub(1) {
            Some(left) => self.pauses_left = left,
            None => self.interrupt.raise(),
        }
    }
}

pub fn engine(bytes: &[u8]) {
    let limits = Limits {
        // Past the longest numbers that have paths of their own.
        digits: 6000,
        memory_bytes: 64 << 20,
        deferred: None,
    };
    let settings = Settings {
        limits,
        max_depth: 200,
        long_work: LongWork::Refuse,
        ..Settings::default()
    };
    let mut engine = Engine::new(Machine::default(), settings, Interrupt::default());
    engine.load_library();
    let input = bytes.split_inclusive((|&byte| byte == b'\n') as fn(&u8) -> bool);
    let mut host = Impatient {
        input,
        pauses_left: 4,
        interrupt: engine.interrupt().clone(),
    };
    engine.run_source(&Source::new(Origin::Stdin, bytes), &mut host);
    assert_eq!(engine.machine.depth(), 0);
    engine
        .machine
        .functions()
        .iter()
        .filter_map(|function| function.source.as_deref())
        .for_each(|source| drop(syntax::portable(source)));
}

pub fn history(bytes: &[u8]) {
    assert!(crate::store::parse_history(bytes).entries.len() <= bytes.len());
    crate::store::workspace::Header::of(bytes);
    crate::store::session::journal::Journal::parse(bytes.to_vec());
}
