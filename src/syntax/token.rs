//! The words and marks of the language.

use std::cmp::Ordering;

use super::Span;
use crate::number::Operator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Name,
    Text,
    Keyword(Keyword),
    Operator(Operator),
    /// `=`, or a compound assignment such as `+=`.
    Assign(Option<Operator>),
    Relation(Relation),
    Increment,
    Decrement,
    Not,
    And,
    Or,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Newline,
    End,
    /// Seen only by [`super::tokens`]; the parser never gets one.
    Comment,
    UnclosedText,
    UnclosedComment,
    Illegal,
}

/// A comparison, as the set of orderings for which it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Less = 0b001,
    Equal = 0b010,
    Greater = 0b100,
    LessOrEqual = 0b011,
    NotEqual = 0b101,
    GreaterOrEqual = 0b110,
}

impl Relation {
    #[inline(always)]
    pub fn holds(self, ordering: Ordering) -> bool {
        self as u8 >> (ordering as i8 + 1) & 1 == 1
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::Equal => "==",
            Self::Greater => ">",
            Self::LessOrEqual => "<=",
            Self::NotEqual => "!=",
            Self::GreaterOrEqual => ">=",
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterOrEqual,
            Self::Equal => Self::NotEqual,
            Self::Greater => Self::LessOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::NotEqual => Self::Equal,
            Self::GreaterOrEqual => Self::Less,
        }
    }
}

macro_rules! keywords {
    ($($variant:ident $word:literal $help:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword {
            $($variant,)*
        }

        /// Each keyword with one line of help.
        pub const KEYWORDS: &[(&str, &str)] = &[$(($word, $help),)*];

        impl Keyword {
            #[inline]
            pub fn named(word: &[u8]) -> Option<Self> {
                $(if word == $word.as_bytes() { return Some(Self::$variant); })*
                None
            }
        }
    };
}

keywords! {
    Auto "auto" "auto x, a[] makes locals, first in a function"
    Break "break" "leave the innermost loop"
    Continue "continue" "start the loop's next turn"
    Define "define" "define f(x) { return 2 * x }"
    Else "else" "on the line where the if's statement ends"
    For "for" "for (i = 0; i < 10; i++) statement"
    Halt "halt" "end bcx when this runs"
    History "history" "entries to recall: -1 all, 0 none"
    Ibase "ibase" "the base that numbers are read in, 2 to 36"
    If "if" "if (condition) statement else statement"
    Last "last" "the number printed last; also written ."
    Length "length" "length(x) is the count of digits"
    Limits "limits" "print the limits"
    Obase "obase" "the base that numbers are printed in"
    Print "print" "print \"x is \", x, \"\\n\""
    Quit "quit" "end bcx as soon as this is read"
    Read "read" "read() asks for a number"
    Return "return" "leave the function, with a value or 0"
    Scale "scale" "digits kept after the point; scale(x) counts x's"
    Sqrt "sqrt" "sqrt(x) is the square root"
    Void "void" "define void f() has no value to print"
    Warranty "warranty" "print the warranty notice"
    While "while" "while (condition) statement"
}
