//! Pieces of bc, put together with no more brackets than they need.

use crate::number::{Budget, Number};
use crate::syntax::Literal;

/// How tightly a piece of bc holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

/// An expression, rewritten.
pub struct Piece {
    pub text: String,
    pub level: Level,
    /// Whether it was typed with `%` after it. The text is then the fraction.
    pub is_percentage: bool,
}

impl Piece {
    pub fn new(text: String, level: Level) -> Self {
        Self {
            text,
            level,
            is_percentage: false,
        }
    }

    /// In brackets, unless it holds together at `level`.
    pub fn at(&self, level: Level) -> String {
        if self.level >= level {
            self.text.clone()
        } else {
            format!("({})", self.text)
        }
    }
}

/// The value of a plain decimal.
pub fn decimal(text: &str) -> Option<Number> {
    let is_plain = text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
        && text != ".";
    is_plain.then(|| {
        Literal::new(text.as_bytes())
            .value(10, &Budget::default())
            .ok()
    })?
}

pub fn joined(left: &Piece, operator: &str, right: &Piece, levels: [Level; 2]) -> Piece {
    Piece::new(
        format!("{}{operator}{}", left.at(levels[0]), right.at(levels[1])),
        levels[0].min(levels[1]),
    )
}

pub fn product(left: &Piece, right: &Piece) -> Piece {
    joined(left, " * ", right, [Level::Product, Level::Power])
}
