//! The words after `:break` and `:until`, and the sources that they name.

use std::path::Path;
use std::sync::Arc;

use super::script;
use super::service::{Served, refuse};
use crate::engine::debug::{Breakpoints, Listing, Outline, Trigger, Watched};
use crate::engine::{Engine, Sandbox, nearest};
use crate::store::expand_home;
use crate::syntax::{Kind, Register, tokens};

/// The sources that the debugger has met, so that each file is read once.
#[derive(Default)]
pub struct Sources {
    files: Vec<Listing>,
}

fn is_same_file(a: &str, b: &str) -> bool {
    a == b || std::fs::canonicalize(a).is_ok_and(|a| std::fs::canonicalize(b).is_ok_and(|b| a == b))
}

impl Sources {
    pub fn add(&mut self, listing: Listing) {
        self.files.retain(|known| known.origin != listing.origin);
        self.files.push(listing);
    }

    /// The whole file that `part` is from, or `part` itself if that is gone or has changed.
    pub fn whole(&mut self, part: Listing) -> Listing {
        if let Some(known) = self
            .files
            .iter()
            .find(|known| known.origin == part.origin && known.contains(&part))
        {
            return known.clone();
        }
        let file = script::read(Path::new(&*part.origin))
            .ok()
            .map(|(file, _)| file)
            .filter(|file| file.contains(&part));
        file.inspect(|file| self.add(file.clone())).unwrap_or(part)
    }

    /// A source by its path, or by the end of the path that it was loaded under.
    fn named(&mut self, name: &str, engine: &Engine) -> Served<Listing> {
        let path = expand_home(name);
        let is_meant = |listing: &Listing| {
            Path::new(&*listing.origin).ends_with(name)
                || is_same_file(&listing.origin, &path.to_string_lossy())
        };
        match self
            .files
            .iter()
            .rev()
            .cloned()
            .chain(engine.machine.function_listings())
            .find(is_meant)
        {
            Some(listing) => Ok(self.whole(listing)),
            None => Ok(script::read(&path)?.0),
        }
    }

    /// `LINE` or `FILE:LINE`, moved down to a line with a statement. `None` if it is neither.
    pub fn line(
        &mut self,
        place: &str,
        shown: Option<&Listing>,
        engine: &Engine,
    ) -> Served<Option<(Arc<str>, u64)>> {
        let (file, line) = place
            .rsplit_once(':')
            .map_or((None, place), |(file, line)| (Some(file), line));
        let Ok(line) = line.trim().parse::<u64>() else {
            return Ok(None);
        };
        let listing = match (file, shown) {
            (Some(file), _) => self.named(file.trim(), engine)?,
            (None, Some(shown)) => shown.clone(),
            (None, None) => {
                return refuse("no source is open: start with :debug FILE, or write FILE:LINE");
            }
        };
        match Outline::of(&listing, engine)
            .statement_lines
            .range(line..)
            .next()
        {
            Some(&line) => Ok(Some((listing.origin, line))),
            None => refuse(format!(
                "{} has no statement at or after line {line}",
                listing.origin
            )),
        }
    }

    /// Moves the breakpoints in an edited file to where their lines went.
    pub fn follow_edit(&mut self, new: &Listing, breakpoints: &mut Breakpoints, engine: &Engine) {
        let Some(old) = self.files.iter().find(|old| old.origin == new.origin) else {
            return;
        };
        let statement_lines = Outline::of(new, engine).statement_lines;
        let [old_lines, new_lines] = [old, new].map(|listing| {
            listing
                .lines()
                .map(|(_, text)| text.trim_ascii())
                .collect::<Vec<_>>()
        });
        let changes =
            similar::capture_diff_slices(similar::Algorithm::Myers, &old_lines, &new_lines);
        for breakpoint in &mut breakpoints.list {
            let Trigger::Line { origin, line } = &mut breakpoint.trigger else {
                continue;
            };
            let index = *line as usize - 1;
            let Some(change) = changes
                .iter()
                .find(|change| *origin == new.origin && change.old_range().contains(&index))
            else {
                continue;
            };
            let offset =
                (index - change.old_range().start).min(change.new_range().len().saturating_sub(1));
            let moved = (change.new_range().start + offset) as u64 + 1;
            *line = statement_lines
                .range(moved..)
                .next()
                .or(statement_lines.last())
                .copied()
                .unwrap_or(moved);
        }
        self.add(new.clone());
    }
}

