//! Everyday notation: what people type on other calculators, spelled in bc.
//!
//! ```text
//! line      = (statement | NAME "(" names ")" "=" expression) { ";" statement } ["="]
//! statement = expression ["to" target] | "print" items
//! ```
//!
//! From the loosest to the tightest, an expression has: `=`, `||`, `&&`, comparisons, `|`, `xor`,
//! `&`, shifts, sums, products with `of`, `off`, `mod` and `//`, units, `^`, signs, `**`, and the
//! marks after a value, such as `%`, `!` and `²`.

pub mod digits;
mod expression;
mod lexer;
mod parser;
mod spelling;
#[cfg(test)]
mod tests;

use crate::engine::Machine;
use crate::syntax::{self, Keyword, Kind, token_stream};
use parser::{Ambiguity, Parser};
pub use spelling::LibraryUse;
use spelling::{Speller, Variables};

/// A longer text is a script.
const LONGEST_TEXT: usize = 8000;

/// One way to read a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub code: String,
    pub library: LibraryUse,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Understanding {
    /// The bc to run in place of the text.
    pub spelled: Option<Reading>,
    /// What else it may well mean.
    pub others: Vec<Reading>,
    /// Whether `others` are all that there is, as none is likelier than the rest.
    pub is_ambiguous: bool,
}

/// Apart from any `@3`.
fn is_bc(text: &str) -> bool {
    syntax::is_bc(&text.replace('@', ""))
}

/// Loops, conditions and definitions are bc as written.
fn is_program(text: &str) -> bool {
    use Keyword::{Define, For, If, While};
    token_stream(text.as_bytes()).any(|token| {
        matches!(
            token.kind,
            Kind::Keyword(Define | For | If | While) | Kind::OpenBrace
        )
    })
}

/// Whether it has a word of bc's that makes it depend on `scale`, as `scale(x)` does not.
pub fn mentions_scale(text: &str) -> bool {
    let kinds: Vec<_> = token_stream(text.as_bytes())
        .map(|token| token.kind)
        .chain([Kind::End])
        .collect();
    kinds
        .windows(2)
        .any(|pair| pair[0] == Kind::Keyword(Keyword::Scale) && pair[1] != Kind::OpenParen)
}

struct Spelled {
    reading: Reading,
    /// Whether bc would compute something else from the same text.
    departs_from_bc: bool,
    ambiguities: Vec<Ambiguity>,
}

fn spell(
    text: &str,
    machine: &Machine,
    variables: Variables,
    flipped: Option<Ambiguity>,
) -> Option<Spelled> {
    let has_unknowns = variables == Variables::Unknown;
    let mut parser = Parser::new(
        lexer::tokens(text, machine)?,
        machine,
        has_unknowns,
        flipped,
    );
    let statements = parser.statements()?;
    let mut speller = Speller::new(machine, variables);
    let mut code = speller.statements(&statements)?;
    // Loading the library for it will raise a scale of 0.
    if speller.library == LibraryUse::Fractions && !machine.has_library() {
        speller = Speller::new(machine, variables);
        speller.has_fractions = true;
        code = speller.statements(&statements)?;
    }
    is_bc(&code).then_some(Spelled {
        reading: Reading {
            code,
            library: speller.library,
        },
        departs_from_bc: parser.departs_from_bc || speller.departs_from_bc,
        ambiguities: parser.ambiguities,
    })
}

fn understand_with(
    text: &str,
    machine: &Machine,
    variables: Variables,
    is_desk: bool,
) -> Option<Understanding> {
    if text.len() > LONGEST_TEXT || is_program(text) {
        return None;
    }
    let first = spell(text, machine, variables, None)?;
    let flipped = |&ambiguity| Some(spell(text, machine, variables, Some(ambiguity))?.reading);
    let mut others: Vec<_> = first.ambiguities.iter().filter_map(flipped).collect();
    let is_ambiguous = first
        .ambiguities
        .iter()
        .any(|ambiguity| ambiguity.has_no_default());
    let mut spelled = None;
    if is_ambiguous {
        others.insert(0, first.reading);
    } else if !is_bc(text) || (first.departs_from_bc && is_desk) {
        spelled = Some(first.reading);
    } else if first.departs_from_bc {
        others.insert(0, first.reading);
    }
    Some(Understanding {
        spelled,
        others,
        is_ambiguous,
    })
}

/// Sound bc keeps its meaning, unless the scale is automatic and nobody means that.
pub fn understand(text: &str, machine: &Machine) -> Understanding {
    let is_desk = machine.has_automatic_scale() && !mentions_scale(text);
    understand_with(text, machine, Variables::AsTheyAre, is_desk).unwrap_or_default()
}

/// For an expression to plot or to solve, whose variables will take any values.
pub fn understand_formula(text: &str, machine: &Machine) -> Understanding {
    understand_with(text, machine, Variables::Unknown, true).unwrap_or_default()
}
