//! The engine's thread. It owns the engine and the debugger, and does one request at a time.

mod checkpoints;
mod debugging;
mod entries;
mod files;
mod hints;
mod marks;
mod outbox;
mod plotting;
mod scripts;
mod timeline;
mod true_values;
mod undo;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::background::Mailbox;
use super::command::{EngineCommand, NameRef};
use super::limits::WorkbenchLimits;
use super::message::{EntryLabel, Findings, Finished, Request, ThreadMessage};
use super::notice::{BackgroundJob, Notice, Refusal};
use super::session::Opened;
use super::snapshot::{Snapshot, Snapshotter};

use super::loaded_file::LoadedFile;
use crate::debug::{Debugger, FailedRun, Script};
use crate::engine::{Engine, Machine, Outcome, Registers};
use crate::number::Interrupt;
use crate::store::MarkFiles;
use crate::store::workspace::Condition;
use crate::threads;
use checkpoints::{Checkpoints, CorrectionStart, Jump};
use hints::Hints;
use marks::MarkOwner;
use outbox::{Channels, Outbox};
use timeline::{RequestEffect, Timeline};
use undo::Direction;

type Result<T = ()> = std::result::Result<T, Refusal>;

/// The workbench's ends of the channels. The two threads share no lock.
pub struct ExecutorHandle {
    requests: Sender<(Request, Option<EntryLabel>)>,
    answers: Sender<Option<String>>,
    snapshots: Receiver<Arc<Snapshot>>,
    interrupt: Interrupt,
}

impl ExecutorHandle {
    pub fn start(
        engine: Engine,
        snapshotter: Snapshotter,
        mark_files: Option<MarkFiles>,
        limits: WorkbenchLimits,
        messages: Sender<ThreadMessage>,
    ) -> io::Result<Self> {
        let (requests, request_receiver) = unbounded();
        let (answers, answer_receiver) = unbounded();
        let (mailbox, snapshots) = Mailbox::new();
        let interrupt = engine.interrupt().clone();
        let channels = Channels {
            messages,
            snapshots: mailbox,
            answers: answer_receiver,
            interrupt: interrupt.clone(),
        };
        let executor = Executor::new(
            engine,
            Outbox::new(channels, snapshotter),
            mark_files,
            limits,
        );
        threads::spawn("bcx-engine", move || executor.serve(&request_receiver))?;
        Ok(Self {
            requests,
            answers,
            snapshots,
            interrupt,
        })
    }

    /// Starts a request. The one before must have finished.
    pub fn send(&self, request: Request, label: Option<EntryLabel>) {
        self.interrupt.clear();
        self.requests.send((request, label)).ok();
    }

    /// `None` is the end of input.
    pub fn answer(&self, line: Option<String>) {
        self.answers.send(line).ok();
    }

    pub fn interrupt(&self) {
        self.interrupt.raise();
    }

    pub fn take_snapshot(&self) -> Option<Arc<Snapshot>> {
        self.snapshots.try_recv().ok()
    }
}

impl Drop for ExecutorHandle {
    fn drop(&mut self) {
        self.interrupt();
    }
}

/// What a syntax error has held up, to be tried again after an edit.
enum Blocked {
    Debug(Script),
    Load(PathBuf),
}

struct Executor {
    engine: Engine,
    outbox: Outbox,
    debugger: Debugger,
    hints: Hints,
    limits: WorkbenchLimits,
    /// The state at the top level, as of the latest request's end.
    globals: Arc<Machine>,
    timeline: Timeline,
    entries_run: u64,
    /// Comments that were entered on their own, as the help of a function that may come next.
    comment: String,
    /// The latest run that failed or was interrupted, and the state that it ended in.
    failure: Option<(FailedRun, Arc<Machine>)>,
    loaded: Vec<LoadedFile>,
    command_line_script: Option<Script>,
    latest_script: Option<Script>,
    blocked: Option<Blocked>,
    mark_files: Option<MarkFiles>,
    mark_owner: Option<MarkOwner>,
    checkpoints: Checkpoints,
    correction: Option<CorrectionStart>,
    // The rest is about the present request.
    label: Option<EntryLabel>,
    code: Option<String>,
    jump: Option<Jump>,
    findings: Findings,
    /// See [`Finished::unwritten`].
    unwritten: Option<PathBuf>,
    opened: Option<Opened>,
}

