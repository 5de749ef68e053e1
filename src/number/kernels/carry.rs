//! Sums and differences. `short` is no longer than `long`, and `out` no shorter.

use std::cell::Cell;

use super::Limb;

/// Returns the carry.
#[inline(always)]
pub fn add(out: &[Cell<u64>], long: &[impl Limb], short: &[u64]) -> bool {
    ripple_carry(out, long, short, u64::carrying_add)
}

/// Returns the borrow.
#[inline(always)]
pub fn subtract(out: &[Cell<u64>], long: &[impl Limb], short: &[u64]) -> bool {
    ripple_carry(out, long, short, u64::borrowing_sub)
}

#[inline(always)]
fn ripple_carry<L: Limb>(
    out: &[Cell<u64>],
    long: &[L],
    b: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let ((out, out_above), (a, above)) = (out.split_at(b.len()), long.split_at(b.len()));
    let ((out_blocks, out_rest), (a_blocks, a_rest), (b_blocks, b_rest)) =
        (out.as_chunks::<4>(), a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut carry = false;
    // Within a block the carry stays in the processor's flag.
    for ((out, a), b) in out_blocks.iter().zip(a_blocks).zip(b_blocks) {
        let mut block = [0; 4];
        for index in 0..4 {
            (block[index], carry) = step(a[index].read(), b[index], carry);
        }
        for index in 0..4 {
            out[index].set(block[index]);
        }
    }
    for ((out, a), &b) in out_rest.iter().zip(a_rest).zip(b_rest) {
        let limb;
        (limb, carry) = step(a.read(), b, carry);
        out.set(limb);
    }
    for (out, a) in out_above.iter().zip(above) {
        if L::IS_IN_PLACE && !carry {
            break;
        }
        let limb;
        (limb, carry) = step(a.read(), 0, carry);
        out.set(limb);
    }
    carry
}
