//! Arithmetic on coefficients of a few limbs, on the stack.
//!
//! At scales from 39 to about 150 the general path spends most of its time allocating. Here the
//! result is written into the limbs that its destination already has. `None` means "ask the
//! general path".

use std::cmp::Ordering;
use std::mem;

use malachite_base::num::arithmetic::traits::UnsignedAbs;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use triomphe::Arc;

use super::inline::{self, Inline};
use super::operand::{Operand, compare_limbs};
use super::tens::{self, Divisor, limb_across};
use super::{Number, Operator, Repr, count_allocation};

const OPERAND_LIMBS: usize = 8;
const CAPACITY: usize = 2 * OPERAND_LIMBS;
/// No result here has more digits, so a limit above this needs no check.
pub const MAX_DIGITS: u64 = 310;

#[inline(always)]
fn short_operand<'a>(number: &'a Number, spare: &'a mut [u64; 2]) -> Option<Operand<'a>> {
    let operand = Operand::of(number, spare);
    let fits = operand.limbs.len() <= OPERAND_LIMBS && u64::from(operand.scale) <= MAX_DIGITS / 2;
    fits.then_some(operand)
}

/// A result in the making. The limbs from `length` on are zero.
#[derive(Default)]
struct Medium {
    limbs: [u64; CAPACITY],
    length: usize,
    negative: bool,
    scale: u32,
}

impl Medium {
    #[inline(always)]
    fn used(&self) -> &[u64] {
        &self.limbs[..self.length]
    }

    #[inline(always)]
    fn trim(&mut self) {
        self.length = self
            .used()
            .iter()
            .rposition(|&limb| limb != 0)
            .map_or(0, |top| top + 1);
    }

    #[inline(always)]
    fn push(&mut self, limb: u64) -> Option<()> {
        if limb != 0 {
            *self.limbs.get_mut(self.length)? = limb;
            self.length += 1;
        }
        Some(())
    }

    /// Starts as `operand`, padded or truncated to `scale`.
    #[inline(always)]
    fn load(&mut self, operand: Operand, scale: u32) -> Option<()> {
        self.limbs
            .iter_mut()
            .zip(operand.limbs)
            .for_each(|(limb, &from)| *limb = from);
        (self.length, self.negative, self.scale) =
            (operand.limbs.len(), operand.negative, operand.scale);
        if scale == self.scale {
            Some(())
        } else {
            self.rescale(scale)
        }
    }

    fn rescale(&mut self, scale: u32) -> Option<()> {
        while self.scale < scale {
            let zeros = (scale - self.scale).min(tens::LIMB_DIGITS as u32);
            let mut carry = 0;
            for limb in &mut self.limbs[..self.length] {
                (*limb, carry) = limb.carrying_mul(tens::SMALL[zeros as usize] as u64, carry);
            }
            self.push(carry)?;
            self.scale += zeros;
        }
        // Each pass divides by a power of five and, in the same shift that normalizes, of two.
        while self.scale > scale {
            let count = (self.scale - scale).min(tens::FIVES.len() as u32 - 1);
            self.divide(tens::FIVES[count as usize], count);
            self.scale -= count;
        }
        Some(())
    }

    /// Divides by `divisor * 2^twos`, for fewer than 64 twos.
    #[inline(always)]
    fn divide(&mut self, divisor: Divisor, twos: u32) {
        let limbs = &mut self.limbs[..self.length];
        if let Some(right) = twos.checked_sub(divisor.shift) {
            let (mut above, mut remainder) = (0, 0);
            for limb in limbs.iter_mut().rev() {
                let shifted = limb_across(mem::replace(&mut above, *limb), *limb, right);
                (*limb, remainder) = divisor.divide(remainder, shifted);
            }
        } else if let Some(&top) = limbs.last() {
            let right = 64 - (divisor.shift - twos);
            let mut remainder = limb_across(0, top, right);
            for index in (0..limbs.len()).rev() {
                let below = index.checked_sub(1).map_or(0, |below| limbs[below]);
                (limbs[index], remainder) =
                    divisor.divide(remainder, limb_across(limbs[index], below, right));
            }
        }
        self.trim();
    }

