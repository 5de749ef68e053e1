//! Finding a session, and loading it.

use std::sync::Arc;

use super::stored_record::parse_line;
use super::stored_tape::StoredTape;
use super::writer::SessionWriter;
use crate::engine::{Diagnostic, Engine, Machine, Registers};
use crate::store::session::journal::Journal;
use crate::store::session::{
    Access, Health, SessionContents, SessionFolder, SessionId, SessionInfo, SessionStore, Summary,
};
use crate::syntax::{Origin, Source};
use crate::workbench::command::SessionChoice;
use crate::workbench::notice::{Notice, Refusal, SessionNotice};
use crate::workbench::state::run_patch;
use crate::workbench::tape::{Record, Tape};

/// What stays the same for all sessions of a window.
#[derive(Clone)]
pub struct Opener {
    pub store: Option<SessionStore>,
    /// False keeps every session as it is, and stores no new one.
    pub writes: bool,
    /// `-l` was given.
    pub wants_library: bool,
}

/// A session whose state is in the engine.
pub struct Opened {
    /// Whether it was stored, and so has had the config's effects.
    pub is_resumed: bool,
    /// What the user should know about it, apart from its own records.
    pub notices: Vec<Notice>,
    pub tape: Tape,
    pub(super) info: SessionInfo,
    pub(super) id: Option<SessionId>,
    pub(super) first_new_record: usize,
    pub(super) stored_tape: StoredTape,
    pub(super) baseline: Option<Arc<Machine>>,
    pub(super) writer: Option<SessionWriter>,
}

impl Opener {
    fn writer(&self) -> Option<SessionWriter> {
        self.store
            .clone()
            .filter(|_| self.writes)
            .map(SessionWriter::new)
    }

    fn start(&self, machine: Machine, engine: &mut Engine) {
        engine.machine = machine;
        if self.wants_library && !engine.machine.has_library() {
            engine.load_library();
        }
    }

    pub fn create(&self, name: Option<String>, engine: &mut Engine) -> Opened {
        self.start(Machine::default(), engine);
        Opened {
            is_resumed: false,
            notices: Vec::new(),
            tape: Tape::default(),
            info: SessionInfo {
                name,
                ..SessionInfo::default()
            },
            id: None,
            first_new_record: 0,
            stored_tape: StoredTape::default(),
            baseline: None,
            writer: self.writer(),
        }
    }

    /// `current` is never the latest. After an error the engine is as it was.
    pub fn open(
        &self,
        choice: &SessionChoice,
        current: Option<&SessionId>,
        engine: &mut Engine,
    ) -> Result<Opened, Refusal> {
        let mut all = self
            .store
            .as_ref()
            .map_or_else(Vec::new, SessionStore::list);
        let mut newer_passed_over = false;
        let position = match choice {
            SessionChoice::Named(name) => match all
                .iter()
                .position(|stored| stored.info.name.as_ref() == Some(name))
            {
                Some(position) => position,
                None => return Ok(self.create(Some(name.clone()), engine)),
            },
            SessionChoice::Stored(id) => all
                .iter()
                .position(|stored| stored.id == *id)
                .ok_or(Refusal::SessionIsGone)?,
            SessionChoice::Latest => {
                all.retain(|stored| Some(&stored.id) != current);
                let is_usable = |stored: &Summary| stored.health != Health::Newer;
                let with_work = all
                    .iter()
                    .position(|stored| is_usable(stored) && stored.info.has_work);
                let found = with_work.or_else(|| all.iter().position(is_usable));
                newer_passed_over = !all[..found.unwrap_or(all.len())].iter().all(is_usable);
                found.ok_or(if newer_passed_over {
                    Refusal::NewerSession
                } else {
                    Refusal::NothingToResume
                })?
            }
        };
        let store = self.store.as_ref().expect("the session was found in it");
        let mut opened = self.load(store, all.swap_remove(position), engine)?;
        if newer_passed_over {
            opened.notices.push(SessionNotice::NewerPassedOver.into());
        }
        Ok(opened)
    }

