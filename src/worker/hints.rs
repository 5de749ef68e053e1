//! One quiet line for each of bc's traps, the first time an entry walks into it.

use rustc_hash::FxHashSet;

use crate::engine::{Machine, Operation};
use crate::number::{Budget, Loss, Number, Operator};
use crate::syntax::Register;

/// Hints look at this many instructions of an entry; after that it runs at full speed.
pub const OBSERVED_INSTRUCTIONS: usize = 2000;
const SHOWN_WIDTH: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Trap {
    CutByScale,
    ScaledRemainder,
    BaseInBase(&'static str),
    Unassigned(String),
    Debugger,
}

#[derive(Default)]
pub struct Hints {
    given: FxHashSet<Trap>,
    /// The hint that the current entry has earned. One is enough.
    earned: Option<(Trap, String)>,
}

impl Hints {
    /// Functions are left alone: their authors had their reasons.
    pub fn observe(&mut self, machine: &Machine) {
        if self.earned.is_none() && machine.depth() == 0 {
            self.earned = [unassigned, arithmetic, base]
                .iter()
                .filter_map(|find| find(machine))
                .find(|(trap, _)| !self.given.contains(trap));
        }
    }

    pub fn take(&mut self) -> Option<String> {
        let (trap, text) = self.earned.take()?;
        self.given.insert(trap);
        Some(text)
    }

    /// After a runtime error. For a slip at the top level, once is enough.
    pub fn about_debugger(&mut self, is_deep: bool) -> Option<String> {
        (self.given.insert(Trap::Debugger) || is_deep)
            .then(|| ":debug runs this again in the debugger".to_owned())
    }
}

fn unassigned(machine: &Machine) -> Option<(Trap, String)> {
    let name = machine.unassigned_operand()?;
    let names = machine.values();
    let advice = match name {
        "pi" if machine.has_library() => "; the function is pi()".to_owned(),
        "pi" => "; after :mathlib there is pi()".to_owned(),
        "e" => "; the constant is e(1), from the math library".to_owned(),
        "exit" | "q" | "bye" => "; type quit or press Ctrl-D to leave".to_owned(),
        "help" => "; press F1 for help".to_owned(),
        "clear" | "cls" => "; Ctrl-L clears the screen".to_owned(),
        "ans" => "; the latest result is `last`".to_owned(),
        _ if name.bytes().all(|byte| byte.is_ascii_hexdigit())
            && (name.len() > 1 || machine.registers().ibase > 10) =>
        {
            format!("; for hexadecimal write 0x{name}")
        }
        _ => crate::engine::nearest(name, names.iter().map(|(name, _)| *name))
            .map(|near| format!("; did you mean {near}?"))
            .unwrap_or_default(),
    };
    Some((
        Trap::Unassigned(name.to_owned()),
        format!("`{name}` was never assigned, so it is 0{advice}"),
    ))
}

fn arithmetic(machine: &Machine) -> Option<(Trap, String)> {
    let Operation::Arithmetic(operator, left, right) = machine.operation() else {
        return None;
    };
    let scale = machine.registers().scale;
    let written = || {
        format!(
            "{} {} {}",
            left.abbreviate(SHOWN_WIDTH),
            operator.symbol(),
            right.abbreviate(SHOWN_WIDTH)
        )
    };
    match operator {
        Operator::Divide | Operator::Power
            if scale == 0 && (operator == Operator::Divide || right.is_negative()) =>
        {
            let kept: Number = Loss::of_operator(operator, left, right, 0, &Budget::quick())
                .ok()??
                .kept;
            Some((
                Trap::CutByScale,
                format!(
                    "scale is 0, so {} is cut to {}; try scale=20",
                    written(),
                    kept.abbreviate(SHOWN_WIDTH)
                ),
            ))
        }
        Operator::Remainder if scale > 0 && !right.is_zero() => {
            let other_way = if machine.has_library() {
                "use mod(a, b), or scale=0"
            } else {
                "set scale=0"
            };
            Some((
                Trap::ScaledRemainder,
                format!(
                    "% divides to {scale} places first; for the whole-number remainder {other_way}"
                ),
            ))
        }
        _ => None,
    }
}

fn base(machine: &Machine) -> Option<(Trap, String)> {
    let Operation::SetRegister(register @ (Register::Ibase | Register::Obase), value, Some(text)) =
        machine.operation()
    else {
        return None;
    };
    let (name, ibase, typed) = (
        register.name(),
        machine.registers().ibase,
        str::from_utf8(text).ok()?.parse::<u8>().ok()?,
    );
    let digit = char::from_digit(typed.into(), 36)?.to_ascii_uppercase();
    let text = format!(
        "{typed} is read in ibase {ibase}, so {name} becomes {}; {name}={digit} always means {typed}",
        value.abbreviate(SHOWN_WIDTH)
    );
    (value.as_int() != Some(typed.into())).then_some((Trap::BaseInBase(name), text))
}
