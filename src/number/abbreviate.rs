//! A short decimal text for a number of any size, in microseconds.

use super::{Number, Scientific};

/// Numbers up to this length are converted whole.
const EXACT_LENGTH: u64 = 600;
const ENDS_LENGTH: u64 = 5000;

impl Number {
    /// As [`Self::abbreviate`], but a long whole number shows both its ends and its length, as in
    /// `115792…639936 (78)`, since two that differ mostly differ at the end.
    pub fn abbreviate_by_ends(&self, width: usize) -> String {
        let short = self.abbreviate(width);
        if self.scale() > 0 || !short.starts_with('≈') || self.rough_length() > ENDS_LENGTH {
            return short;
        }
        let text = self.to_string();
        let count = format!(" ({})", text.trim_start_matches('-').len());
        match width.saturating_sub(count.len() + 1) / 2 {
            part @ 3.. => format!("{}…{}{count}", &text[..part], &text[text.len() - part..]),
            _ => short,
        }
    }

    /// The number in at most `width` columns (8 or more, and room for the exponent): whole if it
    /// fits, be it without its last zeros or as in `1e30`; cut with `…` in its fraction if that
    /// keeps its size plain; and otherwise rounded, as in `≈1.2676e30`.
    pub fn abbreviate(&self, width: usize) -> String {
        let width = width.max(8);
        if self.rough_length() <= EXACT_LENGTH || self.is_zero() {
            let text = self.to_string();
            if text.len() <= width {
                return text;
            }
            let trimmed = text.trim_end_matches('0').trim_end_matches('.');
            if self.scale() > 0 && trimmed.len() <= width {
                return trimmed.to_owned();
            }
            let head = &text[..width - 1];
            if head.trim_end_matches('.').contains('.')
                && head.trim_start_matches(['-', '.', '0']).len() >= 4
            {
                return format!("{head}…");
            }
        }
        let sign = if self.is_negative() { "-" } else { "" };
        let exponent_width = format!("e{:.0}", self.log10().floor()).len();
        let count = width
            .saturating_sub(sign.len() + exponent_width + 2)
            .clamp(2, Scientific::MOST_DIGITS);
        let rounded = self.scientific(count);
        let text = match usize::try_from(rounded.exponent) {
            Ok(point) if point + 1 < count => rounded.usual_form(),
            _ => rounded.exponent_form(),
        };
        if rounded.is_exact {
            text
        } else {
            format!("≈{text}")
        }
    }
}
