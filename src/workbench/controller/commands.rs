//! Starting the task whose turn has come.

use std::path::PathBuf;
use std::time::Instant;

use super::{Overwrite, PendingContents, QueueState, RunningTask, Workbench};
use crate::debug::DebugError;
use crate::store::{check_writable, write_user_file};
use crate::syntax::{Kind, tokens};
use crate::workbench::command::{Command, DebugCommand, EngineCommand};
use crate::workbench::event::Event;
use crate::workbench::message::{EntryLabel, Request};
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::queue::{Step, Task, Typed};
use crate::workbench::references::resolve;
use crate::workbench::tape::{Input, Record};

impl Workbench {
    /// Puts a command first in the queue, to finish what the latest event began.
    pub fn command_next(&mut self, command: Command) {
        let task = self.task_of(command);
        self.queue.push_front(task);
    }

    /// One that changes the state gets a line in the tape, so that a correction can repeat it.
    pub(super) fn task_of(&mut self, command: Command) -> Task {
        let typed = command.line_for_tape().map(|text| {
            self.entries_submitted += 1;
            let label = EntryLabel {
                number: self.entries_submitted,
                text,
                ..EntryLabel::default()
            };
            Typed { label, entry: None }
        });
        Task {
            step: Step::Command(command),
            typed,
        }
    }

    pub(super) fn start_task(&mut self, task: Task) {
        if self.is_closing && !task.writes_file() {
            return self.skip(task);
        }
        self.is_entry_private = !self.recall.is_recording();
        let is_passing_through = task.is_passing_through();
        self.session.is_used |= task.typed.is_some() && !is_passing_through;
        if !is_passing_through {
            self.refused_choice = None;
        }
        let typed = task
            .typed
            .map(|typed| self.echo(typed, !is_passing_through));
        if is_passing_through {
            self.session.stored_tape.skip(&self.tape);
        } else {
            // Before a flood of output can push it out of the tape.
            self.follow_tape();
        }
        self.start_step(task.step, typed);
    }

    pub(super) fn start_step(&mut self, step: Step, typed: Option<EntryLabel>) {
        match step {
            Step::Code(text) => self.run_code(&text, typed),
            Step::Correct(step, entry) => self.begin_correction(step, &entry),
            Step::Command(command) => self.carry_out(command, typed),
            Step::Invalid(error) => self.tape.push(Refusal::from(error)),
            Step::Request(request) => self.send(request, typed),
            Step::Done => {}
            Step::EndOfInput => self.is_closing = true,
        }
    }

    fn resolve(&self, code: &str) -> Result<String, Refusal> {
        resolve(code, &self.tape, self.snapshot.machine.registers().ibase)
    }

    fn run_code(&mut self, text: &str, typed: Option<EntryLabel>) {
        if !self.cut_variables.is_empty() {
            for pair in tokens(text.as_bytes()).windows(2) {
                if (pair[0].kind, pair[1].kind) == (Kind::Name, Kind::Assign(None)) {
                    self.cut_variables.remove(&text[pair[0].span.range()]);
                }
            }
        }
        match self.resolve(text) {
            Ok(code) => self.send(Request::Run(code), typed),
            Err(refusal) => self.send(Request::Refuse(refusal), typed),
        }
    }

    /// Puts a part in the tape, and its entry in the history.
    pub(super) fn echo(&mut self, mut typed: Typed, is_stored: bool) -> EntryLabel {
        if let Some(entry) = &typed.entry {
            self.remember(entry);
        }
        self.latest_step.0 += 1;
        typed.label.step = self.latest_step;
        let (text, step) = (typed.label.text.clone(), Some(self.latest_step));
        self.tape.push(Record::Input(Input {
            text,
            step,
            is_stored,
        }));
        typed.label
    }

    pub(super) fn remember(&mut self, entry: &str) {
        let was_failing = self.recall.problem().is_some();
        self.recall.record(entry);
        if let Some(problem) = self.recall.problem().filter(|_| !was_failing) {
            self.tape.push(Notice::Store(problem.clone()));
        }
    }

