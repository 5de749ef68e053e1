//! The names that a run can reach, going by its text and that of the functions that it calls.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::engine::{LAST, Machine};
use crate::syntax::{Keyword, Kind, LocalKind, Token, tokens};

/// For an array that a function gets by reference.
const ANY_SUBSCRIPT: &str = "*";

#[derive(Default)]
pub struct Footprint {
    /// Of variables and arrays, and [`LAST`].
    pub names: BTreeSet<String>,
    /// The variables that it may assign.
    pub assigned: BTreeSet<String>,
    /// The arrays that it may assign, each with the texts of the subscripts.
    assigned_arrays: BTreeMap<String, BTreeSet<String>>,
    /// Whether it has a loop or a condition.
    decides: bool,
    /// Whether it may read a fraction in a base other than ten, which cuts it.
    pub may_cut_constant: bool,
    /// The counter of its only loop, if there is nothing else to decide what runs.
    pub counter: Option<String>,
    /// Whether that loop's condition is as plain as `i < 10`.
    pub has_constant_bound: bool,
}

fn is_step(kind: Kind) -> bool {
    matches!(kind, Kind::Increment | Kind::Decrement)
}

fn decides(token: &Token) -> bool {
    matches!(
        token.kind,
        Kind::Keyword(Keyword::For | Keyword::While | Keyword::If) | Kind::And | Kind::Or
    )
}

/// For tokens from the `[` after a name on: the subscript, and the kind of what follows the `]`.
fn subscript<'a>(text: &'a [u8], tokens: &[Token]) -> Option<(&'a [u8], Kind)> {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += i32::from(token.kind == Kind::OpenBracket)
            - i32::from(token.kind == Kind::CloseBracket);
        depth == 0
    })?;
    let inside = &text[tokens[0].span.range().end..tokens[end].span.range().start];
    Some((
        inside.trim_ascii(),
        tokens.get(end + 1).map_or(Kind::End, |next| next.kind),
    ))
}

/// The `i` of `for (i = 1; …; i++)`, if no other place assigns it.
fn sole_counter(text: &[u8], tokens: &[Token]) -> Option<String> {
    let start = tokens.iter().position(decides)?;
    let kinds: Vec<_> = tokens[start..]
        .iter()
        .take(6)
        .map(|token| token.kind)
        .collect();
    let [
        Kind::Keyword(Keyword::For),
        Kind::OpenParen,
        Kind::Name,
        Kind::Assign(None),
        Kind::Number,
        Kind::Semicolon,
    ] = kinds[..]
    else {
        return None;
    };
    let name = &text[tokens[start + 2].span.range()];
    let assigns = |pair: &&[Token]| {
        &text[pair[0].span.range()] == name && matches!(pair[1].kind, Kind::Assign(_))
    };
    let is_sole =
        !tokens[start + 1..].iter().any(decides) && tokens.windows(2).filter(assigns).count() == 1;
    is_sole.then(|| String::from_utf8_lossy(name).into_owned())
}

fn has_constant_bound(text: &[u8], tokens: &[Token], counter: Option<&str>) -> bool {
    let condition = tokens
        .iter()
        .position(decides)
        .and_then(|start| tokens.get(start + 6..start + 10));
    let Some([name, _, bound, end]) = condition else {
        return false;
    };
    counter.is_some_and(|counter| text[name.span.range()] == *counter.as_bytes())
        && bound.kind == Kind::Number
        && end.kind == Kind::Semicolon
}

impl Footprint {
    pub fn of(text: &[u8], machine: &Machine) -> Self {
        let mut footprint = Self::default();
        let mut has_fraction = false;
        let mut has_base = machine.registers().ibase != 10;
        let mut called = BTreeSet::new();
        let mut has_reference = false;
        let mut passed = Vec::new();
        let mut pending = vec![(text, &[][..])];
        while let Some((text, locals)) = pending.pop() {
            let tokens = tokens(text);
            footprint.decides |= tokens.iter().any(decides);
            has_reference |= locals
                .iter()
                .any(|(_, kind)| *kind == LocalKind::ArrayReference);
            if called.is_empty() {
                footprint.counter = sole_counter(text, &tokens);
                footprint.has_constant_bound =
                    has_constant_bound(text, &tokens, footprint.counter.as_deref());
            }
            for (index, token) in tokens.iter().enumerate() {
                let word = String::from_utf8_lossy(&text[token.span.range()]);
                let next = tokens.get(index + 1).map_or(Kind::End, |next| next.kind);
                let name = match (token.kind, next) {
                    (Kind::Name, Kind::OpenParen) => {
                        if let Some(callee) = machine
                            .user_function(&word)
                            .filter(|_| called.insert(word.to_string()))
                        {
                            pending
                                .push((callee.code.source.slice(callee.span), &callee.locals[..]));
                            footprint.counter = None;
                        }
                        continue;
                    }
                    (Kind::Name, _) => &*word,
                    (Kind::Keyword(Keyword::Last), _) => LAST,
                    (kind, _) => {
                        has_fraction |= kind == Kind::Number && word.contains('.');
                        has_base |= kind == Kind::Keyword(Keyword::Ibase);
                        continue;
                    }
                };
                let is_array = next == Kind::OpenBracket;
                let is_local = |(own, kind): &(_, LocalKind)| {
                    Arc::<str>::as_ref(own) == name && is_array == (*kind != LocalKind::Scalar)
                };
                if locals.iter().any(is_local) {
                    continue;
                }
                let is_stepped = is_step(next) || (index > 0 && is_step(tokens[index - 1].kind));
                if is_array && let Some((subscript, after)) = subscript(text, &tokens[index + 1..])
                {
                    if subscript.is_empty() {
                        passed.push(name.to_owned());
                    } else if is_stepped || is_step(after) || matches!(after, Kind::Assign(_)) {
                        let subscripts = footprint
                            .assigned_arrays
                            .entry(name.to_owned())
                            .or_default();
                        subscripts.insert(String::from_utf8_lossy(subscript).into_owned());
                    }
                } else if is_stepped || matches!(next, Kind::Assign(_)) {
                    footprint.assigned.insert(name.to_owned());
                }
                footprint.names.insert(name.to_owned());
            }
        }
        for name in passed.into_iter().filter(|_| has_reference) {
            footprint
                .assigned_arrays
                .entry(name)
                .or_default()
                .insert(ANY_SUBSCRIPT.to_owned());
        }
        footprint.may_cut_constant = has_fraction && has_base;
        footprint
    }

    /// Whether true values could make it assign other elements of the array than it has assigned.
    /// `counter` is that of a loop whose turns no cut has decided.
    pub fn may_assign_other_elements(&self, name: &str, counter: Option<&str>) -> bool {
        let is_certain =
            |subscript: &String| subscript.parse::<u32>().is_ok() || Some(&**subscript) == counter;
        self.assigned_arrays.get(name).is_some_and(|subscripts| {
            (self.decides && counter.is_none()) || !subscripts.iter().all(is_certain)
        })
    }
}
