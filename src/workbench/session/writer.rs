//! Bringing a session's files up to date, by appending what has changed.

use std::io;
use std::sync::{Arc, Mutex};

use super::stored_record::write_line;
use super::stored_tape::StoredRecords;
use crate::engine::Machine;
use crate::store::Problem;
use crate::store::session::{SessionFolder, SessionId, SessionInfo, SessionStore, journal};
use crate::text::reason;
use crate::workbench::state::{Audience, Changes, patch};

/// A log is written anew when it has grown to twice its size at the last time, and by this much.
const SLACK_BYTES: u64 = 1 << 20;
/// A log this small is written anew when a name is removed, so that its value does not linger.
const SMALL_BYTES: u64 = 256 << 10;
const NAMES_LISTED: usize = 12;

pub struct SaveJob {
    pub serial: u64,
    pub(super) writer: Arc<Mutex<SessionWriter>>,
    /// Without what has to be worked out from the machine.
    pub(super) info: SessionInfo,
    pub(super) machine: Arc<Machine>,
    pub(super) baseline: Option<Arc<Machine>>,
    pub(super) tape: StoredRecords,
}

#[derive(Default)]
pub struct SaveReport {
    pub serial: u64,
    pub id: Option<SessionId>,
    pub has_work: bool,
    pub problem: Option<Problem>,
    /// The name that was asked for, if another window has just taken it, and the one that stays.
    pub refused_name: Option<(String, Option<String>)>,
}

impl SaveJob {
    pub fn run(&self) -> SaveReport {
        let mut writer = super::lock(&self.writer);
        let mut report = SaveReport {
            serial: self.serial,
            ..SaveReport::default()
        };
        if !writer.is_closed
            && let Err(error) = writer.save(self, &mut report)
        {
            let folder = writer.store.folder();
            report.problem = Some(format!(
                "cannot save the session in {}: {}",
                folder.display(),
                reason(&error)
            ));
        }
        report.id = writer.folder.as_ref().map(SessionFolder::id);
        report
    }
}

pub struct SessionWriter {
    store: SessionStore,
    /// `None` until the first save.
    folder: Option<SessionFolder>,
    /// The workspace of version 1 that this session carries on, until it has taken its place.
    pub(super) replaces: Option<SessionId>,
    is_closed: bool,
    // The rest describes the files as they are.
    info: Option<SessionInfo>,
    machine: Option<Arc<Machine>>,
    state_base_bytes: u64,
    tape_base_bytes: u64,
    records_added: u64,
    erasures: u64,
    purges: u64,
}

impl SessionWriter {
    pub(super) fn new(store: SessionStore) -> Self {
        Self {
            store,
            folder: None,
            replaces: None,
            is_closed: false,
            info: None,
            machine: None,
            state_base_bytes: 0,
            tape_base_bytes: 0,
            records_added: 0,
            erasures: 0,
            purges: 0,
        }
    }

    /// Goes on in a stored session. A log that has not been adopted is written anew.
    pub(super) fn continuing(
        store: SessionStore,
        folder: SessionFolder,
        info: SessionInfo,
        (machine, first_change_bytes): (Arc<Machine>, u64),
        tape: &StoredRecords,
    ) -> Self {
        Self {
            folder: Some(folder),
            info: Some(info),
            machine: Some(machine),
            state_base_bytes: first_change_bytes,
            tape_base_bytes: tape
                .records
                .iter()
                .map(|record| record.bytes() as u64)
                .sum(),
            records_added: tape.added,
            ..Self::new(store)
        }
    }

    pub(super) fn close(&mut self) {
        (self.folder, self.is_closed) = (None, true);
    }

    fn save(&mut self, job: &SaveJob, report: &mut SaveReport) -> io::Result<()> {
        let is_new = !self.folder.as_ref().is_some_and(SessionFolder::exists);
        if is_new {
            (self.folder, self.info) = (None, None);
            self.folder = Some(self.store.create()?);
        }
        let info = describe(job);
        report.has_work = info.has_work;
        // At no moment may a session with work in it look as if it could be pruned.
        if info.has_work || self.info.is_none() {
            self.write_info(info.clone(), report)?;
        }
        self.write_state(&job.machine, job.tape.purges != self.purges)?;
        self.purges = job.tape.purges;
        self.write_tape(&job.tape)?;
        self.write_info(info, report)?;
        if let Some(old) = &self.replaces {
            self.store.delete(old)?;
            self.replaces = None;
        }
        if is_new {
            self.store.prune();
        }
        Ok(())
    }

