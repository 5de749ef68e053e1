//! Values, and the marks before and after them.

use super::piece::{Level, Piece, decimal, product};
use super::{LibraryUse, Rewriter};
use crate::number::{Budget, Number, Operator};
use crate::workbench::amounts::{CURRENCY_SIGNS, DecimalMark, plain_digits};

const UNITS: [(&str, &str); 14] = [
    ("KiB", "2^10"),
    ("MiB", "2^20"),
    ("GiB", "2^30"),
    ("TiB", "2^40"),
    ("PiB", "2^50"),
    ("EiB", "2^60"),
    ("kB", "10^3"),
    ("KB", "10^3"),
    ("MB", "10^6"),
    ("GB", "10^9"),
    ("TB", "10^12"),
    ("PB", "10^15"),
    ("k", "10^3"),
    ("M", "10^6"),
];

fn leading(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.len() - text.trim_start_matches(belongs).len()]
}

pub fn leading_name(text: &str) -> &str {
    if !text.starts_with(|first: char| first.is_ascii_lowercase()) {
        return "";
    }
    leading(
        text,
        |character| matches!(character, 'a'..='z' | '0'..='9' | '_'),
    )
}

fn leading_digits(text: &str) -> &str {
    leading(text, |character| character.is_ascii_digit())
}

fn atom(text: impl Into<String>) -> Piece {
    Piece::new(text.into(), Level::Atom)
}

