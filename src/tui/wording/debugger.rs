//! Stops, breakpoints and profiles.

use std::time::Duration;

use crate::debug::{
    Breakpoint, Change, FunctionUsage, Stop, Trigger, Truncated, Truncation, Watched,
};
use crate::number::Number;

const NUMBER_WIDTH: usize = 44;

/// A zero shows its scale here, as that is often the point.
fn shown(number: &Number) -> String {
    if number.is_zero() && number.scale() < NUMBER_WIDTH as u32 {
        number.literal_text()
    } else {
        number.abbreviate(NUMBER_WIDTH)
    }
}

fn changed_place(
    Change {
        name, index, alias, ..
    }: &Change,
) -> String {
    match (index, alias) {
        (Some(index), Some(alias)) => format!("{name}[{index}] (as {alias}[{index}])"),
        (Some(index), None) => format!("{name}[{index}]"),
        (None, _) => name.clone(),
    }
}

/// Why the program stands here, in a few words.
pub fn status(stop: &Stop) -> String {
    match stop {
        Stop::Step => "paused".to_owned(),
        Stop::Breakpoint(number) | Stop::BadCondition(number, _) => format!("breakpoint {number}"),
        Stop::Returned(name, _) => format!("{name}() returned"),
        Stop::Change(change) => format!("{} changed", changed_place(change)),
        Stop::Truncation(_) => "truncation".to_owned(),
        Stop::Error(diagnostic) => diagnostic.message.clone(),
        Stop::Interrupted => "interrupted".to_owned(),
        Stop::Ended => "ended".to_owned(),
    }
}

/// The same in full.
pub fn finding(stop: &Stop) -> String {
    match stop {
        Stop::Change(change) => {
            format!(
                "{} from {} to {}",
                status(stop),
                shown(&change.old),
                shown(&change.new)
            )
        }
        Stop::Truncation(cut) => truncation(cut),
        Stop::Returned(_, Some(value)) => format!("{} {}", status(stop), value.abbreviate(60)),
        Stop::BadCondition(number, error) => {
            format!(
                "the condition of breakpoint {number} failed: {}",
                error.headline()
            )
        }
        Stop::Ended => "the program has ended".to_owned(),
        Stop::Step
        | Stop::Breakpoint(_)
        | Stop::Returned(_, None)
        | Stop::Error(_)
        | Stop::Interrupted => status(stop),
    }
}

fn truncation(
    Truncation {
        operation,
        scale,
        loss,
    }: &Truncation,
) -> String {
    let operation = match operation {
        Truncated::Arithmetic(left, operator, right) => {
            format!("{} {} {}", shown(left), operator.symbol(), shown(right))
        }
        Truncated::Sqrt(square) => format!("sqrt({})", shown(square)),
    };
    let (kept, dropped) = (shown(&loss.kept), &loss.dropped);
    let point = if loss.kept.scale() == 0 { "." } else { "" };
    format!(
        "{operation} at scale {scale} keeps {kept}\n\
         lost digits in brackets: {kept}{point}[{dropped}]"
    )
}

pub fn breakpoint(breakpoint: &Breakpoint) -> String {
    let trigger = match &breakpoint.trigger {
        Trigger::Line { origin, line } => format!("at {origin}:{line}"),
        Trigger::Function(name) => format!("on entering {name}()"),
        Trigger::Change(Watched::Name(name)) => format!("on a change of {name}"),
        Trigger::Change(Watched::Register(register)) => {
            format!("on a change of {}", register.name())
        }
        Trigger::Change(Watched::Element(name, None)) => format!("on a change in {name}[]"),
        Trigger::Change(Watched::Element(name, Some(index))) => {
            format!("on a change of {name}[{index}]")
        }
        Trigger::Truncation => "on truncation".to_owned(),
    };
    let number = breakpoint.number;
    match &breakpoint.condition {
        Some(condition) => format!("breakpoint {number} {trigger} if {condition}"),
        None => format!("breakpoint {number} {trigger}"),
    }
}

pub fn profile(functions: &[FunctionUsage]) -> String {
    let total: Duration = functions.iter().map(|usage| usage.time).sum();
    let mut text = format!("{:>11} {:>5} {:>9}  function", "own ms", "share", "calls");
    for usage in functions {
        let share = 100.0
            * usage
                .time
                .div_duration_f64(total.max(Duration::from_nanos(1)));
        let milliseconds = 1e3 * usage.time.as_secs_f64();
        let (calls, name) = match &usage.name {
            Some(name) => (usage.calls.to_string(), format!("{name}()")),
            None => (String::new(), "top level".to_owned()),
        };
        text += &format!("\n{milliseconds:11.3} {share:4.0}% {calls:>9}  {name}");
    }
    text
}
