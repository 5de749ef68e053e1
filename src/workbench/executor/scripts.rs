//! Starting a script in the debugger, always from the files as they are now.

use std::path::Path;

use super::{Blocked, Executor, Result, files};
use crate::debug::{DebugError, Script, is_same_file};
use crate::engine::{Outcome, Registers};
use crate::syntax::{Origin, Register, Source};
use crate::workbench::command::DebugTarget;
use crate::workbench::loaded_file::LoadedFile;
use crate::workbench::notice::{Notice, Refusal, RegisterChange};

/// The differences in `scale` and the bases.
pub fn register_changes(old: Registers, new: Registers) -> Vec<RegisterChange> {
    let change = |register| RegisterChange {
        register,
        old: old.get(register),
        new: new.get(register),
    };
    let changes = [Register::Scale, Register::Ibase, Register::Obase].map(change);
    changes
        .into_iter()
        .filter(|change| change.old != change.new)
        .collect()
}

impl Executor {
    pub(super) fn note_loaded(&mut self, source: &Source, is_program: bool) {
        let Some(path) = source.origin.path().filter(|path| path.is_file()) else {
            return;
        };
        self.loaded
            .retain(|known| !is_same_file(known.path(), path));
        self.loaded.push(LoadedFile {
            source: source.clone(),
            is_program,
        });
        self.debugger.learn_source(source);
    }

    /// The loaded files that have changed, as they are now. One that is gone is left as it was.
    fn changed_files(&self) -> Vec<LoadedFile> {
        let changed = |file: &LoadedFile| {
            let (source, _) = files::read(file.path())
                .ok()
                .filter(|(source, _)| *source != file.source)?;
            Some(LoadedFile { source, ..*file })
        };
        self.loaded.iter().filter_map(changed).collect()
    }

    /// A function that was deleted from a file must not live on.
    fn forget_functions_of(&mut self, origin: &Origin) {
        let machine = &mut self.engine.machine;
        let own = machine
            .user_functions()
            .filter(|defined| defined.code.source.origin == *origin);
        for name in own
            .map(|defined| defined.info.name.clone())
            .collect::<Vec<_>>()
        {
            machine.forget_function(&name);
        }
    }

    /// Those that are parts of `script` are left for it to run.
    fn reload(&mut self, changed: Vec<LoadedFile>, script: Option<&Script>) {
        for LoadedFile { source, is_program } in changed {
            self.forget_functions_of(&source.origin);
            self.outbox.record(Notice::Reloaded(source.origin.clone()));
            let is_part = script.is_some_and(|script| script.parts.contains(&source));
            if is_program && !is_part {
                self.engine.define_functions(&source, &mut self.outbox);
            } else if !is_part {
                self.engine.run_source(&source, &mut self.outbox);
            }
            self.note_loaded(&source, is_program);
        }
    }

    pub(super) fn start(&mut self, target: DebugTarget) -> Result {
        let script = match target {
            DebugTarget::LastFailure => return self.start_again(),
            DebugTarget::FileOrCode(path, code) if !path.is_file() => {
                Source::new(Origin::Debug, code.as_bytes()).into()
            }
            DebugTarget::File(path) | DebugTarget::FileOrCode(path, _) => {
                match &self.command_line_script {
                    Some(script)
                        if script
                            .main()
                            .origin
                            .path()
                            .is_some_and(|main| is_same_file(main, &path)) =>
                    {
                        script.clone()
                    }
                    _ => files::read(&path)?.0.into(),
                }
            }
        };
        self.launch(script, false)
    }

    /// Opens the latest failure where it happened, or else starts the latest script.
    fn start_again(&mut self) -> Result {
        let Some((run, end)) = self.failure.take() else {
            return self.launch(
                self.latest_script.clone().ok_or(Refusal::NothingToDebug)?,
                false,
            );
        };
        if self.changed_files().is_empty() {
            self.forget_interludes();
            self.note_program_end(end);
            let opened = self.keeping_interludes(|this, catch_up| {
                Ok(this
                    .debugger
                    .open_failure(&run, &mut this.engine, catch_up)?)
            });
            if opened.is_ok() {
                self.adopt_marks(run.script.main().origin.path());
                self.latest_script = Some(run.script);
                return Ok(());
            }
        }
        self.outbox.record(Notice::FailureOutdated);
        self.launch(run.script, false)
    }

