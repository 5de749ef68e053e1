//! Keeping the session saved, naming it, and changing to another.

use std::time::Duration;

use super::Workbench;
use crate::store::Problem;
use crate::store::session::SessionStore;
use crate::workbench::command::SessionChoice;
use crate::workbench::display::DisplaySettings;
use crate::workbench::event::Event;
use crate::workbench::message::{EntryLabel, Request, Startup};
use crate::workbench::notice::{Notice, Refusal, SessionNotice};
use crate::workbench::queue::{Step, Task};
use crate::workbench::session::{Opened, SaveReport, Session};

impl Workbench {
    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn session_store(&self) -> Option<&SessionStore> {
        self.opener.store.as_ref()
    }

    /// Why the session or the history is not on disk, while that is so.
    pub fn save_problem(&self) -> Option<&Problem> {
        self.session.problem.as_ref().or(self.recall.problem())
    }

    /// The config has a new value for `key`. `defaults` are the display settings that it gives.
    pub fn configure(
        &mut self,
        key: &str,
        defaults: &DisplaySettings,
        startup: Startup,
        history_size: usize,
    ) {
        self.display.copy_setting(key, defaults);
        self.default_display.copy_setting(key, defaults);
        self.startup = startup;
        self.recall.configured_size = history_size;
        self.session.is_dirty = true;
    }

    pub fn set_theme(&mut self, name: String) {
        self.display.theme = name;
        self.session.is_dirty = true;
    }

    /// Removes an entry from the history, and from this session's scrollback with what came of it.
    pub fn erase_entry(&mut self, entry: &str) -> Result<(), Problem> {
        if self.correction.is_some() {
            return Err("a correction is running; nothing was erased".to_owned());
        }
        self.recall.erase(entry)?;
        self.follow_tape();
        let parts = Task::of_entry(entry, 0)
            .into_iter()
            .filter_map(|task| task.typed);
        let inputs: Vec<String> = parts.map(|typed| typed.label.text).collect();
        self.tape.erase(&inputs);
        self.first_whole_step.0 = self.latest_step.0 + 1;
        self.revisions.clear();
        self.session.stored_tape.erase(&inputs);
        // A session that is on disk has to change even if nothing was entered in this window.
        self.session.is_used |= self.session.id.is_some();
        self.session.is_dirty = true;
        self.events.push_back(Event::TapeReplaced);
        Ok(())
    }

    /// What is entered while the history is off stays out of the stored scrollback too.
    pub(super) fn follow_tape(&mut self) {
        let session = &mut self.session;
        if self.is_entry_private || !self.recall.is_recording() {
            if session.stored_tape.skip(&self.tape) {
                self.tape.mark_entry_private();
            }
        } else {
            session.is_dirty |= session
                .stored_tape
                .follow(&self.tape, self.wording.describe);
        }
    }

    /// Hands what is new to the saving thread.
    pub(super) fn save_session(&mut self) {
        self.follow_tape();
        if !self.session.is_used || !std::mem::take(&mut self.session.is_dirty) {
            return;
        }
        let display = self.display.differences(&self.default_display);
        if let Some(job) = self
            .session
            .save_job(self.saves_started + 1, &self.globals, display)
        {
            self.saves_started += 1;
            self.background.save(job);
        }
    }

    /// Returns when all is on disk, or has failed once more to get there.
    pub(in crate::workbench) fn flush(&mut self) {
        self.recall.save();
        self.session.is_dirty |= self.session.problem.is_some();
        self.save_session();
        while self.saves_finished < self.saves_started {
            self.receive(Duration::from_secs(1));
        }
    }

    pub(super) fn on_saved(&mut self, report: SaveReport) {
        // A retry for the session before this one.
        if report.serial <= self.saves_before_session {
            return;
        }
        self.saves_finished = report.serial;
        let session = &mut self.session;
        if report.problem != session.problem {
            let notice = report
                .problem
                .clone()
                .map_or(SessionNotice::SavingAgain, SessionNotice::SaveFailed);
            self.tape.push(Notice::from(notice));
        }
        if let Some((refused, kept)) = report.refused_name
            && session.name.as_ref() == Some(&refused)
        {
            session.name = kept;
            self.tape
                .push(Notice::from(SessionNotice::NameLost(refused)));
        }
        if report.problem.is_none() {
            (session.id, session.has_work) = (report.id, report.has_work);
            self.recall.save();
        }
        session.problem = report.problem;
    }

    pub(super) fn rename(&mut self, name: String) {
        self.flush();
        let stored = self
            .session_store()
            .map_or_else(Vec::new, SessionStore::list);
        let mut others = stored
            .iter()
            .filter(|other| Some(&other.id) != self.session.id.as_ref());
        if others.any(|other| other.info.name.as_ref() == Some(&name)) {
            return self.tape.push(Refusal::SessionNameTaken(name));
        }
        (self.session.name, self.session.copy_of) = (Some(name.clone()), None);
        self.session.is_dirty = true;
        self.tape.push(Notice::from(SessionNotice::Renamed(name)));
    }

    pub(super) fn open_session(&mut self, choice: SessionChoice, label: Option<EntryLabel>) {
        self.flush();
        let session = &self.session;
        let is_current = match &choice {
            SessionChoice::Named(name) => session.name.as_ref() == Some(name),
            SessionChoice::Stored(id) => session.id.as_ref() == Some(id),
            SessionChoice::Latest => false,
        };
        if is_current {
            return self.tape.push(Notice::from(SessionNotice::AlreadyHere));
        }
        let would_be_lost = session.is_used && (session.problem.is_some() || !session.is_stored());
        if would_be_lost && self.refused_choice.take().as_ref() != Some(&choice) {
            self.refused_choice = Some(choice);
            return self.tape.push(Refusal::SessionNotSaved);
        }
        let (opener, current) = (self.opener.clone(), session.id.clone());
        self.send(
            Request::OpenSession {
                opener,
                choice,
                current,
            },
            label,
        );
    }

    /// The engine has the state of `opened` now.
    pub(super) fn enter_session(&mut self, mut opened: Opened) {
        self.session.close();
        self.saves_before_session = self.saves_started;
        self.saves_finished = self.saves_started;
        let (notices, is_resumed) = (std::mem::take(&mut opened.notices), opened.is_resumed);
        (self.session, self.tape, self.display) = Session::new(opened, &self.default_display);
        self.previous = None;
        self.revisions.clear();
        self.cut_variables.clear();
        if let Some(name) = self.session.name.clone().filter(|_| !is_resumed) {
            self.tape.push(Notice::from(SessionNotice::Started(name)));
        } else if is_resumed && notices.is_empty() {
            self.tape.push(Notice::from(SessionNotice::Opened(
                self.session.name.clone(),
            )));
        }
        for notice in notices {
            self.tape.push(notice);
        }
        self.announce_session(is_resumed);
        self.events.push_back(Event::TapeReplaced);
    }

    pub(super) fn announce_session(&mut self, has_had_startup: bool) {
        let startup = &self.startup;
        if !has_had_startup && (startup.loads_library || !startup.files.is_empty()) {
            self.queue
                .push_front(Step::Request(Request::Prepare(startup.clone())));
        }
        let draft = std::mem::take(&mut self.session.draft);
        self.restored_draft.clone_from(&draft);
        self.events.push_back(Event::SessionOpened { draft });
    }
}
