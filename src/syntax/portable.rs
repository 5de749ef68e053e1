//! Rewrites a function so that GNU bc can read it too.

use super::{
    Extension, Item, Literal, Notation, Origin, Reader, Source, Standard, TextLines, parse_file,
};
use crate::number::{Budget, Limits, digit_value};

/// Exponent notation for a longer number stays as it is.
const LONGEST_SPELLED_OUT: u64 = 100_000;
/// More digits than this are written in two halves, as each digit is a level of nesting.
const MOST_NESTED_DIGITS: usize = 16;

/// The source of one definition and its comment, with bcx's own syntax spelled out in GNU's.
pub fn portable(source: &[u8]) -> Vec<u8> {
    let mut reader = Reader::new(Origin::Workspace, Standard::Extended);
    let mut lines = TextLines::new(source);
    while let Ok(Item::Block) = reader.next_item(&mut lines) {}
    if reader.extensions().is_empty() {
        return source.to_vec();
    }
    // The reader has let go of the comment's lines, and has added a line end.
    let (comment, definition) =
        source.split_at((source.len() + 1).saturating_sub(reader.text().len().max(1)));
    let mut uses = reader.extensions().to_vec();
    uses.sort_by_key(|used| used.span.start);
    let (mut rewritten, mut copied) = (comment.to_vec(), 0);
    for used in uses {
        let range = used.span.range();
        // A span may lie inside the one before, or after the definition.
        let (Some(before), Some(text)) = (
            definition.get(copied..range.start),
            definition.get(range.clone()),
        ) else {
            continue;
        };
        rewritten.extend_from_slice(before);
        rewritten.extend_from_slice(replacement(used.extension, text).as_bytes());
        copied = range.end;
        // Two minus signs side by side would be a decrement.
        if rewritten.ends_with(b"-") && definition[copied..].starts_with(b"-") {
            rewritten.push(b' ');
        }
    }
    rewritten.extend_from_slice(&definition[copied..]);
    // The added brackets can take a function that is at the nesting limit past it.
    let mut items = parse_file(
        &Source::new(Origin::Workspace, &rewritten),
        Standard::Extended,
    );
    if items.all(|item| item.errors.is_empty()) {
        rewritten
    } else {
        source.to_vec()
    }
}

fn replacement(extension: Extension, text: &[u8]) -> String {
    let original = String::from_utf8_lossy(text);
    match (extension, &*original) {
        (Extension::PastedOperator, "×" | "⋅") => " *".to_owned(),
        (Extension::PastedOperator, "÷") => " /".to_owned(),
        (Extension::PastedOperator, _) => " -".to_owned(),
        (Extension::UnendedAuto, _) => "; }".to_owned(),
        (Extension::ExponentNotation | Extension::RadixPrefix, _) => {
            let literal = Literal::new(text);
            if let Notation::Prefixed(base) = literal.notation {
                let values: Vec<u8> = text[2..].iter().copied().map(digit_value).collect();
                return format!("{} /* {original} */", by_single_digits(&values, base));
            }
            let limits = Limits {
                digits: LONGEST_SPELLED_OUT,
                ..Limits::default()
            };
            match literal.value(
                10,
                &Budget {
                    limits,
                    ..Budget::default()
                },
            ) {
                Ok(value) => value.literal_text(),
                Err(_) => original.into_owned(),
            }
        }
        _ => " ".to_owned(),
    }
}

fn symbol(value: u8) -> char {
    char::from_digit(value.into(), 36)
        .expect("it is a digit")
        .to_ascii_uppercase()
}

/// A number as arithmetic on single digits, which mean the same under any `ibase`.
fn by_single_digits(values: &[u8], base: u8) -> String {
    if values.len() > MOST_NESTED_DIGITS {
        let (high, low) = values.split_at(values.len() / 2);
        let shift: Vec<u8> = format!("{:x}", low.len())
            .bytes()
            .map(digit_value)
            .collect();
        let high = by_single_digits(high, base);
        let low = by_single_digits(low, base);
        return format!(
            "({high}*{}^{}+{low})",
            symbol(base),
            by_single_digits(&shift, 16)
        );
    }
    let mut text = "(".repeat(values.len() - 1);
    text.push(symbol(values[0]));
    for &value in &values[1..] {
        text.extend(['*', symbol(base), '+', symbol(value), ')']);
    }
    text
}
