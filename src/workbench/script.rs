//! A machine's state as a bc script that rebuilds it.

use std::io::Write;

use crate::engine::{Machine, Registers, Value};
use crate::number::Number;
use crate::store::workspace;
use crate::syntax::portable;

/// Above this length the automatic workspace writes hexadecimal, which takes linear time.
const DECIMAL_DIGITS: u64 = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    /// People and GNU bc.
    Anyone,
    /// Only bcx reads it back, so its own syntax may stay.
    Bcx,
}

pub fn write(machine: &Machine, audience: Audience) -> Vec<u8> {
    let mut script = b"ibase = A\n".to_vec();
    // A call compiles differently if its callee is known to be void, so the order is kept.
    let mut functions = machine.functions();
    functions.sort_by_key(|function| function.order);
    for source in functions
        .iter()
        .filter_map(|function| function.source.as_deref())
    {
        script.push(b'\n');
        script.extend(if audience == Audience::Anyone {
            portable(source)
        } else {
            source.to_vec()
        });
        script.push(b'\n');
    }
    script.push(b'\n');
    let mut assign = |place: std::fmt::Arguments, value: &Number| {
        if audience == Audience::Anyone || value.rough_length() <= DECIMAL_DIGITS {
            return writeln!(script, "{place} = {}", value.literal_text());
        }
        let (sign, scale) = (if value.is_negative() { "-" } else { "" }, value.scale());
        writeln!(
            script,
            "scale = 0; {place} = {sign}0x{} * 1e-{scale}",
            value.coefficient_hex()
        )
    };
    for (name, value) in machine.values() {
        match value {
            Value::Scalar(value) => assign(format_args!("{name}"), &value),
            Value::Array(array) => array
                .elements_from(0)
                .try_for_each(|(index, value)| assign(format_args!("{name}[{index}]"), &value)),
        }
        .ok();
    }
    if let Some(last) = machine.last() {
        assign(format_args!("last"), last).ok();
    }
    let Registers {
        scale,
        ibase,
        obase,
        history,
    } = machine.registers();
    let history = if history < 0 {
        String::new()
    } else {
        format!("history = {history}\n")
    };
    // `ibase` comes last, since it changes how the lines after it would be read.
    write!(
        script,
        "\n{history}scale = {scale}\nobase = {obase}\nibase = {ibase}\n"
    )
    .ok();
    workspace::wrap(&script, machine.has_library())
}