/// Splits `PLACE if CONDITION`, and checks the condition's syntax.
pub fn split_condition<'a>(text: &'a str, engine: &Engine) -> Served<(&'a str, Option<String>)> {
    let is_keyword = |(index, _): &(usize, &str)| {
        !text[index + " if".len()..].starts_with(|next: char| next.is_alphanumeric() || next == '_')
    };
    let Some((index, _)) = text.match_indices(" if").find(is_keyword) else {
        return Ok((text, None));
    };
    let condition = text[index + " if".len()..].trim();
    check_expression(condition, engine)?;
    if tokens(condition.as_bytes())
        .get(1)
        .is_some_and(|second| second.kind == Kind::Assign(None))
    {
        return refuse("this condition assigns; to compare, write `==`");
    }
    Ok((text[..index].trim(), Some(condition.to_owned())))
}

pub fn check_expression(text: &str, engine: &Engine) -> Served {
    if text.is_empty() {
        return refuse("an expression is missing");
    }
    Outline::of(&Listing::new("<expression>", text.as_bytes()), engine)
        .errors
        .into_iter()
        .next()
        .map_or(Ok(()), |error| Err(error.into()))
}

fn is_name(text: &str) -> bool {
    matches!(tokens(text.as_bytes())[..], [only] if only.kind == Kind::Name)
}

/// `x`, `scale`, `a[]` or `a[INDEX]`; the index is worked out now.
pub fn watched(text: &str, sandbox: impl FnOnce() -> Sandbox, engine: &Engine) -> Served<Watched> {
    if let Some(register) = Register::ALL
        .into_iter()
        .find(|register| register.name() == text)
    {
        return Ok(Watched::Register(register));
    }
    match text.strip_suffix(']').and_then(|open| open.split_once('[')) {
        None if is_name(text) || text == "last" => Ok(Watched::Name(text.to_owned())),
        Some((name, "")) if is_name(name) => Ok(Watched::Element(name.to_owned(), None)),
        Some((name, index)) if is_name(name) => {
            let index = sandbox()
                .evaluate(index)?
                .to_i64(&engine.budget())
                .ok()
                .and_then(|index| usize::try_from(index).ok());
            index.map_or_else(
                || refuse("the index is negative"),
                |index| Ok(Watched::Element(name.to_owned(), Some(index))),
            )
        }
        _ => refuse("write :break change NAME, with a variable, a[INDEX] or a[]"),
    }
}

/// A function that is defined, or that `script` will define. Before any script is open, any name will do.
pub fn function(text: &str, script: Option<&Listing>, engine: &Engine) -> Served<Trigger> {
    let name = text.trim_end_matches("()");
    if !is_name(name) {
        return refuse(
            "write :break LINE, FILE:LINE, FUNCTION, change NAME or truncation, then any `if CONDITION`",
        );
    }
    let Some(script) = script else {
        return Ok(Trigger::Function(name.to_owned()));
    };
    let mut known = Outline::of(script, engine).functions;
    known.extend(
        engine
            .machine
            .functions()
            .iter()
            .filter(|function| function.source.is_some())
            .map(|function| function.name.to_string()),
    );
    if known.iter().any(|function| function == name) {
        return Ok(Trigger::Function(name.to_owned()));
    }
    let advice = nearest(name, known.iter().map(String::as_str))
        .map(|near| format!("; did you mean {near}?"))
        .unwrap_or_default();
    refuse(format!(
        "there is no function {name}() written in bc{advice}"
    ))
}
