//! One frame: the panes, then any overlay, then the status rows.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::command::{self, Action};
use super::draw::{Border, put, wrap};
use super::layout;
use super::overlays::Overlay;
use super::panes::{Pane, functions, stack};
use super::state::App;
use crate::syntax::KEYWORDS;
use crate::worker::Previewed;

impl App {
    pub fn draw(&mut self, frame: &mut Frame) {
        let (window, buffer) = (frame.area(), frame.buffer_mut());
        buffer.set_style(window, self.look.theme.text);
        let (body, status) = layout::body_and_status(self, window);
        self.areas = layout::areas(self, body);
        let mut cursor = None;
        for (pane, area) in self.areas.clone() {
            cursor = cursor.or(self.draw_pane(pane, area, buffer));
        }
        let cursor = self.draw_overlay(body, cursor, buffer);
        self.draw_status(status.inner(Margin::new(1, 0)), buffer);
        if let Some(cursor) = cursor.filter(|cursor| window.contains(*cursor)) {
            frame.set_cursor_position(cursor);
        }
    }

    /// Returns the cursor's place, if the pane has it.
    fn draw_pane(&mut self, pane: Pane, area: Rect, buffer: &mut Buffer) -> Option<Position> {
        let is_focused =
            self.focus == pane && matches!(self.overlay, None | Some(Overlay::Completion(_)));
        let (is_running, theme) = (self.is_visibly_running(), &self.look.theme);
        match (pane, &self.debug) {
            (Pane::Editor, _) => {
                return Some(self.draw_editor(area, buffer, is_focused)).filter(|_| is_focused);
            }
            (Pane::Scrollback, _) => self.draw_scrollback(area, buffer, is_focused),
            (Pane::Variables, debug) => {
                let paused = debug.as_ref().filter(|_| !is_running && !self.awaits_input);
                self.inspector.draw(
                    area,
                    buffer,
                    paused.map_or(&self.snapshot.variables, |view| &view.variables),
                    is_focused,
                    &self.look,
                );
            }
            (Pane::Functions, _) => functions::draw(
                &mut self.functions,
                area,
                buffer,
                &self.snapshot,
                is_focused,
                theme,
            ),
            (Pane::Source, Some(view)) => self
                .source
                .draw(area, buffer, view, is_running, is_focused, theme),
            (Pane::Stack, Some(view)) => {
                stack::draw(&mut self.stack, area, buffer, view, is_focused, theme)
            }
            (Pane::Source | Pane::Stack, None) => {}
        }
        None
    }

    fn draw_scrollback(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool) {
        let theme = &self.look.theme;
        let footer = if self.scrollback.is_following() {
            ""
        } else {
            "↓ more"
        };
        let inner = Border::new(
            if self.debug.is_some() {
                "Output"
            } else {
                "bcx"
            },
            is_focused,
        )
        .footer(footer)
        .draw(area, buffer, theme);
        self.scrollback.draw(inner, buffer, &self.look);
        if !self.scrollback.is_empty() || self.debug.is_some() {
            return;
        }
        let key = |action| {
            self.look
                .keymap
                .hint(action, false)
                .map(|key| key.to_string())
                .unwrap_or_default()
        };
        let first_example = if self.snapshot.machine.has_library() {
            ("sqrt(2) * pi()", "every digit is right")
        } else {
            ("scale = 20", "keep digits after the point")
        };
        let welcome = [
            (first_example.0.to_owned(), first_example.1),
            (":plot x^2, -3, 3".to_owned(), "draw a curve"),
            (":debug FILE".to_owned(), "step through a script"),
            (key(Action::Complete), "complete a name or :command"),
            (key(Action::Copy), "copy the last result"),
            (key(Action::Help), "everything else"),
        ];
        let rows = welcome.into_iter().map(|(term, text)| {
            vec![
                Span::styled(format!("  {term:18}"), theme.focus),
                Span::styled(text, theme.muted),
            ]
        });
        let rows = [
            vec![Span::raw("  Type an expression and press Enter.")],
            Vec::new(),
        ]
        .into_iter()
        .chain(rows);
        rows.enumerate().for_each(|(row, spans)| {
            put(
                buffer,
                inner,
                row + 1,
                &wrap::clip(spans, inner.width.into()).into(),
            )
        });
    }

