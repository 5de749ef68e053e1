//! `:solve`: where to look for roots, and giving the one that was most likely meant.

use super::function::Function;
use super::roots::{Root, Solver, leading_zeros};
use super::subject::{Subject, as_difference};
use super::{SCALE, USUAL_RANGE, grid, prepare, spelled, with_library};
use crate::engine::shadow::Verdict;
use crate::engine::{CutValue, Engine, LAST};
use crate::number::{Answer, AnswerFormat, Budget, Number, Operator};
use crate::syntax::Literal;
use crate::workbench::command::{ArgumentError, CommandError, PlotCommand, Verb};
use crate::workbench::desk::least_scale;
use crate::workbench::executor::Result;
use crate::workbench::executor::outbox::Outbox;
use crate::workbench::executor::runtime::Runtime;
use crate::workbench::log::{Output, PrintedNumber};
use crate::workbench::notice::{Notice, Refusal};

/// A root has this many places if the scale is 0.
const USUAL_PLACES: u32 = 20;
const MOST_ROOTS: usize = 3;

/// From 0 outward, closely among everyday sizes.
fn outward(sign: i64) -> Vec<Number> {
    let mut points = vec![Number::ZERO];
    for exponent in -40_i32..60 {
        let step = match exponent {
            -2..4 => 1,
            -12..18 => 15,
            _ => 90,
        };
        for tenths in (10..100).step_by(step) {
            let literal = format!("{tenths}e{}", exponent - 1);
            let value = Literal::new(literal.as_bytes())
                .value(10, &Budget::default())
                .expect("it is short");
            points.push(if sign < 0 { value.negated() } else { value });
        }
    }
    points
}

/// The first is the one to give: the first in the range, or without one the least that is positive.
fn find_roots(
    solver: &mut Solver,
    range: Option<[Number; 2]>,
    engine: &Engine,
) -> Result<Vec<Root>> {
    if let Some([from, to]) = range {
        let zeros = leading_zeros(&to.apply(Operator::Subtract, &from, 0, &engine.budget())?);
        let mut points = grid(&from, &to, SCALE + zeros, engine)?;
        let first_positive = points.partition_point(Number::is_negative);
        if first_positive > 0 && points.get(first_positive).is_some_and(|x| !x.is_zero()) {
            points.insert(first_positive, Number::ZERO);
        }
        return solver.roots(points, MOST_ROOTS + 1);
    }
    solver.is_unbounded = true;
    let mut roots = solver.roots(outward(1), MOST_ROOTS)?;
    if roots.len() == MOST_ROOTS
        && roots
            .iter()
            .all(|root| leading_zeros(&root.x) > 30 || root.x.is_zero())
    {
        return Err(Refusal::EndlessRoots);
    }
    roots.sort_by_key(|root| root.x.is_zero());
    roots.extend(
        solver
            .roots(outward(-1), MOST_ROOTS)?
            .into_iter()
            .filter(|root| !root.x.is_zero()),
    );
    Ok(roots)
}

/// Gives a root as a result. `starts_nearby` has it look in the usual range before anywhere else.
pub fn solve(command: &PlotCommand, starts_nearby: bool, runtime: &mut Runtime) -> Result {
    let effort = runtime.limits.true_values;
    let since = runtime.entry.0;
    let is_paused = runtime.debugger.is_paused();
    runtime.at_prompt(false, |own_engine, outbox, _| {
        let engine = &with_library(own_engine);
        let text = spelled(&as_difference(&command.subject), engine, outbox);
        let mut expressions = match Subject::of(&text, &engine.machine)? {
            Subject::Expressions(expressions) if expressions.curves.len() == 1 => expressions,
            _ => {
                return Err(
                    CommandError::BadArgument(Verb::Solve, ArgumentError::Malformed).into(),
                );
            }
        };
        expressions.choose_unknown(&engine.machine)?;
        let range = prepare(command, &expressions, engine, outbox)?;
        outbox.has_automatic_scale = own_engine.machine.has_automatic_scale() && !is_paused;
        let registers = engine.machine.registers();
        let places = match registers.scale {
            _ if outbox.has_automatic_scale => least_scale(outbox.format),
            0 => USUAL_PLACES,
            scale => scale,
        };
        let function = Function {
            code: &expressions.curves[0],
            variable: &expressions.variable,
            engine,
        };
        let mut solver = Solver::new(function, places.max(USUAL_PLACES), effort);
        let has_range = range.is_some();
        let nearby = (starts_nearby && !has_range).then(|| USUAL_RANGE.map(Number::from));
        let mut roots = find_roots(&mut solver, range.or(nearby), engine)?;
        if roots.is_empty() && starts_nearby && !has_range {
            roots = find_roots(&mut solver, None, engine)?;
        }
        if roots.is_empty() {
            let error = solver.first_error.filter(|_| !solver.has_values);
            return Err(error.map_or(Refusal::NoZero { has_range }, Refusal::Failed));
        }
        let Root { x, truth } = roots.remove(0);
        let text = |root: &Root| {
            Some(Answer::of(&root.x, Some(root.truth.as_ref()?), AnswerFormat::Usual, 0)?.marked())
        };
        let others = roots.iter().filter_map(text).collect();
        outbox.record(Notice::Solved {
            variable: expressions.variable.clone(),
            others,
        });
        let zeros = if outbox.has_automatic_scale {
            leading_zeros(&x)
        } else {
            0
        };
        print_root(
            Verdict::of(
                x.with_scale(places + zeros, &engine.budget())?,
                truth,
                Some(since),
            ),
            own_engine,
            outbox,
        )
    })
}

fn print_root(verdict: Verdict, engine: &mut Engine, outbox: &mut Outbox) -> Result {
    let base = engine.machine.registers().obase;
    let mut text = String::new();
    verdict.value.format(base, &mut text, &engine.budget())?;
    let mut number = PrintedNumber::new(text.into(), verdict.value.clone(), base);
    number.notes = outbox.notes(None, base);
    number.notes.take_verdict(Some(&verdict));
    number.notes.is_cut_in_base = verdict.value.is_cut_in_base(base);
    engine.machine.set_last(Some(verdict.value.clone()));
    let cut = verdict.truth.map(|truth| CutValue {
        value: verdict.value,
        truth,
    });
    engine
        .machine
        .truths
        .edit(LAST, |truths| truths.variable = cut);
    outbox.push(Output::Number {
        number,
        ends_line: true,
    });
    Ok(())
}
