//! What the user has asked for and is still waiting its turn.

use std::collections::VecDeque;

use super::command::{self, Command, CommandError, EngineCommand, ScreenCommand};
use super::entry::{self, Part};
use super::message::{EntryLabel, Request};
use super::tape::StepId;

pub struct Task {
    pub step: Step,
    /// `None` if it came from a key, or from bcx itself.
    pub typed: Option<Typed>,
}

pub struct Typed {
    pub label: EntryLabel,
    /// The whole entry, with its first part.
    pub entry: Option<String>,
}

pub enum Step {
    Code(String),
    Command(Command),
    Invalid(CommandError),
    Request(Request),
    /// Puts this entry in the place of an earlier step.
    Correct(StepId, String),
    /// A command that did not need to wait. Only its line in the tape does.
    Done,
    /// Ends the input of a `read()` if there is one by then, and otherwise leaves.
    EndOfInput,
}

impl From<Step> for Task {
    fn from(step: Step) -> Self {
        Self { step, typed: None }
    }
}

impl Task {
    pub fn of_entry(entry: &str, number: u64) -> Vec<Self> {
        let trimmed = |text: &str| text.trim_end_matches(['\n', ' ']).to_owned();
        let mut whole = Some(trimmed(entry));
        let task = |part| {
            let (step, text) = match part {
                Part::Code(range) => {
                    let text = trimmed(&entry[range]);
                    (Step::Code(text.clone()), text)
                }
                Part::Command(range) => {
                    let text = trimmed(&entry[range]);
                    (
                        command::parse(&text).map_or_else(Step::Invalid, Step::Command),
                        text,
                    )
                }
            };
            let typed = Some(Typed {
                label: EntryLabel {
                    number,
                    text,
                    ..EntryLabel::default()
                },
                entry: whole.take(),
            });
            Self { step, typed }
        };
        entry::parts(entry).into_iter().map(task).collect()
    }

    pub fn is(&self, command: &Command) -> bool {
        matches!(&self.step, Step::Command(own) if own == command)
    }

    pub fn writes_file(&self) -> bool {
        matches!(&self.step, Step::Command(command) if command.writes_file())
    }

    /// Whether a correction may run it again. Nothing that writes a file is.
    pub fn is_repeatable(&self) -> bool {
        match &self.step {
            Step::Code(_) | Step::Command(Command::Print(_)) => true,
            Step::Command(Command::Engine(command)) => {
                !matches!(command, EngineCommand::Save(_) | EngineCommand::Debug(_))
            }
            _ => false,
        }
    }

    /// Whether it only enters or leaves a session, which does not make that one worth storing.
    pub fn is_passing_through(&self) -> bool {
        match &self.step {
            Step::Code(text) => matches!(text.trim(), "quit" | "halt"),
            Step::Command(command) => {
                matches!(
                    command,
                    Command::Quit
                        | Command::OpenSession(_)
                        | Command::Screen(ScreenCommand::Sessions)
                )
            }
            _ => false,
        }
    }

    fn is_done(&self) -> bool {
        matches!(self.step, Step::Done)
    }
}

#[derive(Default)]
pub struct Queue {
    tasks: VecDeque<Task>,
}

impl Queue {
    pub fn push(&mut self, task: impl Into<Task>) {
        self.tasks.push_back(task.into());
    }

    pub fn push_front(&mut self, task: impl Into<Task>) {
        self.tasks.push_front(task.into());
    }

    pub fn pop(&mut self) -> Option<Task> {
        self.tasks.pop_front()
    }

    pub fn waiting(&self) -> impl Iterator<Item = &Task> {
        self.tasks.iter().filter(|task| !task.is_done())
    }

    /// As at a terminal, an entry that was typed ahead answers `read()`. A command never does, nor
    /// the code that follows one in its entry.
    /// `Some(None)` is the end of input.
    pub fn take_answer(&mut self) -> Option<Option<String>> {
        let mut before_quit = self
            .tasks
            .iter()
            .take_while(|task| !task.is(&Command::Quit));
        let index = before_quit.position(|task| match (&task.step, &task.typed) {
            (Step::Code(_), Some(typed)) => typed.entry.is_some(),
            (step, _) => matches!(step, Step::EndOfInput),
        })?;
        match self.tasks.remove(index)?.step {
            Step::Code(line) => Some(Some(line)),
            _ => Some(None),
        }
    }

    /// Drops all that waits, and returns the text of what was typed.
    pub fn take_back(&mut self) -> Vec<String> {
        let (done, waiting): (_, VecDeque<_>) = self.tasks.drain(..).partition(Task::is_done);
        self.tasks = done;
        waiting
            .into_iter()
            .filter_map(|task| match task.step {
                Step::Correct(_, entry) => Some(entry),
                _ => Some(task.typed?.label.text),
            })
            .collect()
    }
}
