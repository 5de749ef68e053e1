//! `:load` and `:save`.

use std::path::{Path, PathBuf};

use std::sync::Arc;

use super::{Blocked, Executor, Result};
use crate::check;
use crate::engine::{Diagnostic, Machine, Outcome, Severity};
use crate::store::workspace::{self, Condition, Workspace};
use crate::store::{check_writable, write_user_file};
use crate::syntax::{Origin, Source};
use crate::text::read_file;
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::state;

const SYNTAX_ERRORS_SHOWN: usize = 5;

/// A script file, and what it is as a workspace.
pub fn read(path: &Path) -> Result<(Source, Workspace)> {
    let text = read_file(path).map_err(|error| Refusal::CannotRead(path.into(), error.into()))?;
    let workspace = Workspace::parse(&text);
    if workspace.condition == Condition::Newer {
        return Err(Refusal::NewerFile(path.into()));
    }
    Ok((Source::new(Origin::of_path(path), &text), workspace))
}

impl Executor {
    /// `:load`. A syntax error opens the source pane.
    pub(super) fn load_and_report(&mut self, path: PathBuf) -> Result<Outcome> {
        let (source, workspace) = read(&path)?;
        self.list_syntax_errors(&source)
            .inspect_err(|_| self.blocked = Some(Blocked::Load(path.clone())))?;
        self.blocked = None;
        self.close_listing();
        let outcome = self.run_file(source, &workspace);
        if outcome == Outcome::Done {
            self.outbox.record(Notice::Loaded(path));
        }
        Ok(outcome)
    }

    pub(super) fn load(&mut self, path: &Path) -> Result<Outcome> {
        let (source, workspace) = read(path)?;
        self.check_syntax(&source).map_err(|(refusal, _)| refusal)?;
        Ok(self.run_file(source, &workspace))
    }

    fn run_file(&mut self, source: Source, workspace: &Workspace) -> Outcome {
        // Reading a saved workspace again would put old values over new ones.
        if workspace.condition == Condition::Foreign {
            self.note_loaded(&source, false);
        }
        if workspace.needs_library {
            self.engine.load_library();
        }
        if workspace.condition != Condition::Foreign {
            self.at_prompt(false, |engine, _, _| {
                state::prepare_for_saved(&workspace.text, engine)
            });
        }
        let outcome = self.run(source);
        if workspace.condition != Condition::Foreign {
            self.at_prompt(false, |engine, _, _| {
                state::apply_afterword(&workspace.text, engine)
            });
        }
        outcome
    }

    /// As [`Self::check_syntax`], and opens the source at its first error.
    pub(super) fn list_syntax_errors(&mut self, source: &Source) -> Result {
        self.check_syntax(source).map_err(|(refusal, line)| {
            self.debugger.list(source.clone(), line);
            refusal
        })
    }

    /// Refuses a source that has syntax errors, with the line of the first, and shows the first few.
    fn check_syntax(&mut self, source: &Source) -> std::result::Result<(), (Refusal, u64)> {
        let void_functions = self
            .engine
            .machine
            .user_functions()
            .filter(|defined| defined.is_void);
        let void_functions = void_functions.map(|defined| defined.info.name.as_bytes().into());
        let (mut count, mut first_line) = (0, None);
        for finding in check::syntax_errors(
            source,
            self.engine.settings.standard,
            void_functions.collect(),
        ) {
            count += 1;
            first_line.get_or_insert(finding.location.line);
            if count <= SYNTAX_ERRORS_SHOWN {
                self.outbox.record(Diagnostic {
                    help: finding.help,
                    ..Diagnostic::new(Severity::SyntaxError, finding.message).at(finding.location)
                });
            }
        }
        if let Some(line) = first_line {
            let origin = source.origin.clone();
            return Err((Refusal::SyntaxErrors { origin, count }, line));
        }
        Ok(())
    }

    pub(super) fn save(&mut self, path: PathBuf) -> Result {
        if let Err(error) = check_writable(&path) {
            return Err(Refusal::CannotWrite(path, error.into()));
        }
        if !workspace::is_safe_to_replace(&path) {
            self.unwritten = Some(path);
            return Ok(());
        }
        self.write_state(path, self.globals.clone())
    }

    pub(super) fn write_state(&mut self, path: PathBuf, machine: Arc<Machine>) -> Result {
        let (variables, functions) = (machine.values().len(), machine.user_functions().count());
        let text = self
            .engine
            .budget()
            .detach(move |_| Ok(state::workspace(&machine)))?;
        if let Err(error) = write_user_file(&path, &text) {
            return Err(Refusal::CannotWrite(path, error.into()));
        }
        self.outbox.record(Notice::Saved {
            path,
            variables,
            functions,
        });
        Ok(())
    }
}
