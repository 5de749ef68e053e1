//! A missing `auto`, a name that is never set, and a change to a copy of an array.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Body, ParsedProgram, Use, UseKind};
use super::{Finding, Known};
use crate::syntax::LocalKind;
use crate::text::nearest;

struct Index<'a> {
    program: &'a ParsedProgram,
    /// The bodies that use a name without declaring it.
    users: FxHashMap<&'a str, Vec<&'a Body>>,
    /// By the name of the function that they call.
    callers: FxHashMap<&'a str, Vec<&'a Body>>,
}

/// Whether the body gives the name a value before it first reads it.
fn sets_first(body: &Body, name: &str) -> bool {
    body.uses_of(name)
        .next()
        .is_some_and(|first| first.access == UseKind::Assign)
}

fn reads(body: &Body, name: &str) -> bool {
    body.uses_of(name)
        .any(|used| matches!(used.access, UseKind::Read | UseKind::Pass))
}

/// The first use of each name that the body does not declare.
fn free_uses(body: &Body) -> impl Iterator<Item = &Use> {
    let mut seen = FxHashSet::default();
    body.uses
        .iter()
        .filter(move |used| seen.insert(&used.name) && !body.declares(&used.name))
}

impl<'a> Index<'a> {
    fn new(program: &'a ParsedProgram) -> Self {
        let mut index = Self {
            program,
            users: FxHashMap::default(),
            callers: FxHashMap::default(),
        };
        for body in &program.bodies {
            for used in free_uses(body) {
                index.users.entry(&used.name).or_default().push(body);
            }
            for call in &body.calls {
                index.callers.entry(&call.name).or_default().push(body);
            }
        }
        index
    }

    /// A function whose local of this name a call of `body` can reach.
    fn owning_caller(&self, body: &'a Body, name: &str) -> Option<&'a Body> {
        let (mut pending, mut seen) = (vec![body], FxHashSet::default());
        while let Some(callee) = pending.pop() {
            let Some(callee) = callee.name.as_deref().filter(|&callee| seen.insert(callee)) else {
                continue;
            };
            for &caller in self.callers.get(callee).into_iter().flatten() {
                if caller.declares(name) {
                    return Some(caller);
                }
                pending.push(caller);
            }
        }
        None
    }

    /// A global that is set to hand on a result, or that keeps a value between calls, is no
    /// mistake. One that a function sets and then reads is its scratch variable.
    fn missing_auto(&self, body: &'a Body, first: &Use) -> Option<Finding> {
        let (name, function) = (&*first.name, body.name.as_deref()?);
        if first.access != UseKind::Assign || !reads(body, name) {
            return None;
        }
        let owner = self.owning_caller(body, name);
        let is_handed_on = || self.users[name].iter().any(|user| !sets_first(user, name));
        let message = match owner {
            // A caller that never sets its local has declared it for this function to fill.
            Some(owner)
                if !owner.parameters().iter().any(|(own, _)| own == name)
                    && owner
                        .uses_of(name)
                        .all(|used| matches!(used.access, UseKind::Read | UseKind::Pass)) =>
            {
                return None;
            }
            Some(owner) => format!(
                "{function}() overwrites the {name} of its caller {}()",
                owner.name.as_deref()?
            ),
            // A table may be left for the user.
            None if name.ends_with(']') || is_handed_on() => return None,
            None => format!("{function}() uses the global {name} as its own"),
        };
        Some(body.warning(
            first.span,
            message,
            format!("add {name} to its `auto` list"),
        ))
    }

    fn never_set(&self, known: &Known) -> Vec<Finding> {
        let bodies = &self.program.bodies;
        let locals = bodies
            .iter()
            .flat_map(|body| body.locals.iter().map(|(name, _)| &**name));
        let declared: FxHashSet<&str> = locals.collect();
        let mut set: Vec<&str> = declared.iter().copied().collect();
        let mut unset = Vec::new();
        for (&name, users) in &self.users {
            let is_set = users
                .iter()
                .any(|user| user.uses_of(name).any(|used| used.access != UseKind::Read));
            if is_set || known.values.contains(name.trim_end_matches("[]")) {
                set.push(name);
            } else {
                unset.extend(
                    users
                        .iter()
                        .find(|user| {
                            !declared.contains(name) || self.owning_caller(user, name).is_none()
                        })
                        .map(|user| (name, user)),
                );
            }
        }
        set.sort_unstable();
        let finding = |(name, user): (&str, &&Body)| {
            let near = nearest(
                name,
                set.iter()
                    .copied()
                    .filter(|other| *other != name && name.len() > 2),
            );
            let span = user.uses_of(name).next().expect("it is a user").span;
            user.warning(
                span,
                format!("{name} is read but never set"),
                near.map(|near| format!("did you mean {near}?")),
            )
        };
        unset.into_iter().map(finding).collect()
    }

    fn lost_changes(&self, body: &Body) -> Vec<Finding> {
        let copies = body.parameters().iter().filter(|(name, kind)| {
            *kind == LocalKind::Array
                && !self
                    .users
                    .get(&**name)
                    .is_some_and(|users| users.iter().any(|user| user.name.is_some()))
        });
        let finding = |(name, _): &(String, LocalKind)| {
            let write = body
                .uses_of(name)
                .find(|used| matches!(used.access, UseKind::Assign | UseKind::Update))?;
            let after = body
                .uses_of(name)
                .skip_while(|used| used.span != write.span);
            let is_read_later =
                { after }.any(|used| matches!(used.access, UseKind::Read | UseKind::Pass));
            let message = format!(
                "this changes a copy of the caller's array, and nothing reads {name} afterwards"
            );
            (!is_read_later).then(|| {
                body.warning(
                    write.span,
                    message,
                    format!("declare it as *{name} to change the original"),
                )
            })
        };
        copies.filter_map(finding).collect()
    }
}

pub fn findings(program: &ParsedProgram, known: &Known) -> Vec<Finding> {
    let index = Index::new(program);
    let mut findings = index.never_set(known);
    for body in program.functions() {
        findings.extend(free_uses(body).filter_map(|first| index.missing_auto(body, first)));
        findings.extend(index.lost_changes(body));
    }
    findings
}
