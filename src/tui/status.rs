//! The bottom rows: registers, what the engine is doing, and the keys worth knowing now.

use std::collections::VecDeque;
use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::action::Action;
use super::component::KeyHint;
use super::context::Context;
use super::draw::{put, wrap};
use super::terminal::Charset;
use super::theme::Theme;
use crate::engine::Registers;
use crate::number::AnswerFormat;
use crate::workbench::Activity;
use crate::workbench::command::Verb;

const SPINNER: [char; 4] = ['◐', '◓', '◑', '◒'];
const GAP: usize = 2;

/// What the component with the keys advertises.
pub struct StatusHints {
    pub keys: Vec<KeyHint>,
    /// Whether no other keys work now.
    pub is_modal: bool,
    /// Whether letters are keys now, and not text.
    pub has_letters: bool,
    pub has_debugger_letters: bool,
}

/// A key's name, and a word for what it does.
type NamedHints = VecDeque<(String, &'static str)>;

fn named(hints: &[KeyHint], prefers_letters: bool, context: &Context) -> NamedHints {
    let name = |hint: &KeyHint| match *hint {
        KeyHint::Fixed(key, word) => Some((key.to_owned(), word)),
        KeyHint::Bound(action, word) => {
            let key = context.keymap.hint(action, prefers_letters)?;
            let shift = if context.charset() == Charset::Unicode {
                "⇧"
            } else {
                "S-"
            };
            let name = context.keymap.offered_name(key);
            Some((name.replace("Ctrl-", "^").replace("Shift-", shift), word))
        }
    };
    hints.iter().filter_map(name).collect()
}

fn debugger_hints() -> [KeyHint; 10] {
    [
        KeyHint::of(Verb::Step, "step"),
        KeyHint::of(Verb::Next, "next"),
        KeyHint::of(Verb::Finish, "finish"),
        KeyHint::of(Verb::Continue, "continue"),
        KeyHint::of(Verb::Until, "until"),
        KeyHint::of(Action::ToggleBreak, "break"),
        KeyHint::of(Verb::Back, "back"),
        KeyHint::of(Verb::Restart, "restart"),
        KeyHint::of(Verb::Stop, "stop"),
        KeyHint::of(Verb::ReverseStep, "step back"),
    ]
}

/// The keys that matter while the engine is at work.
fn busy_hints(context: &Context) -> Option<Vec<KeyHint>> {
    if context.awaits_input() {
        Some(vec![
            KeyHint::of(Action::Submit, "answer"),
            KeyHint::of(Action::Interrupt, "stop"),
            KeyHint::of(Action::DeleteOrQuit, "end of input"),
        ])
    } else if !context.is_visibly_running() {
        None
    } else if context.is_debugging() {
        Some(vec![KeyHint::of(Action::Interrupt, "pause")])
    } else {
        Some(vec![
            KeyHint::of(Action::Interrupt, "stop"),
            KeyHint::of(Action::NextPane, "panes"),
            KeyHint::of(Action::PageUp, "scroll"),
        ])
    }
}

/// Takes as many hints as fit from the front of `hints`.
fn hint_line(hints: &mut NamedHints, width: usize, theme: &Theme) -> Line<'static> {
    let mut line = Line::default();
    while let Some((key, word)) = hints.front() {
        let gap = if line.spans.is_empty() { 0 } else { GAP };
        let spans = [
            Span::raw(" ".repeat(gap)),
            Span::styled(key.clone(), theme.focus),
            Span::styled(format!(" {word}"), theme.muted),
        ];
        if line.width() + spans.iter().map(Span::width).sum::<usize>() > width {
            break;
        }
        line.extend(spans);
        hints.pop_front();
    }
    line
}

