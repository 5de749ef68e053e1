//! Round values for an axis.

/// Multiples of 1, 2 or 5 times a power of ten.
pub struct Ticks {
    step: f64,
    exponent: i32,
    /// The largest magnitude on the axis.
    largest: f64,
}

/// Of a step, for the error of binary fractions.
const SLACK: f64 = 1e-6;

impl Ticks {
    /// The finest that cut the range into no more than `most` parts.
    pub fn new(low: f64, high: f64, most: usize, smallest_step: f64) -> Self {
        let largest = low.abs().max(high.abs());
        // Past this, neighbouring ticks would be one `f64`.
        let least = ((high - low) / most as f64)
            .max(smallest_step)
            .max(largest * 1e-14)
            .max(1e-300);
        let exponent = libm::log10(least).floor() as i32;
        let candidates = [
            (1.0, exponent),
            (2.0, exponent),
            (5.0, exponent),
            (1.0, exponent + 1),
        ];
        let mut ticks = candidates.into_iter().map(|(digit, exponent)| Self {
            step: digit * libm::exp10(exponent.into()),
            exponent,
            largest,
        });
        ticks
            .find(|ticks| ticks.step >= least * (1.0 - SLACK))
            .expect("the last is a higher power")
    }

    /// The range out to the nearest ticks.
    pub fn widened(&self, low: f64, high: f64) -> (f64, f64) {
        let first = (low / self.step + SLACK).floor();
        (
            first * self.step,
            (high / self.step - SLACK).ceil().max(first + 1.0) * self.step,
        )
    }

    pub fn within(&self, low: f64, high: f64) -> impl Iterator<Item = f64> {
        let first = (low / self.step - SLACK).ceil() as i64;
        let last = (high / self.step + SLACK).floor() as i64;
        (first..=last).map(|multiple| multiple as f64 * self.step)
    }

    pub fn label(&self, value: f64) -> String {
        if value == 0.0 {
            return "0".to_owned();
        }
        if !(1e-4..1e9).contains(&self.largest) {
            let places = (libm::log10(value.abs() * (1.0 + SLACK)).floor() as i32 - self.exponent)
                .max(0) as usize;
            return format!("{value:.places$e}");
        }
        format!("{value:.0$}", (-self.exponent).max(0) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::Ticks;

    #[test]
    fn ticks_are_round_and_distinct() {
        let labels = |low, high| {
            let ticks = Ticks::new(low, high, 5, 0.0);
            ticks
                .within(low, high)
                .map(|value| ticks.label(value))
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(labels(-3.0, 3.0), "-2 0 2");
        assert_eq!(labels(-0.217, 1.0), "0 0.5 1.0");
        assert_eq!(
            labels(1000.1, 1000.3),
            "1000.10 1000.15 1000.20 1000.25 1000.30"
        );
        assert_eq!(labels(0.0, 2.3e12), "0 5e11 1.0e12 1.5e12 2.0e12");
    }
}
