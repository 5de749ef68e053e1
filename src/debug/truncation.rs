//! Notices when an instruction drops digits.

use super::{Truncated, Truncation};
use crate::engine::Site;
use crate::engine::bytecode::Op;
use crate::number::{Budget, Loss};
use crate::syntax::Builtin;

pub fn can_truncate(op: Op) -> bool {
    matches!(
        op,
        Op::Multiply(_)
            | Op::Divide(_)
            | Op::Power(_)
            | Op::Builtin {
                builtin: Builtin::Sqrt,
                ..
            }
    )
}

/// A share of a result, with its logarithm for a quick test.
#[derive(Clone, Copy)]
pub struct Threshold {
    share: f64,
    exponent: f64,
}

impl Threshold {
    pub fn new(share: f64) -> Self {
        Self {
            share,
            exponent: libm::log10(share),
        }
    }

    pub fn share(self) -> f64 {
        self.share
    }

    /// The digits that the instruction will drop, if they are more than this share of its result.
    #[inline]
    pub fn truncation(self, site: &Site, budget: &Budget) -> Option<Truncation> {
        if let Some((operator, operands)) = site.op().as_arithmetic() {
            let left = &site.slots[operands.left.index()];
            let right = &site.slots[operands.right.index()];
            if !site.may_cut()
                || left.is_zero()
                || Loss::exponent_bound(operator, left, right, site.registers.scale) < self.exponent
            {
                return None;
            }
        }
        exact_truncation(site, budget).filter(|truncation| truncation.loss.relative() > self.share)
    }
}

fn exact_truncation(site: &Site, budget: &Budget) -> Option<Truncation> {
    let scale = site.registers.scale;
    let (loss, operation) = match (site.op(), site.op().as_arithmetic()) {
        (_, Some((operator, operands))) => {
            let left = site.slots[operands.left.index()].value();
            let right = site.slots[operands.right.index()].value();
            if !left.loses_digits(operator, &right, scale, budget).ok()? {
                return None;
            }
            (
                Loss::of_operator(operator, &left, &right, scale, budget).ok()??,
                Truncated::Arithmetic(left, operator, right),
            )
        }
        (
            Op::Builtin {
                builtin: Builtin::Sqrt,
                from,
                ..
            },
            _,
        ) => {
            let square = site.slots[from.index()].value();
            (
                Loss::of_sqrt(&square, scale, budget).ok()??,
                Truncated::Sqrt(square),
            )
        }
        _ => return None,
    };
    Some(Truncation {
        operation,
        scale,
        loss,
    })
}
