//! Finding the sources and lines that the user names, and following them through an edit.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::{Breakpoints, DebugError, Trigger};
use crate::engine::{Diagnostic, Machine};
use crate::syntax::{Excerpt, Origin, Source, SourceMap, Standard, parse_file};
use crate::text::read_file;

fn read(path: &Path) -> Result<Source, Box<Diagnostic>> {
    match read_file(path) {
        Ok(text) => Ok(Source::new(Origin::of_path(path), &text)),
        Err(error) => Err(Diagnostic::unreadable(&path.to_string_lossy(), &error).into()),
    }
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

pub fn statement_lines(source: &Source) -> BTreeSet<u64> {
    parse_file(source, Standard::Extended)
        .flat_map(|item| item.statement_lines())
        .collect()
}

/// The whole source that `excerpt` is from, or just the excerpt if that is gone or has changed.
/// A file is read once.
pub fn whole(map: &mut SourceMap, excerpt: &Excerpt) -> Source {
    let part = Source::of_excerpt(excerpt);
    if let Some(known) = map.get(&part.origin).filter(|known| known.contains(&part)) {
        return known.clone();
    }
    match part.origin.path().map(read) {
        Some(Ok(file)) if file.contains(&part) => {
            map.insert(file.clone());
            file
        }
        _ => part,
    }
}

/// A source by its path, or by the end of the path that it was loaded under.
pub fn named(map: &mut SourceMap, name: &Path, machine: &Machine) -> Result<Source, DebugError> {
    let is_meant = |origin: &Origin| match origin.path() {
        Some(path) => path.ends_with(name) || is_same_file(path, name),
        None => *name == *origin.to_string(),
    };
    if let Some(known) = map.newest_first().find(|known| is_meant(&known.origin)) {
        return Ok(known.clone());
    }
    let mut excerpts = machine.user_functions().map(|defined| &defined.code.source);
    match excerpts.find(|excerpt| is_meant(&excerpt.origin)) {
        Some(excerpt) => Ok(whole(map, excerpt)),
        None => Ok(read(name)?),
    }
}

/// Moves the breakpoints in an edited file to where their lines went.
pub fn follow_edit(old: &Source, new: &Source, breakpoints: &mut Breakpoints) {
    let statement_lines = statement_lines(new);
    let [old_lines, new_lines] = [old, new].map(|source| {
        let lines = source.lines().map(|(_, text)| text.trim_ascii());
        lines.collect::<Vec<_>>()
    });
    let changes = similar::capture_diff_slices(similar::Algorithm::Myers, &old_lines, &new_lines);
    for breakpoint in &mut breakpoints.list {
        let Trigger::Line { origin, line } = &mut breakpoint.trigger else {
            continue;
        };
        let index = *line as usize - 1;
        let change = changes
            .iter()
            .find(|change| change.old_range().contains(&index));
        let Some(change) = change.filter(|_| *origin == new.origin) else {
            continue;
        };
        let last_offset = change.new_range().len().saturating_sub(1);
        let offset = (index - change.old_range().start).min(last_offset);
        let moved = (change.new_range().start + offset) as u64 + 1;
        let nearest = statement_lines
            .range(moved..)
            .next()
            .or(statement_lines.last());
        *line = nearest.copied().unwrap_or(moved);
    }
}
