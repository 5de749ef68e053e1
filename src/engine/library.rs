//! The native functions: one table gives their names, help and behaviour.

use crate::number::math::{self, Bitwise, Elementary, RoundingDirection, statistics};
use crate::number::{Budget, Number, Operator, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Library {
    /// No `-l`, with `-s`.
    Bare,
    /// No `-l`: only `abs`, as on macOS.
    None,
    /// `-l` with `-s`: POSIX's six functions.
    Posix,
    Full,
}

/// What loading the library makes of a scale of 0.
pub const LIBRARY_SCALE: u32 = 20;

pub struct Native {
    pub signature: &'static str,
    pub help: &'static str,
    pub evaluate: fn(&mut Invocation) -> Result<Number>,
}

pub struct Invocation<'a> {
    /// As many as the signature names, then zeros.
    pub arguments: [&'a Number; 3],
    /// The assigned elements of an array argument.
    pub elements: &'a [Number],
    pub scale: u32,
    pub budget: &'a Budget,
    pub random: &'a mut Random,
    /// Whether POSIX's six functions give GNU bc's digits in place of the true ones.
    pub has_gnu_digits: bool,
    /// Set if the result is only a substitute for a value that does not exist.
    pub warning: Option<&'static str>,
}

impl Native {
    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }

    pub fn is_cut_to_scale(&self) -> bool {
        const EXACT: [&str; 28] = [
            "sign",
            "sum",
            "count",
            "median",
            "least",
            "greatest",
            "r",
            "abs",
            "min",
            "max",
            "floor",
            "ceil",
            "round",
            "trunc",
            "mod",
            "gcd",
            "lcm",
            "factorial",
            "perm",
            "comb",
            "modpow",
            "isprime",
            "band",
            "bor",
            "bxor",
            "bshl",
            "bshr",
            "random",
        ];
        !EXACT.contains(&self.name())
    }

    pub fn takes_array(&self) -> bool {
        self.signature.ends_with("[])")
    }

    pub fn accepts(&self, scalars: usize, arrays: usize) -> bool {
        if self.takes_array() {
            return (scalars, arrays) == (0, 1);
        }
        let is_short = scalars == 1 && self.name() == "round";
        arrays == 0 && (scalars == self.parameter_count() || is_short)
    }

    pub fn parameter_count(&self) -> usize {
        if self.signature.ends_with("()") {
            0
        } else {
            1 + self.signature.bytes().filter(|&byte| byte == b',').count()
        }
    }
}

/// The functions that `library` has, with those that need no library.
pub fn functions(library: Library) -> impl Iterator<Item = &'static Native> {
    let parts: [&[Native]; 3] = match library {
        Library::Bare => [&[], &[], &[]],
        Library::None => [&[], &[], ABS],
        Library::Posix => [POSIX, &[], &[]],
        Library::Full => [POSIX, EXTENDED, ABS],
    };
    parts.into_iter().flatten().chain(ALWAYS)
}

/// Whether `name` is one of the six functions that every bc's library has.
pub fn is_posix(name: &str) -> bool {
    POSIX.iter().any(|native| native.name() == name)
}

/// Of all functions that a program can have without defining them.
pub fn signatures() -> impl Iterator<Item = &'static str> {
    functions(Library::Full).map(|native| native.signature)
}

const fn native(
    signature: &'static str,
    help: &'static str,
    evaluate: fn(&mut Invocation) -> Result<Number>,
) -> Native {
    Native {
        signature,
        help,
        evaluate,
    }
}

static POSIX: &[Native] = &[
    native("s(x)", "sine, in radians", |call| {
        call.posix(Elementary::Sin)
    }),
    native("c(x)", "cosine, in radians", |call| {
        call.posix(Elementary::Cos)
    }),
    native("a(x)", "arctangent, in radians", |call| {
        call.posix(Elementary::Atan)
    }),
    native("l(x)", "natural logarithm", Invocation::lenient_logarithm),
    native("e(x)", "e to the power x", |call| {
        call.posix(Elementary::Exp)
    }),
    native("j(n, x)", "Bessel function of order n", |call| {
        call.of_two(if call.has_gnu_digits {
            math::gnu::bessel
        } else {
            math::bessel
        })
    }),
];

