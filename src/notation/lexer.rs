//! The words and marks of everyday notation.

use super::digits::{CURRENCY_SIGNS, DecimalMark, GROUP_SEPARATORS, plain_digits};
use crate::engine::Machine;

/// This bounds the depth of the parser's recursion, and of its tree.
const MOST_TOKENS_IN_STATEMENT: usize = 400;
const SUPERSCRIPTS: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];
const FRACTIONS: [(char, u8, u8); 7] = [
    ('½', 1, 2),
    ('⅓', 1, 3),
    ('⅔', 2, 3),
    ('¼', 1, 4),
    ('¾', 3, 4),
    ('⅛', 1, 8),
    ('⅕', 1, 5),
];
/// The longer ones come first.
const MARKS: [&str; 40] = [
    "**", "//", "<<", ">>", "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "^=",
    "->", "+", "-", "*", "/", "%", "^", "<", ">", "=", "!", "~", "&", "|", "(", ")", "[", "]", ",",
    ";", "\n", "√", "∛", "°",
];
const OTHER_MARKS: [(char, &str); 12] = [
    ('−', "-"),
    ('–', "-"),
    ('×', "*"),
    ('⋅', "*"),
    ('·', "*"),
    ('∗', "*"),
    ('÷', "/"),
    ('∕', "/"),
    ('≤', "<="),
    ('≥', ">="),
    ('≠', "!="),
    ('º', "°"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lexeme {
    /// As it was typed, until the line's decimal mark is known, and then as bc writes it.
    Number(String),
    Fraction(u8, u8),
    /// A raised exponent, in plain digits.
    Raised(String),
    Word(String),
    /// `@3`.
    Reference(String),
    /// With its quotes.
    Text(String),
    Mark(&'static str),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub lexeme: Lexeme,
    pub follows_space: bool,
}

pub struct Tokens {
    pub list: Vec<Token>,
    /// Whether a number has an `E` for its exponent, which to bc is a digit.
    pub has_capital_exponent: bool,
}

struct Lexer<'a> {
    rest: &'a str,
    is_decimal: bool,
    /// For each open bracket, whether it is that of a call, where a comma sets arguments apart.
    brackets: Vec<bool>,
    tokens: Tokens,
}

fn leading(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.len() - text.trim_start_matches(belongs).len()]
}

fn digit_count(text: &str) -> usize {
    leading(text, |character| character.is_ascii_digit()).len()
}

impl<'a> Lexer<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.take(leading(self.rest, belongs).len())
    }

    fn skip_blanks(&mut self) -> Option<()> {
        loop {
            self.take_while(|own| {
                (own.is_whitespace() && own != '\n') || CURRENCY_SIGNS.contains(&own)
            });
            if self.rest.starts_with('#') {
                self.take_while(|own| own != '\n');
            } else if self.rest.starts_with("/*") {
                self.take(self.rest[2..].find("*/")? + 4);
            } else {
                return Some(());
            }
        }
    }

    fn number(&mut self) -> Lexeme {
        let is_prefixed = matches!(self.rest.as_bytes(), [b'0', b'x' | b'b' | b'o', next, ..] if next.is_ascii_hexdigit());
        if is_prefixed || !self.is_decimal {
            let digits =
                self.take_while(|own| own.is_ascii_alphanumeric() || own == '.' || own == '_');
            return Lexeme::Number(digits.replace('_', ""));
        }
        let is_in_call = self.brackets.last() == Some(&true);
        let ends = |&(index, character): &(usize, char)| {
            let following = digit_count(&self.rest[index + character.len_utf8()..]);
            match character {
                '0'..='9' | '.' => false,
                ',' => is_in_call || following == 0,
                other => !GROUP_SEPARATORS.contains(&other) || following != 3,
            }
        };
        let length = self
            .rest
            .char_indices()
            .find(ends)
            .map_or(self.rest.len(), |(index, _)| index);
        let mut text = self.take(length).to_owned();
        if let Some(exponent) = self.rest.strip_prefix(['e', 'E']) {
            let unsigned = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
            if digit_count(unsigned) > 0 {
                self.tokens.has_capital_exponent |= self.rest.starts_with('E');
                let exponent = self.take(self.rest.len() - unsigned.len() + digit_count(unsigned));
                text += &exponent.to_lowercase().replace('−', "-");
            }
        }
        Lexeme::Number(text)
    }

    /// A dead `^` key raises only the first digit, so `2¹0` is 2 to the 10th.
    fn raised(&mut self) -> Lexeme {
        let plain = |own| match SUPERSCRIPTS.iter().position(|raised| *raised == own) {
            Some(digit @ ..10) => char::from(b'0' + digit as u8),
            _ => '-',
        };
        let raised: String = self
            .take_while(|own| SUPERSCRIPTS.contains(&own))
            .chars()
            .map(plain)
            .collect();
        Lexeme::Raised(raised + self.take_while(|own| own.is_ascii_digit() || own == '.'))
    }

    fn word(&mut self, machine: &Machine) -> Lexeme {
        let word = leading(self.rest, |own| own.is_ascii_alphanumeric() || own == '_');
        // The letter in `3x4`.
        let follows_value = matches!(
            self.previous(),
            Some(Lexeme::Number(_) | Lexeme::Mark(")" | "%"))
        );
        let is_times = follows_value
            && word.starts_with(['x', 'X'])
            && digit_count(&word[1..]) > 0
            && machine.variable(word).is_none();
        Lexeme::Word(self.take(if is_times { 1 } else { word.len() }).to_owned())
    }

    fn previous(&self) -> Option<&Lexeme> {
        self.tokens.list.last().map(|token| &token.lexeme)
    }

    fn mark(&mut self, first: char) -> Option<Lexeme> {
        let (length, mark) = match OTHER_MARKS.iter().find(|(other, _)| *other == first) {
            Some(&(_, mark)) => (first.len_utf8(), mark),
            None => MARKS
                .iter()
                .find(|mark| self.rest.starts_with(**mark))
                .map(|mark| (mark.len(), *mark))?,
        };
        // The `=` that ends `15%=` asks for the result.
        let (length, mark) = if self.rest.trim_end() == "%=" {
            (1, "%")
        } else {
            (length, mark)
        };
        match mark {
            "(" | "[" => self
                .brackets
                .push(matches!(self.previous(), Some(Lexeme::Word(word)) if word != "of")),
            ")" | "]" => drop(self.brackets.pop()),
            _ => {}
        }
        self.take(length);
        Some(Lexeme::Mark(mark))
    }

    fn lexeme(&mut self, first: char, machine: &Machine) -> Option<Lexeme> {
        let after = &self.rest[first.len_utf8()..];
        if let Some(&(_, top, bottom)) = FRACTIONS.iter().find(|(own, ..)| *own == first) {
            self.rest = after;
            return Some(Lexeme::Fraction(top, bottom));
        }
        Some(match first {
            '.' if !after
                .starts_with(|next: char| next.is_ascii_digit() || next.is_ascii_uppercase()) =>
            {
                self.rest = after;
                Lexeme::Word("last".to_owned())
            }
            'π' => {
                self.rest = after;
                Lexeme::Word("π".to_owned())
            }
            '0'..='9' | '.' => self.number(),
            'A'..='Z' if !self.is_decimal => self.number(),
            'a'..='z' | 'A'..='Z' => self.word(machine),
            '@' if digit_count(after) > 0 => {
                Lexeme::Reference(self.take(1 + digit_count(after)).to_owned())
            }
            '"' => Lexeme::Text(self.take(after.find('"')? + 2).to_owned()),
            _ if SUPERSCRIPTS.contains(&first) => self.raised(),
            _ => self.mark(first)?,
        })
    }
}

