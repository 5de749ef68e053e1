//! `:load` and `:save`.

use std::path::{Path, PathBuf};

use std::sync::Arc;

use super::{Executor, Result};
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
    pub(super) fn load(&mut self, path: &Path) -> Result<Outcome> {
        let (source, workspace) = read(path)?;
        self.check_syntax(&source)?;
        if workspace.needs_library {
            self.engine.load_library();
        }
        let outcome = self.run(source);
        if workspace.condition != Condition::Foreign {
            self.at_prompt(false, |engine, _, _| {
                state::apply_afterword(&workspace.text, engine)
            });
        }
        Ok(outcome)
    }

    /// Refuses a source that has syntax errors, and shows the first few.
    pub(super) fn check_syntax(&mut self, source: &Source) -> Result {
        let void_functions = self
            .engine
            .machine
            .user_functions()
            .filter(|defined| defined.is_void);
        let void_functions = void_functions.map(|defined| defined.info.name.as_bytes().into());
        let mut count = 0;
        for finding in check::syntax_errors(
            source,
            self.engine.settings.standard,
            void_functions.collect(),
        ) {
            count += 1;
            if count <= SYNTAX_ERRORS_SHOWN {
                self.outbox.record(Diagnostic {
                    help: finding.help,
                    ..Diagnostic::new(Severity::SyntaxError, finding.message).at(finding.location)
                });
            }
        }
        if count > 0 {
            let origin = source.origin.clone();
            return Err(Refusal::SyntaxErrors { origin, count });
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
