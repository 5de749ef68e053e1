//! Several windows on one home, through random entries, resumes, quits and kills.
//!
//! Each entry stores its own serial number in a new variable, array element or function. A session
//! holds the entry if asking for that gives the number.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::time::Instant;

use fastrand::Rng;
use rustix::process::Signal;

use crate::pty::{PATIENCE, Terminal};
use crate::run::{BCX, command, finish};
use crate::screen::open;

const NAMES: [&str; 2] = ["north", "south"];

type Entries = BTreeSet<u32>;

fn statement(serial: u32) -> String {
    match serial % 3 {
        0 => format!("v{serial} = {serial}"),
        1 => format!("a[{serial}] = {serial}"),
        _ => format!("define f{serial}() {{ return {serial} }}"),
    }
}

fn question(serial: u32) -> String {
    match serial % 3 {
        0 => format!("v{serial}\n"),
        1 => format!("a[{serial}]\n"),
        _ => format!("f{serial}()\n"),
    }
}

/// Whether a bcx that is started with `arguments` has all of `entries`.
fn holds(home: &Path, arguments: &[&str], entries: &Entries) -> bool {
    let questions: String = entries.iter().copied().map(question).collect();
    let answers: String = entries.iter().map(|serial| format!("{serial}\n")).collect();
    finish(command(BCX, home).args(arguments), questions.as_bytes()).stdout == answers
}

/// A session's state is bc, so it can be run as it is.
fn some_session_holds(home: &Path, entries: &Entries) -> bool {
    let mut folders = fs::read_dir(home.join("sessions")).into_iter().flatten();
    entries.is_empty()
        || folders.any(|folder| {
            let state = folder.unwrap().path().join("state.bc");
            state.is_file() && holds(home, &[state.to_str().unwrap()], entries)
        })
}

struct Window {
    terminal: Terminal,
    name: Option<&'static str>,
    entries: Entries,
}

impl Window {
    fn open(rng: &mut Rng, home: &Path) -> Self {
        let name = rng.choice(NAMES).unwrap();
        let choices: [&[&str]; 4] = [
            &[],
            &["--resume"],
            &["--session", name],
            &["--session", name],
        ];
        let terminal = open(rng.choice(choices).unwrap(), home);
        let screen = terminal.screen().contents();
        Self {
            name: NAMES
                .into_iter()
                .find(|name| screen.contains(&format!("bcx · {name}"))),
            terminal,
            entries: Entries::new(),
        }
    }

    fn enter(&mut self, serial: u32) {
        let typed = format!("{}\r{serial} * 1000\r", statement(serial));
        self.terminal.send(&typed).expect(&format!("  {serial}000"));
        self.entries.insert(serial);
    }

    /// Saving must need no further key.
    fn wait_for_save(&self, home: &Path) {
        let started = Instant::now();
        while !some_session_holds(home, &self.entries) {
            assert!(
                started.elapsed() < PATIENCE,
                "{:?} were never saved",
                self.entries
            );
        }
    }
}

fn play(seed: u64) {
    let (mut rng, folder) = (Rng::with_seed(seed), tempfile::tempdir().unwrap());
    let home = folder.path();
    // Two windows that start a session of one name at once is a case of its own.
    for name in NAMES {
        assert_eq!(open(&["--session", name], home).send("0\r\x04").finish(), 0);
    }
    let mut windows: [Option<Window>; 3] = Default::default();
    let mut closed = Vec::new();
    for serial in 101..180 {
        let slot = &mut windows[rng.usize(..3)];
        let Some(mut window) = slot.take() else {
            *slot = Some(Window::open(&mut rng, home));
            continue;
        };
        match rng.u8(..8) {
            0 => assert_eq!(window.terminal.send("\x04").finish(), 0),
            1 => {
                window.wait_for_save(home);
                // This entry is in the last second, and the kill may tear its writing.
                window
                    .terminal
                    .send("for (i = 0; i < 3000; i++) late[i] += 1; 7^7\r")
                    .expect("823543");
                window.terminal.signal(Signal::KILL);
                window.terminal.finish();
            }
            _ => {
                window.enter(serial);
                *slot = Some(window);
                continue;
            }
        }
        closed.push((window.name, window.entries));
    }
    for mut window in windows.into_iter().flatten() {
        assert_eq!(window.terminal.send("\x04").finish(), 0);
        closed.push((window.name, window.entries));
    }

    let mut named = BTreeMap::<_, Entries>::new();
    for (name, entries) in closed {
        assert!(
            some_session_holds(home, &entries),
            "seed {seed}: {entries:?}"
        );
        if let Some(name) = name {
            named.entry(name).or_default().extend(entries);
        }
    }
    assert!(!named.is_empty());
    for (name, entries) in named {
        assert!(
            holds(home, &["--session", name], &entries),
            "seed {seed}: {name}"
        );
    }
}

#[test]
fn no_finished_entry_is_lost_among_windows_that_quit_and_are_killed() {
    (0..3).for_each(play);
}
