//! Holding a program to POSIX, as `-s` and `-w` ask.

use rustc_hash::FxHashSet;

use super::{Excerpt, Extension, ExtensionUse, SyntaxError, SyntaxErrorKind};

/// What to do about extensions to POSIX.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standard {
    #[default]
    Extended,
    /// Only what GNU bc has, so that a traced script fails where it does without bcx.
    Gnu,
    Warn,
    Strict,
}

impl Standard {
    /// The extensions of one item that this standard objects to, each named once.
    pub fn objections(self, uses: &[ExtensionUse], source: &Excerpt) -> Vec<SyntaxError> {
        let mut named = FxHashSet::default();
        let mut objections = Vec::new();
        for &ExtensionUse { extension, span } in uses {
            let is_allowed = match (self, extension) {
                (Self::Gnu, _) => !extension.is_refused_by_gnu(),
                (Self::Extended, _) | (_, Extension::EmptyReturn) => true,
                (Self::Strict, _) => extension == Extension::ToleratedKeyword,
                (Self::Warn, _) => false,
            };
            let text = String::from_utf8_lossy(source.slice(span));
            if !is_allowed && named.insert(extension.name(&text)) {
                let kind = match self {
                    Self::Gnu => SyntaxErrorKind::NotGnu(extension),
                    _ => SyntaxErrorKind::NotPosix(extension),
                };
                objections.push(SyntaxError::new(kind, span));
            }
        }
        objections
    }
}