    pub(super) fn restart(&mut self) -> Result {
        match (self.blocked.take(), self.debugger.script()) {
            (_, Some(script)) => self.launch(script.clone(), true),
            (Some(Blocked::Debug(script)), None) => self.launch(script, false),
            (_, None) => {
                let listed = self
                    .debugger
                    .shown_origin()
                    .and_then(Origin::path)
                    .ok_or(DebugError::NoProgram)?;
                self.start(DebugTarget::File(listed.to_owned()))
            }
        }
    }

    pub(super) fn launch(&mut self, mut script: Script, is_restart: bool) -> Result {
        self.blocked = Some(Blocked::Debug(script.clone()));
        for part in &mut script.parts {
            // A pipe that was named as a file can be read only once.
            if let Some(path) = part.origin.path().filter(|path| path.is_file()) {
                *part = files::read(path)?.0;
            }
        }
        let changed = self.changed_files();
        // The lines of piped input may be data for `read()`.
        let parts = script
            .parts
            .iter()
            .filter(|part| part.origin != Origin::Stdin);
        for source in changed.iter().map(|file| &file.source).chain(parts) {
            self.list_syntax_errors(source)?;
        }
        if is_restart {
            self.keeping_interludes(|this, catch_up| {
                Ok(this.debugger.rewind(&mut this.engine, catch_up)?)
            })?;
            self.outbox.record(Notice::Restarted);
        } else {
            self.end_calls();
            self.forget_interludes();
        }
        self.reload(changed, Some(&script));
        for (index, part) in script.parts.iter().enumerate() {
            self.note_loaded(part, index >= script.main);
        }
        (self.blocked, self.failure, self.latest_script) = (None, None, Some(script.clone()));
        let main = script.main().origin.clone();
        self.debugger
            .start(script, is_restart, &mut self.engine, &mut self.outbox);
        self.adopt_marks(main.path());
        Ok(())
    }

    pub(super) fn end_calls(&mut self) {
        let left = self.debugger.end_calls(&mut self.engine);
        let changes = register_changes(left, self.engine.machine.registers());
        if !changes.is_empty() {
            self.outbox.record(Notice::RegistersRestored(changes));
        }
    }

    /// The user's editor has returned, from the file that the user named or else from the one shown.
    pub(super) fn after_edit(&mut self, named: Option<&Path>) -> Result<Outcome> {
        let changed = self.changed_files();
        match self.blocked.take() {
            Some(Blocked::Debug(script)) => {
                self.launch(script, self.debugger.script().is_some())?
            }
            Some(Blocked::Load(path)) => return self.load_and_report(path),
            None if self.debugger.script().is_some()
                && (named.is_none() || !changed.is_empty()) =>
            {
                self.restart()?
            }
            None => {
                let edited = named
                    .or(self.debugger.shown_origin().and_then(Origin::path))
                    .map(Path::to_owned);
                changed
                    .iter()
                    .try_for_each(|file| self.list_syntax_errors(&file.source))?;
                self.reload(changed, None);
                if let Some(path) = edited.filter(|path| {
                    path.exists()
                        && !self
                            .loaded
                            .iter()
                            .any(|file| is_same_file(file.path(), path))
                }) {
                    self.list_syntax_errors(&files::read(&path)?.0)?;
                    self.outbox.record(Notice::Edited(path));
                }
                self.close_listing();
            }
        }
        Ok(Outcome::Done)
    }

    /// Unless a program is open.
    pub(super) fn close_listing(&mut self) {
        if self.debugger.script().is_none() {
            self.debugger.abandon();
        }
    }
}