/// A number as bc writes it.
fn plain_number(typed: &str, mark: DecimalMark) -> Option<String> {
    let (digits, exponent) = typed.split_at(typed.find('e').unwrap_or(typed.len()));
    Some(plain_digits(digits, mark)? + exponent)
}

/// The whole text has one decimal mark if that is possible, and a point if either is.
fn settle_numbers(tokens: &mut [Token]) -> Option<()> {
    let numbers = tokens
        .iter_mut()
        .filter_map(|token| match &mut token.lexeme {
            Lexeme::Number(text) if !matches!(text.as_bytes(), [b'0', b'x' | b'b' | b'o', ..]) => {
                Some(text)
            }
            _ => None,
        });
    let mut numbers: Vec<_> = numbers.collect();
    let suits = |mark| {
        numbers
            .iter()
            .all(|text| plain_number(text, mark).is_some())
    };
    let has_comma = !suits(DecimalMark::Point) && suits(DecimalMark::Comma);
    for text in &mut numbers {
        let with_point = plain_number(text, DecimalMark::Point).filter(|_| !has_comma);
        **text = with_point.or_else(|| plain_number(text, DecimalMark::Comma))?;
    }
    Some(())
}

/// `None` if the text has anything else.
pub fn tokens(text: &str, machine: &Machine) -> Option<Tokens> {
    let mut lexer = Lexer {
        rest: text.trim(),
        is_decimal: machine.registers().ibase == 10 && !text.contains("ibase"),
        brackets: Vec::new(),
        tokens: Tokens {
            list: Vec::new(),
            has_capital_exponent: false,
        },
    };
    loop {
        let before = lexer.rest;
        lexer.skip_blanks()?;
        let Some(first) = lexer.rest.chars().next() else {
            break;
        };
        let follows_space = before.len() > lexer.rest.len();
        let lexeme = lexer.lexeme(first, machine)?;
        lexer.tokens.list.push(Token {
            lexeme,
            follows_space,
        });
    }
    let list = &mut lexer.tokens.list;
    let mut statements = list.split(|token| matches!(token.lexeme, Lexeme::Mark(";" | "\n")));
    if statements.any(|statement| statement.len() > MOST_TOKENS_IN_STATEMENT) {
        return None;
    }
    if lexer.is_decimal {
        settle_numbers(list)?;
    }
    Some(lexer.tokens)
}
