//! Fitting text to a width. All text passes through here or [`visible`] on its way to the screen.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::text::visible;

/// As much of a text as is ever laid out at once.
pub fn shortened(text: &str) -> &str {
    const SHOWN_BYTES: usize = 4096;
    &text[..text.floor_char_boundary(SHOWN_BYTES)]
}

/// The length in bytes of the longest start of `text` that fits `width`, and the columns it takes.
/// `text` must be free of control characters.
pub fn fit(text: &str, width: usize) -> (usize, usize) {
    let plain = text.len().min(width);
    // The byte after the cut must be plain too, or it might combine with the one before.
    if text.as_bytes()[..text.len().min(plain + 1)].is_ascii() {
        return (plain, plain);
    }
    let (mut bytes, mut columns) = (0, 0);
    for grapheme in text.graphemes(true) {
        if columns + grapheme.width() > width {
            break;
        }
        (bytes, columns) = (bytes + grapheme.len(), columns + grapheme.width());
    }
    (bytes, columns)
}

/// Breaks at any character, as suits numbers and code. There is always at least one row.
pub fn rows<'a>(spans: impl IntoIterator<Item = Span<'a>>, width: usize) -> Vec<Line<'static>> {
    // A wide character must fit, or no row would ever take it.
    let width = width.max(2);
    let mut rows = Vec::new();
    let mut row = Line::default();
    let mut room = width;
    for span in spans {
        let text = visible(&span.content);
        let mut rest = &*text;
        while !rest.is_empty() {
            let (bytes, columns) = match fit(rest, room) {
                (0, _) if room == width => (
                    rest.graphemes(true).next().map_or(rest.len(), str::len),
                    width,
                ),
                fitting => fitting,
            };
            row.push_span(Span::styled(rest[..bytes].to_owned(), span.style));
            (rest, room) = (&rest[bytes..], room - columns);
            if !rest.is_empty() {
                rows.push(std::mem::take(&mut row));
                room = width;
            }
        }
    }
    rows.push(row);
    rows
}

/// Breaks between words, as suits prose, and at each line end. `lead` goes before the first word.
pub fn prose(lead: Span<'static>, text: &str, style: Style, width: usize) -> Vec<Line<'static>> {
    let (mut lines, mut lead) = (Vec::new(), Some(lead));
    for paragraph in text.split('\n').map(visible) {
        let mut rest = &*paragraph;
        loop {
            let lead = lead.take().unwrap_or_default();
            let (bytes, _) = fit(rest, width.saturating_sub(lead.width()).max(2));
            let space = rest[..rest.ceil_char_boundary(bytes + 1)]
                .rfind(' ')
                .filter(|&space| space > 0 && bytes < rest.len());
            let end = space.unwrap_or(bytes).max(rest.ceil_char_boundary(1));
            lines.push(Line::from(vec![
                lead,
                Span::styled(rest[..end].to_owned(), style),
            ]));
            rest = rest[end..].trim_start_matches(' ');
            if rest.is_empty() {
                break;
            }
        }
    }
    lines
}

/// One row, ending in `…` if it was cut.
pub fn clip<'a>(spans: impl IntoIterator<Item = Span<'a>>, width: usize) -> Vec<Span<'static>> {
    let (mut clipped, mut room) = (Vec::<Span>::new(), width);
    for span in spans {
        // Combining marks aside, no more than this can fit.
        let text = visible(&span.content[..span.content.floor_char_boundary(16 * (room + 1))]);
        let (bytes, columns) = fit(&text, room);
        clipped.push(Span::styled(text[..bytes].to_owned(), span.style));
        if bytes < text.len() {
            let mut shorter = if columns < room || width == 0 {
                clipped
            } else {
                take_columns(clipped, width - 1)
            };
            shorter.extend((width > 0).then(|| Span::styled("…", span.style)));
            return shorter;
        }
        room -= columns;
    }
    clipped
}

fn take_columns(spans: Vec<Span<'static>>, mut room: usize) -> Vec<Span<'static>> {
    let shorten = |span: Span<'static>| {
        let (bytes, columns) = fit(&span.content, room);
        room -= columns;
        Span::styled(span.content[..bytes].to_owned(), span.style)
    };
    spans.into_iter().map(shorten).collect()
}

/// Puts `first` before the first row, and as many spaces before the others.
pub fn indented(
    rows: Vec<Line<'static>>,
    first: Span<'static>,
) -> impl Iterator<Item = Line<'static>> {
    let blank = Span::raw(" ".repeat(first.width()));
    rows.into_iter().enumerate().map(move |(index, mut row)| {
        row.spans.insert(
            0,
            if index == 0 {
                first.clone()
            } else {
                blank.clone()
            },
        );
        row
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(lines: &[Line]) -> Vec<String> {
        lines.iter().map(ToString::to_string).collect()
    }

    #[test]
    fn wide_and_combining_characters_stay_whole() {
        assert_eq!(
            texts(&rows(
                [Span::raw("a漢字"), Span::raw("e\u{301}e\u{301}\x1b")],
                4
            )),
            ["a漢", "字e\u{301}e\u{301}", "␛"]
        );
        assert_eq!(
            Line::from(clip([Span::raw("ab"), Span::raw("漢字")], 4)).to_string(),
            "ab…"
        );
    }

    #[test]
    fn prose_breaks_between_words_where_it_can() {
        assert_eq!(
            texts(&prose(
                "> ".into(),
                "one two three\nabcdefghijk",
                Style::new(),
                9
            )),
            ["> one two", "three", "abcdefghi", "jk"]
        );
    }
}