static EXTENDED: &[Native] = &[
    native("sin(x)", "sine, in radians", |call| {
        call.elementary(Elementary::Sin)
    }),
    native("cos(x)", "cosine, in radians", |call| {
        call.elementary(Elementary::Cos)
    }),
    native("tan(x)", "tangent, in radians", |call| {
        call.of_one(math::tan)
    }),
    native("asin(x)", "arcsine, for x from -1 to 1", |call| {
        call.of_one(math::asin)
    }),
    native("acos(x)", "arccosine, for x from -1 to 1", |call| {
        call.of_one(math::acos)
    }),
    native("atan(x)", "arctangent, in radians", |call| {
        call.elementary(Elementary::Atan)
    }),
    native("atan2(y, x)", "angle of the point (x, y)", |call| {
        call.of_two(math::atan2)
    }),
    native("sinh(x)", "hyperbolic sine", |call| call.of_one(math::sinh)),
    native("cosh(x)", "hyperbolic cosine", |call| {
        call.of_one(math::cosh)
    }),
    native("tanh(x)", "hyperbolic tangent", |call| {
        call.of_one(math::tanh)
    }),
    native("exp(x)", "e to the power x", |call| {
        call.elementary(Elementary::Exp)
    }),
    native("ln(x)", "natural logarithm", |call| {
        call.elementary(Elementary::Ln)
    }),
    native("log2(x)", "logarithm to base 2", |call| {
        math::log(call.arguments[0], &2.into(), call.scale, call.budget)
    }),
    native("log10(x)", "logarithm to base 10", |call| {
        math::log(call.arguments[0], &10.into(), call.scale, call.budget)
    }),
    native("log(x, base)", "logarithm to any base", |call| {
        call.of_two(math::log)
    }),
    native("pow(x, y)", "x to any power y", |call| {
        call.of_two(math::pow)
    }),
    native("root(x, n)", "n-th root", |call| call.of_two(math::root)),
    native("pi()", "3.14159…", |call| {
        math::pi(call.scale, call.budget)
    }),
    native("sign(x)", "-1, 0 or 1", |call| {
        Ok((call.arguments[0].compare(&Number::ZERO, call.budget)? as i64).into())
    }),
    native("min(a, b)", "the smaller one", |call| {
        call.pick(std::cmp::Ordering::is_le)
    }),
    native("max(a, b)", "the larger one", |call| {
        call.pick(std::cmp::Ordering::is_ge)
    }),
    native("floor(x)", "round down to a whole number", |call| {
        call.round(RoundingDirection::Down)
    }),
    native("ceil(x)", "round up to a whole number", |call| {
        call.round(RoundingDirection::Up)
    }),
    native(
        "round(x, places)",
        "halves go away from zero; places may be left out",
        |call| call.round(RoundingDirection::Nearest),
    ),
    native("trunc(x, places)", "cut off further digits", |call| {
        call.round(RoundingDirection::TowardZero)
    }),
    native(
        "mod(a, b)",
        "remainder with the sign of b, at any scale",
        |call| call.exact(math::modulo),
    ),
    native("gcd(a, b)", "greatest common divisor", |call| {
        call.exact(math::gcd)
    }),
    native("lcm(a, b)", "least common multiple", |call| {
        call.exact(math::lcm)
    }),
    native("factorial(n)", "1 * 2 * … * n", |call| {
        math::factorial(call.arguments[0], call.budget)
    }),
    native("perm(n, k)", "ways to line up k of n", |call| {
        call.exact(math::perm)
    }),
    native("comb(n, k)", "ways to choose k of n", |call| {
        call.exact(math::comb)
    }),
    native("modpow(x, y, m)", "x to the power y, modulo m", |call| {
        let [base, exponent, modulus] = call.arguments;
        math::modpow(base, exponent, modulus, call.budget)
    }),
    native("isprime(n)", "1 if n is prime, else 0", |call| {
        Ok(i64::from(math::is_prime(call.arguments[0], call.budget)?).into())
    }),
    native("band(a, b)", "bitwise and", |call| {
        call.bitwise(Bitwise::And)
    }),
    native("bor(a, b)", "bitwise or", |call| call.bitwise(Bitwise::Or)),
    native("bxor(a, b)", "bitwise exclusive or", |call| {
        call.bitwise(Bitwise::Xor)
    }),
    native("bshl(x, n)", "shift left by n bits", |call| {
        call.exact(math::shift_left)
    }),
    native("bshr(x, n)", "shift right by n bits", |call| {
        call.exact(math::shift_right)
    }),
    native("sum(a[])", "total of the assigned elements", |call| {
        statistics::sum(call.elements, call.budget)
    }),
    native("count(a[])", "how many elements are assigned", |call| {
        Ok((call.elements.len() as i64).into())
    }),
    native("mean(a[])", "their average", |call| {
        statistics::mean(call.elements, call.scale, call.budget)
    }),
    native(
        "median(a[])",
        "the middle one, or the mean of two",
        |call| statistics::median(call.elements, call.budget),
    ),
    native(
        "stdev(a[])",
        "their standard deviation, as of a sample",
        |call| statistics::stdev(call.elements, call.scale, call.budget),
    ),
    native("least(a[])", "the smallest element", |call| {
        statistics::ranked(call.elements, 0, call.budget)
    }),
    native("greatest(a[])", "the largest element", |call| {
        statistics::ranked(
            call.elements,
            call.elements.len().saturating_sub(1),
            call.budget,
        )
    }),
    native("r(x, places)", "round(), by its name on macOS", |call| {
        call.round(RoundingDirection::Nearest)
    }),
    native("d2r(x)", "degrees to radians", |call| {
        call.of_one(math::radians)
    }),
    native("r2d(x)", "radians to degrees", |call| {
        call.of_one(math::degrees)
    }),
];

