//! What a source's comments and strings say: which findings to allow, and which names they mention.

use rustc_hash::FxHashSet;

use super::{Code, Finding, Severity};
use crate::syntax::{Kind, Source, Span, token_stream};

const MARK: &str = "bcx: allow";

/// From a comment such as `# bcx: allow auto, unused`.
pub struct Allowance {
    /// `None` for the whole file.
    line: Option<u64>,
    /// With none, it allows all.
    codes: Vec<String>,
    /// Of the comment.
    span: Span,
}

impl Allowance {
    /// A comment holds for its line, or if it stands alone, for the next.
    pub fn all_in(source: &Source) -> Vec<Self> {
        let mut allowances = Vec::new();
        let mut line = source.first_line;
        let mut offset = 0;
        let mut previous = Kind::Newline;
        for token in token_stream(&source.text) {
            let range = token.span.range();
            let is_alone = std::mem::replace(&mut previous, token.kind) == Kind::Newline;
            if token.kind != Kind::Comment {
                continue;
            }
            let text = String::from_utf8_lossy(&source.text[range.clone()]);
            let Some((_, rest)) = text.split_once(MARK) else {
                continue;
            };
            line += memchr::memchr_iter(b'\n', &source.text[offset..range.end]).count() as u64;
            offset = range.end;
            let (is_for_file, rest) = rest
                .strip_prefix("-file")
                .map_or((false, rest), |rest| (true, rest));
            // A reason may follow the codes.
            let codes = rest
                .split([':', '(', '\n', '*'])
                .next()
                .unwrap_or("")
                .split([' ', ','])
                .filter(|word| !word.is_empty());
            allowances.push(Self {
                line: (!is_for_file).then_some(line + u64::from(is_alone)),
                codes: codes.map(str::to_owned).collect(),
                span: token.span,
            });
        }
        allowances
    }

    pub fn allows(&self, finding: &Finding) -> bool {
        self.line.is_none_or(|line| line == finding.location.line)
            && (self.codes.is_empty() || self.codes.iter().any(|code| code == finding.code.name()))
    }

    /// A finding if it allows nothing, as none of its words is a code.
    pub fn misspelling(&self, source: &Source) -> Option<Finding> {
        let first = self.codes.first()?;
        self.codes
            .iter()
            .all(|code| Code::named(code).is_none())
            .then(|| Finding {
                code: Code::Undefined,
                severity: Severity::Warning,
                location: source.excerpt().locate(self.span),
                message: format!(
                    "no finding has the code `{first}`, so this comment allows nothing"
                ),
                help: None,
            })
    }
}

/// The words in the comments and strings of `text`. `-l` counts as one.
pub fn mentions(text: &[u8]) -> FxHashSet<String> {
    let mut words = FxHashSet::default();
    for token in token_stream(text).filter(|token| matches!(token.kind, Kind::Comment | Kind::Text))
    {
        let prose = String::from_utf8_lossy(&text[token.span.range()]).replace("\\n", " ");
        let is_library_flag = |word: &str| {
            word == "--mathlib" || (word.starts_with('-') && word.len() <= 4 && word.contains('l'))
        };
        if prose
            .split([' ', '\n', '`', '"', '\'', ',', '.', ')'])
            .any(is_library_flag)
        {
            words.insert("-l".to_owned());
        }
        words.extend(
            prose
                .split(|character: char| !character.is_alphanumeric() && character != '_')
                .map(str::to_owned),
        );
    }
    words
}
