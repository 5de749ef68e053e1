//! The worker's loop: one request at a time, each ending in a snapshot.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crossbeam_channel::Receiver;

use super::autosave::Autosave;
use super::debugger::Debugger;
use super::hints::{Hints, OBSERVED_INSTRUCTIONS};
use super::outbox::Outbox;
use super::script::{self, Audience};
use super::{Event, Output, Request, plot};
use crate::engine::debug::{Listing, Outline, Session};
use crate::engine::{Diagnostic, Engine, Host, Machine, Outcome, Severity};
use crate::store::{workspace, write_atomically};
use crate::syntax::{Keyword, Kind, tokens};
use crate::text::{plural, reason};

/// A request that cannot be done ends in one diagnostic.
pub type Served<T = ()> = Result<T, Box<Diagnostic>>;

pub fn refuse<T>(message: impl Into<String>) -> Served<T> {
    Err(Diagnostic::new(Severity::Error, message).into())
}

pub struct Service {
    engine: Engine,
    outbox: Outbox,
    debugger: Debugger,
    hints: Hints,
    autosave: Autosave,
    /// The state after start-up, until the user changes it. Only then does this window start to
    /// save, so that a quick sum in a new window does not replace the saved workspace.
    untouched: Option<Machine>,
    entries_run: u64,
    /// Comments that were entered on their own, as the help of a function that may come next.
    comment: String,
    quits: bool,
}

impl Service {
    pub fn new(engine: Engine, outbox: Outbox, autosave: Autosave, is_resumed: bool) -> Self {
        let untouched = (!is_resumed).then(|| engine.machine.fork());
        Self {
            engine,
            outbox,
            debugger: Debugger::default(),
            hints: Hints::default(),
            autosave,
            untouched,
            entries_run: 0,
            comment: String::new(),
            quits: false,
        }
    }

    pub fn serve(mut self, requests: &Receiver<Request>) {
        for request in requests {
            let before = self.globals();
            self.outbox.start_request();
            if catch_unwind(AssertUnwindSafe(|| self.handle(request))).is_err() {
                self.engine = Engine::new(
                    before,
                    self.engine.settings,
                    self.engine.interrupt().clone(),
                );
                self.debugger.abandon();
                let message = "the engine failed, which is a bug in bcx; variables and functions are as they were before this entry";
                self.outbox
                    .report(Diagnostic::new(Severity::Error, message));
                self.publish();
            }
            self.outbox.send(Event::Finished { quits: self.quits });
        }
    }

    /// The machine as the top level sees it, whatever the debugger is paused in.
    fn globals(&mut self) -> Machine {
        self.engine.machine.fork_at(0)
    }

    fn handle(&mut self, request: Request) {
        let is_preparation = matches!(request, Request::Prepare { .. });
        if let Err(diagnostic) = self.dispatch(request) {
            self.outbox.report(*diagnostic);
        }
        let globals = self.globals();
        match &mut self.untouched {
            Some(untouched) if is_preparation => *untouched = globals,
            Some(untouched) if untouched.holds_same_as(&globals) => {}
            _ if is_preparation => {}
            _ => {
                self.untouched = None;
                self.autosave.save(globals);
            }
        }
        self.publish();
    }

    fn publish(&mut self) {
        let view = self.debugger.view(&mut self.engine);
        self.engine
            .machine
            .seen_from(self.debugger.selected_depth(), |machine| {
                self.outbox.send_snapshot(machine)
            });
        self.outbox.send(Event::Debugger(view));
    }

    fn dispatch(&mut self, request: Request) -> Served {
        match request {
            Request::Run(text) => self.run_entry(text),
            Request::Load(path) => {
                if self.load(&path)? == Outcome::Done {
                    self.outbox.note(format!("loaded {}", path.display()));
                }
            }
            Request::Prepare {
                loads_library,
                files,
            } => {
                if loads_library && !self.engine.machine.has_library() {
                    self.engine.load_library();
                }
                for path in files {
                    self.load(&path)
                        .map_err(|diagnostic| self.outbox.report(*diagnostic))
                        .ok();
                }
            }
            Request::LoadLibrary => {
                self.engine.load_library();
                self.outbox.note(format!(
                    "the math library is loaded; scale is {}",
                    self.engine.machine.registers().scale
                ));
            }
            Request::Save { path, replaces_any } => self.save(&path, replaces_any)?,
            Request::Forget(names) => self.forget(&names)?,
            Request::Reset => self.reset()?,
            Request::Plot(arguments) => {
                let plot = self.at_prompt(b"", |engine, (outbox, _)| {
                    plot::sample(&arguments, engine, outbox)
                })?;
                self.outbox.push(Output::Plot(plot.into()));
            }
            Request::Debug(request) => {
                self.debugger
                    .handle(request, &mut self.engine, &mut self.outbox)?
            }
            #[cfg(test)]
            Request::Panic => panic!("as the test asked"),
        }
        Ok(())
    }

