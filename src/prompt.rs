//! Line editing for plain bc at a terminal, with the history that the screen has.

use std::cell::RefCell;
use std::io;
use std::path::Path;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::MemHistory;
use rustyline::validate::Validator;
use rustyline::{EditMode, Editor, Helper};

use crate::cli::{LineEditor, Purpose};
use crate::store::{Config, Folders, Problem, SettingsFile, inputrc};
use crate::workbench::{Part, Recall, is_unfinished, parts};

pub struct Prompt {
    editor: Editor<TypedSoFar, MemHistory>,
    recall: Recall,
    /// The lines so far of an entry that needs more.
    unfinished: String,
    warnings: Vec<Problem>,
    /// Whether the user has been told that the history file takes no entries.
    has_warned: bool,
}

/// Remembers the line, which the editor drops when it meets a byte that is not UTF-8.
#[derive(Default)]
struct TypedSoFar(RefCell<String>);

impl Hinter for TypedSoFar {
    type Hint = String;

    fn hint(&self, line: &str, _: usize, _: &rustyline::Context) -> Option<String> {
        line.clone_into(&mut self.0.borrow_mut());
        None
    }
}

impl Completer for TypedSoFar {
    type Candidate = String;
}

impl Highlighter for TypedSoFar {}
impl Validator for TypedSoFar {}
impl Helper for TypedSoFar {}

fn to_io(error: ReadlineError) -> io::Error {
    match error {
        ReadlineError::Io(error) => error,
        ReadlineError::Interrupted => io::ErrorKind::Interrupted.into(),
        other => io::Error::other(other),
    }
}

impl Prompt {
    pub fn open(config_path: Option<&Path>, stores_history: bool) -> io::Result<Self> {
        let (folders, mut warnings) = (Folders::find(), Vec::new());
        let config_file = Config::file(config_path, folders.as_ref()).unwrap_or_else(|problem| {
            warnings.push(problem);
            SettingsFile::default()
        });
        let (config, bad) = config_file.parse_each::<Config>();
        warnings.extend(bad.into_iter().map(|setting| setting.problem));
        let (recall, problem) = Recall::open(folders.as_ref(), stores_history, config.history_size);
        warnings.extend(problem.filter(|_| folders.is_some()));
        let is_vi = config.wants_vi(inputrc::wants_vi());
        let settings = rustyline::Config::builder()
            .edit_mode(if is_vi { EditMode::Vi } else { EditMode::Emacs })
            .max_history_size(config.history_size)
            .map_err(to_io)?
            .build();
        let mut prompt = Self {
            editor: Editor::with_history(settings.clone(), MemHistory::with_config(&settings))
                .map_err(to_io)?,
            recall,
            unfinished: String::new(),
            warnings,
            has_warned: false,
        };
        prompt.editor.set_helper(Some(TypedSoFar::default()));
        prompt.offer_history();
        crate::platform::restore_terminal_when_killed()?;
        Ok(prompt)
    }

    /// The screen's commands mean nothing here, and control characters must not reach the terminal.
    fn offer_history(&mut self) {
        self.editor.clear_history().ok();
        for entry in self.recall.entries() {
            let is_code = parts(entry)
                .iter()
                .all(|part| matches!(part, Part::Code(_)));
            let is_printable =
                !entry.contains(|own: char| own.is_control() && own != '\n' && own != '\t');
            if is_code && is_printable {
                self.editor.add_history_entry(entry).ok();
            }
        }
    }

    /// A byte that is not UTF-8 leaves a `?`, so that the digits around it do not join.
    fn read_line(&mut self, prompt: &str) -> rustyline::Result<String> {
        let mut start = String::new();
        loop {
            let result = self.editor.readline_with_initial(prompt, (&start, ""));
            let typed = self.editor.helper().map(|typed| typed.0.take());
            match result {
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    eprintln!("bcx: warning: that key was not UTF-8; `?` stands in its place");
                    start = typed.unwrap_or_default() + "?";
                }
                other => return other,
            }
        }
    }

    fn record(&mut self, line: &str) {
        self.unfinished += line;
        if is_unfinished(&self.unfinished) {
            return self.unfinished.push('\n');
        }
        let entry = std::mem::take(&mut self.unfinished);
        if entry.trim().is_empty() || !self.recall.is_recording() {
            return;
        }
        self.recall.record(&entry);
        self.editor.add_history_entry(entry).ok();
        if let Some(problem) = self.recall.problem().filter(|_| !self.has_warned) {
            self.warnings.push(problem.clone());
            self.has_warned = true;
        }
    }
}

impl LineEditor for Prompt {
    fn read(&mut self, prompt: &str, purpose: Purpose) -> io::Result<Option<String>> {
        match self.read_line(prompt) {
            Ok(line) => {
                if purpose == Purpose::Program {
                    self.record(&line);
                }
                Ok(Some(line))
            }
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(to_io(error)),
        }
    }

    fn set_history_register(&mut self, register: i32) {
        if register != self.recall.register {
            self.recall.register = register;
            self.offer_history();
        }
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}
