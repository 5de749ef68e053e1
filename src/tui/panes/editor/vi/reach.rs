//! How far vi's motions and text objects reach.

use std::ops::Range;

use super::command::{Find, Object, ViMotion, WordSize};
use crate::tui::text::motion::{
    self, line_end, line_start, next, previous, skip_back, skip_forward,
};

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

#[derive(PartialEq, Eq)]
enum Class {
    Space,
    Word,
    Punctuation,
}

fn class(character: char, size: WordSize) -> Class {
    if character.is_whitespace() {
        Class::Space
    } else if size == WordSize::Big || character.is_alphanumeric() || character == '_' {
        Class::Word
    } else {
        Class::Punctuation
    }
}

/// The run of like characters around `position`.
pub fn run_at(text: &str, position: usize, size: WordSize) -> Range<usize> {
    let Some(own) = text[position..].chars().next() else {
        return position..position;
    };
    let is_alike = |other| class(other, size) == class(own, size);
    skip_back(text, position, is_alike)..skip_forward(text, position, is_alike)
}

fn find(text: &str, from: usize, find: Find, count: usize, is_again: bool) -> Option<usize> {
    // A repeated `t` would find the character that it stands next to.
    let passes_neighbour = is_again && find.stops_short;
    if find.is_forward {
        let mut start = next(text, from);
        if passes_neighbour {
            start = next(text, start);
        }
        let line = text.get(start..line_end(text, from))?;
        let found = start + line.match_indices(find.target).nth(count - 1)?.0;
        Some(if find.stops_short {
            previous(text, found)
        } else {
            found
        })
    } else {
        let start = line_start(text, from);
        let end = if passes_neighbour {
            previous(text, from)
        } else {
            from
        };
        let found = start
            + text
                .get(start..end)?
                .rmatch_indices(find.target)
                .nth(count - 1)?
                .0;
        Some(if find.stops_short {
            next(text, found)
        } else {
            found
        })
    }
}

/// The first `wanted` that is not paired with an `other` before it.
fn unpaired(
    mut characters: impl Iterator<Item = (usize, char)>,
    wanted: char,
    other: char,
) -> Option<usize> {
    let mut depth = 0;
    let found = characters.find(|&(_, character)| {
        depth += i32::from(character == other) - i32::from(character == wanted);
        depth < 0
    });
    found.map(|(offset, _)| offset)
}

fn closer(text: &str, opener: usize, (open, close): (char, char)) -> Option<usize> {
    Some(opener + 1 + unpaired(text[opener + 1..].char_indices(), close, open)?)
}

fn opener(text: &str, before: usize, (open, close): (char, char)) -> Option<usize> {
    unpaired(text[..before].char_indices().rev(), open, close)
}

fn partner(text: &str, from: usize) -> Option<usize> {
    let mut rest = text[from..line_end(text, from)].char_indices();
    let (position, bracket, pair) = rest.find_map(|(offset, character)| {
        let pair = BRACKETS
            .into_iter()
            .find(|pair| character == pair.0 || character == pair.1)?;
        Some((from + offset, character, pair))
    })?;
    if bracket == pair.0 {
        closer(text, position, pair)
    } else {
        opener(text, position, pair)
    }
}

/// `None` if the motion has nowhere to go.
pub fn destination(
    text: &str,
    from: usize,
    motion: ViMotion,
    count: Option<usize>,
    last_find: Option<Find>,
) -> Option<usize> {
    let times = count.unwrap_or(1);
    let repeated = |step: &dyn Fn(usize) -> usize| (0..times).fold(from, |at, _| step(at));
    let line_number = |number: usize| {
        let breaks = text.match_indices('\n').take(number - 1);
        motion::first_non_blank(text, breaks.last().map_or(0, |(end, _)| end + 1))
    };
    Some(match motion {
        ViMotion::Left => repeated(&|at| previous(text, at)).max(line_start(text, from)),
        ViMotion::Right => repeated(&|at| next(text, at)).min(line_end(text, from)),
        ViMotion::Up => (0..times).try_fold(from, |at, _| motion::line_above(text, at))?,
        ViMotion::Down => (0..times).try_fold(from, |at, _| motion::line_below(text, at))?,
        ViMotion::NextWord(size) => {
            repeated(&|at| skip_forward(text, run_at(text, at, size).end, char::is_whitespace))
        }
        ViMotion::PreviousWord(size) => repeated(&|at| {
            run_at(
                text,
                previous(text, skip_back(text, at, char::is_whitespace)),
                size,
            )
            .start
        }),
        ViMotion::WordEnd(size) => repeated(&|at| {
            let start = skip_forward(text, next(text, at), char::is_whitespace);
            previous(text, run_at(text, start, size).end)
        }),
        ViMotion::LineStart => line_start(text, from),
        ViMotion::FirstNonBlank => motion::first_non_blank(text, from),
        ViMotion::LineEnd => line_end(text, from),
        ViMotion::Column => motion::column(text, from, times - 1),
        ViMotion::FirstLine => line_number(times),
        ViMotion::LastLine => line_number(count.unwrap_or(usize::MAX)),
        ViMotion::Partner => partner(text, from)?,
        ViMotion::Find(wanted) => find(text, from, wanted, times, false)?,
        ViMotion::FindAgain { is_reversed } => {
            let mut wanted = last_find?;
            wanted.is_forward ^= is_reversed;
            find(text, from, wanted, times, true)?
        }
    })
}

pub fn object(text: &str, at: usize, object: Object, is_inner: bool) -> Option<Range<usize>> {
    let (first, last) = match object {
        Object::Word(size) => {
            let word = run_at(text, at, size);
            let end = skip_forward(text, word.end, motion::is_blank);
            return Some(if is_inner {
                word
            } else if end > word.end {
                word.start..end
            } else {
                skip_back(text, word.start, motion::is_blank)..end
            });
        }
        Object::Brackets(open, close) => {
            let first = if text[at..].starts_with(open) {
                at
            } else {
                opener(text, at, (open, close))?
            };
            (first, closer(text, first, (open, close))?)
        }
        Object::Quotes => {
            let quotes: Vec<_> = text.match_indices('"').map(|(offset, _)| offset).collect();
            let &[first, last] = quotes.as_chunks().0.iter().find(|[_, last]| *last >= at)?;
            (first, last)
        }
    };
    Some(if is_inner {
        first + 1..last
    } else {
        first..last + 1
    })
}