    fn load(
        &self,
        store: &SessionStore,
        mut summary: Summary,
        engine: &mut Engine,
    ) -> Result<Opened, Refusal> {
        if summary.health == Health::Newer {
            return Err(Refusal::NewerSession);
        }
        let access = if self.writes {
            store.claim(&summary.id)
        } else {
            Access::ReadOnly
        };
        // The window that had it may have written more since the list was made.
        if let Access::Writable(folder) = &access {
            summary = folder.summary().ok_or(Refusal::SessionIsGone)?;
        }
        let SessionContents {
            state,
            tape,
            needs_library,
        } = store
            .read(&summary.id)
            .map_err(|error| Refusal::CannotRead(store.folder(), error.into()))?;
        let mut loader = engine.sibling(Machine::default());
        loader.set_library(needs_library);
        let error = load_state(&state, &mut loader)?;
        let loaded = Arc::new(loader.machine.fork());

        let mut opened = self.create(None, engine);
        self.start(loader.machine, engine);
        let is_tape_whole = opened.load_tape(&tape);
        opened.is_resumed = true;
        opened.info = summary.info;
        if !opened.info.has_work {
            opened.baseline = Some(Arc::clone(&loaded));
        }
        let is_being_written = matches!(access, Access::InUse) || !self.writes;
        let is_state_whole = !state.is_damaged
            && (!state.is_torn || is_being_written)
            && (!state.changes.is_empty() || !opened.info.has_work || is_being_written);
        let mut copy = None;
        match (access, summary.id, error) {
            (_, id @ SessionId::Version1 { .. }, error) => {
                // What this window could not load stays on the list.
                match (&mut opened.writer, error) {
                    (_, Some(error)) if is_state_whole => {
                        opened.make_copy(SessionNotice::NotLoadedInFull(error))
                    }
                    (Some(writer), _) => writer.replaces = Some(id.clone()),
                    (None, _) => {}
                }
                opened.id = Some(id);
            }
            // Other limits might let it load, so the stored session must stay as it is.
            (_, _, Some(error)) => opened.make_copy(SessionNotice::NotLoadedInFull(error)),
            (Access::InUse, ..) => {
                opened.make_copy(SessionNotice::OpenElsewhere(opened.info.name.clone()))
            }
            (Access::ReadOnly, ..) if self.writes => opened.make_copy(SessionNotice::ReadOnly),
            (Access::ReadOnly, id, _) => opened.id = Some(id),
            (Access::Writable(mut folder), id, _) => {
                copy = adopt(&mut folder, is_state_whole, is_tape_whole);
                if is_state_whole || copy.is_some() || !folder.state.exists() {
                    let state = (
                        loaded,
                        state
                            .changes
                            .first()
                            .map_or(0, |first| first.text.len() as u64),
                    );
                    let (info, tape) = (opened.info.clone(), opened.stored_tape.contents());
                    opened.writer = Some(SessionWriter::continuing(
                        store.clone(),
                        folder,
                        info,
                        state,
                        &tape,
                    ));
                    opened.id = Some(id);
                } else {
                    opened.make_copy(SessionNotice::ReadOnly);
                }
            }
        }
        if !is_state_whole {
            opened
                .notices
                .push(SessionNotice::StateDamaged { copy }.into());
        } else if (!is_tape_whole && !is_being_written) || summary.health == Health::Damaged {
            opened.notices.push(SessionNotice::ScrollbackDamaged.into());
        }
        Ok(opened)
    }
}

/// Returns the first error, unless it was interrupted.
fn load_state(state: &Journal, engine: &mut Engine) -> Result<Option<Box<Diagnostic>>, Refusal> {
    let mut first_error = None;
    for change in &state.changes {
        let source = Source {
            first_line: change.first_line,
            ..Source::new(Origin::Workspace, &change.text)
        };
        match run_patch(&source, engine) {
            Ok(()) => {}
            Err(error) if error.is_interrupt() => {
                return Err(crate::number::Error::Interrupted.into());
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    // Version 1 stored this too.
    let registers = engine.machine.registers();
    if registers.history == 0 {
        engine.machine.set_registers(Registers {
            history: -1,
            ..registers
        });
    }
    Ok(first_error)
}

/// Builds on the logs that are whole. Returns where a copy of a damaged state is kept.
fn adopt(
    folder: &mut SessionFolder,
    is_state_whole: bool,
    is_tape_whole: bool,
) -> Option<std::path::PathBuf> {
    if is_tape_whole {
        folder.tape.adopt();
    }
    if !is_state_whole {
        return folder.keep_damaged_state().ok();
    }
    folder.state.adopt();
    None
}

impl Opened {
    /// False if a line could not be read.
    fn load_tape(&mut self, lines: &[u8]) -> bool {
        let mut is_whole = true;
        for line in lines.split_inclusive(|&byte| byte == b'\n') {
            match parse_line(line).filter(|_| line.ends_with(b"\n")) {
                Some(record) => self.stored_tape.push(record),
                None => is_whole = false,
            }
        }
        for record in self.stored_tape.contents().records {
            self.tape.restore(Record::clone(&record));
        }
        self.stored_tape.skip(&self.tape);
        self.first_new_record = self.tape.numbers().end;
        is_whole
    }

    fn make_copy(&mut self, cause: SessionNotice) {
        let name = self.info.name.take().or(self.info.copy_of.take());
        self.info.copy_of = Some(name.unwrap_or_default());
        self.info.draft.clear();
        self.notices.push(cause.into());
    }
}
