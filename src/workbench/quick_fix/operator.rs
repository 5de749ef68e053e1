//! Operators between two values, from the loosest to the tightest.

use super::operand::leading_name;
use super::piece::{Level, Piece, decimal, joined, product};
use super::{LibraryUse, Rewriter};
use crate::number::{Budget, Number, Operator};

const COMPARISONS: [&str; 15] = [
    "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "^=", "=", "<", ">",
];

impl Rewriter<'_> {
    pub(super) fn comparison(&mut self) -> Option<Piece> {
        let mut left = self.bitwise(0)?;
        while let Some(operator) = self.take(&COMPARISONS) {
            left = joined(&left, operator, &self.bitwise(0)?, [Level::Comparison; 2]);
        }
        Some(left)
    }

    fn is_comparison_next(&self) -> bool {
        COMPARISONS[..12]
            .iter()
            .any(|mark| self.after(mark).is_some())
    }

    fn bitwise(&mut self, depth: usize) -> Option<Piece> {
        const OPERATORS: [(&str, &str); 3] = [("|", "bor"), ("xor", "bxor"), ("&", "band")];
        let Some(&(mark, function)) = OPERATORS.get(depth) else {
            return self.shift();
        };
        let mut left = self.bitwise(depth + 1)?;
        while !self.is_comparison_next() && self.take(&[mark]).is_some() {
            let right = self.bitwise(depth + 1)?;
            left = self.library_call(function, &[&left, &right], LibraryUse::WholeNumbers)?;
        }
        Some(left)
    }

    fn shift(&mut self) -> Option<Piece> {
        let mut left = self.sum()?;
        while let Some(operator) = self.take(&["<<", ">>"]) {
            let right = self.sum()?;
            left = match operator.trim() {
                "<<" => product(
                    &left,
                    &Piece::new(format!("2^{}", right.at(Level::Atom)), Level::Power),
                ),
                _ => self.library_call("bshr", &[&left, &right], LibraryUse::WholeNumbers)?,
            };
        }
        Some(left)
    }

    fn sum(&mut self) -> Option<Piece> {
        let mut left = self.product()?;
        while !self.is_comparison_next()
            && let Some(mut operator) = self.take(&["+", "-", "−", "–"])
        {
            let is_addition = operator.trim() == "+";
            // `100--5` subtracts, as no variable is there to step.
            if self.rest.starts_with(operator.trim_start()) {
                decimal(left.text.rsplit(' ').next()?)?;
                operator = if is_addition { " + " } else { " - " };
            }
            let right = self.product()?;
            left = if right.is_percentage && !left.is_percentage {
                product(&left, &factor(is_addition, &right)?)
            } else {
                joined(&left, operator, &right, [Level::Sum, Level::Product])
            };
        }
        Some(left)
    }

    fn product(&mut self) -> Option<Piece> {
        let (mut left, mut has_divided) = (self.power()?, false);
        while !self.is_comparison_next() {
            left = if let Some(operator) = self.take(&["*", "×", "⋅", "/", "÷", "%"]) {
                has_divided = matches!(operator.trim(), "/" | "÷");
                joined(
                    &left,
                    operator,
                    &self.power()?,
                    [Level::Product, Level::Power],
                )
            } else if left.is_percentage && self.take(&["of"]).is_some() {
                product(&self.power()?, &left)
            } else if left.is_percentage && self.take(&["off"]).is_some() {
                product(&self.power()?, &factor(false, &left)?)
            } else if self.take(&["mod"]).is_some() {
                let right = self.power()?;
                self.library_call("mod", &[&left, &right], LibraryUse::WholeNumbers)?
            } else if self.take_times() || (self.is_factor_next(&left) && !has_divided) {
                // Whether `1/2x` divides by x is a matter of taste, so it gets no fix.
                product(&left, &self.power()?)
            } else {
                break;
            };
        }
        Some(left)
    }

    /// The letter in `3 x 4`.
    fn take_times(&mut self) -> bool {
        let has_operand = |after: &str| {
            after
                .trim_start()
                .starts_with(|next: char| next.is_ascii_digit() || next == '.')
        };
        self.after("x").is_some_and(has_operand) && self.take(&["x"]).is_some()
    }

    /// Whether a factor follows without a `*`.
    fn is_factor_next(&self, left: &Piece) -> bool {
        let rest = self.rest.trim_start();
        let name = leading_name(rest);
        let is_known = self.has_variable(name)
            || matches!(name, "pi" | "ans")
            || (!name.is_empty() && rest[name.len()..].starts_with('('));
        left.text
            .ends_with(|last: char| last.is_ascii_digit() || last == ')')
            && (is_known || rest.starts_with(['(', 'π', '√']))
    }

    pub(super) fn power(&mut self) -> Option<Piece> {
        let base = self.unary()?;
        let Some(operator) = (!self.is_comparison_next())
            .then(|| self.take(&["**", "^"]))
            .flatten()
        else {
            return Some(base);
        };
        let exponent = self.power()?;
        let has_fraction = decimal(exponent.text.trim_start_matches('-'))
            .is_some_and(|value| value.whole_value().is_none());
        if has_fraction {
            return self.library_call("pow", &[&base, &exponent], LibraryUse::Fractions);
        }
        // Where `**` is at home it binds tighter than a sign, and bc's `^` does not.
        if let Some(magnitude) = base
            .text
            .strip_prefix('-')
            .filter(|_| operator.contains('*'))
        {
            return Some(Piece::new(
                format!("-({magnitude}^{})", exponent.at(Level::Power)),
                Level::Atom,
            ));
        }
        Some(joined(
            &base,
            &operator.replace("**", "^"),
            &exponent,
            [Level::Atom, Level::Power],
        ))
    }
}

/// What adding or taking off a percentage multiplies by.
fn factor(is_addition: bool, fraction: &Piece) -> Option<Piece> {
    let operator = if is_addition {
        Operator::Add
    } else {
        Operator::Subtract
    };
    let text = match decimal(&fraction.text) {
        Some(value) => Number::ONE
            .apply(operator, &value, 0, &Budget::default())
            .ok()?
            .literal_text(),
        None => format!("(1 {} {})", operator.symbol(), fraction.text),
    };
    Some(Piece::new(text, Level::Atom))
}
