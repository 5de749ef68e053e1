//! Keys while an overlay is open.

use crossterm::event::KeyCode;

use crate::tui::command::{Action, Group};
use crate::tui::keys::Key;
use crate::tui::overlays::{Confirmed, Overlay, Query, motion};
use crate::tui::panes::Pane;
use crate::tui::panes::record::Record;
use crate::tui::state::App;

impl App {
    /// False if the key is for whatever is under the overlay.
    pub(super) fn on_overlay_key(&mut self, key: Key) -> bool {
        let keymap = &self.look.keymap;
        let action = keymap
            .action(key, &[Group::General, Group::Editor])
            .filter(|_| key.character().is_none());
        let Some(overlay) = &mut self.overlay else {
            return false;
        };
        match (action, &*overlay) {
            (Some(Action::Suspend | Action::Quit), _) => return false,
            // Stopping a computation comes before closing anything.
            (Some(Action::Interrupt), _) if self.busy_since.is_some() => return false,
            (Some(Action::Help), Overlay::Help(_))
            | (Some(Action::View), Overlay::Viewer(_))
            | (Some(Action::Interrupt), _) => self.dismiss(),
            _ if key.code == KeyCode::Esc => self.dismiss(),
            (Some(Action::SearchHistory), Overlay::History(_))
            | (Some(Action::Search), Overlay::Search(..)) => self.move_in_overlay(-1),
            (_, Overlay::Question(..)) => self.on_answer_key(key),
            (_, Overlay::Completion(_)) => return self.on_completion_key(key, action),
            _ => match motion(key, keymap, overlay.page()) {
                Some(rows) => self.move_in_overlay(rows),
                None if overlay.query().is_some_and(|query| query.edit(key, keymap)) => {
                    self.on_query_change()
                }
                None if matches!(overlay, Overlay::Viewer(_)) => self.on_viewer_key(key),
                None if matches!(action, Some(Action::Submit | Action::Complete)) => self.accept(),
                None => {}
            },
        }
        true
    }

    /// False if the text is for the editor.
    pub(super) fn paste_in_overlay(&mut self, text: &str) -> bool {
        match self.overlay.as_mut().map(Overlay::query) {
            Some(Some(query)) => query.insert(text),
            Some(None) => self.dismiss(),
            None => {}
        }
        self.on_query_change();
        self.overlay.is_some()
    }

    fn dismiss(&mut self) {
        match self.overlay.take() {
            Some(Overlay::Search(..)) if self.focus != Pane::Scrollback => self.scrollback.follow(),
            Some(Overlay::Question(..)) => {
                self.scrollback
                    .push(Record::Note("the file was left as it is".to_owned()));
                self.run_queue();
            }
            _ => {}
        }
    }

    fn accept(&mut self) {
        match self.overlay.take() {
            Some(Overlay::History(mut search)) => {
                while !search.is_done() && search.cursor.selected == 0 {
                    search.search_some(self.recall.entries());
                }
                if let Some(entry) = search.choice() {
                    self.editor.set_text(entry);
                }
                self.set_focus(Pane::Editor);
            }
            Some(Overlay::Search(..)) if self.scrollback.selected().is_some() => {
                self.focus = Pane::Scrollback
            }
            Some(Overlay::Completion(completion)) => {
                let chosen = completion.candidates.get(completion.cursor.selected);
                if let Some(candidate) = chosen {
                    self.editor
                        .replace_before(completion.word_length, &candidate.text);
                }
            }
            Some(Overlay::Question(_, Confirmed::Request(request))) => self.request(request),
            Some(Overlay::Question(_, Confirmed::Export(path))) => self.export(&path),
            _ => {}
        }
        self.run_queue();
    }

