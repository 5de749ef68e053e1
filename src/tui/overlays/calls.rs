//! The calls of bc that a traced command has made.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span, Text};

use super::picker::{Items, Picker, Placement};
use crate::trace::{Mark, TracedCall};
use crate::tui::component::{KeyHint, Next};
use crate::tui::context::Context;
use crate::tui::draw::{put_lines, wrap};
use crate::tui::wording::trace as wording;
use crate::workbench::command::Verb;

#[derive(Default)]
pub struct TracedCalls {
    matches: Vec<usize>,
    /// For each call, in lower case. It is made at the first search.
    searched_texts: Vec<String>,
}

impl TracedCalls {
    /// At the call that was opened last, or else at the first that is marked.
    pub fn picker(context: &Context) -> Picker<Self> {
        let first_marked = || {
            context
                .traced_calls
                .iter()
                .position(|call| call.mark().is_some())
        };
        Picker::new(Self::default(), "", context)
            .starting_at(context.opened_call.or_else(first_marked).unwrap_or(0))
    }
}

fn style_of(mark: &Mark, context: &Context) -> Style {
    match mark {
        Mark::Error(_) | Mark::Status(_) => context.theme.error,
        Mark::Warning(_) | Mark::Loss(_) | Mark::WrongBranch => context.theme.hint,
    }
}

fn padded(span: Span, width: usize) -> Vec<Span<'static>> {
    let mut spans = wrap::clip([span], width.saturating_sub(2));
    let used: usize = spans.iter().map(Span::width).sum();
    spans.push(Span::raw(" ".repeat(width.saturating_sub(used))));
    spans
}

fn row(index: usize, call: &TracedCall, width: usize, context: &Context) -> Text<'static> {
    let (theme, mark) = (&context.theme, call.mark());
    let style = mark
        .as_ref()
        .map_or(Style::new(), |mark| style_of(mark, context));
    let digits = context.traced_calls.len().to_string().len();
    let mut spans = vec![
        Span::styled(if mark.is_some() { "! " } else { "  " }, style),
        Span::styled(format!("{:>digits$} ", index + 1), theme.muted),
    ];
    spans.extend(padded(Span::raw(wording::program(call)), width * 2 / 5));
    let outcome = match &mark {
        Some(Mark::Loss(loss)) => format!(
            "  true value {}",
            crate::tui::wording::readings::true_value(&loss.truth)
        ),
        Some(mark) => format!("  {}", wording::mark(mark)),
        None => String::new(),
    };
    spans.extend(wrap::clip(
        [Span::styled(wording::result(call), theme.result)],
        width / 4,
    ));
    spans.push(Span::styled(outcome, style));
    Line::from(wrap::clip(spans, width)).into()
}

impl Items for TracedCalls {
    const TITLE: &str = "Calls of bc";
    const PLACEHOLDER: &str = "type to search; ! keeps the marked ones";
    const PLACEMENT: Placement = Placement::WindowWithDetails;
    const VERB: Verb = Verb::Calls;

    fn filter(&mut self, query: &str, context: &Context) {
        let calls = &context.traced_calls;
        let query = query.to_lowercase();
        if !query.is_empty() && self.searched_texts.is_empty() {
            let text = |call: &TracedCall| {
                let mark = call
                    .mark()
                    .map(|mark| wording::mark(&mark))
                    .unwrap_or_default();
                format!(
                    "{} {} {mark}",
                    wording::program(call),
                    wording::result(call)
                )
                .to_lowercase()
            };
            self.searched_texts = calls.iter().map(text).collect();
        }
        let has = |index: usize, word| {
            if word == "!" {
                calls[index].mark().is_some()
            } else {
                self.searched_texts[index].contains(word)
            }
        };
        self.matches = (0..calls.len())
            .filter(|&index| query.split_whitespace().all(|word| has(index, word)))
            .collect();
    }

    fn count(&self) -> usize {
        self.matches.len()
    }

    fn rows(&mut self, range: Range<usize>, width: usize, context: &Context) -> Vec<Text<'static>> {
        self.matches[range]
            .iter()
            .map(|&index| row(index, &context.traced_calls[index], width, context))
            .collect()
    }

    fn draw_details(&mut self, index: usize, area: Rect, buffer: &mut Buffer, context: &Context) {
        let call = &context.traced_calls[self.matches[index]];
        let theme = &context.theme;
        let width = usize::from(area.width);
        let line = |margin, text: &str, style| {
            Line::from(wrap::clip(
                [Span::styled(margin, theme.focus), Span::styled(text, style)],
                width,
            ))
        };
        let summary = format!(
            "─ {} {}",
            wording::summary(&context.traced_calls),
            "─".repeat(width)
        );
        let status = call.status.map_or("did not end".to_owned(), |status| {
            format!("status {status}")
        });
        let cut = if call.is_whole {
            ""
        } else {
            ", recorded in part"
        };
        let mut rows = vec![
            Line::styled(summary, theme.border),
            line(
                "$ ",
                &format!("{}  ({status}{cut})", wording::command_line(call)),
                theme.muted,
            ),
        ];
        let room = usize::from(area.height) / 3;
        rows.extend(
            wording::own_text(call)
                .lines()
                .take(room.max(1))
                .map(|text| line("› ", text, Style::new())),
        );
        rows.extend(
            call.output
                .lines()
                .take(room.max(1))
                .map(|text| line("  ", text, theme.result)),
        );
        for diagnostic in call.diagnostics.iter().take(2) {
            rows.extend(wrap::prose(
                Span::raw("  "),
                &diagnostic.headline(),
                theme.error,
                width,
            ));
            rows.extend(
                diagnostic
                    .help
                    .iter()
                    .flat_map(|help| wrap::prose(Span::raw("  help: "), help, Style::new(), width)),
            );
        }
        rows.extend(
            call.loss
                .iter()
                .map(|loss| line("  ", &wording::loss(loss), theme.hint)),
        );
        put_lines(buffer, area, rows);
    }

    fn accept(&mut self, index: Option<usize>, context: &mut Context) -> Next {
        let Some(index) = index.map(|index| self.matches[index]) else {
            return Next::Stay;
        };
        let Some(script) = context.traced_calls[index].script() else {
            context.flash("this call ran no program");
            return Next::Stay;
        };
        context.opened_call = Some(index);
        context.say(
            crate::workbench::Tone::Note,
            format!("call {}; :calls goes back to the list", index + 1),
        );
        context.workbench.debug(script);
        Next::Close
    }

    fn hints(&self) -> Vec<KeyHint> {
        vec![
            KeyHint::Fixed("Enter", "debug"),
            KeyHint::Fixed("↑↓", "choose"),
            KeyHint::Fixed("Esc", "close"),
            KeyHint::of(Verb::Quit, "quit"),
        ]
    }
}
