//! Everything that the screen shows, and how it starts out.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use ratatui::layout::Rect;

use super::clipboard::Clipboard;
use super::command::Action;
use super::draw::Cursor;
use super::keys::Keymap;
use super::look::Look;
use super::overlays::Overlay;
use super::panes::Pane;
use super::panes::editor::Editor;
use super::panes::inspector::Inspector;
use super::panes::record::Record;
use super::panes::scrollback::Scrollback;
use super::panes::source::Source;
use super::recall::Recall;
use super::theme::Theme;
use crate::engine::{Diagnostic, Engine, Severity};
use crate::store::workspace::AutoFile;
use crate::store::{Config, Folders, HistoryFile, Problem, expand_home};
use crate::worker::{
    DebugRequest, DebugView, Previewed, Request, Section, Snapshot, Transcript, Worker,
};

/// What the command line hands to the screen.
pub struct Setup {
    pub engine: Engine,
    pub transcript: Transcript,
    pub folders: Option<Folders>,
    pub config_path: Option<PathBuf>,
    pub workspace: Option<AutoFile>,
    pub keeps_history: bool,
    pub is_resumed: bool,
    pub script_to_debug: Option<PathBuf>,
    pub leading_zero: bool,
    pub wants_colour: bool,
}

/// Something the user asked for while the worker was busy.
pub enum Queued {
    Entry(String),
    Key(Action),
    Request(Request),
}

/// What only the event loop can do, as it owns the terminal.
pub enum Effect {
    Quit,
    Suspend,
    Edit { path: String, line: u64 },
}

pub struct App {
    pub worker: Worker,
    pub folders: Option<Folders>,
    pub config: Config,
    pub look: Look,
    pub recall: Recall,
    pub clipboard: Clipboard,

    pub snapshot: Arc<Snapshot>,
    pub debug: Option<Arc<DebugView>>,
    /// When the request in progress began.
    pub busy_since: Option<Instant>,
    pub awaits_input: bool,
    pub queue: VecDeque<Queued>,
    /// The editor's revision that a preview was last asked for, and the latest answer.
    pub previewed: Option<u64>,
    pub preview: Option<Previewed>,
    /// The conversion whose text is to be copied.
    pub copy_serial: Option<u64>,

    pub editor: Editor,
    pub scrollback: Scrollback,
    pub inspector: Inspector,
    pub functions: Cursor,
    pub source: Source,
    pub stack: Cursor,
    pub focus: Pane,
    pub shows_side_panes: bool,
    pub overlay: Option<Overlay>,
    pub flash: Option<String>,
    /// Where each pane was last drawn, for the mouse.
    pub areas: Vec<(Pane, Rect)>,
    pub effect: Option<Effect>,
}

/// The config with its keys and theme, if all of it is sound.
fn load_settings(setup: &Setup) -> Result<(Config, Keymap, Theme), Problem> {
    let (config, file) = Config::load(setup.config_path.as_deref(), setup.folders.as_ref())?;
    let keymap = Keymap::new(&config, &file)?;
    let theme = Theme::load(config.theme.as_ref(), setup.folders.as_ref())
        .map_err(|problem| file.problem(config.theme.span(), &problem))?;
    Ok((config, keymap, theme))
}