    pub(super) fn carry_out(&mut self, command: Command, typed: Option<EntryLabel>) {
        match command {
            Command::Screen(command) => {
                let has_waited = typed.is_some() && self.has_run_since_submit;
                self.events.push_back(Event::Screen {
                    command,
                    has_waited,
                });
            }
            Command::Switch(switch, wanted) => {
                let setting = self.display.switch_mut(switch);
                *setting = wanted.unwrap_or(!*setting);
                self.events.push_back(Event::Switched(switch, *setting));
                self.session.is_dirty = true;
            }
            Command::Show(reading) => {
                self.display.show = reading;
                self.session.is_dirty = true;
            }
            Command::Clear if self.correction.is_some() => self.queue.push(Step::Command(command)),
            Command::Clear => {
                self.tape.clear();
                self.session.stored_tape.clear();
                self.session.stored_tape.skip(&self.tape);
                self.session.is_dirty = true;
                self.events.push_back(Event::TapeReplaced);
            }
            Command::Export(path) => self.export(path),
            Command::Replace => self.replace(typed),
            Command::Edit => self.edit(),
            Command::Print(code) => self.run_code(&code, typed),
            Command::OpenSession(choice) => self.open_session(choice, typed),
            Command::Rename(name) => self.rename(name),
            Command::Quit => self.is_closing = true,
            Command::Engine(mut command) => {
                for code in command.code_mut() {
                    match self.resolve(code) {
                        Ok(resolved) => *code = resolved,
                        Err(refusal) => return self.send(Request::Refuse(refusal), typed),
                    }
                }
                let cursor_line = self.cursor_line;
                self.send(
                    Request::Command {
                        command,
                        cursor_line,
                    },
                    typed,
                );
            }
        }
    }

    pub(super) fn send(&mut self, request: Request, typed: Option<EntryLabel>) {
        let command = match &request {
            Request::Command { command, .. } => Some(command),
            _ => None,
        };
        let is_preparation = matches!(request, Request::Prepare(_));
        match command {
            _ if is_preparation => self.previous = None,
            _ if matches!(request, Request::FindScale(_)) => {}
            Some(EngineCommand::Debug(DebugCommand::SelectFrame(_))) => self.previous = None,
            Some(EngineCommand::Debug(command)) if !command.moves_program() => {}
            _ => self.previous = Some(self.snapshot.machine.clone()),
        }
        self.state = QueueState::Running(RunningTask {
            since: Instant::now(),
            typed: typed.as_ref().map(|label| label.text.clone()),
            writes_file: matches!(command, Some(EngineCommand::Save(_)))
                || matches!(request, Request::Overwrite(..)),
            moves_program: matches!(command, Some(EngineCommand::Debug(command)) if command.moves_program()),
            is_preparation,
            stop: None,
        });
        self.executor.send(request, typed);
    }

    fn export(&mut self, path: PathBuf) {
        let lines = self
            .tape
            .records()
            .map(|record| (self.wording.transcribe)(record) + "\n");
        let text: String = lines.collect();
        match check_writable(&path) {
            Ok(Some(_)) => self.ask(path, PendingContents::Transcript(text)),
            Ok(None) => self.write_transcript(path, &text),
            Err(error) => self.tape.push(Refusal::CannotWrite(path, error.into())),
        }
    }

    fn write_transcript(&mut self, path: PathBuf, text: &str) {
        match write_user_file(&path, text.as_bytes()) {
            Ok(()) => self.tape.push(Notice::Exported(path)),
            Err(error) => self.tape.push(Refusal::CannotWrite(path, error.into())),
        }
    }

    pub(super) fn ask(&mut self, path: PathBuf, contents: PendingContents) {
        self.decline();
        self.overwrite = Some(Overwrite { path, contents });
    }

    fn replace(&mut self, typed: Option<EntryLabel>) {
        let Some(Overwrite { path, contents }) = self.overwrite.take() else {
            return self.tape.push(Refusal::NothingToReplace);
        };
        match contents {
            PendingContents::State(machine) => self.send(Request::Overwrite(path, machine), typed),
            PendingContents::Transcript(text) => self.write_transcript(path, &text),
        }
    }

    fn edit(&mut self) {
        let Some(view) = &self.debug else {
            return self.tape.push(Refusal::Debugger(DebugError::NoProgram));
        };
        match view.source.origin.path() {
            Some(path) => self.events.push_back(Event::Edit {
                path: path.to_owned(),
                line: self.cursor_line,
            }),
            None => self.tape.push(Refusal::NoFileToEdit),
        }
    }
}
