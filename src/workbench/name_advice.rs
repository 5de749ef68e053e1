//! What was likely meant by a name that has no value.

use super::notice::NameAdvice;
use crate::engine::Machine;
use crate::text::nearest;

pub fn advice_on(name: &str, machine: &Machine) -> Option<NameAdvice> {
    let looks_hexadecimal = name.bytes().all(|byte| byte.is_ascii_hexdigit())
        && (name.len() > 1 || machine.registers().ibase > 10);
    Some(match name {
        "pi" => NameAdvice::Pi {
            has_library: machine.has_library(),
        },
        "e" => NameAdvice::Euler,
        "exit" | "q" | "bye" => NameAdvice::Quit,
        "help" => NameAdvice::Help,
        "clear" | "cls" => NameAdvice::Clear,
        "ans" => NameAdvice::Last,
        _ if looks_hexadecimal => NameAdvice::Hexadecimal,
        _ => {
            let variables = machine.variable_names().iter();
            let variables = variables.filter(|&(_, slot)| machine.assigned(slot).is_some());
            let arrays = machine.array_names().iter();
            let arrays = arrays.filter(|&(_, array)| !machine.arrays().named(array).is_empty());
            let known = variables
                .map(|(name, _)| name)
                .chain(arrays.map(|(name, _)| name));
            NameAdvice::Nearest(nearest(name, known)?.to_owned())
        }
    })
}
