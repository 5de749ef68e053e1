//! Rewriting an entry so that it runs at another scale.

use crate::syntax::{Keyword, Kind, tokens};

#[derive(Clone, Copy)]
pub struct ScaleChange {
    pub scale: u32,
    /// The scale to go back to after the entry.
    pub restored: Option<u32>,
    pub ibase: u8,
}

impl ScaleChange {
    fn constant(self, value: u32) -> String {
        if self.ibase == 10 {
            value.to_string()
        } else {
            format!("0x{value:x}")
        }
    }

    /// Changes each `scale = NUMBER` outside braces.
    pub fn replace(self, entry: &str) -> String {
        self.replaced(entry).0
    }

    /// Also returns whether the entry starts with one.
    fn replaced(self, entry: &str) -> (String, bool) {
        let mut rewritten = String::new();
        let mut copied = 0;
        let mut open_braces = 0;
        let tokens = tokens(entry.as_bytes());
        let scale = self.constant(self.scale);
        let mut starts_with_it = false;
        for (index, token) in tokens.iter().enumerate() {
            open_braces += i32::from(token.kind == Kind::OpenBrace)
                - i32::from(token.kind == Kind::CloseBrace);
            let kinds: Vec<_> = tokens[index..]
                .iter()
                .take(4)
                .map(|token| token.kind)
                .collect();
            if let [
                Kind::Keyword(Keyword::Scale),
                Kind::Assign(None),
                Kind::Number,
                ref after @ ..,
            ] = kinds[..]
                && matches!(
                    after,
                    [] | [Kind::Semicolon | Kind::Newline | Kind::Comment]
                )
                && open_braces == 0
            {
                let number = tokens[index + 2].span.range();
                rewritten.extend([&entry[copied..number.start], &scale]);
                copied = number.end;
                starts_with_it |= index == 0;
            }
        }
        (rewritten + &entry[copied..], starts_with_it)
    }

    /// As [`Self::replace`], and puts one first unless there is one.
    pub fn apply(self, entry: &str) -> String {
        let ((mut rewritten, starts_with_it), scale) =
            (self.replaced(entry), self.constant(self.scale));
        // A definition must start its line, and a comment may end one.
        let separator = if entry.contains(['\n', '#', '{']) {
            "\n"
        } else {
            "; "
        };
        if !starts_with_it {
            rewritten.insert_str(0, &format!("scale = {scale}{separator}"));
        }
        if let Some(restored) = self.restored {
            rewritten += &format!("{separator}scale = {}", self.constant(restored));
        }
        rewritten
    }
}