fn registers(context: &Context) -> Line<'static> {
    let theme = &context.theme;
    let Registers {
        scale,
        ibase,
        obase,
        ..
    } = context.workbench.snapshot().machine.registers();
    let mut line = Line::default();
    let mut add = |name: &str, value: String, style: Style| {
        line.extend([
            Span::styled(format!("{name} "), theme.muted),
            Span::styled(value, style),
            Span::raw("  "),
        ]);
    };
    let is_automatic =
        context.workbench.snapshot().machine.has_automatic_scale() && !context.is_debugging();
    add(
        "scale",
        if is_automatic {
            "auto".to_owned()
        } else {
            scale.to_string()
        },
        Style::new(),
    );
    match context.display().format {
        AnswerFormat::Digits(count) if is_automatic => {
            add("digits", count.to_string(), Style::new())
        }
        AnswerFormat::Places(count) if is_automatic => {
            add("places", count.to_string(), Style::new())
        }
        _ => {}
    }
    for (name, base) in [("ibase", ibase.into()), ("obase", obase)] {
        if base != 10 {
            add(name, base.to_string(), theme.warning);
        }
    }
    line
}

fn running_time(elapsed: Duration) -> String {
    let frame = SPINNER[(elapsed.as_millis() / 120) as usize % SPINNER.len()];
    match elapsed.as_secs() {
        ..60 => format!("{frame} {:.1} s", elapsed.as_secs_f64()),
        seconds => format!("{frame} {}:{:02}", seconds / 60, seconds % 60),
    }
}

fn activity(context: &Context) -> Span<'static> {
    let (theme, workbench) = (&context.theme, &context.workbench);
    let work = match workbench.activity() {
        Activity::AwaitingInput => "read()".to_owned(),
        Activity::Running { since } if context.is_visibly_running() => {
            running_time(since.elapsed())
        }
        _ if workbench
            .debug_view()
            .is_some_and(|view| !view.stop.is_end()) =>
        {
            return Span::styled("paused", theme.focus);
        }
        _ => return Span::styled("ready", theme.muted),
    };
    let text = match workbench.waiting_count() {
        _ if workbench.is_leaving() => format!("{work}, then leaving"),
        0 => work,
        count => format!("{work}, {count} waiting"),
    };
    Span::styled(text, theme.focus)
}

pub fn draw(area: Rect, buffer: &mut Buffer, hints: StatusHints, context: &Context) {
    if area.is_empty() {
        return;
    }
    let (theme, width) = (&context.theme, usize::from(area.width));
    // The debugger's keys have a row of their own; those that overflow it lead the other hints.
    let mut shown = NamedHints::new();
    if context.is_debugging() && !hints.is_modal {
        shown = named(&debugger_hints(), hints.has_debugger_letters, context);
        if area.height > 1 {
            put(buffer, area, 0, &hint_line(&mut shown, width, theme));
        }
    }
    match busy_hints(context).filter(|_| !hints.is_modal) {
        Some(busy) => shown = named(&busy, hints.has_letters, context),
        None => shown.extend(named(&hints.keys, hints.has_letters, context)),
    }

    let mut left = registers(context);
    let activity = activity(context);
    // In a narrow window the activity matters more than the registers.
    let position = if left.width() + activity.width() > width {
        0
    } else {
        left.spans.len()
    };
    left.spans
        .splice(position..position, [activity, Span::raw("  ")]);
    if !context.workbench.recall().is_recording() {
        left.extend([Span::styled("private", theme.focus), Span::raw("  ")]);
    }
    let is_unsaved = context.workbench.save_problem().is_some();
    if is_unsaved {
        left.spans.splice(
            0..0,
            [Span::styled("not saved", theme.warning), Span::raw("  ")],
        );
    }
    if let Some(name) = context
        .workbench
        .changed_files()
        .next()
        .and_then(|path| path.file_name())
    {
        let name = Line::from(wrap::clip([Span::raw(name.to_string_lossy())], width / 5));
        left.extend([
            Span::styled(format!("{name} changed"), theme.warning),
            Span::raw("  "),
        ]);
    }
    let room = width.saturating_sub(left.width());
    let right = match &context.flash {
        // It may take the place of the registers, but not of that warning.
        Some(flash) => Line::from(wrap::clip(
            [Span::styled(flash, theme.hint)],
            if is_unsaved { room } else { width },
        )),
        None => hint_line(&mut shown, room, theme),
    };
    let row = usize::from(area.height) - 1;
    if right.width() <= room {
        put(buffer, area, row, &left);
    }
    let width = right.width() as u16;
    put(
        buffer,
        Rect {
            x: area.right() - width,
            width,
            ..area
        },
        row,
        &right,
    );
}
