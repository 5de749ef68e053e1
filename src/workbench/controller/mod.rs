//! The workbench itself: one state machine that owns the queue.
//!
//! ```text
//!   Idle, Paused ── a task starts ──> Running ── read() ──> AwaitingInput
//!        ^──────── it finishes ────────┘  ^───── an answer ──────┘
//! ```
//!
//! Tasks start strictly in the order that they were given, each when the one before has finished.

mod commands;
mod correction;
mod drafts;
mod leaving;
mod messages;
mod sessions;
mod watching;

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crossbeam_channel::{Receiver, Select, bounded};

use super::background::BackgroundJobs;
use super::command::{Command, ScreenCommand, SessionChoice};
use super::display::DisplaySettings;
use super::event::{ConversionId, Event};
use super::executor::ExecutorHandle;
use super::limits::WorkbenchLimits;
use super::loaded_file::WatchedFile;
use super::message::{Request, Startup, ThreadMessage};
use super::notice::Notice;
use super::preview::Preview;
use super::queue::{Queue, Step, Task};
use super::recall::Recall;
use super::session::{Describe, Opened, Opener, Session};
use super::snapshot::{Snapshot, Snapshotter};
use super::tape::{Record, StepId, Tape};
use crate::debug::{DebugView, Script};
use crate::engine::{Engine, Machine};
use crate::number::Number;
use crate::store::{Folders, HistoryFile, MarkFiles};
use crate::threads;
use correction::{Correction, Revision};
use rustc_hash::FxHashMap;

/// Batches of output that may wait for the front end before the engine has to.
const MESSAGES_IN_FLIGHT: usize = 8;

pub struct WorkbenchOptions {
    pub opener: Opener,
    /// The session that the engine is in. Its tape has the output of any files that have run.
    pub opened: Opened,
    pub startup: Startup,
    /// It must not feel the config, so this first session then goes without `startup`.
    pub script_to_debug: Option<Script>,
    /// The files that have run, to be watched for changes.
    pub loaded_files: Vec<PathBuf>,
    /// For a session that has none of its own.
    pub display: DisplaySettings,
    pub folders: Option<Folders>,
    pub history_size: usize,
    pub wording: Wording,
    pub limits: WorkbenchLimits,
}

/// The front end's words, for what is written to files.
#[derive(Clone, Copy)]
pub struct Wording {
    pub describe: Describe,
    /// A record as plain text.
    pub transcribe: fn(&Record) -> String,
}

/// What the queue is doing, as far as a user cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Idle,
    /// Idle, with a program stopped in the debugger. Entries run inside it.
    Paused,
    Running {
        since: Instant,
    },
    AwaitingInput,
    Closed,
}

enum QueueState {
    Idle,
    Paused,
    Running(RunningTask),
    AwaitingInput(RunningTask),
    Closed,
}

/// The task that the engine has.
#[derive(Clone)]
struct RunningTask {
    /// Since it started, or was last answered.
    since: Instant,
    typed: Option<String>,
    writes_file: bool,
    moves_program: bool,
    is_preparation: bool,
    stop: Option<StopCause>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum StopCause {
    User,
    Leaving,
}

/// A write that waits for the user's consent. It holds what was to be written at the time, so the
/// queue need not wait.
struct Overwrite {
    path: PathBuf,
    contents: PendingContents,
}

enum PendingContents {
    State(Arc<Machine>),
    Transcript(String),
}

pub struct Workbench {
    state: QueueState,
    queue: Queue,
    /// Whether the order to leave has had its turn.
    is_closing: bool,
    has_run_since_submit: bool,
    pub(super) limits: WorkbenchLimits,
    overwrite: Option<Overwrite>,
    events: VecDeque<Event>,

    tape: Tape,
    recall: Recall,
    display: DisplaySettings,
    snapshot: Arc<Snapshot>,
    /// The state before the latest entry or step.
    previous: Option<Arc<Machine>>,
    watched: Vec<WatchedFile>,
    files_polled: Option<Instant>,
    debug: Option<Arc<DebugView>>,
    cursor_line: u64,
    preview: Option<Preview>,
    /// The state at the top level, as of the latest task's end.
    globals: Arc<Machine>,
    entries_submitted: u64,
    /// Whether the history was off when the latest task started.
    is_entry_private: bool,
    /// The variables that an entry left wrong or too short, each with that value.
    cut_variables: FxHashMap<String, Number>,

    latest_step: StepId,
    oldest_checkpoint: Option<StepId>,
    /// The tape has every step from this one on.
    first_whole_step: StepId,
    correction: Option<Correction>,
    state_before_correction: Option<Arc<Machine>>,
    revisions: VecDeque<Revision>,

    session: Session,
    opener: Opener,
    startup: Startup,
    default_display: DisplaySettings,
    /// What the session had in its editor when it was opened.
    restored_draft: String,
    /// A session that was not opened, because that would lose this one.
    refused_choice: Option<SessionChoice>,
    saves_started: u64,
    saves_finished: u64,
    saves_before_session: u64,

