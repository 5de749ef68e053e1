//! Places in a text. Each function takes a byte offset and gives another.

use std::ops::Range;

use unicode_segmentation::GraphemeCursor;

pub fn previous(text: &str, from: usize) -> usize {
    let boundary = GraphemeCursor::new(from, text.len(), true).prev_boundary(text, 0);
    boundary.expect("it has the whole text").unwrap_or(from)
}

pub fn next(text: &str, from: usize) -> usize {
    let boundary = GraphemeCursor::new(from, text.len(), true).next_boundary(text, 0);
    boundary.expect("it has the whole text").unwrap_or(from)
}

pub fn skip_back(text: &str, from: usize, skips: impl Fn(char) -> bool) -> usize {
    text[..from].trim_end_matches(skips).len()
}

pub fn skip_forward(text: &str, from: usize, skips: impl Fn(char) -> bool) -> usize {
    text.len() - text[from..].trim_start_matches(skips).len()
}

pub fn line_start(text: &str, from: usize) -> usize {
    text[..from].rfind('\n').map_or(0, |end| end + 1)
}

pub fn line_end(text: &str, from: usize) -> usize {
    text[from..]
        .find('\n')
        .map_or(text.len(), |length| from + length)
}

pub fn is_blank(character: char) -> bool {
    character == ' ' || character == '\t'
}

pub fn first_non_blank(text: &str, from: usize) -> usize {
    skip_forward(text, line_start(text, from), is_blank)
}

/// That many characters into the line, or its end.
pub fn column(text: &str, from: usize, column: usize) -> usize {
    let line = line_start(text, from)..line_end(text, from);
    let offset = text[line.clone()].char_indices().nth(column);
    offset.map_or(line.end, |(offset, _)| line.start + offset)
}

fn column_of(text: &str, position: usize) -> usize {
    text[line_start(text, position)..position].chars().count()
}

pub fn line_above(text: &str, from: usize) -> Option<usize> {
    let above = line_start(text, from).checked_sub(1)?;
    Some(column(text, above, column_of(text, from)))
}

pub fn line_below(text: &str, from: usize) -> Option<usize> {
    let below = Some(line_end(text, from) + 1).filter(|&below| below <= text.len())?;
    Some(column(text, below, column_of(text, from)))
}

/// readline's words are runs of letters and digits.
pub fn word_start(text: &str, from: usize) -> usize {
    let end = skip_back(text, from, |character| !character.is_alphanumeric());
    skip_back(text, end, char::is_alphanumeric)
}

pub fn word_end(text: &str, from: usize) -> usize {
    let start = skip_forward(text, from, |character| !character.is_alphanumeric());
    skip_forward(text, start, char::is_alphanumeric)
}

pub fn after_space(text: &str, from: usize) -> usize {
    let end = skip_back(text, from, char::is_whitespace);
    skip_back(text, end, |character| !character.is_whitespace())
}

pub fn between(a: usize, b: usize) -> Range<usize> {
    a.min(b)..a.max(b)
}
