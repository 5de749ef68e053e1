//! The bottom rows: registers, what the engine is doing, and the keys worth knowing now.

use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::engine::Registers;
use crate::tui::draw::{put, wrap};
use crate::tui::theme::Theme;

const SPINNER: [char; 4] = ['◐', '◓', '◑', '◒'];
const GAP: usize = 2;

/// A key's name, and a word for what it does.
pub type Hint = (String, &'static str);

pub enum Activity {
    Ready,
    Paused,
    AwaitsInput,
    Running { elapsed: Duration, queued: usize },
}

pub struct Status<'a> {
    pub registers: Registers,
    pub activity: Activity,
    /// Takes the place of the hints, until the next key.
    pub flash: Option<&'a str>,
    pub hints: Vec<Hint>,
}

/// Takes as many hints as fit from the front of `hints`.
pub fn hint_line(hints: &mut Vec<Hint>, width: usize, theme: &Theme) -> Line<'static> {
    let mut line = Line::default();
    while let Some((key, word)) = hints.first() {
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
        hints.remove(0);
    }
    line
}

impl Status<'_> {
    pub fn draw(mut self, area: Rect, buffer: &mut Buffer, theme: &Theme) {
        let Registers {
            scale,
            ibase,
            obase,
            ..
        } = self.registers;
        let base_style = |base| {
            if base == 10 {
                Style::new()
            } else {
                theme.warning
            }
        };
        let mut left = Line::default();
        for (name, value, style) in [
            ("scale", scale, Style::new()),
            ("ibase", ibase.into(), base_style(ibase.into())),
            ("obase", obase, base_style(obase)),
        ] {
            left.extend([
                Span::styled(format!("{name} "), theme.muted),
                Span::styled(value.to_string(), style),
                Span::raw("  "),
            ]);
        }
        let activity = match self.activity {
            Activity::Ready => Span::styled("ready", theme.muted),
            Activity::Paused => Span::styled("paused", theme.focus),
            Activity::AwaitsInput => Span::styled("read()", theme.focus),
            Activity::Running { elapsed, queued } => {
                let (frame, seconds) = (
                    SPINNER[(elapsed.as_millis() / 120) as usize % SPINNER.len()],
                    elapsed.as_secs(),
                );
                let time = if seconds < 60 {
                    format!("{:.1} s", elapsed.as_secs_f64())
                } else {
                    format!("{}:{:02}", seconds / 60, seconds % 60)
                };
                Span::styled(
                    format!(
                        "{frame} {time}{}",
                        if queued > 0 {
                            format!(", {queued} waiting")
                        } else {
                            String::new()
                        }
                    ),
                    theme.focus,
                )
            }
        };
        let width = usize::from(area.width);
        // In a narrow window the activity matters more than the registers.
        let position = if left.width() + activity.width() > width {
            0
        } else {
            left.spans.len()
        };
        left.spans
            .splice(position..position, [activity, Span::raw("  ")]);
        let room = width.saturating_sub(left.width());
        let right = match self.flash {
            Some(flash) => Line::from(wrap::clip([Span::styled(flash, theme.hint)], width)),
            None => hint_line(&mut self.hints, room, theme),
        };
        let right_width = right.width() as u16;
        if right.width() <= room {
            put(buffer, area, 0, &left);
        }
        put(
            buffer,
            Rect {
                x: area.right() - right_width,
                width: right_width,
                ..area
            },
            0,
            &right,
        );
    }
}