static ABS: &[Native] = &[native("abs(x)", "absolute value", |call| {
    Ok(call.arguments[0].abs())
})];

static ALWAYS: &[Native] = &[native(
    "random()",
    "the next of a fixed sequence, below 2^31",
    |call| Ok(call.random.next().into()),
)];

impl Invocation<'_> {
    fn elementary(&self, function: Elementary) -> Result<Number> {
        math::elementary(function, self.arguments[0], self.scale, self.budget)
    }

    fn posix(&self, function: Elementary) -> Result<Number> {
        if self.has_gnu_digits {
            math::gnu::elementary(function, self.arguments[0], self.scale, self.budget)
        } else {
            self.elementary(function)
        }
    }

    fn of_one(&self, function: fn(&Number, u32, &Budget) -> Result<Number>) -> Result<Number> {
        function(self.arguments[0], self.scale, self.budget)
    }

    fn of_two(
        &self,
        function: fn(&Number, &Number, u32, &Budget) -> Result<Number>,
    ) -> Result<Number> {
        function(
            self.arguments[0],
            self.arguments[1],
            self.scale,
            self.budget,
        )
    }

    fn exact(&self, function: fn(&Number, &Number, &Budget) -> Result<Number>) -> Result<Number> {
        function(self.arguments[0], self.arguments[1], self.budget)
    }

    fn round(&self, direction: RoundingDirection) -> Result<Number> {
        math::round(self.arguments[0], self.arguments[1], direction, self.budget)
    }

    fn bitwise(&self, op: Bitwise) -> Result<Number> {
        math::bitwise(op, self.arguments[0], self.arguments[1], self.budget)
    }

    fn pick(&self, takes_first: fn(std::cmp::Ordering) -> bool) -> Result<Number> {
        let [first, second, _] = self.arguments;
        Ok(if takes_first(first.compare(second, self.budget)?) {
            first
        } else {
            second
        }
        .value())
    }

    /// Scripts rely on `l(x)` carrying on with `1 - 10^scale` where there is no logarithm.
    fn lenient_logarithm(call: &mut Invocation) -> Result<Number> {
        let x = call.arguments[0];
        let scale = call.scale;
        let budget = call.budget;
        if !x.is_negative() && !x.is_zero() {
            return call.posix(Elementary::Ln);
        }
        call.warning =
            Some("l(x) needs an argument above zero; the result stands for minus infinity");
        let power = Number::from(10).apply(Operator::Power, &i64::from(scale).into(), 0, budget)?;
        Number::ONE
            .apply(Operator::Subtract, &power, 0, budget)?
            .with_scale(scale, budget)
    }
}

/// GNU bc's `random()` is the C library's, never seeded. This gives the sequence that it has on
/// Linux: an additive generator with lags 31 and 3, started from a Lehmer sequence.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Random {
    /// The latest 31 values, oldest first; empty until first used.
    recent: std::collections::VecDeque<u32>,
}

impl Random {
    const LENGTH: usize = 31;

    pub fn to_hex(&self) -> String {
        self.recent
            .iter()
            .map(|value| format!("{value:08x}"))
            .collect()
    }

    pub fn from_hex(text: &str) -> Option<Self> {
        let value = |digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        let recent = text
            .as_bytes()
            .chunks(8)
            .map(value)
            .collect::<Option<_>>()?;
        [0, 8 * Self::LENGTH]
            .contains(&text.len())
            .then_some(Self { recent })
    }

    fn next(&mut self) -> i64 {
        if self.recent.is_empty() {
            self.recent.extend(
                std::iter::successors(Some(1u32), |&x| {
                    Some((u64::from(x) * 16_807 % 0x7fff_ffff) as u32)
                })
                .take(Self::LENGTH),
            );
            self.recent.rotate_left(3);
            for _ in 0..310 {
                self.advance();
            }
        }
        (self.advance() >> 1).into()
    }

    fn advance(&mut self) -> u32 {
        let value = self.recent[0].wrapping_add(self.recent[28]);
        self.recent.pop_front();
        self.recent.push_back(value);
        value
    }
}