impl<'a> Rewriter<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    pub(super) fn unary(&mut self) -> Option<Piece> {
        self.rest = self.rest.trim_start().trim_start_matches(CURRENCY_SIGNS);
        if self.after("--").or(self.after("++")).is_some() {
            return None;
        }
        if let Some(sign) = self.take(&["-", "−", "+", "!"]) {
            return Some(atom(format!("{sign}{}", self.unary()?.at(Level::Atom))));
        }
        if self.take(&["~"]).is_some() {
            return Some(Piece::new(
                format!("-1 - {}", self.unary()?.at(Level::Product)),
                Level::Sum,
            ));
        }
        if self.take(&["√"]).is_some() {
            return Some(atom(format!("sqrt({})", self.unary()?.text)));
        }
        let operand = self.operand()?;
        self.suffixed(operand)
    }

    fn suffixed(&mut self, mut piece: Piece) -> Option<Piece> {
        loop {
            piece = if self.after("!=").is_none() && self.take_suffix("!") {
                self.library_call("factorial", &[&piece], LibraryUse::WholeNumbers)?
            } else if self.take_suffix("²") {
                Piece::new(format!("{}^2", piece.at(Level::Atom)), Level::Power)
            } else if self.take_suffix("³") {
                Piece::new(format!("{}^3", piece.at(Level::Atom)), Level::Power)
            } else if let Some(rest) = self.rest.trim_start().strip_prefix(CURRENCY_SIGNS) {
                self.rest = rest;
                piece
            } else if !self.is_decimal() {
                return Some(piece);
            } else if self.is_percent_next() && self.take_suffix("%") {
                return percentage(&piece);
            } else if ["°", "degrees", "deg"]
                .into_iter()
                .any(|unit| self.take_suffix(unit))
            {
                let pi = self.library_call("pi", &[], LibraryUse::Fractions)?;
                Piece::new(
                    format!("{} / 180", product(&piece, &pi).text),
                    Level::Product,
                )
            } else if let Some((_, factor)) =
                UNITS.into_iter().find(|(unit, _)| self.take_suffix(unit))
            {
                product(&piece, &Piece::new(factor.to_owned(), Level::Power))
            } else {
                return Some(piece);
            };
        }
    }

    /// Leaves the spaces after it to the next operator. The user's own variable is no unit.
    fn take_suffix(&mut self, mark: &str) -> bool {
        let after = self.after(mark).filter(|_| !self.has_variable(mark));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    /// A `%` is the remainder if a value follows it, or a sign that stands nearer to that value.
    fn is_percent_next(&self) -> bool {
        let Some(after) = self.after("%") else {
            return false;
        };
        let next = after.trim_start();
        if let Some(unsigned) = next.strip_prefix(['+', '-']) {
            return self.rest.starts_with('%')
                && (next.starts_with('+') || unsigned.starts_with(' '));
        }
        matches!(leading_name(next), "of" | "off")
            || next.is_empty()
            || next.starts_with([')', ',', ';', '*', '/', '^'])
    }

    fn operand(&mut self) -> Option<Piece> {
        if self.take(&["("]).is_some() {
            let open_calls = std::mem::take(&mut self.open_calls);
            let inner = self.comparison()?;
            self.open_calls = open_calls;
            return self
                .take_suffix(")")
                .then(|| atom(format!("({})", inner.text)));
        }
        if self.take_suffix("π") {
            return self.library_call("pi", &[], LibraryUse::Fractions);
        }
        if let Some(serial) = self.rest.strip_prefix('@') {
            return Some(atom(self.advance(1 + leading_digits(serial).len())));
        }
        match leading_name(self.rest) {
            "" => self.number(),
            name => {
                let name = self.advance(name.len());
                self.named(name)
            }
        }
    }

    fn named(&mut self, name: &'a str) -> Option<Piece> {
        if self.take(&["("]).is_some() {
            return Some(atom(format!("{name}({})", self.list(")")?)));
        }
        if self.take(&["["]).is_some() {
            return Some(atom(format!("{name}[{}]", self.list("]")?)));
        }
        if self.after("=").is_some() && self.after("==").is_none() {
            self.assigned.push(name);
        }
        // It may be the start of a longer name that is still being typed.
        let starts_another = || {
            self.machine.variable_names().iter().any(|(other, slot)| {
                other.starts_with(name) && self.machine.assigned(slot).is_some()
            })
        };
        match name {
            "pi" | "ans"
                if self.has_variable(name) || (self.rest.is_empty() && starts_another()) =>
            {
                Some(atom(name))
            }
            "pi" => self.library_call("pi", &[], LibraryUse::Fractions),
            "ans" => Some(atom("last")),
            _ => Some(atom(name)),
        }
    }

    fn list(&mut self, closing: &str) -> Option<String> {
        let mut text = String::new();
        self.open_calls += 1;
        while !self.take_suffix(closing) {
            if !text.is_empty() {
                text += self.take(&[","])?;
            }
            text += &self.comparison()?.text;
        }
        self.open_calls -= 1;
        Some(text)
    }

    fn number(&mut self) -> Option<Piece> {
        let is_prefixed = ["0x", "0b", "0o"]
            .iter()
            .any(|prefix| self.rest.starts_with(prefix));
        if is_prefixed || !self.is_decimal() {
            let digits = leading(self.rest, |character| {
                character.is_ascii_alphanumeric() || matches!(character, '.' | '_')
            });
            return (!digits.is_empty()).then(|| atom(self.advance(digits.len()).replace('_', "")));
        }
        let typed = self.advance(self.digits_length());
        let mut text =
            if decimal(typed).is_some() && typed.matches('.').count() <= 1 || typed == "." {
                typed.to_owned()
            } else {
                plain_digits(typed, DecimalMark::Point)
                    .or_else(|| plain_digits(typed, DecimalMark::Comma))?
            };
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E']) {
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if let digits @ 1.. = leading_digits(unsigned).len() {
                text += &self
                    .advance(self.rest.len() - unsigned.len() + digits)
                    .to_lowercase();
            }
        }
        (!typed.is_empty()).then(|| atom(text))
    }

    /// Digits, with any separators between them.
    fn digits_length(&self) -> usize {
        let is_part = |&(index, character): &(usize, char)| {
            let following = leading_digits(&self.rest[index + character.len_utf8()..]).len();
            match character {
                '0'..='9' | '.' => true,
                ',' => self.open_calls == 0 && following > 0,
                '_' | '\'' | '’' | ' ' | '\u{a0}' | '\u{202f}' => following == 3,
                _ => false,
            }
        };
        self.rest
            .char_indices()
            .find(|pair| !is_part(pair))
            .map_or(self.rest.len(), |(index, _)| index)
    }
}

/// Multiplying by `.01` would cut digits where a constant can be written out.
fn percentage(percent: &Piece) -> Option<Piece> {
    let hundredth = Number::from_decimal(1, 2);
    let fraction = match decimal(&percent.text) {
        Some(value) => atom(
            value
                .apply(Operator::Multiply, &hundredth, u32::MAX, &Budget::default())
                .ok()?
                .literal_text(),
        ),
        None => product(percent, &atom(".01")),
    };
    Some(Piece {
        is_percentage: true,
        ..fraction
    })
}