    executor: ExecutorHandle,
    pub(super) background: BackgroundJobs,
    messages: Receiver<ThreadMessage>,
    wording: Wording,
}

impl Workbench {
    pub fn start(engine: Engine, options: WorkbenchOptions) -> io::Result<Self> {
        let (sender, messages) = bounded(MESSAGES_IN_FLIGHT);
        let WorkbenchOptions {
            opener, mut opened, ..
        } = options;
        let (notices, is_resumed) = (std::mem::take(&mut opened.notices), opened.is_resumed);
        let (session, mut tape, display) = Session::new(opened, &options.display);
        notices.into_iter().for_each(|notice| tape.push(notice));
        if let Some(store) = opener.store.clone().filter(|_| opener.writes) {
            threads::spawn("bcx-tidy", move || store.remove_stale_temporaries())?;
        }
        let (entries, history_file, problem) = match &options.folders {
            Some(folders) => HistoryFile::open(folders),
            None => {
                let problem = "there is no home folder, so nothing is being saved";
                (Vec::new(), None, Some(problem.to_owned()))
            }
        };
        if let Some(problem) = problem.filter(|_| opener.writes) {
            tape.push(Notice::Store(problem));
        }
        let mut recall = Recall::new(entries, history_file, opener.writes, options.history_size);
        recall.register = engine.machine.registers().history;
        let mark_files = options
            .folders
            .as_ref()
            .map(|folders| MarkFiles::new(folders, opener.writes));
        let mut snapshotter = Snapshotter::default();
        let snapshot = snapshotter.take(&engine.machine);
        let mut workbench = Self {
            state: QueueState::Idle,
            queue: Queue::default(),
            is_closing: false,
            has_run_since_submit: false,
            limits: options.limits,
            overwrite: None,
            events: VecDeque::new(),
            tape,
            recall,
            display,
            globals: Arc::clone(&snapshot.machine),
            snapshot,
            previous: None,
            watched: Vec::new(),
            files_polled: None,
            debug: None,
            cursor_line: 1,
            preview: None,
            entries_submitted: 0,
            is_entry_private: false,
            cut_variables: FxHashMap::default(),
            latest_step: StepId::default(),
            oldest_checkpoint: None,
            first_whole_step: StepId::default(),
            correction: None,
            state_before_correction: None,
            revisions: VecDeque::new(),
            session,
            opener,
            startup: options.startup,
            default_display: options.display,
            restored_draft: String::new(),
            refused_choice: None,
            saves_started: 0,
            saves_finished: 0,
            saves_before_session: 0,
            background: BackgroundJobs::start(engine.settings, options.limits.preview, &sender)?,
            executor: ExecutorHandle::start(
                engine,
                snapshotter,
                mark_files,
                options.limits,
                sender,
            )?,
            messages,
            wording: options.wording,
        };
        workbench.announce_session(is_resumed || options.script_to_debug.is_some());
        if !options.loaded_files.is_empty() {
            workbench
                .queue
                .push(Step::Request(Request::Watch(options.loaded_files)));
        }
        if let Some(script) = options.script_to_debug {
            workbench.queue.push(Step::Request(Request::Debug(script)));
        }
        Ok(workbench)
    }

    /// Takes an entry: bc, commands, or both. While `read()` waits, its first code is the answer.
    pub fn submit(&mut self, entry: &str) {
        self.has_run_since_submit = false;
        self.entries_submitted += 1;
        let mut tasks = Task::of_entry(entry, self.entries_submitted);
        if tasks.is_empty() && matches!(self.state, QueueState::AwaitingInput(_)) {
            return self.answer(Some(String::new()));
        }
        if let [task] = &mut tasks[..]
            && let Step::Command(command) = &task.step
            && command.is_independent()
            && self.is_busy()
        {
            self.carry_out(command.clone(), None);
            task.step = Step::Done;
        }
        for task in tasks {
            self.queue.push(task);
        }
    }

    /// Takes a command that was given with a key.
    pub fn command(&mut self, command: Command) {
        match command {
            Command::Screen(
                ScreenCommand::Set { .. } | ScreenCommand::Correct(_) | ScreenCommand::Precise,
            ) => {
                self.queue.push(Step::Command(command));
            }
            // Any other key acts on what the user sees as it is pressed.
            Command::Screen(_) | Command::Switch(..) | Command::Show(_) | Command::Clear => {
                self.carry_out(command, None)
            }
            _ => {
                let task = self.task_of(command);
                self.queue.push(task);
            }
        }
    }

    /// Ctrl-D: ends the input of `read()`, or else leaves.
    pub fn end_input(&mut self) {
        self.queue.push(Step::EndOfInput);
    }

    /// Stops the running task, and hands back the entries that waited for it.
    pub fn interrupt(&mut self) -> Vec<String> {
        self.stop_run(StopCause::User);
        self.queue.take_back()
    }

