//! Saving the workspace in the background, and bringing it back.

use std::sync::{Arc, Mutex, PoisonError};

use crossbeam_channel::{Sender, bounded};

use super::script::{self, Audience};
use super::{Event, latest};
use crate::engine::{Diagnostic, Engine, Host, Machine, Outcome, Printed, Settings};
use crate::store::Problem;
use crate::store::workspace::{AutoFile, Condition};

/// A job is "save what is pending, then say so".
#[derive(Clone)]
pub struct Autosave {
    jobs: Sender<Option<Sender<()>>>,
    pending: Arc<Mutex<Option<Machine>>>,
}

impl Autosave {
    /// Without a file, nothing is saved.
    pub fn start(mut file: Option<AutoFile>, events: Sender<Event>) -> std::io::Result<Self> {
        let pending = Arc::<Mutex<Option<Machine>>>::default();
        let (shared, mut reported) = (Arc::clone(&pending), None);
        let jobs = latest::start("bcx-autosave", move |_done: Option<Sender<()>>| {
            let machine = shared.lock().unwrap_or_else(PoisonError::into_inner).take();
            let Some((machine, file)) = machine.zip(file.as_mut()) else {
                return;
            };
            let problem = file
                .write(&script::write(&machine, Audience::Bcx))
                .unwrap_or_else(Some);
            if let Some(problem) = problem
                .clone()
                .filter(|problem| reported.as_ref() != Some(problem))
            {
                events.send(Event::Problem(problem)).ok();
            }
            reported = problem;
        })?;
        Ok(Self { jobs, pending })
    }

    pub fn save(&self, machine: Machine) {
        *self.pending.lock().unwrap_or_else(PoisonError::into_inner) = Some(machine);
        self.jobs.send(None).ok();
    }

    /// Waits until all that was to be saved is on disk.
    pub fn flush(&self) {
        let (done, wait) = bounded(0);
        self.jobs.send(Some(done)).ok();
        // The job drops its end of the channel when it is over.
        wait.recv().ok();
    }
}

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
        standard: Default::default(),
        lists_only: false,
        ..settings
    };
    let outcome = engine.run_text("<workspace>", &workspace.text, &mut Silence);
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
