//! The buffers of numbers that keep their own limbs.
//!
//! A loop over numbers of some hundred digits frees one for each that it makes, and the allocator
//! would take longer over that than the arithmetic does. So a few freed buffers are kept.

use std::cell::{Cell, RefCell};
use std::mem::{self, ManuallyDrop};

use malachite_base::num::arithmetic::traits::UnsignedAbs;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use triomphe::Arc;

use super::inline::Inline;
use super::operand::Operand;
use super::{Big, Number, Repr, count_allocation, kernels, memory};

/// About 4,900 digits. A longer coefficient is held in Malachite's type, to be lent without a copy.
pub const MOST_LIMBS: usize = 256;
/// Buffers come in multiples of this many limbs.
const GRAIN: usize = 4;
/// Copying this many limbs is quicker than sharing them, which takes two atomic operations.
const MOST_COPIED_LIMBS: usize = 32;

pub type Buffer = Arc<[u64]>;

thread_local! {
    /// By size. None of them is shared.
    static SPARES: RefCell<[Vec<Buffer>; MOST_LIMBS / GRAIN + 2]> = const { RefCell::new([const { Vec::new() }; _]) };
    static SPARE_VECTOR: Cell<Vec<u64>> = const { Cell::new(Vec::new()) };
}

#[inline(always)]
fn take_buffer(length: usize) -> Buffer {
    let size = length.div_ceil(GRAIN);
    // Of the ways to reach a thread-local, only `try_with` is inlined across code units.
    let spare = SPARES.try_with(
        #[inline(always)]
        |spares| spares.borrow_mut()[size].pop(),
    );
    spare
        .ok()
        .flatten()
        .unwrap_or_else(|| new_buffer(size * GRAIN))
}

#[cold]
#[inline(never)]
fn new_buffer(capacity: usize) -> Buffer {
    static ZEROS: [u64; MOST_LIMBS + GRAIN] = [0; _];
    let buffer = Arc::from(&ZEROS[..capacity]);
    count_allocation(memory::buffer_bytes(&buffer));
    buffer
}

#[inline(always)]
fn give_back(buffer: Buffer) {
    if !buffer.is_unique() {
        return;
    }
    // A list that has room is the usual case. The rest is apart, or this would not be inlined.
    let mut buffer = Some(buffer);
    let _ = SPARES.try_with(
        #[inline(always)]
        |spares| {
            if let Ok(mut spares) = spares.try_borrow_mut()
                && let Some(alike) = spares.get_mut(buffer.as_ref()?.len() / GRAIN)
                && alike.len() < alike.capacity()
            {
                alike.push(buffer.take()?);
            }
            Some(())
        },
    );
    if let Some(buffer) = buffer {
        start_spares(buffer);
    }
}

/// Gives the list for this size all the room that it will have. If it has that, it is full.
#[cold]
#[inline(never)]
fn start_spares(buffer: Buffer) {
    /// Spares are not counted as memory, so for each size no more than this many limbs wait.
    const MOST_SPARE_LIMBS: usize = MOST_LIMBS + GRAIN;
    let _ = SPARES.try_with(|spares| {
        let alike = &mut spares.borrow_mut()[buffer.len() / GRAIN];
        if alike.capacity() == 0 {
            alike.reserve_exact(MOST_SPARE_LIMBS / buffer.len().max(GRAIN));
            alike.push(buffer);
        }
    });
}

#[inline(never)]
fn keep_vector(big: Arc<Big>) {
    /// The spare is not counted as memory, so it must stay small.
    const MOST_KEPT_LIMBS: usize = 8 << 10;
    if big.limbs().len() <= MOST_KEPT_LIMBS
        && let Ok(big) = Arc::try_unwrap(big)
    {
        SPARE_VECTOR.set(big.coefficient.unsigned_abs().into_limbs_asc());
    }
}

/// Its contents are arbitrary.
fn take_vector(length: usize) -> Vec<u64> {
    let mut spare = SPARE_VECTOR.take();
    if !(length..=length + length / 8).contains(&spare.capacity()) {
        spare = Vec::with_capacity(length + 2 * GRAIN);
    }
    spare.resize(length, 0);
    spare
}

