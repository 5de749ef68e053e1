//! What an empty scrollback shows.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::tui::action::Action;
use crate::tui::context::Context;
use crate::tui::draw::put_clipped;
use crate::workbench::command::Verb;

pub fn draw(area: Rect, buffer: &mut Buffer, context: &Context) {
    let theme = &context.theme;
    let example = |text: &str| Some(text.to_owned());
    let first = if context.workbench.snapshot().machine.has_library() {
        (example("sqrt(2) * pi()"), "every digit is right")
    } else {
        (example("scale = 20"), "keep digits after the point")
    };
    let tips = [
        first,
        (example(":plot x^2, -3, 3"), "draw a curve"),
        (example(":debug FILE"), "step through a script"),
        (
            context.key_name(Action::Complete),
            "complete a name or :command",
        ),
        (context.key_name(Verb::Copy), "copy the last result"),
        (context.key_name(Verb::Help), "everything else"),
    ];
    put_clipped(
        buffer,
        area,
        1,
        [Span::raw("  Type an expression and press Enter.")],
    );
    let tips = tips
        .into_iter()
        .filter_map(|(term, text)| Some((term?, text)));
    for (row, (term, text)) in (3..).zip(tips) {
        let spans = [
            Span::styled(format!("  {term:18}"), theme.focus),
            Span::styled(text, theme.muted),
        ];
        put_clipped(buffer, area, row, spans);
    }
}
