//! Figures of a list of numbers.

use std::cmp::Ordering;

use crate::number::{Budget, Error, Number, Operator, Result};

const NO_ELEMENTS: Error = Error::Domain("needs an array with an assigned element");

fn count(values: &[Number]) -> Number {
    (values.len() as i64).into()
}

fn exact_product(a: &Number, b: &Number, budget: &Budget) -> Result<Number> {
    a.apply(Operator::Multiply, b, u32::MAX, budget)
}

pub fn sum(values: &[Number], budget: &Budget) -> Result<Number> {
    values.iter().try_fold(Number::ZERO, |sum, value| {
        sum.apply(Operator::Add, value, 0, budget)
    })
}

pub fn mean(values: &[Number], scale: u32, budget: &Budget) -> Result<Number> {
    if values.is_empty() {
        return Err(NO_ELEMENTS);
    }
    sum(values, budget)?.apply(Operator::Divide, &count(values), scale, budget)
}

/// Of a sample, so the divisor is one less than the count.
pub fn stdev(values: &[Number], scale: u32, budget: &Budget) -> Result<Number> {
    if values.len() < 2 {
        return Err(Error::Domain("needs an array with two assigned elements"));
    }
    let (mut squares, total, count) = (Number::ZERO, sum(values, budget)?, count(values));
    for value in values {
        squares = squares.apply(
            Operator::Add,
            &exact_product(value, value, budget)?,
            0,
            budget,
        )?;
    }
    let spread = exact_product(&squares, &count, budget)?.apply(
        Operator::Subtract,
        &exact_product(&total, &total, budget)?,
        0,
        budget,
    )?;
    let divisor = exact_product(&count, &(values.len() as i64 - 1).into(), budget)?;
    // Twice the places of a square give all those of its root.
    let variance = spread.apply(Operator::Divide, &divisor, scale.saturating_mul(2), budget)?;
    variance.sqrt(0, budget)?.with_scale(scale, budget)
}

/// The value that has `rank` others below it, by quickselect, as a comparison can be interrupted.
pub fn ranked(values: &[Number], mut rank: usize, budget: &Budget) -> Result<Number> {
    let mut candidates: Vec<&Number> = values.iter().collect();
    loop {
        let pivot = *candidates.get(candidates.len() / 2).ok_or(NO_ELEMENTS)?;
        let (mut below, mut above) = (Vec::new(), Vec::new());
        for &value in &candidates {
            match value.compare(pivot, budget)? {
                Ordering::Less => below.push(value),
                Ordering::Greater => above.push(value),
                Ordering::Equal => {}
            }
        }
        let not_above = candidates.len() - above.len();
        if rank < below.len() {
            candidates = below;
        } else if rank < not_above {
            return Ok(pivot.value());
        } else {
            rank -= not_above;
            candidates = above;
        }
    }
}

/// Exact at any scale.
pub fn median(values: &[Number], budget: &Budget) -> Result<Number> {
    let upper = ranked(values, values.len() / 2, budget)?;
    if values.len() % 2 == 1 {
        return Ok(upper);
    }
    let both =
        ranked(values, values.len() / 2 - 1, budget)?.apply(Operator::Add, &upper, 0, budget)?;
    let needs_place = both.loses_digits(Operator::Divide, &2.into(), both.scale(), budget)?;
    both.apply(
        Operator::Divide,
        &2.into(),
        both.scale() + u32::from(needs_place),
        budget,
    )
}
