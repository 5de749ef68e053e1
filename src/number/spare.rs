//! A few freed big numbers, kept for their storage.
//!
//! A loop over numbers of some hundred digits frees one for each that it makes, and the allocator
//! would take longer over that than the arithmetic does.

use std::cell::RefCell;
use std::mem;

use malachite_base::num::arithmetic::traits::UnsignedAbs;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use triomphe::Arc;

use super::inline::{self, Inline};
use super::{Big, Number, Repr, count_allocation};

const MOST_SPARES: usize = 8;
const MOST_LIMBS: usize = 256;

thread_local! {
    /// None of them is shared.
    static SPARES: RefCell<Vec<Arc<Big>>> = const { RefCell::new(Vec::new()) };
}

#[inline(always)]
fn keep(spares: &mut Vec<Arc<Big>>, big: Arc<Big>) {
    let length = big.coefficient.unsigned_abs_ref().as_limbs_asc().len();
    if big.is_unique() && spares.len() < MOST_SPARES && length <= MOST_LIMBS {
        spares.push(big);
    }
}

/// Memory is counted by length, so a buffer must not be much larger than that.
#[inline(always)]
pub fn is_oversized(limbs: &Vec<u64>, length: usize) -> bool {
    limbs.capacity() > length + length / 4 + 6
}

/// Frees the part of a coefficient's buffer that a cancellation or a doubling has left unused.
#[inline]
pub fn trim(coefficient: &mut Integer) {
    if coefficient.unsigned_abs_ref().as_limbs_asc().len() < 2 {
        return;
    }
    coefficient.mutate_unsigned_abs(|magnitude| {
        let mut limbs = mem::take(magnitude).into_limbs_asc();
        if is_oversized(&limbs, limbs.len()) {
            // A new buffer, as shrinking in place would leave holes that nothing fills.
            let mut exact = Vec::with_capacity(limbs.len() + limbs.len() / 8);
            exact.extend_from_slice(&limbs);
            limbs = exact;
        }
        *magnitude = Natural::from_owned_limbs_asc(limbs);
    });
}

impl Number {
    /// Assigns `new`, and keeps the old value's storage if that is worth it.
    #[inline(always)]
    pub fn assign(&mut self, new: Self) {
        if let Repr::Big(old) = mem::replace(self, new).0 {
            SPARES.with_borrow_mut(|spares| keep(spares, old));
        }
    }

    /// The number whose `length` limbs `fill` writes, from the lowest up. It returns whether the
    /// number is negative. The highest limbs may be zero.
    #[inline(always)]
    pub(super) fn from_filled_limbs(
        length: usize,
        scale: u32,
        fill: impl FnOnce(&mut [u64]) -> bool,
    ) -> Self {
        let mut shared = SPARES.with_borrow_mut(Vec::pop).unwrap_or_else(new_big);
        let big = Arc::get_mut(&mut shared).expect("a spare is not shared");
        let mut limbs = mem::take(&mut big.coefficient)
            .unsigned_abs()
            .into_limbs_asc();
        if limbs.capacity() < length || is_oversized(&limbs, length) {
            limbs = Vec::with_capacity(length + 2);
        }
        // It mostly has about this length already, and `resize` would call `memset`.
        limbs.truncate(length);
        while limbs.len() < length {
            limbs.push(0);
            if length - limbs.len() > 4 {
                limbs.resize(length, 0);
            }
        }
        let is_negative = fill(&mut limbs);
        let used = limbs
            .iter()
            .rposition(|&limb| limb != 0)
            .map_or(0, |top| top + 1);
        if used <= 2 && scale <= inline::MAX_SCALE {
            let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
            if let Some(inline) =
                Inline::from_magnitude(is_negative, limb(1) << 64 | limb(0), scale)
            {
                // A number of one limb has no buffer, so the spare needs some value of more.
                if let Some(top @ 0) = limbs.last_mut() {
                    *top = 1;
                }
                big.coefficient = Natural::from_owned_limbs_asc(limbs).into();
                SPARES.with_borrow_mut(|spares| keep(spares, shared));
                return inline.into();
            }
        }
        limbs.truncate(used);
        if is_oversized(&limbs, used + 2) {
            limbs = limbs.to_vec();
        }
        big.coefficient =
            Integer::from_sign_and_abs(!is_negative, Natural::from_owned_limbs_asc(limbs));
        big.scale = scale;
        count_allocation(Big::OVERHEAD_BYTES + 8 * used);
        Self(Repr::Big(shared))
    }
}

#[cold]
fn new_big() -> Arc<Big> {
    Arc::new(Big {
        coefficient: Integer::default(),
        scale: 0,
    })
}