    /// Moves the queue on as far as it can go without waiting, up to the next event.
    pub fn next_event(&mut self) -> Option<Event> {
        loop {
            if let Some(event) = self.events.pop_front() {
                return Some(event);
            }
            match self.state {
                QueueState::Idle | QueueState::Paused => {
                    if let Some(correction) = self.correction.take() {
                        self.continue_correction(correction);
                        continue;
                    }
                    self.save_session();
                    match self.queue.pop() {
                        Some(task) => self.start_task(task),
                        None if self.is_closing => self.close(),
                        None => return None,
                    }
                }
                QueueState::AwaitingInput(_) => match self.queue.take_answer() {
                    Some(answer) => self.answer(answer),
                    None => {
                        self.stop_run_if_in_the_way();
                        return None;
                    }
                },
                QueueState::Running(_) => {
                    self.stop_run_if_in_the_way();
                    return None;
                }
                QueueState::Closed => return None,
            }
        }
    }

    fn answer(&mut self, line: Option<String>) {
        let QueueState::AwaitingInput(run) = &self.state else {
            return;
        };
        self.state = QueueState::Running(RunningTask {
            since: Instant::now(),
            ..run.clone()
        });
        self.tape.add_text(line.as_deref().unwrap_or(""));
        self.tape.add_text("\n");
        self.executor.answer(line);
    }

    fn stop_run(&mut self, cause: StopCause) {
        if let QueueState::Running(run) | QueueState::AwaitingInput(run) = &self.state {
            self.state = QueueState::Running(RunningTask {
                stop: Some(cause),
                ..run.clone()
            });
            self.executor.interrupt();
        }
    }

    /// Lets `select` wake when there is a message to [`Self::receive`].
    pub fn register<'a>(&'a self, select: &mut Select<'a>) {
        select.recv(&self.messages);
    }

    pub fn activity(&self) -> Activity {
        match &self.state {
            QueueState::Idle => Activity::Idle,
            QueueState::Paused => Activity::Paused,
            QueueState::Running(run) => Activity::Running { since: run.since },
            QueueState::AwaitingInput(_) => Activity::AwaitingInput,
            QueueState::Closed => Activity::Closed,
        }
    }

    pub fn is_busy(&self) -> bool {
        matches!(
            self.state,
            QueueState::Running(_) | QueueState::AwaitingInput(_)
        )
    }

    /// Whether the debugged program is running, and not an entry at its stop.
    pub fn is_moving_program(&self) -> bool {
        matches!(&self.state, QueueState::Running(run) | QueueState::AwaitingInput(run) if run.moves_program)
    }

    pub fn waiting_count(&self) -> usize {
        self.queue.waiting().count()
    }

    pub fn is_waiting(&self, command: &Command) -> bool {
        self.queue.waiting().any(|task| task.is(command))
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    pub fn report(&mut self, notice: Notice) {
        self.tape.push(notice);
    }

    pub fn recall(&self) -> &Recall {
        &self.recall
    }

    pub fn recall_mut(&mut self) -> &mut Recall {
        &mut self.recall
    }

    pub fn display(&self) -> &DisplaySettings {
        &self.display
    }

    pub fn snapshot(&self) -> &Arc<Snapshot> {
        &self.snapshot
    }

    /// The state before the latest entry or step, to tell what that changed.
    pub fn previous_state(&self) -> Option<&Machine> {
        self.previous.as_deref()
    }

    pub fn debug_view(&self) -> Option<&Arc<DebugView>> {
        self.debug.as_ref()
    }

    pub fn cursor_line(&self) -> u64 {
        self.cursor_line
    }

    /// For the commands that act on the line where the user's cursor is.
    pub fn set_cursor_line(&mut self, line: u64) {
        self.cursor_line = line;
    }

    /// The file that [`Command::Replace`] would overwrite, and whether with a saved state.
    pub fn file_in_question(&self) -> Option<(&Path, bool)> {
        let Overwrite { path, contents } = self.overwrite.as_ref()?;
        Some((path, matches!(contents, PendingContents::State(_))))
    }

    /// Leaves the file in question as it is.
    pub fn decline(&mut self) {
        if let Some(overwrite) = self.overwrite.take() {
            self.tape.push(Notice::NotReplaced(overwrite.path));
        }
    }

    /// Whether the variable still has the value that a cut left in it.
    pub fn is_cut(&self, name: &str, value: &Number) -> bool {
        self.cut_variables
            .get(name)
            .is_some_and(|cut| cut.same_as(value))
    }

    /// Starts to turn a number into text, in place of the one before.
    pub fn convert(&mut self, number: Number, bases: &'static [u32]) -> ConversionId {
        self.background.convert_for_view(number, bases)
    }

    /// As [`Self::convert`], in base ten, and independent of it.
    pub fn convert_for_copy(&mut self, number: Number) -> ConversionId {
        self.background.convert_for_copy(number)
    }

    pub fn cancel_view_conversion(&mut self) {
        self.background.cancel_view();
    }

    pub fn cancel_copy_conversion(&mut self) {
        self.background.cancel_copy();
    }

    #[cfg(test)]
    pub(super) fn request(&mut self, request: Request) {
        self.queue.push(Step::Request(request));
    }
}