/// Whether a buffer is not wastefully large for `length` limbs.
#[inline(always)]
pub fn is_snug(capacity: usize, length: usize) -> bool {
    capacity <= length + 2 * GRAIN
}

/// Memory is counted by length, so a vector must not be much larger than that.
#[inline(always)]
pub fn is_oversized(limbs: &Vec<u64>) -> bool {
    limbs.capacity() > limbs.len() + limbs.len() / 4
}

/// Frees the part of a long coefficient's vector that a cancellation or a doubling has left unused.
pub fn trim(coefficient: &mut Integer) {
    coefficient.mutate_unsigned_abs(|magnitude| {
        let mut limbs = mem::take(magnitude).into_limbs_asc();
        if is_oversized(&limbs) {
            // A new vector, as shrinking in place would leave holes that nothing fills.
            let mut exact = Vec::with_capacity(limbs.len() + limbs.len() / 8);
            exact.extend_from_slice(&limbs);
            limbs = exact;
        }
        *magnitude = Natural::from_owned_limbs_asc(limbs);
    });
}

impl Number {
    /// Assigns `new`, and keeps the old value's buffer if that is worth it.
    #[inline(always)]
    pub fn assign(&mut self, new: Self) {
        self.overwrite(new.0);
    }

    #[inline(always)]
    pub(super) fn overwrite(&mut self, new: Repr) {
        // With nothing to drop on any path, the new value is written straight from registers.
        let new = ManuallyDrop::new(new);
        if !self.is_inline() {
            self.release();
        }
        mem::forget(mem::replace(&mut self.0, ManuallyDrop::into_inner(new)));
    }

    #[inline(never)]
    fn release(&mut self) {
        match mem::take(self).0 {
            Repr::Limbs { buffer, .. } => give_back(buffer),
            Repr::Big(big) => keep_vector(big),
            Repr::Int(_) | Repr::Fixed { .. } => {}
        }
    }

    #[inline(always)]
    pub(super) fn set_inline(&mut self, inline: Inline) {
        match i64::try_from(inline.coefficient) {
            Ok(value) if inline.scale == 0 => self.overwrite(Repr::Int(value)),
            _ => self.overwrite(Repr::fixed(inline)),
        }
    }

    /// Copies `source` into the buffer that this number has, if that is the quickest way.
    #[inline(always)]
    pub(super) fn copy_limbs_from(&mut self, source: &Self) -> Option<()> {
        let (
            Repr::Limbs {
                negative,
                length,
                scale,
                buffer,
            },
            Repr::Limbs {
                negative: new_negative,
                length: new_length,
                scale: new_scale,
                buffer: new_buffer,
            },
        ) = (&mut self.0, &source.0)
        else {
            return None;
        };
        let blocks = usize::from(*new_length).div_ceil(GRAIN);
        if blocks * GRAIN > MOST_COPIED_LIMBS || !is_snug(buffer.len(), blocks * GRAIN) {
            return None;
        }
        let (own, _) = Arc::get_mut(buffer)?.as_chunks_mut::<GRAIN>();
        let (new, _) = new_buffer.as_chunks::<GRAIN>();
        // A loop, as a call of `memcpy` takes longer than so few blocks do.
        for (own, new) in own.get_mut(..blocks)?.iter_mut().zip(new.get(..blocks)?) {
            *own = *new;
        }
        (*negative, *length, *scale) = (*new_negative, *new_length, *new_scale);
        Some(())
    }

    #[inline(always)]
    pub fn keeps_own_limbs(&self) -> bool {
        matches!(self.0, Repr::Limbs { .. })
    }

    /// Whether this number is better given a buffer of its own than a share in that of `source`.
    /// After sharing, its next copy would find no buffer to fill, and so on for a whole loop.
    #[inline(always)]
    pub(super) fn prefers_copy_of(&self, source: &Self) -> bool {
        matches!(
            (&self.0, &source.0),
            (Repr::Limbs { .. }, Repr::Limbs { length, .. }) if usize::from(*length) <= MOST_COPIED_LIMBS
        )
    }

