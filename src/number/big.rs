//! Arithmetic on coefficients of any size. Each operation is sized up before it is computed.

use std::borrow::Cow;
use std::cmp::Ordering;

use malachite_base::num::arithmetic::traits::{FloorSqrt, Square};
use malachite_nz::integer::Integer;

use super::linear::Linear;
use super::operand::with_operands;
use super::{Budget, Error, Number, Operator, Result, linear, power, tens, update};

/// A pass over the limbs, as in an addition, is this many times cheaper than a division.
const LINEAR_DISCOUNT: u64 = 200;
/// Digit counts taken from bit counts are one too high at worst, for each operand.
const PREDICTION_SLACK: u64 = 3;

/// What an operation will produce and cost.
struct Plan {
    scale: u64,
    coefficient_digits: u64,
    cost_digits: u64,
}

impl Plan {
    #[inline]
    fn new(op: Operator, left: &Number, right: &Number, scale: u32) -> Self {
        let (left_digits, right_digits) = (left.coefficient_digits(), right.coefficient_digits());
        let left_scale = u64::from(left.scale());
        let right_scale = u64::from(right.scale());
        let scale = u64::from(scale);
        // Work on two sizes is linear while one of them is a few limbs.
        let cost = |a: u64, b: u64| {
            if a.min(b) < 100 {
                (a + b) / LINEAR_DISCOUNT
            } else {
                a + b
            }
        };
        match op {
            Operator::Multiply => {
                let result_scale =
                    (left_scale + right_scale).min(scale.max(left_scale).max(right_scale));
                let dropped = left_scale + right_scale - result_scale;
                let kept = (left_digits + right_digits).saturating_sub(dropped);
                let cost_digits = cost(left_digits, right_digits).max(cost(kept, dropped));
                Self {
                    scale: result_scale,
                    coefficient_digits: kept,
                    cost_digits,
                }
            }
            Operator::Power => unreachable!("a power has a plan of its own"),
            Operator::Divide | Operator::Remainder => {
                let shift = (scale + right_scale).abs_diff(left_scale);
                let dividend = (left_digits + scale + right_scale).saturating_sub(left_scale);
                let cost_digits =
                    cost(dividend, right_digits).max(cost(left_digits + shift, shift));
                if op == Operator::Divide {
                    Self {
                        scale,
                        coefficient_digits: dividend.saturating_sub(right_digits),
                        cost_digits,
                    }
                } else {
                    Self {
                        scale: left_scale.max(scale + right_scale),
                        coefficient_digits: 0,
                        cost_digits,
                    }
                }
            }
            Operator::Add | Operator::Subtract => {
                let scale = left_scale.max(right_scale);
                let left_padded = left_digits + scale - left_scale;
                let right_padded = right_digits + scale - right_scale;
                let longest = left_padded.max(right_padded);
                // Operands of about the same length may cancel.
                let may_cancel = left_padded.abs_diff(right_padded) <= PREDICTION_SLACK;
                let cost_digits = cost(longest, left_scale.abs_diff(right_scale));
                Self {
                    scale,
                    coefficient_digits: if may_cancel { 0 } else { longest },
                    cost_digits,
                }
            }
        }
    }

    #[inline]
    fn allow(&self, budget: &Budget) -> Result<()> {
        budget.allow_digits(
            self.coefficient_digits
                .saturating_sub(PREDICTION_SLACK)
                .max(self.scale),
        )
    }
}

pub fn apply(
    op: Operator,
    left: &Number,
    right: &Number,
    scale: u32,
    budget: &Budget,
) -> Result<Number> {
    match op {
        Operator::Power => return power::raise(left, right, scale, budget),
        Operator::Divide | Operator::Remainder if right.is_zero() => {
            return Err(Error::DivideByZero);
        }
        _ => {}
    }
    let plan = Plan::new(op, left, right, scale);
    plan.allow(budget)?;
    let result_scale = plan.scale;
    budget.run(
        plan.cost_digits,
        [left, right],
        move |[left, right], budget| {
            match with_operands(left, right, |left, right| {
                linear::apply(op, left, right, scale)
            }) {
                Some(Linear::Word(word)) => return Ok(word.into()),
                Some(Linear::Limbs(result)) => return budget.admit(result),
                None => {}
            }
            let coefficient = match op {
                Operator::Add | Operator::Subtract => {
                    add(left, right, op == Operator::Subtract, result_scale)
                }
                Operator::Multiply => multiply(left, right, result_scale),
                Operator::Remainder => {
                    &*at_scale(left, result_scale)
                        % &*at_scale(right, result_scale - u64::from(scale))
                }
                Operator::Power => unreachable!("a power has returned above"),
                Operator::Divide => match at_scale(left, result_scale + u64::from(right.scale())) {
                    Cow::Borrowed(dividend) => dividend / &*right.coefficient(),
                    Cow::Owned(dividend) => dividend / &*right.coefficient(),
                },
            };
            budget.admit(Number::new(coefficient, result_scale as u32))
        },
    )
}