    pub(super) fn move_in_overlay(&mut self, rows: isize) {
        match &mut self.overlay {
            Some(Overlay::Help(help)) => help.top = help.top.saturating_add_signed(rows),
            Some(Overlay::History(search)) => search.move_by(rows),
            Some(Overlay::Viewer(viewer)) => viewer.scroll(rows),
            Some(Overlay::Completion(completion)) => {
                completion.cursor.selected = (completion.cursor.selected as isize + rows)
                    .rem_euclid(completion.candidates.len().max(1) as isize)
                    as usize;
            }
            Some(Overlay::Search(query, _)) => {
                if !self.scrollback.find(&query.0, rows.signum(), &self.look) {
                    self.flash = Some("no more matches that way".to_owned());
                }
            }
            Some(Overlay::Question(..)) | None => {}
        }
    }

    pub(super) fn start_search(&mut self, query: Query) {
        self.overlay = Some(Overlay::Search(query, true));
        self.on_query_change();
    }

    fn on_query_change(&mut self) {
        match &mut self.overlay {
            Some(Overlay::Help(help)) => help.top = 0,
            Some(Overlay::History(search)) => search.restart(),
            Some(Overlay::Search(query, has_match)) => {
                self.scrollback.deselect();
                *has_match = query.0.is_empty() || self.scrollback.find(&query.0, -1, &self.look);
            }
            _ => {}
        }
    }

    fn on_answer_key(&mut self, key: Key) {
        match key.character() {
            Some('y' | 'Y') => self.accept(),
            Some('n' | 'N') => self.dismiss(),
            _ if key.code == KeyCode::Enter => self.dismiss(),
            _ => {}
        }
    }

    /// Typing goes on under the list, which narrows with it.
    fn on_completion_key(&mut self, key: Key, action: Option<Action>) -> bool {
        match (action, key.character()) {
            (Some(Action::Complete | Action::Later), _) => self.move_in_overlay(1),
            (Some(Action::NextPane | Action::Earlier), _) => self.move_in_overlay(-1),
            (Some(Action::Submit), _) => self.accept(),
            (Some(Action::Backspace), _) | (_, Some(_)) => {
                match key.character() {
                    Some(character) => self.editor.type_character(character),
                    None => self.editor.apply(Action::Backspace),
                }
                let completion = self.completion();
                // Once the word is whole, Enter must run the entry and not take a longer word.
                let is_whole = completion.candidates.iter().any(|candidate| {
                    candidate.text.trim_end().chars().count() == completion.word_length
                });
                let goes_on =
                    completion.word_length > 0 && !completion.candidates.is_empty() && !is_whole;
                self.overlay = goes_on.then_some(Overlay::Completion(completion));
            }
            _ => {
                self.overlay = None;
                return false;
            }
        }
        true
    }

    fn on_viewer_key(&mut self, key: Key) {
        let Some(Overlay::Viewer(mut viewer)) = self.overlay.take() else {
            return;
        };
        match (
            key.code,
            self.look
                .keymap
                .action(key, &[Group::Panes, Group::General]),
        ) {
            (KeyCode::Tab, _) => viewer.next_section(),
            (KeyCode::Char(' '), _) => viewer.scroll(viewer.page),
            (KeyCode::Char('q'), _) | (_, Some(Action::Open)) => return,
            (_, Some(Action::Reuse)) => return self.reuse(&viewer.subject),
            (_, Some(Action::Copy)) => match viewer.decimal_of_variable() {
                Some(text) => self.copy_text(&text),
                None => self.copy(&viewer.subject),
            },
            (_, Some(Action::Up)) => viewer.scroll(-1),
            (_, Some(Action::Down)) => viewer.scroll(1),
            (_, Some(Action::First)) => viewer.scroll(isize::MIN),
            (_, Some(Action::Last)) => viewer.scroll(isize::MAX),
            _ => {}
        }
        self.overlay = Some(Overlay::Viewer(viewer));
    }

    /// Does a slice of any search in progress; true if there is more to do.
    pub fn work_a_little(&mut self) -> bool {
        let Some(Overlay::History(search)) = &mut self.overlay else {
            return false;
        };
        if !search.is_done() {
            search.search_some(self.recall.entries());
        }
        !search.is_done()
    }
}