    #[inline(never)]
    pub(super) fn from_operand(operand: Operand) -> Self {
        let Operand {
            negative,
            scale,
            limbs,
        } = operand;
        if let Some(inline) = Inline::from_limbs(negative, limbs, scale) {
            return inline.into();
        }
        if limbs.len() > MOST_LIMBS {
            return Self::from_magnitude(negative, Natural::from_limbs_asc(limbs), scale);
        }
        let mut buffer = take_buffer(limbs.len());
        own_limbs(&mut buffer)[..limbs.len()].copy_from_slice(limbs);
        Self(Repr::Limbs {
            negative: negative && !limbs.is_empty(),
            length: limbs.len() as u16,
            scale,
            buffer,
        })
    }
}

#[inline(always)]
fn own_limbs(buffer: &mut Buffer) -> &mut [u64] {
    Arc::get_mut(buffer).expect("it is not shared")
}

/// Where a result is put together.
pub trait ResultSink: Sized {
    /// `fill` writes `length` limbs, from the lowest up. The highest may be zero.
    fn filled(length: usize, negative: bool, scale: u32, fill: impl FnOnce(&mut [u64])) -> Self;
}

/// For any length.
impl ResultSink for Number {
    #[inline(always)]
    fn filled(length: usize, negative: bool, scale: u32, fill: impl FnOnce(&mut [u64])) -> Self {
        let mut limbs = take_vector(length);
        fill(&mut limbs);
        Self::from_magnitude(negative, Natural::from_owned_limbs_asc(limbs), scale)
    }
}

/// A result in a spare buffer, which may be one limb too long for it to stay there.
pub struct SpareResult {
    buffer: Buffer,
    length: usize,
    negative: bool,
    scale: u32,
}

impl ResultSink for SpareResult {
    #[inline(always)]
    fn filled(length: usize, negative: bool, scale: u32, fill: impl FnOnce(&mut [u64])) -> Self {
        let mut buffer = take_buffer(length);
        let limbs = &mut own_limbs(&mut buffer)[..length];
        fill(limbs);
        Self {
            length: kernels::significant(limbs).len(),
            buffer,
            negative,
            scale,
        }
    }
}

impl SpareResult {
    #[inline(always)]
    pub fn copy_of(
        Operand {
            negative,
            scale,
            limbs,
        }: Operand,
    ) -> Self {
        Self::filled(limbs.len(), negative, scale, |out| {
            out.copy_from_slice(limbs)
        })
    }

    /// Field by field. A whole number would be loaded across the narrow stores that made it, which
    /// stalls the processor for as long as a short sum takes.
    #[inline(always)]
    pub fn store(self, target: &mut Number) {
        if !(3..=MOST_LIMBS).contains(&self.length) || !is_snug(self.buffer.len(), self.length) {
            return store_in_other_form(
                self.buffer,
                self.length,
                self.negative,
                self.scale,
                target,
            );
        }
        let Repr::Limbs {
            negative,
            length,
            scale,
            buffer,
        } = &mut target.0
        else {
            return target.overwrite(Repr::Limbs {
                negative: self.negative,
                length: self.length as u16,
                scale: self.scale,
                buffer: self.buffer,
            });
        };
        (*negative, *length, *scale) = (self.negative, self.length as u16, self.scale);
        give_back(mem::replace(buffer, self.buffer));
    }
}

#[inline(never)]
fn store_in_other_form(
    buffer: Buffer,
    length: usize,
    negative: bool,
    scale: u32,
    target: &mut Number,
) {
    let limbs = &buffer[..length];
    match Inline::from_limbs(negative, limbs, scale) {
        Some(inline) => target.set_inline(inline),
        None => target.assign(Number::from_operand(Operand {
            negative,
            scale,
            limbs,
        })),
    }
    give_back(buffer);
}
