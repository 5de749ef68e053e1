//! Sampling an expression or an array for `:plot`.

use std::cmp::Ordering;

use super::Result;
use crate::engine::{Array, Engine, Host, Sandbox, Severity};
use crate::number::{Number, Operator};
use crate::workbench::command::PlotCommand;
use crate::workbench::notice::Refusal;
use crate::workbench::plot::Plot;

/// Enough for braille on a wide window, and a multiple of many things, so that round values of
/// `x`, where functions have their holes, are met exactly.
const INTERVALS: i64 = 480;
const SCALE: u32 = 24;
/// A longer array is cut into this many runs, each drawn by its lowest and highest element.
const ARRAY_RUNS: usize = 1000;

type Point = (f64, Option<f64>);

/// `host` hears of the first warning.
pub fn sample(command: &PlotCommand, engine: &Engine, host: &mut dyn Host) -> Result<Plot> {
    let plot = match command {
        PlotCommand::Array(name) => {
            let array = engine.machine.array(name).filter(|array| !array.is_empty());
            Plot {
                title: format!("{name}[]"),
                is_continuous: false,
                points: sample_array(array.ok_or_else(|| Refusal::EmptyArray(name.clone()))?),
            }
        }
        PlotCommand::Curve { expression, range } => {
            let (from, to) = match range {
                Some([from, to]) => (
                    sandbox(engine, SCALE).evaluate(from)?,
                    sandbox(engine, SCALE).evaluate(to)?,
                ),
                None => (Number::from(-10), Number::from(10)),
            };
            Plot {
                title: expression.clone(),
                is_continuous: true,
                points: sample_expression(expression, &from, &to, engine, host)?,
            }
        }
    };
    if plot.points.iter().all(|(_, y)| y.is_none()) {
        return Err(Refusal::TooLargeToPlot);
    }
    Ok(plot)
}

fn sandbox(engine: &Engine, scale: u32) -> Sandbox {
    let mut sandbox = Sandbox::new(engine, &engine.machine);
    sandbox.settings_mut().fails_outside_domain = true;
    sandbox.set_scale(scale);
    sandbox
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
            return points;
        };
        points.extend(if low.0 < high.0 {
            [low, high]
        } else {
            [high, low]
        });
    }
}

fn sample_expression(
    expression: &str,
    from: &Number,
    to: &Number,
    engine: &Engine,
    host: &mut dyn Host,
) -> Result<Vec<Point>> {
    let budget = engine.budget();
    let width = to.apply(Operator::Subtract, from, 0, &budget)?;
    if width.is_negative()
        || finite(from)
            .zip(finite(to))
            .is_none_or(|(from, to)| from == to)
    {
        return Err(Refusal::BadPlotRange);
    }
    // A narrow range needs more places to stay smooth.
    let scale = SCALE + (-2.0 * libm::log10(width.to_f64())).max(0.0) as u32;
    let (mut points, mut first_error, mut has_warned) = (Vec::new(), None, false);
    for step in 0..=INTERVALS {
        let x = width
            .apply(Operator::Multiply, &step.into(), 0, &budget)?
            .apply(Operator::Divide, &INTERVALS.into(), scale, &budget)?
            .apply(Operator::Add, from, 0, &budget)?;
        let mut sandbox = sandbox(engine, scale);
        sandbox.set_variable("x", x.clone());
        let y = match sandbox.evaluate(expression) {
            Ok(y) => finite(&y),
            Err(error) if matches!(error.severity, Severity::Interrupt | Severity::SyntaxError) => {
                return Err(error.into());
            }
            Err(error) => {
                first_error.get_or_insert(error);
                None
            }
        };
        if !has_warned && let Some(warning) = sandbox.take_warning() {
            has_warned = true;
            host.report(warning);
        }
        points.push((x.to_f64(), y));
    }
    match first_error {
        Some(error) if points.iter().all(|(_, y)| y.is_none()) => Err(error.into()),
        _ => Ok(points),
    }
}