impl Executor {
    fn new(
        engine: Engine,
        outbox: Outbox,
        mark_files: Option<MarkFiles>,
        limits: WorkbenchLimits,
    ) -> Self {
        let globals = Arc::new(engine.machine.fork());
        Self {
            timeline: Timeline::new(Arc::clone(&globals)),
            globals,
            limits,
            opened: None,
            engine,
            outbox,
            debugger: Debugger::default(),
            hints: Hints::default(),
            entries_run: 0,
            comment: String::new(),
            failure: None,
            loaded: Vec::new(),
            command_line_script: None,
            latest_script: None,
            blocked: None,
            mark_files,
            mark_owner: None,
            checkpoints: Checkpoints::default(),
            correction: None,
            label: None,
            code: None,
            jump: None,
            findings: Findings::default(),
            unwritten: None,
        }
    }

    fn serve(mut self, requests: &Receiver<(Request, Option<EntryLabel>)>) {
        for (request, label) in requests {
            self.outbox.start_request();
            let finished = threads::catch(|| self.handle(request, label)).unwrap_or_else(|panic| {
                self.engine = self.engine.sibling(Machine::clone(&self.globals));
                self.debugger.abandon();
                self.outbox
                    .record(Notice::Panicked(BackgroundJob::Engine, panic));
                self.finish(Outcome::Failed)
            });
            self.outbox.send(ThreadMessage::Finished(finished.into()));
        }
    }

    fn handle(&mut self, request: Request, label: Option<EntryLabel>) -> Finished {
        (self.label, self.code, self.jump) = (label.clone(), None, None);
        let repeated = label
            .as_ref()
            .and_then(|label| self.checkpoints.get(label.repeats?));
        self.outbox
            .repeated_answers
            .extend(repeated.into_iter().flat_map(|old| old.answers.clone()));
        let effect = effect_of(&request);
        let before = self.paused_state(effect);
        let outcome = self.dispatch(request).unwrap_or_else(|refusal| {
            self.outbox.record(refusal);
            Outcome::Failed
        });
        let mut finished = self.finish(outcome);
        self.record_step(effect, label, before);
        finished.oldest_checkpoint = self.checkpoints.oldest();
        finished
    }

    fn dispatch(&mut self, request: Request) -> Result<Outcome> {
        match request {
            Request::Run(text) => return Ok(self.run_entry(text)),
            Request::Refuse(refusal) => return Err(refusal),
            Request::Command {
                command,
                cursor_line,
            } => return self.carry_out(command, cursor_line),
            Request::Prepare(startup) => self.prepare(startup.loads_library, &startup.files),
            Request::Watch(paths) => {
                for (source, _) in paths
                    .iter()
                    .filter_map(|path| files::read(path).ok())
                    .filter(|(_, file)| file.condition == Condition::Foreign)
                {
                    self.note_loaded(&source, false);
                }
            }
            Request::Debug(script) => {
                self.command_line_script = Some(script.clone());
                self.launch(script, false)?;
                return Ok(self.announce_stop());
            }
            Request::BeginCorrection(step) => self.begin_correction(step, self.label.clone())?,
            Request::EndCorrection { is_kept } => self.end_correction(is_kept),
            Request::FindScale(step) => {
                self.findings.enough_scale = Some((step, self.find_scale(step)?))
            }
            Request::Overwrite(path, machine) => self.write_state(path, machine)?,
            Request::OpenSession {
                opener,
                choice,
                current,
            } => {
                self.require_no_paused_program()?;
                let history = self.engine.machine.registers().history;
                self.opened = Some(opener.open(&choice, current.as_ref(), &mut self.engine)?);
                // `history = 0` holds for as long as the window does.
                if history == 0 {
                    let registers = self.engine.machine.registers();
                    self.engine.machine.set_registers(Registers {
                        history,
                        ..registers
                    });
                }
                self.debugger.abandon();
                self.timeline = Timeline::new(Arc::new(self.engine.machine.fork()));
                (self.failure, self.blocked) = (None, None);
                self.loaded.clear();
                self.checkpoints.clear();
            }
            #[cfg(test)]
            Request::Panic => panic!("as the test asked"),
        }
        Ok(Outcome::Done)
    }

    fn finish(&mut self, outcome: Outcome) -> Finished {
        let debug = self.debugger.view(&mut self.engine).map(Arc::new);
        let machine = &mut self.engine.machine;
        let depth = self.debugger.selected_depth();
        let snapshot = machine.seen_from(depth, |seen| self.outbox.snapshotter.take(seen));
        self.globals = match depth {
            0 => Arc::clone(&snapshot.machine),
            _ => Arc::new(machine.fork_at(0)),
        };
        Finished {
            outcome,
            snapshot,
            globals: Arc::clone(&self.globals),
            debug,
            unwritten: self.unwritten.take(),
            opened: self.opened.take(),
            oldest_checkpoint: self.checkpoints.oldest(),
            loaded: self.loaded.clone(),
            findings: std::mem::take(&mut self.findings),
        }
    }

