//! Finding where an expression is zero, by bisection among the numbers of one scale.

use std::cmp::Ordering;

use super::{PlottedFunction, Result, grid};
use crate::number::{Number, Operator};
use crate::workbench::notice::Refusal;

/// The search always goes this far, so that a pole shows itself.
pub const FEWEST_PLACES: u32 = 20;

#[derive(Clone)]
struct ExactPoint {
    x: Number,
    y: Number,
}

pub struct Zero {
    pub x: Number,
    pub is_exact: bool,
}

impl PlottedFunction<'_> {
    /// A flat stretch is cut to 0 well before its zero, so a 0 is tried again at a far higher scale.
    fn point(&self, x: Number, places: u32) -> Result<ExactPoint> {
        let mut y = self.at(&x, 2 * places + FEWEST_PLACES)?.0;
        if y.is_zero() {
            y = self.at(&x, 16 * places)?.0;
        }
        Ok(ExactPoint { x, y })
    }

    /// The first zero in the range, truncated to `places`.
    pub(super) fn first_zero(&self, from: &Number, to: &Number, places: u32) -> Result<Zero> {
        let (budget, fine) = (self.engine.budget(), places.max(FEWEST_PLACES));
        let (mut previous, mut first_error) = (None::<ExactPoint>, None);
        let mut has_values = false;
        for x in grid(from, to, fine, self.engine)? {
            let point = match self.point(x.with_scale(fine, &budget)?, fine) {
                Ok(point) => point,
                Err(Refusal::Failed(error)) if !super::ends_sampling(&error) => {
                    first_error.get_or_insert(error);
                    previous = None;
                    continue;
                }
                Err(refusal) => return Err(refusal),
            };
            has_values = true;
            let zero = match previous.replace(point.clone()) {
                _ if point.y.is_zero() => Some(Zero {
                    x: point.x,
                    is_exact: true,
                }),
                Some(before) if before.y.is_negative() != point.y.is_negative() => {
                    self.bisect(before, point, fine)?
                }
                _ => None,
            };
            if let Some(Zero { x, is_exact }) = zero {
                let kept = x.with_scale(places, &budget)?;
                return Ok(Zero {
                    is_exact: is_exact && kept.compare(&x, &budget)?.is_eq(),
                    x: kept,
                });
            }
        }
        Err(first_error
            .filter(|_| !has_values)
            .map_or(Refusal::NoZero, Refusal::Failed))
    }

    /// `None` if the sign changes at a pole or a jump.
    fn bisect(
        &self,
        mut low: ExactPoint,
        mut high: ExactPoint,
        places: u32,
    ) -> Result<Option<Zero>> {
        let budget = self.engine.budget();
        let rise = |low: &ExactPoint, high: &ExactPoint| {
            high.y
                .apply(Operator::Subtract, &low.y, 0, &budget)
                .map(|rise| rise.abs())
        };
        let half_rise =
            rise(&low, &high)?.apply(Operator::Divide, &2.into(), 16 * places, &budget)?;
        loop {
            let middle = low.x.apply(Operator::Add, &high.x, 0, &budget)?.apply(
                Operator::Divide,
                &2.into(),
                places,
                &budget,
            )?;
            if middle.compare(&low.x, &budget)?.is_eq() || middle.compare(&high.x, &budget)?.is_eq()
            {
                let is_continuous =
                    rise(&low, &high)?.compare(&half_rise, &budget)? == Ordering::Less;
                // Truncation has given the end that is nearer to 0.
                return Ok(is_continuous.then_some(Zero {
                    x: middle,
                    is_exact: false,
                }));
            }
            match self.point(middle, places) {
                Ok(point) if point.y.is_zero() => {
                    return Ok(Some(Zero {
                        x: point.x,
                        is_exact: true,
                    }));
                }
                Ok(point) if point.y.is_negative() == low.y.is_negative() => low = point,
                Ok(point) => high = point,
                Err(Refusal::Failed(error)) if !super::ends_sampling(&error) => return Ok(None),
                Err(refusal) => return Err(refusal),
            }
        }
    }
}
