//! Whole sources by their origin, for those who need more than one item's excerpt.
//!
//! Running needs no map: compiled code keeps its own excerpt, so a pipe can drop each line.

use std::sync::Arc;

use super::{Excerpt, Origin};

/// A whole text, or the lines of a function whose file is gone or has changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub origin: Origin,
    pub first_line: u64,
    pub text: Arc<[u8]>,
}

impl Source {
    pub fn excerpt(&self) -> Excerpt {
        Excerpt {
            origin: self.origin.clone(),
            first_line: self.first_line,
            text: self.text.to_vec(),
            ..Excerpt::default()
        }
    }

    pub fn new(origin: Origin, text: &[u8]) -> Self {
        Self {
            origin,
            first_line: 1,
            text: text.into(),
        }
    }

    pub fn of_excerpt(excerpt: &Excerpt) -> Self {
        Self {
            first_line: excerpt.first_line,
            ..Self::new(excerpt.origin.clone(), &excerpt.text)
        }
    }

    /// Each line with its number, without its line end.
    pub fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let lines = self.text.split_inclusive(|&byte| byte == b'\n');
        (self.first_line..).zip(lines.map(<[u8]>::trim_ascii_end))
    }

    /// Whether `part` was taken from this text as it is now.
    pub fn contains(&self, part: &Self) -> bool {
        let mut own = self
            .lines()
            .skip_while(|&(number, _)| number < part.first_line);
        self.origin == part.origin
            && part.lines().all(|(_, piece)| {
                own.next()
                    .is_some_and(|(_, line)| memchr::memmem::find(line, piece).is_some())
            })
    }
}

/// The latest known text of each origin.
#[derive(Default)]
pub struct SourceMap {
    /// Oldest first.
    sources: Vec<Source>,
}

impl SourceMap {
    pub fn insert(&mut self, source: Source) {
        self.sources.retain(|known| known.origin != source.origin);
        self.sources.push(source);
    }

    pub fn get(&self, origin: &Origin) -> Option<&Source> {
        self.sources.iter().find(|known| known.origin == *origin)
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().rev()
    }
}
