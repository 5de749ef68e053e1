//! Sampling an expression or an array for `:plot`.

use crate::engine::{Array, Diagnostic, Engine, Host, Sandbox, Settings, Severity};
use crate::number::{Number, Operator};
use crate::syntax::{Kind, tokens};

/// Enough for braille on a wide window, and a multiple of many things, so that round values of
/// `x`, where functions have their holes, are met exactly.
const INTERVALS: i64 = 480;
const SCALE: u32 = 24;
/// A longer array is cut into this many runs, each drawn by its lowest and highest element.
const ARRAY_RUNS: usize = 1000;

pub struct Plot {
    pub title: String,
    /// Whether the points are samples of an expression, and not all there is.
    pub is_continuous: bool,
    /// In order of `x`. A gap has no `y`.
    pub points: Vec<(f64, Option<f64>)>,
}

type Plotted<T> = Result<T, Box<Diagnostic>>;

fn refusal(message: impl Into<String>) -> Box<Diagnostic> {
    Diagnostic::new(Severity::Error, message).into()
}

/// Splits at the commas that are inside no bracket.
fn split_arguments(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for token in tokens(text.as_bytes()) {
        match token.kind {
            Kind::OpenParen | Kind::OpenBracket => depth += 1,
            Kind::CloseParen | Kind::CloseBracket => depth -= 1,
            Kind::Comma if depth == 0 => parts.push(
                text[std::mem::replace(&mut start, token.span.end as usize)
                    ..token.span.start as usize]
                    .trim(),
            ),
            _ => {}
        }
    }
    parts.push(text[start..].trim());
    parts
}

/// `host` hears of the first warning.
pub fn sample(arguments: &str, engine: &Engine, host: &mut dyn Host) -> Plotted<Plot> {
    let (title, points) = match split_arguments(arguments)[..] {
        [array] if array.ends_with("[]") => {
            let elements = engine
                .machine
                .array(array.trim_end_matches("[]"))
                .filter(|elements| elements.count() > 0);
            (
                array,
                sample_array(
                    elements.ok_or_else(|| refusal(format!("{array} has no elements to plot")))?,
                ),
            )
        }
        [expression] if !expression.is_empty() => (
            expression,
            sample_expression(expression, ["-A", "A"], engine, host)?,
        ),
        [expression, from, to] => (
            expression,
            sample_expression(expression, [from, to], engine, host)?,
        ),
        _ => {
            return Err(refusal(
                "write :plot EXPR, FROM, TO with an expression in x, or :plot a[]",
            ));
        }
    };
    if points.iter().all(|(_, y)| y.is_none()) {
        return Err(refusal("the values are too large to plot"));
    }
    Ok(Plot {
        title: title.to_owned(),
        is_continuous: !title.ends_with("[]"),
        points,
    })
}

fn finite(value: &Number) -> Option<f64> {
    Some(value.to_f64()).filter(|value| value.abs() < 1e300)
}

fn sample_array(array: &Array) -> Vec<(f64, Option<f64>)> {
    let run_length = array.count().div_ceil(ARRAY_RUNS);
    let mut elements = array
        .elements_from(0)
        .map(|(index, value)| (index as f64, finite(&value)));
    let mut points = Vec::new();
    loop {
        let run: Vec<_> = elements.by_ref().take(run_length).collect();
        let by_height = |a: &&(f64, Option<f64>), b: &&(f64, Option<f64>)| {
            a.1.partial_cmp(&b.1).unwrap_or(std::cmp::Ordering::Equal)
        };
        let Some((&low, &high)) = run
            .iter()
            .min_by(by_height)
            .zip(run.iter().max_by(by_height))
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
    range: [&str; 2],
    engine: &Engine,
    host: &mut dyn Host,
) -> Plotted<Vec<(f64, Option<f64>)>> {
    let budget = engine.budget();
    let sandbox = |scale| {
        let settings = Settings {
            fails_outside_domain: true,
            ..engine.settings
        };
        let mut sandbox = Sandbox::new(&engine.machine, settings, engine.interrupt(), None);
        sandbox.set_scale(scale);
        sandbox
    };
    let apply = |left: &Number, operator, right: &Number, scale| {
        left.apply(operator, right, scale, &budget)
            .map_err(|error| refusal(error.to_string()))
    };
    let (from, to) = (
        sandbox(SCALE).evaluate(range[0])?,
        sandbox(SCALE).evaluate(range[1])?,
    );
    let width = apply(&to, Operator::Subtract, &from, 0)?;
    if width.is_negative()
        || finite(&from)
            .zip(finite(&to))
            .is_none_or(|(from, to)| from == to)
    {
        return Err(refusal(
            "FROM must be below TO, and both within the range of a chart",
        ));
    }
    // A narrow range needs more places to stay smooth.
    let scale = SCALE + (-2.0 * libm::log10(width.to_f64())).max(0.0) as u32;
    let (mut points, mut first_error, mut has_warned) = (Vec::new(), None, false);
    for step in 0..=INTERVALS {
        let offset = apply(
            &apply(&width, Operator::Multiply, &step.into(), 0)?,
            Operator::Divide,
            &INTERVALS.into(),
            scale,
        )?;
        let x = apply(&from, Operator::Add, &offset, 0)?;
        let mut sandbox = sandbox(scale);
        sandbox.set_variable("x", x.clone());
        let y = match sandbox.evaluate(expression) {
            Err(error) if matches!(error.severity, Severity::Interrupt | Severity::SyntaxError) => {
                return Err(error);
            }
            y => y,
        };
        if let Some(warning) = sandbox
            .take_warning()
            .filter(|_| !std::mem::replace(&mut has_warned, true))
        {
            host.report(warning);
        }
        points.push((x.to_f64(), y.as_ref().ok().and_then(finite)));
        first_error = first_error.or(y.err());
    }
    first_error
        .filter(|_| points.iter().all(|(_, y)| y.is_none()))
        .map_or(Ok(points), Err)
}
