//! The screen without a terminal: keys go in, and frames come out as text.

mod behaviour;
mod frames;
mod random;
mod reference;
#[cfg(unix)]
mod terminal;

use crossterm::event::{Event, KeyEvent};
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use tempfile::TempDir;

use super::Setup;
use super::keys::Key;
use super::state::App;
use crate::engine::{Engine, Machine, Settings};
use crate::number::{Interrupt, Limits, LongWork};
use crate::store::Folders;
use crate::worker::Transcript;

struct Bench {
    app: App,
    size: (u16, u16),
    home: TempDir,
}

impl Bench {
    fn new() -> Self {
        Self::with_files(&[])
    }

    fn with_files(files: &[(&str, &str)]) -> Self {
        let home = tempfile::tempdir().unwrap();
        std::fs::create_dir(home.path().join("themes")).unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(home.path().join(name), text).unwrap());
        let settings = Settings {
            long_work: LongWork::Detach,
            limits: Limits {
                digits: 100_000,
                ..Limits::default()
            },
            ..Settings::default()
        };
        let setup = Setup {
            engine: Engine::new(Machine::default(), settings, Interrupt::default()),
            transcript: Transcript::default(),
            folders: Some(Folders::inside(home.path())),
            config_path: None,
            workspace: None,
            keeps_history: true,
            is_resumed: false,
            script_to_debug: None,
            leading_zero: false,
            wants_colour: true,
        };
        let mut bench = Self {
            app: App::new(setup).unwrap(),
            size: (80, 24),
            home,
        };
        bench.settle();
        bench
    }

    fn take_events_until(&mut self, is_done: impl Fn(&mut Self) -> bool) -> &mut Self {
        while !is_done(self) {
            let event = self
                .app
                .worker
                .events
                .recv_timeout(std::time::Duration::from_secs(60))
                .unwrap();
            self.app.on_event(event);
        }
        self
    }

    /// Waits for the worker, and draws, as scrolling depends on the last frame.
    fn settle(&mut self) -> &mut Self {
        self.take_events_until(|bench| bench.app.busy_since.is_none() || bench.app.awaits_input);
        while self.app.work_a_little() {}
        self.screen();
        self
    }

    fn send_key(&mut self, Key { code, modifiers }: Key) {
        self.app
            .on_input(Event::Key(KeyEvent::new(code, modifiers)));
    }

    /// Presses keys, named as in the config and set apart by spaces.
    fn press(&mut self, names: &str) -> &mut Self {
        for name in names.split(' ') {
            self.send_key(Key::parse(name).unwrap());
            self.settle();
        }
        self
    }

    fn type_text(&mut self, text: &str) -> &mut Self {
        text.chars()
            .for_each(|character| self.send_key(Key::parse(&character.to_string()).unwrap()));
        self.settle()
    }

    fn paste(&mut self, text: &str) -> &mut Self {
        self.app.on_input(Event::Paste(text.to_owned()));
        self.settle()
    }

    /// Types each line, and presses Enter after it.
    fn enter(&mut self, lines: &str) -> &mut Self {
        lines
            .lines()
            .for_each(|line| _ = self.type_text(line).press("enter"));
        self
    }

    fn typed(&self) -> &str {
        self.app.editor.text()
    }

    fn screen(&mut self) -> String {
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal.draw(|frame| self.app.draw(frame)).unwrap();
        let rows = terminal
            .backend()
            .buffer()
            .content
            .chunks(self.size.0.max(1).into());
        rows.map(|row| {
            row.iter()
                .map(|cell| cell.symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        })
        .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(
            screen.contains(text),
            "{text:?} is not on the screen:\n{screen}"
        );
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(
            !screen.contains(text),
            "{text:?} is on the screen:\n{screen}"
        );
        self
    }
}
