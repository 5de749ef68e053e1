//! `:load` and `:save`.

use std::path::{Path, PathBuf};

use super::{Executor, Result};
use crate::check;
use crate::engine::{Diagnostic, Machine, Outcome, Severity};
use crate::store::workspace::{self, Condition, Workspace};
use crate::store::write_atomically;
use crate::syntax::{Origin, Source};
use crate::text::read_file;
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::script::{self, Audience};

const SYNTAX_ERRORS_SHOWN: usize = 5;

/// A script file, and whether it is a workspace that needs the math library.
pub fn read(path: &Path) -> Result<(Source, bool)> {
    let text = read_file(path).map_err(|error| Refusal::CannotRead(path.into(), error.into()))?;
    let workspace = Workspace::parse(&text);
    if workspace.condition == Condition::Newer {
        return Err(Refusal::NewerFile(path.into()));
    }
    Ok((
        Source::new(Origin::of_path(path), &text),
        workspace.needs_library,
    ))
}

impl Executor {
    pub(super) fn load(&mut self, path: &Path) -> Result<Outcome> {
        let (source, needs_library) = read(path)?;
        self.check_syntax(&source)?;
        if needs_library {
            self.engine.load_library();
        }
        Ok(self.run(source))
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
        if path.is_file() && !workspace::is_safe_to_replace(&path) {
            self.unwritten = Some(path);
            return Ok(());
        }
        self.write_state(path, self.globals.clone())
    }

    pub(super) fn write_state(&mut self, path: PathBuf, state: Machine) -> Result {
        let (variables, functions) = (state.values().len(), state.user_functions().count());
        let budget = self.engine.budget();
        let text = budget.detach(move |_| Ok(script::write(&state, Audience::Anyone)))?;
        if let Err(error) = write_atomically(&path, &text) {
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
