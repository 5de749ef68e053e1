//! Findings about a program, from its text alone.

mod calls;
mod program;
mod registers;
mod statements;
mod syntax;
#[cfg(test)]
mod tests;
mod variables;

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

pub use syntax::syntax_errors;

use crate::syntax::{Location, Source, Standard};
use crate::text::visible;
use program::ParsedProgram;

#[derive(Clone, Debug)]
pub struct Finding {
    pub location: Location,
    pub message: String,
    pub help: Option<String>,
    /// Whether it is sure to fail if it is reached. The others are likely mistakes.
    pub is_error: bool,
}

/// What is there before the program runs.
#[derive(Default)]
pub struct Known {
    /// For each parameter, whether it is an array.
    functions: FxHashMap<String, Vec<bool>>,
    /// Those that every bc's library has.
    posix_functions: FxHashSet<String>,
    /// The names of variables and arrays.
    pub values: FxHashSet<String>,
}

impl Known {
    pub fn of_library<'a>(
        signatures: impl Iterator<Item = &'a str>,
        is_posix: fn(&str) -> bool,
    ) -> Self {
        let mut known = Self::default();
        signatures.for_each(|signature| known.add_function(signature));
        let names = known.functions.keys();
        known.posix_functions = names.filter(|name| is_posix(name)).cloned().collect();
        known
    }

    /// As in `pay(rate, owed[])`.
    pub fn add_function(&mut self, signature: &str) {
        let (name, parameters) = signature
            .trim_end_matches(')')
            .split_once('(')
            .expect("it is a signature");
        let is_array = parameters
            .split_terminator(',')
            .map(|parameter| parameter.ends_with(']'));
        self.functions.insert(name.to_owned(), is_array.collect());
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.is_error { "error" } else { "warning" };
        let help = self
            .help
            .as_ref()
            .map(|help| format!("; {help}"))
            .unwrap_or_default();
        formatter.write_str(&visible(&format!(
            "{}: {kind}: {}{help}",
            self.location, self.message
        )))
    }
}

/// All findings in sources that run one after another, in the order of their places.
pub fn findings(sources: &[Source], standard: Standard, known: &Known) -> Vec<Finding> {
    let program = ParsedProgram::parse(sources);
    let mut findings: Vec<_> = program
        .sources
        .iter()
        .flat_map(|source| syntax_errors(source, standard, Default::default()))
        .collect();
    // What a broken statement defines or assigns is not known.
    if findings.is_empty() {
        findings.extend(calls::findings(&program, known));
        findings.extend(variables::findings(&program, known));
    }
    for body in program
        .bodies
        .iter()
        .filter(|body| body.item.errors.is_empty())
    {
        findings.extend(statements::findings(body));
        findings.extend(registers::findings(body));
    }
    findings.sort_by_key(|Finding { location, .. }| {
        (
            sources
                .iter()
                .position(|source| source.origin == location.origin),
            location.line,
            location.column,
        )
    });
    findings
}
