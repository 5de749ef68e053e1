//! Bringing the saved workspace back.

use crate::engine::{Diagnostic, Engine, Host, Outcome, Printed, Settings};
use crate::store::Problem;
use crate::store::workspace::{AutoFile, Condition};
use crate::syntax::{Origin, Standard};

pub enum Resumed {
    Whole,
    Partly(Problem),
    Nothing(Problem),
}

/// Whatever is wrong with a damaged workspace is summed up in one message.
struct Silence;

impl Host for Silence {
    fn write_text(&mut self, _: &[u8]) {}

    fn write_number(&mut self, _: Printed) {}

    fn report(&mut self, _: Diagnostic) {}
}

/// Runs the saved workspace, keeping every line of it that can be read.
pub fn resume(engine: &mut Engine, file: &mut AutoFile) -> Resumed {
    let workspace = match file.read() {
        Ok(Some(workspace)) => workspace,
        Ok(None) => return Resumed::Nothing("there is no saved workspace to resume".to_owned()),
        Err(problem) => return Resumed::Nothing(problem),
    };
    if workspace.needs_library {
        engine.load_library();
    }
    let (settings, had_library) = (engine.settings, engine.machine.has_library());
    engine.settings = Settings {
        standard: Standard::Extended,
        lists_only: false,
        ..settings
    };
    let outcome = engine.run_text(Origin::Workspace, &workspace.text, &mut Silence);
    engine.settings = settings;
    // `-l` beside a workspace that had no library still sets the scale.
    if had_library && !workspace.needs_library {
        engine.load_library();
    }
    if workspace.condition == Condition::Intact && outcome == Outcome::Done {
        file.adopt(&workspace.text);
        return Resumed::Whole;
    }
    Resumed::Partly(
        file.keep_copy()
            .unwrap_or_else(|_| format!("{} could not be read in full", file.name())),
    )
}