    fn carry_out(&mut self, command: EngineCommand, cursor_line: u64) -> Result<Outcome> {
        match command {
            EngineCommand::Mathlib(scale) => {
                self.engine.load_library();
                let registers = self.engine.machine.registers();
                self.engine.machine.set_registers(Registers {
                    scale: scale.unwrap_or(registers.scale),
                    ..registers
                });
                let scale = self.engine.machine.registers().scale;
                self.outbox.record(Notice::LibraryLoaded { scale });
            }
            EngineCommand::Load(path) => return self.load_and_report(path),
            EngineCommand::Save(path) => self.save(path)?,
            EngineCommand::Forget(names) => self.forget(names)?,
            EngineCommand::Reset => self.reset()?,
            EngineCommand::Undo => self.undo(Direction::Undo)?,
            EngineCommand::Redo => self.undo(Direction::Redo)?,
            EngineCommand::Plot(command) => {
                self.at_prompt(false, |engine, outbox, _| {
                    plotting::plot(&command, engine, outbox)
                })?;
            }
            EngineCommand::Zero(command) => {
                self.at_prompt(false, |engine, outbox, _| {
                    plotting::zero(&command, engine, outbox)
                })?;
            }
            EngineCommand::Debug(command) => return self.debug(command, cursor_line),
        }
        Ok(Outcome::Done)
    }

    fn prepare(&mut self, loads_library: bool, files: &[PathBuf]) {
        if loads_library && !self.engine.machine.has_library() {
            self.engine.load_library();
        }
        for path in files {
            if let Err(refusal) = self.load(path) {
                self.outbox.record(refusal);
            }
        }
    }

    /// Runs `work` at the top level, or in the selected call of a paused program. Looking at a
    /// value there must not change the program's `last`, unless that is meant.
    fn at_prompt<T>(
        &mut self,
        assigns_last: bool,
        work: impl FnOnce(&mut Engine, &mut Outbox, &mut Hints) -> T,
    ) -> T {
        let work = |engine: &mut Engine| work(engine, &mut self.outbox, &mut self.hints);
        if !self.debugger.is_paused() {
            return work(&mut self.engine);
        }
        let last = self.engine.machine.last().cloned();
        let result = self.engine.in_frame(self.debugger.selected_depth(), work);
        if !assigns_last {
            self.engine.machine.set_last(last);
        }
        result
    }

    fn require_no_paused_program(&self) -> Result {
        if self.debugger.is_paused() {
            return Err(Refusal::ProgramIsPaused);
        }
        Ok(())
    }

    fn forget(&mut self, names: Vec<NameRef>) -> Result {
        self.require_no_paused_program()?;
        for name in names {
            let machine = &mut self.engine.machine;
            let was_known = match &name {
                NameRef::Any(name) => {
                    machine.forget_variable(name)
                        | machine.forget_array(name)
                        | machine.forget_function(name)
                }
                NameRef::Array(name) => machine.forget_array(name),
                NameRef::Function(name) => machine.forget_function(name),
            };
            if !was_known {
                return Err(Refusal::NoSuchName(name));
            }
            self.outbox.record(Notice::Forgot(name));
        }
        Ok(())
    }

    fn reset(&mut self) -> Result {
        self.require_no_paused_program()?;
        self.debugger.abandon();
        self.loaded.clear();
        let old = std::mem::take(&mut self.engine.machine);
        if old.has_library() {
            self.engine.load_library();
        }
        self.outbox.record(Notice::Reset);
        Ok(())
    }
}

fn effect_of(request: &Request) -> RequestEffect {
    match request {
        Request::Run(_) | Request::Refuse(_) => RequestEffect::Edits,
        Request::Debug(_) => RequestEffect::MovesProgram,
        Request::Command { command, .. } => match command {
            EngineCommand::Undo | EngineCommand::Redo => RequestEffect::Jumps,
            EngineCommand::Mathlib(_)
            | EngineCommand::Plot(_)
            | EngineCommand::Zero(_)
            | EngineCommand::Load(_)
            | EngineCommand::Forget(_)
            | EngineCommand::Reset => RequestEffect::Edits,
            EngineCommand::Debug(command) if command.moves_program() => RequestEffect::MovesProgram,
            EngineCommand::Debug(_) | EngineCommand::Save(_) => RequestEffect::None,
        },
        _ => RequestEffect::None,
    }
}
