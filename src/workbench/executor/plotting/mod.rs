//! `:plot` and `:solve`, which sample expressions on copies of the machine.

mod function;
mod roots;
mod solve;
mod subject;

use std::cmp::Ordering;

use super::Result;
use super::outbox::Outbox;
use crate::engine::{Array, Diagnostic, Engine, Host, Sandbox, Severity};
use crate::notation::understand_formula;
use crate::number::{Number, Operator};
use crate::workbench::command::{ArgumentError, CommandError, PlotCommand, Verb};
use crate::workbench::log::Record;
use crate::workbench::notice::{Hint, Notice, Refusal};
use crate::workbench::plot::{Curve, Plot, usual_variable};
use function::Function;
pub use solve::solve;
use subject::{Expressions, Subject};

/// Enough for braille on a wide window, and a multiple of many things, so that round values of
/// `x`, where functions have their holes, are met exactly.
const INTERVALS: i64 = 480;
const SCALE: u32 = 24;
const USUAL_RANGE: [i64; 2] = [-10, 10];
/// A longer array is cut into this many runs, each drawn by its lowest and highest element.
const ARRAY_RUNS: usize = 1000;

type Point = (f64, Option<f64>);

pub fn plot(command: &PlotCommand, engine: &Engine, outbox: &mut Outbox) -> Result {
    let (mut curves, mut variable) = (Vec::new(), None);
    let engine = &with_library(engine);
    match Subject::of(&spelled(&command.subject, engine, outbox), &engine.machine)? {
        Subject::Arrays(names) => {
            for name in names {
                let array = engine
                    .machine
                    .array(&name)
                    .filter(|array| !array.is_empty());
                let points = sample_array(array.ok_or_else(|| Refusal::EmptyArray(name.clone()))?);
                curves.push(Curve {
                    title: format!("{name}[]"),
                    points,
                });
            }
        }
        Subject::Expressions(expressions) => {
            let [from, to] = prepare(command, &expressions, engine, outbox)?
                .unwrap_or(USUAL_RANGE.map(Number::from));
            for code in &expressions.curves {
                let function = Function {
                    code,
                    variable: &expressions.variable,
                    engine,
                };
                curves.push(Curve {
                    title: code.clone(),
                    points: sample(&function, &from, &to, outbox)?,
                });
            }
            variable = Some(expressions.variable);
        }
    }
    if curves.is_empty() {
        return Err(CommandError::BadArgument(Verb::Plot, ArgumentError::Malformed).into());
    }
    if curves
        .iter()
        .any(|curve| curve.points.iter().all(|(_, y)| y.is_none()))
    {
        return Err(Refusal::TooLargeToPlot);
    }
    let plot = Plot {
        first: curves.remove(0),
        others: curves,
        is_continuous: variable.is_some(),
        variable: variable.unwrap_or_else(usual_variable),
    };
    outbox.record(Record::Plot(plot.into()));
    Ok(())
}

/// The desk's reading of an expression may need the library.
fn with_library(engine: &Engine) -> Engine {
    let mut sibling = engine.sibling(engine.machine.fork());
    if !engine.machine.has_library() {
        sibling.set_library(true);
    }
    sibling
}

/// As the desk reads it.
fn spelled(text: &str, engine: &Engine, outbox: &mut Outbox) -> String {
    let mut understanding = understand_formula(text, &engine.machine);
    if understanding.is_ambiguous {
        understanding.spelled = Some(understanding.others.remove(0));
    }
    if let Some(other) = understanding.others.into_iter().next() {
        outbox.record(Notice::Hint(Hint::OtherMeaning(other.code)));
    }
    understanding
        .spelled
        .map_or(text.to_owned(), |reading| reading.code)
}

/// Warns of a name without a value, and returns the range.
fn prepare(
    command: &PlotCommand,
    expressions: &Expressions,
    engine: &Engine,
    outbox: &mut Outbox,
) -> Result<Option<[Number; 2]>> {
    if let Some(name) = expressions.unassigned.clone() {
        outbox.record(Notice::PlottedAsZero(name));
    }
    let Some([from, to]) = &command.range else {
        return Ok(None);
    };
    let mut end = |text: &str| {
        let mut sandbox = Sandbox::new(engine, &engine.machine);
        sandbox.set_scale(SCALE);
        sandbox.evaluate(&spelled(text, engine, outbox))
    };
    let (from, to) = (end(from)?, end(to)?);
    match finite(&from).zip(finite(&to)) {
        Some((left, right)) if left < right => Ok(Some([from, to])),
        _ => Err(Refusal::BadPlotRange),
    }
}

/// Evenly spaced values from `from` to `to`.
fn grid(from: &Number, to: &Number, scale: u32, engine: &Engine) -> Result<Vec<Number>> {
    let budget = engine.budget();
    let width = to.apply(Operator::Subtract, from, 0, &budget)?;
    let value = |step: i64| {
        Ok(width
            .apply(Operator::Multiply, &step.into(), 0, &budget)?
            .apply(Operator::Divide, &INTERVALS.into(), scale, &budget)?
            .apply(Operator::Add, from, 0, &budget)?)
    };
    (0..=INTERVALS).map(value).collect()
}

/// Any other error is a gap.
fn ends_sampling(error: &Diagnostic) -> bool {
    matches!(error.severity, Severity::Interrupt | Severity::SyntaxError)
}

fn finite(value: &Number) -> Option<f64> {
    Some(value.to_f64()).filter(|value| value.abs() < Plot::LIMIT)
}

fn sample_array(array: &Array) -> Vec<Point> {
    let run_length = array.count().div_ceil(ARRAY_RUNS);
    let mut elements = array
        .elements_from(0)
        .map(|(index, value)| (index as f64, finite(&value)));
    let by_height = |a: &&Point, b: &&Point| a.1.partial_cmp(&b.1).unwrap_or(Ordering::Equal);
    let mut points = Vec::new();
    loop {
        let run: Vec<_> = elements.by_ref().take(run_length).collect();
        let (Some(&low), Some(&high)) =
            (run.iter().min_by(by_height), run.iter().max_by(by_height))
        else {
            points.dedup();
            return points;
        };
        points.extend(if low.0 < high.0 {
            [low, high]
        } else {
            [high, low]
        });
    }
}

/// `host` hears of the first warning.
fn sample(
    function: &Function,
    from: &Number,
    to: &Number,
    host: &mut dyn Host,
) -> Result<Vec<Point>> {
    // A narrow range needs more places to stay smooth.
    let scale = SCALE + (-2.0 * libm::log10(to.to_f64() - from.to_f64())).max(0.0) as u32;
    let mut points = Vec::new();
    let mut first_error = None;
    let mut first_warning = None;
    for x in grid(from, to, scale, function.engine)? {
        let y = match function.at(&x, scale) {
            Ok((y, warning)) => {
                first_warning = first_warning.or(warning);
                finite(&y)
            }
            Err(Refusal::Failed(error)) if !ends_sampling(&error) => {
                first_error.get_or_insert(error);
                None
            }
            Err(refusal) => return Err(refusal),
        };
        points.push((x.to_f64(), y));
    }
    if let Some(warning) = first_warning {
        host.report(warning);
    }
    match first_error {
        Some(error) if points.iter().all(|(_, y)| y.is_none()) => Err(error.into()),
        _ => Ok(points),
    }
}
