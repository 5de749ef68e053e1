//! The library's functions, `sqrt` and `^` on intervals. Each rests on the library's own results
//! being the true value, truncated.

use crate::engine::library::{self, Invocation, Library, Random};
use crate::number::{Budget, Interval, Number};

/// Works to about this many significant digits.
#[derive(Clone, Copy)]
pub struct Precision(pub u32);

fn point(value: i64) -> Interval {
    Interval::of(&value.into()).expect("it is small")
}

impl Precision {
    pub fn sqrt(self, square: &Interval) -> Option<Interval> {
        square
            .exact_sqrt()
            .or_else(|| self.at_corners("root", &[square.clone(), point(2)]))
    }

    pub fn power(self, base: &Interval, exponent: &Interval) -> Option<Interval> {
        if exponent.is_whole() {
            return base.whole_power(exponent, self.0);
        }
        if !base.is_positive() && !base.is_point() {
            return None;
        }
        let power = self.at_corners("pow", &[base.clone(), exponent.clone()])?;
        Some(self.exact_if(power, |power| power.is_power_of(base, exponent)))
    }

    /// `None` also for a function of whole numbers, if it is given others.
    pub fn call(self, name: &str, arguments: &[Interval]) -> Option<Interval> {
        if let Some(value) = exact_value(name, arguments) {
            return Some(point(value));
        }
        match (name, arguments) {
            ("round", [_]) | ("sign", _) => self.at_corners(name, arguments),
            ("abs", [x]) => Some(x.abs()),
            ("mod", [a, b]) => Some(a.subtract(&a.divide(b)?.floor().multiply(b))),
            ("pow", [x, y]) => self.power(x, y),
            ("tan", [_]) => self
                .call("sin", arguments)?
                .divide(&self.call("cos", arguments)?),
            ("e" | "exp", [x]) => self
                .tiny_exponential(x)
                .or_else(|| self.at_corners(name, arguments)),
            ("cosh", [x]) => self.at_corners(name, &[x.abs()]),
            ("log2", [x]) => self.call("log", &[x.clone(), point(2)]),
            ("log10", [x]) => self.call("log", &[x.clone(), point(10)]),
            ("log", [x, base]) if !base.subtract(&point(1)).contains_zero() => {
                let logarithm = self.at_corners(name, arguments)?;
                Some(self.exact_if(logarithm, |exponent| x.is_power_of(base, exponent)))
            }
            ("root", [x, n]) if n.is_whole() => {
                let root = self.at_corners(name, arguments)?;
                Some(self.exact_if(root, |root| x.abs().is_power_of(&root.abs(), n)))
            }
            // These have a slope of at most 1, but are not monotonic.
            ("s" | "sin" | "c" | "cos", [x]) => Some(
                self.at_corners(name, arguments)?
                    .widened_by(&self.in_decimals(x)?),
            ),
            ("j", [n, x]) if n.is_point() => Some(
                self.at_corners(name, arguments)?
                    .widened_by(&self.in_decimals(x)?),
            ),
            // The angle jumps across the negative x axis.
            ("atan2", [y, x]) if y.is_point() || !y.contains_zero() || x.is_positive() => {
                self.at_corners(name, arguments)
            }
            ("round" | "r" | "trunc", [_, places]) if places.is_whole() => {
                self.at_corners(name, arguments)
            }
            (
                "a" | "atan" | "asin" | "acos" | "l" | "ln" | "sinh" | "tanh" | "pi" | "min"
                | "max" | "floor" | "ceil" | "d2r" | "r2d",
                _,
            ) => self.at_corners(name, arguments),
            _ if arguments.iter().all(Interval::is_whole) => self.at_corners(name, arguments),
            _ => None,
        }
    }

    /// For a very negative `x`, e^x as (e^(x/n))^n. The library counts places and not significant
    /// digits, so it would give only zeros, and the difference of two such values would pass for 0.
    fn tiny_exponential(self, x: &Interval) -> Option<Interval> {
        const LEAST_MAGNITUDE: i64 = 500;
        if !x.add(&point(LEAST_MAGNITUDE)).negated().is_positive() {
            return None;
        }
        let count = Interval::of(x.negated().decimal_ends(0).first()?)?;
        self.at_corners("e", &[x.divide(&count)?])?
            .whole_power(&count, self.0)
    }

