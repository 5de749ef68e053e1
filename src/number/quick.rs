//! Arithmetic that is quick and cannot fail, for the interpreter's hot loop.
//!
//! Each `apply` sets `values[into]` to `values[left] op values[right]`, or else changes nothing and
//! gives `None`.

use std::cmp::Ordering;

use super::inline::Inline;
use super::linear::{self, Linear};
use super::operand::{Operand, with_operands};
use super::storage::{MOST_LIMBS, SpareResult};
use super::{Limits, Number, Operator, Repr, medium, update};

/// No result here has more digits, so a limit above this needs no check.
const MOST_DIGITS: u64 = 20 * (MOST_LIMBS as u64 + 1);

impl Number {
    #[inline(always)]
    pub fn is_inline(&self) -> bool {
        matches!(self.0, Repr::Int(_) | Repr::Fixed { .. })
    }

    /// Whether it is past the sizes that any function here takes.
    #[inline(always)]
    pub fn is_long(&self) -> bool {
        matches!(self.0, Repr::Big(_))
    }

    /// For the commonest cases with fractions: those that need no alignment, and the cut by `/ 1`.
    #[inline(always)]
    pub fn apply_at_one_scale(
        op: Operator,
        values: &mut [Self],
        [into, left, right]: [usize; 3],
        scale: u32,
    ) -> Option<()> {
        let (a, b) = (&values[left], &values[right]);
        let result = match (op, &a.0, &b.0) {
            (
                _,
                Repr::Fixed {
                    scale: own @ 1.., ..
                },
                Repr::Fixed { scale: other, .. },
            ) if own == other => {
                let a = a.as_inline()?;
                let b = Inline {
                    scale: *own,
                    ..b.as_inline()?
                };
                match op {
                    Operator::Add | Operator::Subtract => a.apply(op, b, 0)?,
                    Operator::Multiply if scale > *own => return None,
                    Operator::Multiply if left == right => a.times_alike(a)?,
                    Operator::Multiply => a.times_alike(b)?,
                    Operator::Divide | Operator::Remainder | Operator::Power => return None,
                }
            }
            (Operator::Multiply, Repr::Int(factor), Repr::Fixed { scale: 1.., .. }) => {
                b.as_inline()?.times_whole(*factor)?
            }
            (Operator::Divide, Repr::Fixed { scale: own, .. }, Repr::Int(1)) if scale < *own => {
                let cut = a.as_inline()?.cut_to(scale)?;
                values[into].set_inline(cut);
                return Some(());
            }
            _ => return None,
        };
        let target = Some(&mut values[into]).filter(|target| target.is_inline())?;
        target.overwrite(Repr::fixed(result));
        Some(())
    }

    #[inline(always)]
    pub fn apply_inline(
        op: Operator,
        values: &mut [Self],
        [into, left, right]: [usize; 3],
        scale: u32,
    ) -> Option<()> {
        let result = values[left]
            .as_inline()?
            .apply(op, values[right].as_inline()?, scale)?;
        values[into].set_inline(result);
        Some(())
    }

    /// For numbers of up to some thousand digits.
    #[inline(always)]
    pub fn apply_medium(
        op: Operator,
        values: &mut [Self],
        [into, left, right]: [usize; 3],
        scale: u32,
        limits: &Limits,
    ) -> Option<()> {
        if limits.digits < MOST_DIGITS {
            return None;
        }
        if into == left && op != Operator::Remainder {
            let updated = match values.get_disjoint_mut([into, right]) {
                Ok([target, right]) => update::short(op, target, Some(right), scale),
                Err(_) => update::short(op, &mut values[into], None, scale),
            };
            if updated.is_some() {
                return updated;
            }
        }
        Self::medium_result(op, &values[left], &values[right], scale)?.store(&mut values[into]);
        Some(())
    }

    /// The same, for a right operand that is not among `values`.
    #[inline(always)]
    pub fn apply_medium_with(
        op: Operator,
        values: &mut [Self],
        [into, left]: [usize; 2],
        right: &Self,
        scale: u32,
        limits: &Limits,
    ) -> Option<()> {
        if limits.digits < MOST_DIGITS {
            return None;
        }
        if into == left && update::short(op, &mut values[into], Some(right), scale).is_some() {
            return Some(());
        }
        Self::medium_result(op, &values[left], right, scale)?.store(&mut values[into]);
        Some(())
    }

    #[inline(always)]
    fn medium_result(
        op: Operator,
        left: &Self,
        right: &Self,
        scale: u32,
    ) -> Option<Linear<SpareResult>> {
        if left.is_long() || right.is_long() {
            return None;
        }
        let [left_room, right_room] = &mut [[0; 2]; 2];
        let (left, right) = (Operand::of(left, left_room), Operand::of(right, right_room));
        match linear::apply(op, left, right, scale) {
            None => medium::apply(op, left, right, scale).map(Linear::Limbs),
            result => result,
        }
    }

    /// The whole part of a value that is not negative, if finding it is quick.
    #[inline(never)]
    pub fn whole_part_quickly(&self) -> Option<i64> {
        let inline = self.as_inline().filter(|inline| !inline.is_negative())?;
        let whole = if inline.scale == 0 {
            inline
        } else {
            inline.cut_to(0)?
        };
        whole.coefficient.try_into().ok()
    }

    /// The order of two values, if finding it is quick.
    #[inline(always)]
    pub fn compare_quickly(&self, other: &Self) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (_, Repr::Int(0)) => Some(self.sign()),
            (Repr::Fixed { .. }, Repr::Int(whole)) => {
                Some(self.as_inline()?.compare_with_whole(*whole))
            }
            (Repr::Int(whole), Repr::Fixed { .. }) => {
                Some(other.as_inline()?.compare_with_whole(*whole).reverse())
            }
            _ => self.compare_in_general(other),
        }
    }

    #[inline(never)]
    fn compare_in_general(&self, other: &Self) -> Option<Ordering> {
        if let (Some(left), Some(right)) = (self.as_inline(), other.as_inline()) {
            return Some(left.compare(right));
        }
        with_operands(self, other, |left, right| {
            if left.scale != right.scale {
                return medium::compare(left, right);
            }
            let is_quick = left.limbs.len().min(right.limbs.len()) <= MOST_LIMBS;
            is_quick.then(|| left.compare(right))
        })
    }
}

impl Linear<SpareResult> {
    #[inline(always)]
    fn store(self, target: &mut Number) {
        match self {
            Self::Word(word) => target.overwrite(Repr::Int(word)),
            Self::Limbs(result) => result.store(target),
        }
    }
}