    fn folder(&mut self) -> &mut SessionFolder {
        self.folder.as_mut().expect("saving starts by making one")
    }

    fn write_info(&mut self, mut info: SessionInfo, report: &mut SaveReport) -> io::Result<()> {
        let old_name = self.info.as_ref().and_then(|old| old.name.clone());
        let mut turn = None;
        if let Some(name) = info.name.clone().filter(|_| info.name != old_name) {
            turn = Some(self.store.take_turn()?);
            let own = [Some(self.folder().id()), self.replaces.clone()];
            let mut others = self
                .store
                .list()
                .into_iter()
                .filter(|other| !own.contains(&Some(other.id.clone())));
            if others.any(|other| other.info.name == info.name) {
                info.name.clone_from(&old_name);
                report.refused_name = Some((name, old_name));
            }
        }
        if self.info.as_ref() != Some(&info) {
            self.folder().write_info(&info)?;
            self.info = Some(info);
        }
        drop(turn);
        Ok(())
    }

    fn write_state(&mut self, machine: &Arc<Machine>, must_rewrite: bool) -> io::Result<()> {
        let framed = |old: &Machine, changes: &Changes| {
            journal::frame(&patch(old, machine, changes, Audience::Bcx))
        };
        if let (Some(length), Some(old)) = (self.folder().state.length(), self.machine.clone())
            && !must_rewrite
        {
            let changes = Changes::between(&old, machine);
            if !changes.is_significant() && !changes.last {
                self.machine = Some(Arc::clone(machine));
                return Ok(());
            }
            let change = framed(&old, &changes);
            let has_room = length + change.len() as u64 <= 2 * self.state_base_bytes + SLACK_BYTES;
            if has_room && (length > SMALL_BYTES || !changes.has_removals(machine)) {
                self.folder().state.append(&change)?;
                self.machine = Some(Arc::clone(machine));
                return Ok(());
            }
        }
        let blank = Machine::default();
        let whole = framed(&blank, &Changes::between(&blank, machine));
        self.folder().state.rewrite(&whole)?;
        (self.machine, self.state_base_bytes) = (Some(Arc::clone(machine)), whole.len() as u64);
        Ok(())
    }

    fn write_tape(&mut self, tape: &StoredRecords) -> io::Result<()> {
        let lines_from = |first: usize| {
            let mut bytes = Vec::new();
            tape.records
                .range(first..)
                .for_each(|record| write_line(record, &mut bytes));
            bytes
        };
        let first_new = tape
            .records
            .len()
            .checked_sub((tape.added - self.records_added) as usize);
        let limit = 2 * self.tape_base_bytes + SLACK_BYTES;
        let has_room = self
            .folder()
            .tape
            .length()
            .is_some_and(|length| length <= limit);
        match first_new.filter(|_| has_room && tape.erasures == self.erasures) {
            Some(first) if first == tape.records.len() => {}
            Some(first) => self.folder().tape.append(&lines_from(first))?,
            None => {
                let whole = lines_from(0);
                self.folder().tape.rewrite(&whole)?;
                self.tape_base_bytes = whole.len() as u64;
            }
        }
        (self.records_added, self.erasures) = (tape.added, tape.erasures);
        Ok(())
    }
}

/// The job's information, with what its machine holds beyond its baseline.
fn describe(job: &SaveJob) -> SessionInfo {
    let (machine, baseline) = (&job.machine, job.baseline.as_deref());
    let mut info = job.info.clone();
    let mut add = |name: &str, suffix: &str| {
        info.name_count += 1;
        if info.names.len() < NAMES_LISTED {
            info.names.push(format!("{name}{suffix}"));
        }
    };
    for defined in machine.user_functions() {
        let given = baseline.and_then(|baseline| baseline.user_function(&defined.info.name));
        if given.is_none_or(|given| given.info.source != defined.info.source) {
            add(&defined.info.name, "()");
        }
    }
    for (name, slot) in machine.variable_names().iter() {
        let given = || baseline?.variable(name);
        if machine
            .assigned(slot)
            .is_some_and(|value| given().is_none_or(|given| !given.same_as(value)))
        {
            add(name, "");
        }
    }
    for (name, array) in machine.array_names().iter() {
        let (array, given) = (
            machine.arrays().named(array),
            baseline.and_then(|baseline| baseline.array(name)),
        );
        if !array.is_empty() && given.is_none_or(|given| !given.is_clone_of(array)) {
            add(name, "[]");
        }
    }
    info.has_work = info.name_count > 0;
    info
}
