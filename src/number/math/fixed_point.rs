//! Unsigned binary fixed point, in one `u128` or in any number of limbs.
//!
//! Every operation rounds down, by less than one unit in the last place (ulp).

use std::ops::{Add, Shr, Sub};

use ethnum::U256;
use malachite_base::num::arithmetic::traits::PowerOf2;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use super::constants::MathConstant;
use super::enclosure::Enclosure;
use crate::number::inline::Inline;
use crate::number::{Budget, Number, tens};

/// `±magnitude * 2^exponent`, where the magnitude is off by `error` ulps at most.
pub struct Estimate<V> {
    pub negative: bool,
    pub magnitude: V,
    pub error: u64,
    pub exponent: i64,
}

pub trait FixedPoint {
    type Value: Clone
        + Ord
        + From<u64>
        + Add<Output = Self::Value>
        + Sub<Output = Self::Value>
        + Shr<u64, Output = Self::Value>;

    fn fraction_bits(&self) -> u64;
    fn one(&self) -> Self::Value;
    /// Within two ulps.
    fn constant(&self, constant: MathConstant) -> Option<Self::Value>;
    /// `|x| * 2^shift`, if that is small enough for the series to work with.
    fn load(&self, x: &Number, shift: i64) -> Option<Self::Value>;
    fn multiply(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn divide(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;
    fn times(&self, a: &Self::Value, factor: u64) -> Self::Value;
    fn over(&self, a: Self::Value, divisor: u64) -> Self::Value;
    /// How many times `b` fits in a loaded value, and what is left.
    fn reduce(&self, a: Self::Value, b: &Self::Value) -> Option<(u64, Self::Value)>;
    fn truncate(&self, estimate: Estimate<Self::Value>, scale: u32) -> Option<Number>;
}

/// 120 fraction bits in a `u128`: no allocation.
pub struct Words;

impl Words {
    const BITS: u64 = 120;
    /// Leaves some 20 bits for rounding errors.
    pub const MAX_SCALE: u32 = 30;
}

impl FixedPoint for Words {
    type Value = u128;

    fn fraction_bits(&self) -> u64 {
        Self::BITS
    }

    fn one(&self) -> u128 {
        1 << Self::BITS
    }

    fn constant(&self, constant: MathConstant) -> Option<u128> {
        Some(match constant {
            MathConstant::HalfPi => 0x0192_1fb5_4442_d184_6989_8cc5_1701_b839,
            MathConstant::Ln2 => 0x00b1_7217_f7d1_cf79_abc9_e3b3_9803_f2f6,
        })
    }

    fn load(&self, x: &Number, shift: i64) -> Option<u128> {
        let x = x.as_inline()?;
        let magnitude = U256::new(x.magnitude());
        let shift = u32::try_from(Self::BITS as i64 + shift)
            .ok()
            .filter(|&shift| shift <= magnitude.leading_zeros())?;
        // Half the range stays free for sums.
        tens::drop_wide_digits(magnitude << shift, x.scale).filter(|value| value >> 127 == 0)
    }

    #[inline]
    fn multiply(&self, a: &u128, b: &u128) -> u128 {
        (tens::wide_product(*a, *b) >> Self::BITS).as_u128()
    }

    fn divide(&self, a: &u128, b: &u128) -> u128 {
        ((U256::new(*a) << Self::BITS) / *b).as_u128()
    }

    fn times(&self, a: &u128, factor: u64) -> u128 {
        a * u128::from(factor)
    }

    #[inline]
    fn over(&self, a: u128, divisor: u64) -> u128 {
        a / u128::from(divisor)
    }

    fn reduce(&self, a: u128, b: &u128) -> Option<(u64, u128)> {
        Some(((a / b) as u64, a % b))
    }

    fn truncate(&self, estimate: Estimate<u128>, scale: u32) -> Option<Number> {
        let shift = u8::try_from(Self::BITS as i64 - estimate.exponent).ok()?;
        let digits = |value| {
            u128::try_from(tens::wide_product(value, tens::SMALL[scale as usize]) >> shift).ok()
        };
        let low = digits(estimate.magnitude.saturating_sub(estimate.error.into()))?;
        let settled = low == digits(estimate.magnitude + u128::from(estimate.error))?;
        Inline::from_magnitude(estimate.negative, low, scale)
            .filter(|_| settled)
            .map(Number::from)
    }
}

/// Any number of fraction bits.
pub struct Limbs(pub u64);

impl Limbs {
    /// Arguments stay below `2^INTEGER_BITS`, which bounds what reducing them adds to the error.
    pub const INTEGER_BITS: u64 = 30;
}

impl FixedPoint for Limbs {
    type Value = Natural;

    fn fraction_bits(&self) -> u64 {
        self.0
    }

    fn one(&self) -> Natural {
        Natural::power_of_2(self.0)
    }

    fn constant(&self, constant: MathConstant) -> Option<Natural> {
        constant.value(self.0, &Budget::default()).ok()
    }

    fn load(&self, x: &Number, shift: i64) -> Option<Natural> {
        let value = tens::drop_digits(
            x.coefficient().unsigned_abs_ref() << (self.0 as i64 + shift),
            x.scale().into(),
        );
        (value < Natural::power_of_2(self.0 + Self::INTEGER_BITS)).then_some(value)
    }

    fn multiply(&self, a: &Natural, b: &Natural) -> Natural {
        (a * b) >> self.0
    }

    fn divide(&self, a: &Natural, b: &Natural) -> Natural {
        (a << self.0) / b
    }

    fn times(&self, a: &Natural, factor: u64) -> Natural {
        a * Natural::from(factor)
    }

    fn over(&self, a: Natural, divisor: u64) -> Natural {
        a / Natural::from(divisor)
    }

    fn reduce(&self, a: Natural, b: &Natural) -> Option<(u64, Natural)> {
        Some((u64::try_from(&(&a / b)).ok()?, a % b))
    }

    fn truncate(
        &self,
        Estimate {
            negative,
            magnitude,
            error,
            exponent,
        }: Estimate<Natural>,
        scale: u32,
    ) -> Option<Number> {
        let middle = Integer::from_sign_and_abs(!negative, magnitude);
        Enclosure {
            middle,
            error,
            bits: self.0 as i64 - exponent,
        }
        .truncate(scale)
    }
}