    /// A function of an array with these elements.
    pub fn statistic(self, name: &str, elements: &[Interval]) -> Option<Interval> {
        let count = elements.len();
        let total = |terms: &mut dyn Iterator<Item = Interval>| {
            let mut sum = point(0);
            for term in terms {
                sum = sum.add(&term).rounded(self.0)?;
            }
            Some(sum)
        };
        let sum = || total(&mut elements.iter().cloned());
        let mean = || sum()?.divide(&point(count as i64));
        match name {
            "sum" => sum(),
            "mean" => mean(),
            "least" => Interval::ranked(elements, 0),
            "greatest" => Interval::ranked(elements, count.checked_sub(1)?),
            "median" => Interval::ranked(elements, count.checked_sub(1)? / 2)?
                .add(&Interval::ranked(elements, count / 2)?)
                .divide(&point(2)),
            "stdev" => {
                let mean = mean()?;
                let distances = elements.iter().map(|element| element.subtract(&mean).abs());
                let squares = total(&mut distances.map(|distance| distance.multiply(&distance)))?;
                self.sqrt(&squares.divide(&point(count as i64 - 1))?)
            }
            _ => None,
        }
    }

    fn ends(self, argument: &Interval) -> Vec<Number> {
        argument.decimal_ends(self.0 + argument.leading_zeros())
    }

    /// The interval between the ends that a function is given for `argument`.
    fn in_decimals(self, argument: &Interval) -> Option<Interval> {
        let ends = self.ends(argument);
        Some(Interval::of(ends.first()?)?.hull(Interval::of(ends.last()?)?))
    }

    /// The short decimal in `interval`, if it has one that `is_exact`.
    fn exact_if(self, interval: Interval, is_exact: impl Fn(&Interval) -> bool) -> Interval {
        let ends = interval.decimal_ends(self.0 - 10);
        let inward = interval
            .abs()
            .truncated(self.0 - 10)
            .decimal_ends(self.0 - 10);
        let mut candidates = ends.iter().chain(&inward).filter_map(Interval::of);
        let is_inside = |candidate: &Interval| interval.subtract(candidate).contains_zero();
        candidates
            .find(|candidate| is_inside(candidate) && is_exact(candidate))
            .unwrap_or(interval)
    }

    /// The hull of the values at the arguments' ends, which holds all values of a function that is
    /// monotonic in each argument.
    fn at_corners(self, name: &str, arguments: &[Interval]) -> Option<Interval> {
        let native = library::functions(Library::Full).find(|native| native.name() == name)?;
        let scale = self.0
            + arguments
                .iter()
                .map(Interval::leading_zeros)
                .max()
                .unwrap_or(0);
        let mut corners = vec![[Number::ZERO; 3]];
        for (index, argument) in arguments.iter().enumerate() {
            let with_end = |end: &Number| {
                let mut corners = corners.clone();
                corners
                    .iter_mut()
                    .for_each(|corner| corner[index] = end.clone());
                corners
            };
            corners = self.ends(argument).iter().flat_map(with_end).collect();
        }
        let mut hull: Option<Interval> = None;
        for corner in &corners {
            let mut call = Invocation {
                arguments: corner.each_ref(),
                elements: &[],
                scale,
                budget: &Budget::quick(),
                random: &mut Random::default(),
                has_gnu_digits: false,
                warning: None,
            };
            let value = (native.evaluate)(&mut call)
                .ok()
                .filter(|_| call.warning.is_none())?;
            // An interval across 0 would in the end be taken for an exact 0, which these never are.
            let is_underflow = value.is_zero() && !corner[0].is_zero();
            let value = if is_underflow && name == "j" && !corner[1].is_zero() {
                return None;
            } else if value.is_zero()
                && (matches!(name, "e" | "exp")
                    || (is_underflow && name == "pow" && !corner[0].is_negative()))
            {
                Interval::truncating_to(&value, scale)?.abs()
            } else if native.is_cut_to_scale() {
                Interval::truncating_to(&value, scale)?
            } else {
                Interval::of(&value)?
            };
            hull = Some(match hull {
                Some(hull) => hull.hull(value),
                None => value,
            });
        }
        hull
    }
}

/// The few points at which a transcendental function of a fraction is a fraction.
fn exact_value(name: &str, arguments: &[Interval]) -> Option<i64> {
    let is = |argument: &Interval, value: i64| argument.is(&value.into());
    match (name, arguments) {
        ("s" | "sin" | "tan" | "a" | "atan" | "asin" | "sinh" | "tanh" | "d2r" | "r2d", [x])
            if is(x, 0) =>
        {
            Some(0)
        }
        ("c" | "cos" | "cosh" | "e" | "exp", [x]) if is(x, 0) => Some(1),
        ("l" | "ln" | "acos", [x]) if is(x, 1) => Some(0),
        ("root", [x, n]) if is(x, 0) && n.is_positive() => Some(0),
        ("atan2", [y, x]) if is(y, 0) && x.is_positive() => Some(0),
        ("j", [n, x]) if is(x, 0) && n.is_whole() => Some(is(n, 0).into()),
        _ => None,
    }
}
