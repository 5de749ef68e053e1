//! Parsing a whole source without running it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{
    Definition, Excerpt, Item, Origin, Reader, Source, Span, Standard, Statement, StatementKind,
    SyntaxError, TextLines, Tree,
};

/// One block or function. Its spans point into its excerpt, which names the source.
pub struct ParsedItem {
    pub excerpt: Excerpt,
    /// Lacks the statements that have errors.
    pub tree: Tree,
    pub definition: Option<Box<Definition>>,
    pub errors: Vec<SyntaxError>,
}

/// The items of `source` up to its end or its `quit`. Inside braces the parser resumes at the next
/// statement after an error, so all errors are found. Items come one by one, as a saved array can
/// have millions.
pub fn parse_file(source: &Source, standard: Standard) -> impl Iterator<Item = ParsedItem> + use<> {
    let mut reader = Reader::new(source.origin.clone(), standard).recovering();
    let mut lines = TextLines::starting_at(Arc::clone(&source.text), source.first_line);
    let mut has_quit = false;
    std::iter::from_fn(move || {
        if has_quit {
            return None;
        }
        let item = reader.next_item(&mut lines);
        let excerpt = reader.excerpt();
        let mut errors = reader.take_recovered_errors();
        let mut definition = None;
        match item {
            Ok(Item::End) => return None,
            Ok(Item::Quit) => has_quit = true,
            Ok(Item::Block) => {}
            Ok(Item::Function(function)) => definition = Some(function),
            Err(error) => errors.push(*error),
        }
        if errors.is_empty() && standard == Standard::Strict {
            errors = standard.objections(reader.extensions(), &excerpt);
        }
        let tree = if has_quit {
            Tree::default()
        } else {
            reader.tree().clone()
        };
        Some(ParsedItem {
            excerpt,
            tree,
            definition,
            errors,
        })
    })
}

impl ParsedItem {
    pub fn function_name(&self) -> Option<&[u8]> {
        Some(self.excerpt.slice(self.definition.as_ref()?.name))
    }

    /// The lines on which running it can pause.
    pub fn statement_lines(&self) -> BTreeSet<u64> {
        let mut starts: Vec<Span> = Vec::new();
        self.tree
            .for_each_statement(|Statement { kind, span }| match kind {
                StatementKind::Block(_) => {}
                StatementKind::If(branches, _) => {
                    starts.extend(branches.iter().map(|branch| branch.condition.span));
                }
                StatementKind::Loop(parts) => {
                    let or_keyword =
                        |clause: Option<super::Clause>| clause.map_or(*span, |c| c.span);
                    starts.push(or_keyword(parts.step.or(parts.condition)));
                    if parts.start.is_some() || parts.step.is_some() {
                        starts.push(or_keyword(parts.start.or(parts.condition)));
                    }
                }
                _ => starts.push(*span),
            });
        starts.extend(self.definition.as_deref().map(Definition::closing_brace));
        starts.into_iter().map(self.excerpt.line_finder()).collect()
    }
}

/// Whether the text is bc, with no syntax error.
pub fn is_bc(text: &str) -> bool {
    let source = Source::new(Origin::Argument, text.as_bytes());
    parse_file(&source, Standard::Extended).all(|item| item.errors.is_empty())
}
