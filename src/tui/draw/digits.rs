//! A number's digits, with the wrong ones marked.

use ratatui::style::{Modifier, Style};
use ratatui::text::Span;

use crate::number::Accuracy;
use crate::tui::theme::Theme;

/// `text` is in base ten unless `is_decimal` is false, and may have separators.
pub fn marked(
    text: &str,
    is_decimal: bool,
    accuracy: &Accuracy,
    style: Style,
    theme: &Theme,
) -> Vec<Span<'static>> {
    let (end, end_style) = match accuracy.wrong_digits() {
        0 if *accuracy == Accuracy::Exact && text.contains('.') && !text.contains(['e', ' ']) => (
            text.trim_end_matches('0')
                .trim_end_matches('.')
                .len()
                .max(1),
            theme.muted,
        ),
        0 => (text.len(), style),
        // A theme without colours must show them too.
        count => {
            let mut digits = text.rmatch_indices(|character: char| character.is_ascii_digit());
            let first = digits
                .nth(count - 1)
                .filter(|_| is_decimal)
                .map_or(0, |(index, _)| index);
            (
                first,
                style
                    .patch(theme.wrong_digits)
                    .add_modifier(Modifier::UNDERLINED)
                    .remove_modifier(Modifier::BOLD),
            )
        }
    };
    let (head, tail) = text.split_at(text.floor_char_boundary(end));
    let mut spans = vec![
        Span::styled(head.to_owned(), style),
        Span::styled(tail.to_owned(), end_style),
    ];
    if *accuracy == Accuracy::Continues && !text.ends_with('…') && !text.starts_with('≈') {
        spans.push(Span::styled("…", theme.muted));
    }
    spans
}
