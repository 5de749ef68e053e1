//! Keeping each script's breakpoints and watches.

use std::path::{Path, PathBuf};

use super::Executor;
use crate::debug::Marks;
use crate::workbench::notice::Notice;

/// The script that the debugger's marks belong to.
pub struct MarkOwner {
    /// Its full path.
    script: PathBuf,
    /// What its file has; `None` if that must be left alone.
    stored: Option<Marks>,
}

impl Executor {
    /// Puts a script's own marks in place of another's. Those that were set with no program open stay.
    pub(super) fn adopt_marks(&mut self, script: Option<&Path>) {
        let Some(script) = script.and_then(|script| script.canonicalize().ok()) else {
            return;
        };
        match &self.mark_owner {
            Some(owner) if owner.script == script => return,
            Some(owner)
                if owner
                    .stored
                    .as_ref()
                    .is_none_or(|stored| *stored == self.debugger.marks()) =>
            {
                self.debugger.clear_marks()
            }
            _ => {}
        }
        let mut stored = Some(Marks::default());
        match self
            .mark_files
            .as_ref()
            .map_or(Ok(None), |files| files.load::<Marks>(&script))
        {
            Ok(Some(marks)) => {
                self.debugger.restore_marks(marks, &self.engine.machine);
                stored = Some(self.debugger.marks());
                if !self.debugger.breakpoints().is_empty() {
                    self.outbox
                        .record(Notice::Breakpoints(self.debugger.breakpoints().to_vec()));
                }
            }
            Ok(None) => {}
            Err(problem) => {
                self.outbox.record(Notice::Store(problem));
                stored = None;
            }
        }
        self.mark_owner = Some(MarkOwner { script, stored });
    }

    pub(super) fn save_marks(&mut self) {
        let Some(MarkOwner {
            script,
            stored: Some(stored),
        }) = self
            .mark_owner
            .as_mut()
            .filter(|_| self.debugger.script().is_some())
        else {
            return;
        };
        let marks = self.debugger.marks();
        if let Some(files) = self.mark_files.as_ref().filter(|_| marks != *stored)
            && let Err(problem) = files.save(script, Some(&marks).filter(|marks| !marks.is_empty()))
        {
            self.outbox.record(Notice::Store(problem));
        }
        *stored = marks;
    }
}