/// The coefficient that `number` has at `scale`.
#[inline]
pub fn at_scale(number: &Number, scale: u64) -> Cow<'_, Integer> {
    let own_scale = u64::from(number.scale());
    if scale == own_scale {
        number.coefficient()
    } else {
        Cow::Owned(tens::rescale(&number.coefficient(), own_scale, scale))
    }
}

fn add(left: &Number, right: &Number, subtract: bool, scale: u64) -> Integer {
    match (at_scale(left, scale), at_scale(right, scale), subtract) {
        (Cow::Owned(left), right, false) => left + &*right,
        (Cow::Owned(left), right, true) => left - &*right,
        (Cow::Borrowed(left), right, false) => left + &*right,
        (Cow::Borrowed(left), right, true) => left - &*right,
    }
}

fn multiply(left: &Number, right: &Number, scale: u64) -> Integer {
    let (a, b) = (left.coefficient(), right.coefficient());
    let (a, b) = (a.unsigned_abs_ref(), b.unsigned_abs_ref());
    let product = if std::ptr::eq(left, right) {
        a.square()
    } else {
        a * b
    };
    let dropped = u64::from(left.scale()) + u64::from(right.scale()) - scale;
    Integer::from_sign_and_abs(
        left.is_negative() == right.is_negative(),
        tens::drop_digits(product, dropped),
    )
}

impl Number {
    /// Sets `self` to `self op right` without allocating, if `self` is an unshared big number and
    /// the operation is one quick pass over it. Otherwise changes nothing and returns false.
    pub fn update_in_place(
        &mut self,
        op: Operator,
        right: &Self,
        scale: u32,
        budget: &Budget,
    ) -> bool {
        let digits = self.rough_length().max(right.rough_length());
        // Next to a limit, the general path decides.
        let longest_result = digits + tens::LIMB_DIGITS + 1;
        digits <= super::budget::LONG_DIGITS * LINEAR_DISCOUNT
            && budget.allow_digits(longest_result).is_ok()
            && update::long(op, self, right, scale).is_some()
    }
}

pub fn compare(left: &Number, right: &Number, budget: &Budget) -> Result<Ordering> {
    let sign = left.sign();
    if sign != right.sign() || sign.is_eq() {
        return Ok(sign.cmp(&right.sign()));
    }
    if left.scale() == right.scale() {
        return Ok(left.coefficient().cmp(&right.coefficient()));
    }
    // Aligning the scales costs a multiplication, which the rough sizes usually spare.
    let log_ratio = left.log10() - right.log10();
    if log_ratio.abs() > 1e-5 {
        return Ok(if log_ratio > 0.0 {
            sign
        } else {
            sign.reverse()
        });
    }
    let scale = u64::from(left.scale().max(right.scale()));
    budget.run(
        left.rough_length().max(right.rough_length()),
        [left, right],
        move |[left, right], _| Ok(at_scale(left, scale).cmp(&at_scale(right, scale))),
    )
}

/// The root of a positive value, at a scale no smaller than its own.
pub fn sqrt(number: &Number, scale: u32, budget: &Budget) -> Result<Number> {
    let square_digits =
        number.coefficient_digits() + 2 * u64::from(scale) - u64::from(number.scale());
    budget.allow_digits((square_digits / 2).saturating_sub(1).max(scale.into()))?;
    budget.run(square_digits, [number], move |[number], budget| {
        let square = at_scale(number, 2 * u64::from(scale));
        budget.admit(Number::from_magnitude(
            false,
            square.unsigned_abs_ref().floor_sqrt(),
            scale,
        ))
    })
}
