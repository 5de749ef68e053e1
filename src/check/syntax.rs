//! The errors that would keep a block or a function from running.

use rustc_hash::FxHashSet;

use super::{Code, Finding, Severity};
use crate::syntax::{
    Expression, ParsedItem, Source, Standard, StatementKind, SyntaxError, SyntaxErrorKind,
    parse_file,
};

/// The names of the functions that have no value.
pub type VoidFunctions = FxHashSet<Box<[u8]>>;

/// Every syntax error in `source`, if it were run where `void_functions` are defined.
pub fn syntax_errors(
    source: &Source,
    standard: Standard,
    mut void_functions: VoidFunctions,
) -> impl Iterator<Item = Finding> + use<> {
    parse_file(source, standard).flat_map(move |item| {
        if let (Some(name), Some(definition)) = (item.function_name(), &item.definition) {
            if definition.is_void {
                void_functions.insert(name.into());
            } else {
                void_functions.remove(name);
            }
        }
        let mut errors = item.errors.clone();
        if errors.is_empty() {
            errors = void_values(&item, &void_functions);
        }
        errors.into_iter().map(move |error| Finding {
            location: item.excerpt.locate(error.span),
            message: error.message(&item.excerpt),
            help: error.help(&item.excerpt),
            code: Code::Syntax,
            severity: Severity::Error,
        })
    })
}

/// The calls of void functions whose value is used.
fn void_values(item: &ParsedItem, void_functions: &VoidFunctions) -> Vec<SyntaxError> {
    if void_functions.is_empty() {
        return Vec::new();
    }
    let mut unused = FxHashSet::default();
    item.tree
        .for_each_statement(|statement| match &statement.kind {
            StatementKind::Expression(node) => unused.extend([*node]),
            StatementKind::Loop(parts) => {
                let clauses = [parts.start, parts.step].into_iter().flatten();
                unused.extend(clauses.map(|clause| clause.node));
            }
            _ => {}
        });
    let misused = item.tree.nodes().filter(|(id, node)| {
        matches!(node.expression, Expression::Call(_))
            && !unused.contains(id)
            && void_functions.contains(item.excerpt.slice(node.span))
    });
    misused
        .map(|(_, node)| SyntaxError::new(SyntaxErrorKind::VoidValue, node.span))
        .collect()
}
