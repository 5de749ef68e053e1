//! `x += y`, `x -= y`, and `x *= w` or `x /= w` with a machine word, in the limbs that `x` has.
//!
//! `None` means that nothing has changed, as `x` is shared or its sign, scale or form could change.

use std::mem;

use malachite_nz::natural::Natural;
use triomphe::Arc;

use super::operand::Operand;
use super::{Number, Operator, Repr, count_allocation, kernels, storage};

enum Update<'a> {
    Add(&'a [u64]),
    Subtract(&'a [u64]),
    Multiply(u64),
    Divide(u64),
}

impl<'a> Update<'a> {
    /// It adds or takes away one limb at most. A `right` of `None` is the target itself.
    #[inline(always)]
    fn plan(
        op: Operator,
        target: Operand,
        right: Option<&'a Number>,
        room: &'a mut [u64; 2],
        scale: u32,
    ) -> Option<Self> {
        let word = || {
            u64::try_from(right?.as_int()?)
                .ok()
                .filter(|&word| word > 0)
        };
        match (op, right) {
            (Operator::Add, None) => Some(Self::Multiply(2)),
            (Operator::Multiply, _) => word().map(Self::Multiply),
            (Operator::Divide, _) if scale == target.scale => word().map(Self::Divide),
            (Operator::Add | Operator::Subtract, Some(right)) => {
                let right = Operand::of(right, room);
                let grows = (op == Operator::Add) == (right.negative == target.negative);
                match right.limbs.len() {
                    _ if right.scale != target.scale => None,
                    length if grows && length <= target.limbs.len() => Some(Self::Add(right.limbs)),
                    length if !grows && length + 1 < target.limbs.len() => {
                        Some(Self::Subtract(right.limbs))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Returns the limb that overflows.
    #[inline(always)]
    fn run(self, own: &mut [u64]) -> u64 {
        let own = kernels::cells(own);
        match self {
            Self::Add(other) => kernels::add(own, own, other).into(),
            Self::Subtract(other) => kernels::subtract(own, own, other).into(),
            Self::Multiply(factor) => kernels::multiply_by_word(own, own, factor),
            Self::Divide(divisor) => {
                kernels::divide_by_word(own, own, divisor);
                0
            }
        }
    }
}

/// For a target that keeps its own limbs.
#[inline(always)]
pub fn short(op: Operator, target: &mut Number, right: Option<&Number>, scale: u32) -> Option<()> {
    let Repr::Limbs {
        negative,
        length,
        scale: own_scale,
        buffer,
    } = &mut target.0
    else {
        return None;
    };
    let (own, used) = (Arc::get_mut(buffer)?, usize::from(*length));
    if used < 4 || !storage::is_snug(own.len(), used) {
        return None;
    }
    let view = Operand {
        negative: *negative,
        scale: *own_scale,
        limbs: &own[..used],
    };
    let room = &mut [0; 2];
    let update = Update::plan(op, view, right, room, scale)?;
    let may_grow = matches!(update, Update::Add(_) | Update::Multiply(_));
    if may_grow && used == own.len().min(storage::MOST_LIMBS) {
        return None;
    }
    match update.run(&mut own[..used]) {
        0 => *length -= u16::from(own[used - 1] == 0),
        carry => (own[used], *length) = (carry, *length + 1),
    }
    Some(())
}

/// For a target in Malachite's type.
pub fn long(op: Operator, target: &mut Number, right: &Number, scale: u32) -> Option<()> {
    let Repr::Big(shared) = &mut target.0 else {
        return None;
    };
    let big = Arc::get_mut(shared).filter(|big| big.limbs().len() > storage::MOST_LIMBS + 1)?;
    let room = &mut [0; 2];
    let update = Update::plan(op, Operand::of_big(big), Some(right), room, scale)?;
    big.coefficient.mutate_unsigned_abs(|magnitude| {
        let mut vector = mem::take(magnitude).into_limbs_asc();
        let carry = update.run(&mut vector);
        if carry != 0 {
            push(&mut vector, carry);
        } else if storage::is_oversized(&vector) {
            vector.shrink_to_fit();
        }
        *magnitude = Natural::from_owned_limbs_asc(vector);
    });
    Some(())
}

fn push(limbs: &mut Vec<u64>, limb: u64) {
    if limbs.len() == limbs.capacity() {
        limbs.reserve_exact(limbs.len() / 8);
    }
    limbs.push(limb);
    count_allocation(size_of::<u64>());
}
