//! Calls of functions that are not defined, or with the wrong arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::ParsedProgram;
use super::{Finding, Known};
use crate::syntax::LocalKind;
use crate::text::{nearest, plural};

fn mismatch(name: &str, wanted: &[bool], given: &[bool]) -> String {
    if wanted.len() != given.len() {
        return format!(
            "{name}() takes {}, but gets {}",
            plural(wanted.len() as u64, "argument"),
            given.len()
        );
    }
    let index = wanted
        .iter()
        .zip(given)
        .position(|(wanted, given)| wanted != given)
        .expect("they differ");
    let kind = if wanted[index] {
        "an array, as in a[]"
    } else {
        "a number, not an array"
    };
    format!("argument {} of {name}() must be {kind}", index + 1)
}

pub fn findings(program: &ParsedProgram, known: &Known) -> Vec<Finding> {
    // Each definition, with the index of its body.
    let mut definitions = FxHashMap::<&str, Vec<(usize, Vec<bool>)>>::default();
    for (index, body) in program.bodies.iter().enumerate() {
        if let Some(name) = &body.name {
            let is_array = body
                .parameters()
                .iter()
                .map(|(_, kind)| *kind != LocalKind::Scalar);
            definitions
                .entry(name)
                .or_default()
                .push((index, is_array.collect()));
        }
    }
    let (mut findings, mut reported) = (Vec::new(), FxHashSet::default());
    for (index, body) in program.bodies.iter().enumerate() {
        for call in &body.calls {
            let (name, own) = (
                &*call.name,
                definitions.get(&*call.name).map_or(&[][..], |own| own),
            );
            // A block runs as soon as it is read, and a function at any later time.
            let mut signatures: Vec<_> = own
                .iter()
                .filter(|(at, _)| body.name.is_some() || *at < index)
                .map(|(_, signature)| signature)
                .collect();
            // Functions before a redefinition of one of POSIX's six keep the library's.
            let keeps_library =
                known.posix_functions.contains(name) && own.iter().all(|(at, _)| *at > index);
            if signatures.is_empty() || keeps_library {
                signatures.extend(known.functions.get(name));
            }
            let (message, help) = match signatures.last() {
                _ if signatures.contains(&&call.is_array) => continue,
                // The library's `round` may be given no places.
                Some(_) if name == "round" && own.is_empty() && call.is_array == [false] => {
                    continue;
                }
                Some(wanted) => (mismatch(name, wanted, &call.is_array), None),
                None if !reported.insert(name) => continue,
                None if !own.is_empty() => {
                    (format!("{name}() is called before it is defined"), None)
                }
                None => {
                    let all = definitions
                        .keys()
                        .copied()
                        .chain(known.functions.keys().map(String::as_str));
                    let mut all: Vec<_> = all.filter(|_| name.len() > 2).collect();
                    all.sort_unstable();
                    (
                        format!("{name}() is not defined"),
                        nearest(name, all).map(|near| format!("did you mean {near}()?")),
                    )
                }
            };
            findings.push(Finding {
                is_error: true,
                ..body.warning(call.span, message, help)
            });
        }
    }
    findings
}