    /// Runs `work` at the top level, or in the selected frame of a paused program.
    fn at_prompt<T>(
        &mut self,
        text: &[u8],
        work: impl FnOnce(&mut Engine, (&mut Outbox, &mut Hints)) -> T,
    ) -> T {
        let work = |engine: &mut Engine| work(engine, (&mut self.outbox, &mut self.hints));
        if self.debugger.is_paused() {
            Session::at_prompt(&mut self.engine, self.debugger.selected_depth(), text, work)
        } else {
            work(&mut self.engine)
        }
    }

    fn run_entry(&mut self, mut text: String) {
        let kinds: Vec<Kind> = tokens(text.as_bytes())
            .iter()
            .map(|token| token.kind)
            .filter(|&kind| kind != Kind::Newline)
            .collect();
        let comment = std::mem::take(&mut self.comment);
        if kinds.iter().all(|&kind| kind == Kind::Comment) {
            self.comment = format!("{comment}{text}\n");
        } else if kinds[0] == Kind::Keyword(Keyword::Define) {
            text.insert_str(0, &comment);
        }
        self.entries_run += 1;
        self.run(
            Listing::new(&format!("<entry {}>", self.entries_run), text.as_bytes()),
            true,
        );
    }

    fn run(&mut self, source: Listing, is_typed: bool) -> Outcome {
        let outcome = self.at_prompt(&source.text, |engine, (outbox, hints)| {
            let observed = if is_typed { OBSERVED_INSTRUCTIONS } else { 0 };
            engine.run_text_with(&source.origin, &source.text, outbox, |engine, host| {
                engine.run_block_observed(observed, host, |machine| hints.observe(machine))
            })
        });
        // A script's `quit` ends the script. Only a typed one ends bcx.
        self.quits = is_typed && outcome == Outcome::Quit;
        let mut hint = self.hints.take();
        if let Some(is_in_call) = self
            .outbox
            .failed_in_call
            .filter(|_| !self.debugger.is_paused())
        {
            hint = hint.or_else(|| self.hints.about_debugger(is_in_call || !is_typed));
            self.debugger.last_failure = Some(source);
        }
        if let Some(hint) = hint {
            self.outbox.push(Output::Hint(hint));
        }
        if outcome == Outcome::Quit {
            Outcome::Done
        } else {
            outcome
        }
    }

    fn load(&mut self, path: &Path) -> Served<Outcome> {
        let (listing, needs_library) = script::read(path)?;
        check_syntax(&listing, &self.engine, &mut self.outbox)?;
        if needs_library {
            self.engine.load_library();
        }
        Ok(self.run(listing, false))
    }

    fn save(&mut self, path: &Path, replaces_any: bool) -> Served {
        let name = path.display();
        if path.is_file() && !replaces_any && !workspace::is_safe_to_replace(path) {
            let question =
                format!("{name} was not written by bcx, or was edited since. Replace it?");
            self.outbox.send(Event::Question(
                question,
                Request::Save {
                    path: path.into(),
                    replaces_any: true,
                },
            ));
            return Ok(());
        }
        let globals = self.globals();
        let functions = globals
            .functions()
            .iter()
            .filter(|function| function.source.is_some())
            .count();
        let summary = format!(
            "{} and {}",
            plural(globals.values().len() as u64, "variable"),
            plural(functions as u64, "function")
        );
        let text = self
            .engine
            .budget()
            .detach(move |_| Ok(script::write(&globals, Audience::Anyone)))
            .or_else(|error| refuse(error.to_string()))?;
        write_atomically(path, &text)
            .or_else(|error| refuse(format!("cannot write {name}: {}", reason(&error))))?;
        self.outbox.note(format!("saved {summary} to {name}"));
        Ok(())
    }

    fn require_no_paused_program(&self) -> Served {
        if self.debugger.is_paused() {
            refuse("a program is paused in the debugger; :stop it first")
        } else {
            Ok(())
        }
    }

    fn forget(&mut self, names: &str) -> Served {
        self.require_no_paused_program()?;
        for name in names.split([',', ' ']).filter(|name| !name.is_empty()) {
            if !self.engine.machine.forget(name) {
                return refuse(format!("you have no variable, array or function `{name}`"));
            }
            self.outbox.note(format!("forgot {name}"));
        }
        Ok(())
    }

    fn reset(&mut self) -> Served {
        self.require_no_paused_program()?;
        self.debugger.abandon();
        if std::mem::take(&mut self.engine.machine).has_library() {
            self.engine.load_library();
        }
        self.outbox.note("all variables, arrays and functions are gone, and the registers are back to their defaults");
        Ok(())
    }
}

/// Refuses a source that has syntax errors, and shows the first few.
pub fn check_syntax(listing: &Listing, engine: &Engine, outbox: &mut Outbox) -> Served {
    const ERRORS_SHOWN: usize = 5;
    let outline = Outline::of(listing, engine);
    if outline.errors.is_empty() {
        return Ok(());
    }
    let count = plural(outline.errors.len() as u64, "syntax error");
    outline
        .errors
        .into_iter()
        .take(ERRORS_SHOWN)
        .for_each(|error| outbox.report(error));
    refuse(format!(
        "{} has {count}, so none of it was run",
        listing.origin
    ))
}
