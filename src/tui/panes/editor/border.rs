//! What the editor shows beside its text: help in its title, and the preview.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::input::InputText;
use crate::syntax::KEYWORDS;
use crate::tui::context::Context;
use crate::tui::draw::{put, wrap};
use crate::tui::wording::numbers::{abbreviated, decorated};
use crate::workbench::command;

/// The signature and help of what is being typed, or else what the editor is for right now.
pub fn title(input: &InputText, context: &Context) -> Line<'static> {
    let (workbench, muted) = (&context.workbench, context.theme.muted);
    let described = |term: String, help: &str| {
        let help = format!("  {help}").trim_end().to_owned();
        Line::from(vec![Span::raw(term), Span::styled(help, muted)])
    };
    if let Some(line) = input.command_line() {
        return match command::look_up(line) {
            Ok((verb, _)) => described(verb.spec().synopsis(), verb.spec().help),
            Err(_) => Line::default(),
        };
    }
    if context.awaits_input() {
        return described(
            "read()".to_owned(),
            workbench.tape().open_line().unwrap_or("asks for a number"),
        );
    }
    if let Some(name) = input.enclosing_call() {
        let mut functions = workbench.snapshot().functions.iter();
        if let Some(function) = functions.find(|function| &*function.name == name) {
            return described(function.signature.clone(), &function.help);
        }
        if let Some((_, help)) = KEYWORDS.iter().find(|(keyword, _)| *keyword == name) {
            return Span::styled(*help, muted).into();
        }
    }
    let frame = workbench
        .debug_view()
        .and_then(|view| view.selected_frame());
    match frame.and_then(|frame| Some((frame.function.as_ref()?, frame.depth))) {
        Some((function, depth)) => Span::styled(format!("in {function}#{depth}"), muted).into(),
        None => Line::default(),
    }
}

/// At the right of the text's last row, or on the border below if the text leaves no room.
pub fn draw_preview(
    typed: &str,
    inner: Rect,
    free_columns: usize,
    has_border: bool,
    buffer: &mut Buffer,
    context: &Context,
) {
    let Some(preview) = context.workbench.preview() else {
        return;
    };
    if preview
        .printed
        .as_ref()
        .is_some_and(|(text, _)| text == typed.trim())
    {
        return;
    }
    let display = context.display();
    let printed = preview
        .printed
        .as_ref()
        .map(|(text, base)| (decorated(text, *base, display), *base));
    let wanted = 4 + printed.as_ref().map_or(16, |(text, _)| text.len().min(16));
    let is_inside = free_columns >= wanted || !has_border;
    let (room, row) = if is_inside {
        (free_columns, inner.height.saturating_sub(1))
    } else {
        (inner.width.into(), inner.height)
    };
    let room_for_digits = room.saturating_sub(4);
    let number = match printed {
        Some((text, base)) if text.len() <= room_for_digits || base != 10 => text,
        _ => abbreviated(&preview.value, room_for_digits.min(32), display).into(),
    };
    let text = Span::styled(format!(" = {number}"), context.theme.muted);
    let mut line = Line::from(wrap::clip([text], room.saturating_sub(1)));
    if !is_inside {
        line.push_span(" ");
    }
    let width = (line.width() as u16).min(inner.width);
    put(
        buffer,
        Rect::new(inner.right() - width, inner.y + row, width, 1),
        0,
        &line,
    );
}
