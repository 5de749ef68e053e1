//! The editor's keys, and sending entries to the worker one at a time.

use std::sync::Arc;
use std::time::Instant;

use crate::syntax::is_incomplete;
use crate::tui::command::{self, Action, is_command};
use crate::tui::overlays::Overlay;
use crate::tui::overlays::completion::Completion;
use crate::tui::panes::Pane;
use crate::tui::panes::record::Record;
use crate::tui::state::{App, Effect, Queued};
use crate::worker::{DebugRequest, Request};

/// A longer text is a pasted script, not a sum to preview.
const MAX_PREVIEWED_BYTES: usize = 16 << 10;

impl App {
    pub(super) fn edit(&mut self, action: Action) {
        let text = self.editor.text();
        // A recalled entry is passed over whole, until it is edited or the cursor leaves its end.
        let is_browsing =
            self.editor.before_cursor().len() == text.len() && self.recall.is_showing(text);
        match action {
            Action::Submit => self.submit(),
            Action::NewLine => self.editor.new_line(),
            Action::Complete => self.complete(),
            Action::Earlier if is_browsing || !self.editor.before_cursor().contains('\n') => {
                if let Some(entry) = self.recall.earlier(text) {
                    self.editor.set_text(&entry);
                }
            }
            Action::Later if !text[self.editor.before_cursor().len()..].contains('\n') => {
                if let Some(entry) = self.recall.later(text) {
                    self.editor.set_text(&entry);
                }
            }
            Action::DeleteOrQuit if text.is_empty() && self.awaits_input => self.answer(None),
            // It waits its turn, so that what was typed ahead still runs.
            Action::DeleteOrQuit
                if text.is_empty() && self.busy_since.is_some() && !self.is_visibly_running() =>
            {
                self.queue.push_back(Queued::Key(Action::Quit));
            }
            Action::DeleteOrQuit if text.is_empty() => self.effect = Some(Effect::Quit),
            _ => self.editor.apply(action),
        }
    }

    fn complete(&mut self) {
        let line = self
            .editor
            .before_cursor()
            .rsplit('\n')
            .next()
            .unwrap_or_default();
        if self.editor.is_in_text_or_comment()
            || (line.trim().is_empty() && !self.editor.text().is_empty())
        {
            return self.editor.insert("  ");
        }
        let completion = self.completion();
        self.editor.replace_before(
            if completion.candidates.is_empty() {
                0
            } else {
                completion.word_length
            },
            completion.common_start(),
        );
        match completion.candidates.len() {
            0 => self.flash = Some("nothing starts like that".to_owned()),
            1 => {}
            _ => self.overlay = Some(Overlay::Completion(self.completion())),
        }
    }

    pub(super) fn completion(&self) -> Completion {
        Completion::new(
            self.editor.before_cursor(),
            &self.snapshot,
            self.folders.as_ref(),
        )
    }

    fn submit(&mut self) {
        let text = self.editor.text();
        if !self.awaits_input && !is_command(text) && is_incomplete(text.as_bytes()) {
            return self.editor.new_line();
        }
        let entry = self.editor.take_text();
        self.recall.end_walk();
        self.scrollback.follow();
        if self.awaits_input {
            self.answer(Some(entry));
        } else if !entry.trim().is_empty() {
            // What needs no engine, or stops it, need not wait for it.
            let is_local = is_command(&entry)
                && command::parse(&entry).is_ok_and(|(command, _)| {
                    !command.action.needs_engine() || command.action == Action::Stop
                });
            if is_local && self.is_visibly_running() {
                return self.start_entry(entry);
            }
            self.queue.push_back(Queued::Entry(entry));
            self.run_queue();
        }
    }

    fn answer(&mut self, line: Option<String>) {
        self.scrollback
            .add_text(&format!("{}\n", line.as_deref().unwrap_or_default()));
        (self.awaits_input, self.busy_since) = (false, Some(Instant::now()));
        self.worker.answer(line);
    }