    /// The signature and help of what is being typed, or else what the editor is for right now.
    fn editor_title(&self) -> Line<'static> {
        let theme = &self.look.theme;
        let described = |term: String, help: &str| {
            Line::from(vec![
                Span::raw(term),
                Span::styled(format!("  {help}").trim_end().to_owned(), theme.muted),
            ])
        };
        if self.awaits_input {
            return described(
                "read()".to_owned(),
                self.scrollback.open_line().unwrap_or("asks for a number"),
            );
        }
        if self.editor.text().starts_with(':') {
            let command = command::parse(self.editor.text()).ok();
            return command
                .map(|(command, _)| described(command.synopsis().unwrap_or_default(), command.help))
                .unwrap_or_default();
        }
        let call = self.editor.enclosing_call().and_then(|name| {
            let function = self
                .snapshot
                .functions
                .iter()
                .find(|function| &*function.name == name);
            let keyword = || {
                KEYWORDS
                    .iter()
                    .find(|(keyword, _)| *keyword == name)
                    .map(|(_, help)| Line::from(Span::styled(*help, theme.muted)))
            };
            function
                .map(|function| described(function.signature.clone(), &function.help))
                .or_else(keyword)
        });
        let frame = || {
            let view = self.debug.as_ref().filter(|view| view.selected_depth > 0)?;
            let function = view
                .frames
                .iter()
                .find(|frame| frame.depth == view.selected_depth)?
                .function
                .as_ref()?;
            Some(Line::from(Span::styled(
                format!("in {function}#{}", view.selected_depth),
                theme.muted,
            )))
        };
        call.or_else(frame).unwrap_or_default()
    }

    fn draw_editor(&mut self, area: Rect, buffer: &mut Buffer, is_focused: bool) -> Position {
        let theme = &self.look.theme;
        let inner = if area.height < 3 {
            area
        } else {
            Border::new(self.editor_title(), is_focused).draw(area, buffer, theme)
        };
        let (cursor, free) = self.editor.draw(
            inner,
            buffer,
            Span::styled(if self.awaits_input { "? " } else { "› " }, theme.focus),
            theme,
        );
        let is_echo = |preview: &&Previewed| {
            preview
                .printed
                .as_ref()
                .is_some_and(|(text, _)| text == self.editor.text().trim())
        };
        if let Some(preview) = self.preview.as_ref().filter(|preview| !is_echo(preview)) {
            let printed = preview
                .printed
                .as_ref()
                .map(|(text, base)| self.look.number(text, *base));
            // Where the text leaves no room, the preview goes on the border below it.
            let is_inside = free
                >= 4 + printed
                    .as_ref()
                    .map_or(usize::MAX, |text| text.len())
                    .min(16)
                || area.height < 3;
            let (room, row) = if is_inside {
                (free, inner.height.saturating_sub(1))
            } else {
                (inner.width.into(), inner.height)
            };
            let room_for_digits = room.saturating_sub(4);
            let number = match printed {
                Some(text)
                    if text.len() <= room_for_digits
                        || self.snapshot.machine.registers().obase != 10 =>
                {
                    text
                }
                _ => self
                    .look
                    .abbreviate(&preview.value, room_for_digits.min(32))
                    .into(),
            };
            let text = wrap::clip(
                [Span::styled(format!(" = {number}"), theme.muted)],
                room.saturating_sub(1),
            );
            let line: Line = text
                .into_iter()
                .chain((!is_inside).then(|| Span::raw(" ")))
                .collect();
            let width = (line.width() as u16).min(inner.width);
            put(
                buffer,
                Rect::new(inner.right() - width, inner.y + row, width, 1),
                0,
                &line,
            );
        }
        cursor
    }

    fn draw_overlay(
        &mut self,
        body: Rect,
        cursor: Option<Position>,
        buffer: &mut Buffer,
    ) -> Option<Position> {
        let (theme, editor) = (
            &self.look.theme,
            self.areas.first().map_or(body, |(_, area)| *area),
        );
        let above_editor = |height: u16| Rect {
            y: editor.bottom().saturating_sub(height),
            height: height.min(editor.bottom()),
            ..editor
        };
        match self.overlay.as_mut() {
            None => return cursor,
            Some(Overlay::Help(help)) => return Some(help.draw(body, buffer, &self.look)),
            Some(Overlay::History(search)) => {
                return Some(search.draw(above_editor((body.height / 2).max(14)), buffer, theme));
            }
            Some(Overlay::Viewer(viewer)) => viewer.draw(body, buffer, &self.look),
            Some(Overlay::Completion(completion)) => {
                completion.draw(
                    Rect {
                        height: editor.y - body.y,
                        ..body
                    },
                    cursor.unwrap_or_default(),
                    buffer,
                    theme,
                );
                return cursor;
            }
            Some(Overlay::Search(query, has_match)) => {
                let footer = Span::styled(if *has_match { "" } else { "no match" }, theme.error);
                let inner = Border::new("Search the scrollback", true)
                    .footer(footer)
                    .draw(editor, buffer, theme);
                return Some(query.draw(inner, buffer, "", theme));
            }
            Some(Overlay::Question(question, _)) => {
                let lines = wrap::prose(
                    Span::default(),
                    question,
                    Style::new(),
                    editor.width.saturating_sub(4).into(),
                );
                let area = above_editor(editor.height.max(lines.len().min(20) as u16 + 2));
                let inner = Border::new(Span::styled("Are you sure?", theme.warning), true)
                    .footer("y or n")
                    .draw(area, buffer, theme);
                lines
                    .iter()
                    .enumerate()
                    .for_each(|(row, line)| put(buffer, inner, row, line));
            }
        }
        None
    }
}
