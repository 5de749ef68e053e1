//! Other ways to read a number: as a fraction, and as a whole number.

use malachite_q::Rational;
use malachite_q::rational::arithmetic::traits::SimplestRationalInInterval;

use super::interval::power_of_ten;
use super::{Budget, Interval, Number};

pub struct Fraction {
    /// As in `-7/3`.
    pub text: String,
    pub is_exact: bool,
}

impl Number {
    /// The number itself if that is a simple fraction, or else a simple one that truncates to it.
    pub fn simple_fraction(&self) -> Option<Fraction> {
        const LONGEST: u64 = 200;
        const LARGEST_DENOMINATOR: u32 = 1 << 20;
        if self.rough_length() > LONGEST || self.whole_value().is_some() {
            return None;
        }
        let range = Interval::truncating_to(self, self.scale())?;
        let exact = self.to_rational();
        let near = Rational::simplest_rational_in_open_interval(&range.low, &range.high);
        // Some fraction with half as many digits fits any number, and so says nothing.
        let denominator = Rational::from(near.denominator_ref());
        if &denominator * &denominator * Rational::from(100) <= power_of_ten(self.scale().into()) {
            return Some(Fraction {
                text: near.to_string(),
                is_exact: false,
            });
        }
        (*exact.denominator_ref() <= LARGEST_DENOMINATOR).then(|| Fraction {
            text: exact.to_string(),
            is_exact: true,
        })
    }

    /// The same value at scale 0, if it has no fraction and is quick to find.
    pub fn whole_value(&self) -> Option<Self> {
        let budget = Budget::quick();
        let whole = self.with_scale(0, &budget).ok()?;
        whole.compare(self, &budget).ok()?.is_eq().then_some(whole)
    }
}