    /// As at a terminal, a line that was typed ahead answers `read()`.
    pub(super) fn on_read(&mut self) {
        self.awaits_input = true;
        if matches!(self.queue.front(), Some(Queued::Entry(line)) if !is_command(line))
            && let Some(Queued::Entry(line)) = self.queue.pop_front()
        {
            self.answer(Some(line));
        }
        if self.awaits_input && self.overlay.is_none() {
            self.set_focus(Pane::Editor);
        }
    }

    pub fn request(&mut self, request: Request) {
        if self.busy_since.is_some() {
            return self.queue.push_back(Queued::Request(request));
        }
        if !matches!(&request, Request::Debug(request) if !request.moves_program()) {
            self.inspector.baseline = Some(self.snapshot.machine.clone());
        }
        if matches!(
            request,
            Request::Prepare { .. } | Request::Debug(DebugRequest::SelectFrame(_))
        ) {
            self.inspector.baseline = None;
        }
        self.busy_since = Some(Instant::now());
        self.worker.send(request);
    }

    pub(super) fn run_queue(&mut self) {
        while self.busy_since.is_none()
            && self.effect.is_none()
            && !matches!(self.overlay, Some(Overlay::Question(..)))
        {
            match self.queue.pop_front() {
                Some(Queued::Entry(entry)) => self.start_entry(entry),
                Some(Queued::Request(request)) => self.request(request),
                Some(Queued::Key(action)) => self.perform(action, ""),
                None => return,
            }
        }
    }

    fn start_entry(&mut self, entry: String) {
        let entry = entry.trim_end_matches(['\n', ' ']).to_owned();
        self.recall
            .record(&entry)
            .unwrap_or_else(|problem| self.warn(problem));
        self.scrollback.push(Record::Input(entry.clone()));
        if !is_command(&entry) {
            return self.request(Request::Run(entry));
        }
        match command::parse(&entry) {
            Ok((command, "")) if command.needs_argument() => {
                self.complain(format!("write {}", command.synopsis().unwrap_or_default()))
            }
            Ok((command, argument)) if command.usage == Some("") && !argument.is_empty() => {
                self.complain(format!(":{} takes no argument", command.name))
            }
            Ok((command, argument)) => self.perform(command.action, argument),
            Err(problem) => self.complain(problem),
        }
    }

    /// Stops the worker, and hands any entries that waited for it back to the editor.
    pub(super) fn interrupt(&mut self) {
        if self.busy_since.is_none() {
            self.set_focus(Pane::Editor);
            self.recall.end_walk();
            if self.editor.text().is_empty() {
                self.flash = self
                    .look
                    .keymap
                    .hint(Action::DeleteOrQuit, false)
                    .map(|key| format!("{key} or `quit` leaves"));
            }
            return self.editor.set_text("");
        }
        self.worker.interrupt();
        let waiting = self.queue.drain(..).filter_map(|queued| {
            if let Queued::Entry(entry) = queued {
                Some(entry)
            } else {
                None
            }
        });
        let mut lines: Vec<String> = waiting.collect();
        if !lines.is_empty() {
            lines.extend(Some(self.editor.text().to_owned()).filter(|text| !text.is_empty()));
            self.editor.set_text(&lines.join("\n"));
        }
    }

    /// Asks for a preview of the editor's text, unless that has been done.
    pub fn refresh_preview(&mut self) {
        let (text, revision) = (self.editor.text(), self.editor.revision());
        let is_wanted = self.config.preview
            && !self.awaits_input
            && !text.trim().is_empty()
            && !is_command(text)
            && text.len() <= MAX_PREVIEWED_BYTES;
        if !is_wanted {
            (self.preview, self.previewed) = (None, None);
        } else if self.previewed.replace(revision) != Some(revision) {
            self.worker
                .aides
                .preview(revision, text.to_owned(), Arc::clone(&self.snapshot));
        }
    }
}
