//! The names that a run can reach, going by its text and that of the functions that it calls.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::engine::{LAST, Machine};
use crate::syntax::{Keyword, Kind, LocalKind, Token, tokens};

#[derive(Default)]
pub struct Footprint {
    /// Of variables and arrays, and [`LAST`].
    pub names: BTreeSet<String>,
    /// The variables that it may assign.
    pub assigned: BTreeSet<String>,
    /// Whether it may read a fraction in a base other than ten, which cuts it.
    pub may_cut_constant: bool,
    /// The counter of its only loop, if there is nothing else to decide what runs.
    pub counter: Option<String>,
}

fn is_step(kind: Kind) -> bool {
    matches!(kind, Kind::Increment | Kind::Decrement)
}

/// The `i` of `for (i = 1; …; i++)`, if no other place assigns it.
fn sole_counter(text: &[u8], tokens: &[Token]) -> Option<String> {
    let decides = |token: &Token| {
        matches!(
            token.kind,
            Kind::Keyword(Keyword::For | Keyword::While | Keyword::If) | Kind::And | Kind::Or
        )
    };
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

impl Footprint {
    pub fn of(text: &[u8], machine: &Machine) -> Self {
        let mut footprint = Self::default();
        let mut has_fraction = false;
        let mut has_base = machine.registers().ibase != 10;
        let mut called = BTreeSet::new();
        let mut pending = vec![(text, &[][..])];
        while let Some((text, locals)) = pending.pop() {
            let tokens = tokens(text);
            if called.is_empty() {
                footprint.counter = sole_counter(text, &tokens);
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
                if is_stepped || matches!(next, Kind::Assign(_)) {
                    footprint.assigned.insert(name.to_owned());
                }
                footprint.names.insert(name.to_owned());
            }
        }
        footprint.may_cut_constant = has_fraction && has_base;
        footprint
    }
}
