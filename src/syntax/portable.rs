//! Rewrites a function so that GNU bc can read it too.

use super::{Extension, Item, Literal, Notation, Origin, Reader, Standard, TextLines};
use crate::number::{Budget, digit_value};

/// The source of one definition and its comment, with bcx's own syntax spelled out in GNU's.
pub fn portable(definition: &[u8]) -> Vec<u8> {
    let mut reader = Reader::new(Origin::Workspace, Standard::Extended);
    let mut lines = TextLines::new(definition);
    while let Ok(Item::Block) = reader.next_item(&mut lines) {}
    // The reader has let go of the comment's lines, and has added a line end.
    let (comment, definition) =
        definition.split_at((definition.len() + 1).saturating_sub(reader.text().len().max(1)));
    let mut uses = reader.extensions().to_vec();
    uses.sort_by_key(|used| used.span.start);
    let (mut rewritten, mut copied) = (comment.to_vec(), 0);
    for used in uses {
        let range = used.span.range();
        // A span may lie inside the one before, or after the definition.
        if let (Some(before), Some(text)) = (
            definition.get(copied..range.start),
            definition.get(range.clone()),
        ) {
            rewritten.extend_from_slice(before);
            rewritten.extend_from_slice(replacement(used.extension, text).as_bytes());
            copied = range.end;
        }
    }
    rewritten.extend_from_slice(&definition[copied..]);
    rewritten
}

fn replacement(extension: Extension, text: &[u8]) -> String {
    let original = String::from_utf8_lossy(text);
    match extension {
        Extension::PastedOperator => match &*original {
            "×" | "⋅" => " *",
            "÷" => " /",
            _ => " -",
        }
        .to_owned(),
        Extension::UnendedAuto => "; }".to_owned(),
        Extension::ExponentNotation | Extension::RadixPrefix => {
            let literal = Literal::new(text);
            match (literal.notation, literal.value(10, &Budget::default())) {
                (Notation::Prefixed(base), _) => {
                    format!("{} /* {original} */", by_single_digits(&text[2..], base))
                }
                (_, Ok(value)) => value.literal_text(),
                (_, Err(_)) => original.into_owned(),
            }
        }
        _ => " ".to_owned(),
    }
}

/// A number as a sum of products of single digits, which mean the same under any `ibase`.
fn by_single_digits(digits: &[u8], base: u8) -> String {
    let symbol = |value: u8| {
        char::from_digit(value.into(), 36).map_or('0', |digit| digit.to_ascii_uppercase())
    };
    let mut text = "(".repeat(digits.len() - 1);
    for (index, &digit) in digits.iter().enumerate() {
        match (index, symbol(digit_value(digit))) {
            (0, digit) => text.push(digit),
            (_, digit) => text.extend(['*', symbol(base), '+', digit, ')']),
        }
    }
    text
}
