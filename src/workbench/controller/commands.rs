//! Starting the task whose turn has come.

use std::path::PathBuf;
use std::time::Instant;

use super::{Contents, Overwrite, Run, State, Workbench};
use crate::debug::DebugError;
use crate::store::write_atomically;
use crate::workbench::command::{Command, DebugCommand, EngineCommand};
use crate::workbench::event::Event;
use crate::workbench::message::Request;
use crate::workbench::notice::{Notice, Refusal};
use crate::workbench::queue::{Step, Task, Typed};
use crate::workbench::tape::Record;

impl Workbench {
    /// The user's editor has returned from an [`Event::Edit`].
    pub fn reload(&mut self) {
        self.queue
            .push_front(Step::Command(DebugCommand::Reload.into()));
    }

    pub(super) fn start_task(&mut self, task: Task) {
        if self.is_closing && !task.writes_file() {
            return self.skip(task);
        }
        let typed = task.typed.map(|typed| self.echo(typed));
        match task.step {
            Step::Code(text) => self.send(Request::Run(text), typed),
            Step::Command(command) => self.carry_out(command, typed),
            Step::Invalid(error) => self.tape.push(Refusal::from(error)),
            Step::Request(request) => self.send(request, typed),
            Step::Done => {}
            Step::EndOfInput => self.is_closing = true,
        }
    }

    /// Puts a part in the tape, and its entry in the history. Returns its text.
    fn echo(&mut self, typed: Typed) -> String {
        if let Some(entry) = &typed.entry {
            self.remember(entry);
        }
        self.tape.push(Record::Input(typed.text.clone()));
        typed.text
    }

    pub(super) fn remember(&mut self, entry: &str) {
        if let Err(problem) = self.recall.record(entry) {
            self.tape.push(Notice::Store(problem));
        }
    }

    pub(super) fn carry_out(&mut self, command: Command, typed: Option<String>) {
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
            }
            Command::Clear => {
                self.tape.clear();
                self.events.push_back(Event::TapeCleared);
            }
            Command::Export(path) => self.export(path),
            Command::Replace => self.replace(typed),
            Command::Edit => self.edit(),
            Command::Quit => self.is_closing = true,
            Command::Engine(command) => {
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

    fn send(&mut self, request: Request, typed: Option<String>) {
        let command = match &request {
            Request::Command { command, .. } => Some(command),
            _ => None,
        };
        let is_preparation = matches!(request, Request::Prepare { .. });
        match command {
            _ if is_preparation => self.previous = None,
            Some(EngineCommand::Debug(DebugCommand::SelectFrame(_))) => self.previous = None,
            Some(EngineCommand::Debug(command)) if !command.moves_program() => {}
            _ => self.previous = Some(self.snapshot.clone()),
        }
        self.state = State::Running(Run {
            since: Instant::now(),
            typed,
            writes_file: matches!(command, Some(EngineCommand::Save(_)))
                || matches!(request, Request::Overwrite(..)),
            is_preparation,
            stop: None,
        });
        self.executor.send(request);
    }

    fn export(&mut self, path: PathBuf) {
        let lines = self
            .tape
            .records()
            .map(|record| (self.transcribe)(record) + "\n");
        let text: String = lines.collect();
        if path.is_file() {
            self.ask(path, Contents::Transcript(text));
        } else {
            self.write_transcript(path, &text);
        }
    }

    fn write_transcript(&mut self, path: PathBuf, text: &str) {
        match write_atomically(&path, text.as_bytes()) {
            Ok(()) => self.tape.push(Notice::Exported(path)),
            Err(error) => self.tape.push(Refusal::CannotWrite(path, error.into())),
        }
    }

    pub(super) fn ask(&mut self, path: PathBuf, contents: Contents) {
        self.decline();
        self.overwrite = Some(Overwrite { path, contents });
    }

    fn replace(&mut self, typed: Option<String>) {
        let Some(Overwrite { path, contents }) = self.overwrite.take() else {
            return self.tape.push(Refusal::NothingToReplace);
        };
        match contents {
            Contents::State(machine) => self.send(Request::Overwrite(path, machine), typed),
            Contents::Transcript(text) => self.write_transcript(path, &text),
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