    #[inline(always)]
    fn add(&mut self, left: Operand, right: Operand) -> Option<()> {
        let (left, right) = if left.scale <= right.scale {
            (left, right)
        } else {
            (right, left)
        };
        self.load(left, right.scale)?;
        let step = match (
            self.negative == right.negative,
            compare_limbs(self.used(), right.limbs),
        ) {
            (true, _) => u64::carrying_add,
            (false, Ordering::Less) => {
                self.negative = right.negative;
                |own: u64, other: u64, borrow| other.borrowing_sub(own, borrow)
            }
            (false, _) => u64::borrowing_sub,
        };
        self.length = self.length.max(right.limbs.len());
        let mut carry = false;
        for (index, limb) in self.limbs[..self.length].iter_mut().enumerate() {
            (*limb, carry) = step(*limb, right.limbs.get(index).copied().unwrap_or(0), carry);
        }
        self.push(carry.into())?;
        self.trim();
        Some(())
    }

    #[inline(always)]
    fn multiply(&mut self, left: Operand, right: Operand, scale: u32) -> Option<()> {
        for (offset, &factor) in left.limbs.iter().enumerate() {
            let (row, mut carry) = (&mut self.limbs[offset..=offset + right.limbs.len()], 0);
            for (limb, &other) in row.iter_mut().zip(right.limbs) {
                (*limb, carry) = factor.carrying_mul_add(other, *limb, carry);
            }
            row[right.limbs.len()] = carry;
        }
        self.length = left.limbs.len() + right.limbs.len();
        (self.negative, self.scale) = (left.negative != right.negative, left.scale + right.scale);
        self.trim();
        self.rescale(self.scale.min(scale.max(left.scale).max(right.scale)))
    }

    #[inline(always)]
    fn quotient(&mut self, left: Operand, right: Operand, scale: u32) -> Option<()> {
        let &[divisor] = right.limbs else { return None };
        self.load(
            left,
            Some(scale).filter(|&scale| u64::from(scale) <= MAX_DIGITS / 2)? + right.scale,
        )?;
        self.divide(Divisor::new(divisor), 0);
        (self.negative, self.scale) = (left.negative != right.negative, scale);
        Some(())
    }

    #[inline(always)]
    fn store(&self, destination: &mut Number) {
        if self.length <= 2
            && self.scale <= inline::MAX_SCALE
            && let Some(inline) = Inline::from_magnitude(
                self.negative,
                u128::from(self.limbs[1]) << 64 | u128::from(self.limbs[0]),
                self.scale,
            )
        {
            destination.assign(inline.into());
        } else if let Repr::Big(shared) = &mut destination.0
            && let Some(big) = Arc::get_mut(shared)
            && big.coefficient.unsigned_abs_ref().as_limbs_asc().len() <= self.length + 2
        {
            let coefficient = mem::take(&mut big.coefficient);
            let magnitude = match *self.used() {
                [] | [_] => Natural::from(self.limbs[0]),
                _ => {
                    let mut limbs = coefficient.unsigned_abs().into_limbs_asc();
                    if limbs.len() != self.length {
                        count_allocation(8 * self.length.saturating_sub(limbs.len()));
                        limbs.resize(self.length, 0);
                    }
                    limbs.copy_from_slice(self.used());
                    Natural::from_owned_limbs_asc(limbs)
                }
            };
            (big.coefficient, big.scale) = (
                Integer::from_sign_and_abs(!self.negative, magnitude),
                self.scale,
            );
        } else {
            destination.assign(Number::from_filled_limbs(
                self.length,
                self.scale,
                |limbs| {
                    limbs.copy_from_slice(self.used());
                    self.negative
                },
            ));
        }
    }
}

/// Sets `values[into]` to `values[left] op values[right]`.
#[inline(always)]
pub fn apply(
    op: Operator,
    values: &mut [Number],
    [into, left, right]: [usize; 3],
    scale: u32,
) -> Option<()> {
    let [left_spare, right_spare] = &mut [[0; 2]; 2];
    let (left, right) = (
        short_operand(&values[left], left_spare)?,
        short_operand(&values[right], right_spare)?,
    );
    let mut result = Medium::default();
    match op {
        Operator::Add => result.add(left, right)?,
        Operator::Subtract => result.add(
            left,
            Operand {
                negative: !right.negative,
                ..right
            },
        )?,
        Operator::Multiply => result.multiply(left, right, scale)?,
        Operator::Divide => result.quotient(left, right, scale)?,
        Operator::Remainder | Operator::Power => return None,
    }
    result.store(&mut values[into]);
    Some(())
}

pub fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    let [left_spare, right_spare] = &mut [[0; 2]; 2];
    let (left, right) = (
        short_operand(left, left_spare)?,
        short_operand(right, right_spare)?,
    );
    let mut difference = Medium::default();
    difference.add(
        left,
        Operand {
            negative: !right.negative,
            ..right
        },
    )?;
    Some(if difference.negative {
        0.cmp(&difference.length)
    } else {
        difference.length.cmp(&0)
    })
}