impl App {
    pub fn new(setup: Setup) -> std::io::Result<Self> {
        let mut problems = Vec::new();
        let built_in = |name| Theme::load(name, None).unwrap_or_default();
        let (config, keymap, theme) = load_settings(&setup).unwrap_or_else(|problem| {
            problems.push(format!("{problem}\nthe default settings are in use"));
            (Config::default(), Keymap::default(), built_in("default"))
        });
        let (entries, history_file, problem) = match &setup.folders {
            Some(folders) => HistoryFile::open(folders),
            None => (
                Vec::new(),
                None,
                Some("there is no home folder, so nothing is being saved".to_owned()),
            ),
        };
        problems.extend(problem.filter(|_| setup.keeps_history));
        let theme = if setup.wants_colour {
            theme
        } else {
            built_in("mono")
        };
        let mut app = Self {
            snapshot: Arc::new(Snapshot::of(&setup.engine.machine)),
            worker: Worker::start(setup.engine, setup.workspace, setup.is_resumed)?,
            folders: setup.folders,
            look: Look {
                theme,
                keymap,
                grouping: config.grouping,
                leading_zero: config.leading_zero || setup.leading_zero,
            },
            recall: Recall::new(
                entries,
                history_file.filter(|_| setup.keeps_history),
                config.history_size,
            ),
            clipboard: Clipboard::default(),
            debug: None,
            busy_since: None,
            awaits_input: false,
            queue: VecDeque::new(),
            previewed: None,
            preview: None,
            copy_serial: None,
            editor: Editor::default(),
            scrollback: Scrollback::default(),
            inspector: Inspector::default(),
            functions: Cursor::default(),
            source: Source::default(),
            stack: Cursor::default(),
            focus: Pane::Editor,
            shows_side_panes: true,
            overlay: None,
            flash: None,
            areas: Vec::new(),
            effect: None,
            config,
        };
        setup
            .transcript
            .outputs
            .into_iter()
            .for_each(|output| app.scrollback.add(output));
        app.recall.register = app.snapshot.machine.registers().history;
        problems.into_iter().for_each(|problem| app.warn(problem));
        // A resumed workspace has had the config's effects, and a script must not feel them.
        let uses_config = !setup.is_resumed && setup.script_to_debug.is_none();
        let files: Vec<_> = app
            .config
            .startup
            .iter()
            .filter(|_| uses_config)
            .map(|path| expand_home(path))
            .collect();
        let loads_library = app.config.mathlib && uses_config;
        if loads_library || !files.is_empty() {
            app.request(Request::Prepare {
                loads_library,
                files,
            });
        }
        if let Some(path) = setup.script_to_debug {
            app.request(Request::Debug(DebugRequest::StartFile(path)));
        }
        Ok(app)
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.scrollback.push(Record::Diagnostic(
            Diagnostic::new(Severity::Warning, message).into(),
            false,
        ));
    }

    pub fn complain(&mut self, message: impl Into<String>) {
        self.scrollback.push(Record::Diagnostic(
            Diagnostic::new(Severity::Error, message).into(),
            false,
        ));
    }

    /// Whether the worker has been at it long enough to say so; sooner, the screen would flicker.
    pub fn is_visibly_running(&self) -> bool {
        !self.awaits_input
            && self
                .busy_since
                .is_some_and(|since| since.elapsed().as_millis() >= 100)
    }

    /// The panes that Shift-Tab goes through, in order.
    pub fn panes(&self) -> Vec<Pane> {
        let wanted = self.config.panes;
        let panes: &[(Pane, bool)] = match self.debug {
            Some(_) => &[
                (Pane::Source, true),
                (Pane::Variables, true),
                (Pane::Stack, true),
                (Pane::Scrollback, true),
            ],
            None => &[
                (Pane::Scrollback, true),
                (Pane::Variables, wanted.variables),
                (Pane::Functions, wanted.functions),
            ],
        };
        std::iter::once(Pane::Editor)
            .chain(
                panes
                    .iter()
                    .filter(|(_, is_wanted)| *is_wanted)
                    .map(|(pane, _)| *pane),
            )
            .collect()
    }

    /// The inspector, with what it lists: a paused program's scopes, or else the latest snapshot.
    pub fn inspector_and_sections(&mut self) -> (&mut Inspector, &[Section]) {
        let is_live = self.is_visibly_running() || self.awaits_input;
        (
            &mut self.inspector,
            self.debug
                .as_ref()
                .filter(|_| !is_live)
                .map_or(&self.snapshot.variables, |view| &view.variables),
        )
    }
}
