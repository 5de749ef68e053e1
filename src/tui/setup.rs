//! From the command line and the config to a running workbench.

use std::io;
use std::path::PathBuf;

use super::context::Context;
use super::keys::Keymap;
use super::panes::scrollback;
use super::theme::Theme;
use crate::engine::Engine;
use crate::store::workspace::AutoFile;
use crate::store::{Config, Folders, Problem, expand_home};
use crate::workbench::command::{DebugCommand, DebugTarget};
use crate::workbench::{DisplaySettings, Notice, Options, Tape, Workbench};

/// What the command line hands to the screen.
pub struct Setup {
    pub engine: Engine,
    pub tape: Tape,
    pub folders: Option<Folders>,
    pub config_path: Option<PathBuf>,
    pub workspace: Option<AutoFile>,
    pub stores: bool,
    pub is_resumed: bool,
    pub script_to_debug: Option<PathBuf>,
    pub leading_zero: bool,
    pub wants_colour: bool,
}

impl Setup {
    /// The config with its keys and theme, if all of it is sound.
    fn load_settings(&self) -> Result<(Config, Keymap, Theme), Problem> {
        let (config, file) = Config::load(self.config_path.as_deref(), self.folders.as_ref())?;
        let keymap = Keymap::new(&config, &file)?;
        let theme = Theme::load(config.theme.as_ref(), self.folders.as_ref())
            .map_err(|problem| file.problem(config.theme.span(), &problem))?;
        Ok((config, keymap, theme))
    }

    pub(super) fn into_context(self) -> io::Result<Context> {
        let built_in = |name| Theme::load(name, None).expect("the built-in themes are sound");
        let mut config_problem = None;
        let (config, keymap, mut theme) = self.load_settings().unwrap_or_else(|problem| {
            config_problem = Some(format!("{problem}\nthe default settings are in use"));
            (Config::default(), Keymap::default(), built_in("default"))
        });
        if !self.wants_colour {
            theme = built_in("mono");
        }
        let mut display = DisplaySettings::of(&config);
        display.leading_zero |= self.leading_zero;
        let options = Options {
            tape: self.tape,
            display,
            folders: self.folders.clone(),
            stores: self.stores,
            history_size: config.history_size,
            workspace: self.workspace,
            is_resumed: self.is_resumed,
            transcribe: scrollback::plain_text,
        };
        let mut workbench = Workbench::start(self.engine, options)?;
        if let Some(problem) = config_problem {
            workbench.report(Notice::Store(problem));
        }
        // A resumed workspace has had the config's effects, and a script must not feel them.
        if let Some(path) = self.script_to_debug {
            workbench.command(DebugCommand::Start(DebugTarget::File(path)).into());
        } else if !self.is_resumed {
            let files = config.startup.iter().map(|path| expand_home(path));
            workbench.prepare(config.mathlib, files.collect());
        }
        Ok(Context {
            workbench,
            folders: self.folders,
            config,
            theme,
            keymap,
            flash: None,
            messages: Default::default(),
        })
    }
}
