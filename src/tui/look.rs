//! The settings that decide how things are shown, and never what they are.

use std::borrow::Cow;

use super::keys::Keymap;
use super::theme::Theme;

pub struct Look {
    pub theme: Theme,
    pub keymap: Keymap,
    pub grouping: bool,
    pub leading_zero: bool,
}

impl Look {
    /// A printed number, with digit groups and a leading zero if they are switched on.
    pub fn number<'a>(&self, text: &'a str, base: u32) -> Cow<'a, str> {
        if !(self.grouping || self.leading_zero) {
            return text.into();
        }
        let (sign, unsigned) =
            text.split_at(text.len() - text.trim_start_matches(['≈', '-']).len());
        let (whole, rest) = unsigned.split_at(
            unsigned
                .find(|character: char| !character.is_ascii_hexdigit())
                .unwrap_or(unsigned.len()),
        );
        let mut shown = sign.to_owned();
        if whole.is_empty() && rest.starts_with('.') && self.leading_zero {
            shown.push('0');
        }
        let (group, separator) = if base == 10 { (3, ',') } else { (4, ' ') };
        for (index, digit) in whole.chars().enumerate() {
            if self.grouping && index > 0 && (whole.len() - index) % group == 0 {
                shown.push(separator);
            }
            shown.push(digit);
        }
        (shown + rest).into()
    }

    /// A value in at most `width` columns, in base ten.
    pub fn abbreviate(&self, value: &crate::number::Number, width: usize) -> String {
        let fitting = (0..=width / 4 + 1).map(|spare| {
            self.number(&value.abbreviate(width - spare.min(width)), 10)
                .into_owned()
        });
        fitting
            .into_iter()
            .find(|text| text.chars().count() <= width)
            .unwrap_or_else(|| value.abbreviate(width))
    }
}
