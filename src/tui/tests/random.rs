//! Seeded storms of keys, pastes, clicks and resizes. None may crash the screen or lose the engine.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use fastrand::Rng;
use std::time::Duration;

use super::Bench;
use crate::tui::action::{ACTIONS, Action};
use crate::tui::key::Key;
use crate::workbench::command::Verb;

/// None of these names a file, and letters alone cannot make up a command that does.
const PASTES: [&str; 27] = [
    "1,234\n(2,500)\n",
    "@1 + 15%",
    ":plot t; t^3 - 1; 1e299 * t, -2, 2",
    ":show fraction",
    ":correct",
    "x = 1 / 3",
    "a[i++] = 2^900",
    "7^3000",
    "define f(n, *v[]) {\n\tauto k\n\tv[n] = 1 / n; return f(n - 1, v[]) * k\n}",
    "f(3, a[])",
    "while (1) n += 1",
    "for (k = 0; k < 60; k++) print k, \"\\t漢字e\u{301}\\r\\n\"",
    "read()",
    "\"👨‍👩‍👧\u{1b}[2J\u{200b}\u{301}",
    "((]} /* ",
    "obase = 1000; ibase = 7",
    ":mathlib",
    ":plot 1 / x, -1, 1",
    ":plot a[]",
    ":debug f(3, a[])",
    ":debug f(2, a[]); x = 2",
    ":break truncation",
    ":break change a[]",
    ":watch n / k",
    ":profile",
    ":grouping",
    ":reset",
];

fn storm(seed: u64, keys: &[Key]) {
    let (mut rng, mut bench) = (Rng::with_seed(seed), Bench::new());
    if seed % 3 == 2 {
        bench.enter(":set edit_mode vi");
    }
    bench.enter(":mouse on").paste(PASTES[3]).press("enter");
    for _ in 0..400 {
        match rng.u8(..20) {
            0 => {
                bench.size = if rng.bool() {
                    (rng.u16(..16), rng.u16(..9))
                } else {
                    (rng.u16(..200), rng.u16(..60))
                }
            }
            1..=3 => {
                bench
                    .app
                    .on_input(Event::Paste(rng.choice(PASTES).unwrap().to_owned()));
                if rng.u8(..4) > 0 {
                    bench.send_key(Key::parse("enter").unwrap());
                }
            }
            4 | 5 => {
                let kind = rng
                    .choice([
                        MouseEventKind::ScrollUp,
                        MouseEventKind::ScrollDown,
                        MouseEventKind::Down(MouseButton::Left),
                    ])
                    .unwrap();
                bench.app.on_input(Event::Mouse(MouseEvent {
                    kind,
                    column: rng.u16(..=bench.size.0),
                    row: rng.u16(..=bench.size.1),
                    modifiers: KeyModifiers::NONE,
                }));
            }
            6 => bench.send_key(Key::parse("ctrl-c").unwrap()),
            7 => bench.send_key(Key::parse("shift-tab").unwrap()),
            _ => bench.send_key(*rng.choice(keys).unwrap()),
        }
        if bench.app.context.workbench.is_leaving() {
            bench = Bench::new();
        }
        for _ in 0..4 {
            let workbench = &mut bench.app.context.workbench;
            workbench.receive(Duration::from_micros(if workbench.is_busy() {
                500
            } else {
                0
            }));
            bench.app.effect = None;
            bench.app.update();
        }
        bench.app.work_a_little();
        bench.app.refresh_preview();
        bench.screen();
    }
    bench.size = (80, 24);
    bench.send_key(Key::parse("ctrl-c").unwrap());
    bench.take_events_until(|bench| !bench.app.context.workbench.is_busy());
    bench.press("esc esc esc ctrl-c ctrl-c");
    let failure = bench
        .records()
        .into_iter()
        .find(|record| record.contains("a bug in bcx"));
    assert_eq!(failure, None, "seed {seed}");
    bench
        .enter(":stop\nibase = A; obase = A; 6 * 7 * 11")
        .shows("  462");
}

#[test]
fn no_storm_of_input_crashes_the_screen() {
    // Copying would reach the real clipboard, and completion could spell out a command that writes
    // a file.
    let is_safe = |action| !matches!(action, Action::Command(Verb::Copy) | Action::Complete);
    let keys: Vec<Key> = ACTIONS
        .iter()
        .filter(|command| is_safe(command.action))
        .flat_map(|command| command.keys)
        .filter_map(|name| Key::parse(name))
        .collect();
    let storms = std::env::var("BCX_STORMS").map_or(12, |count| count.parse().unwrap());
    (0..storms).for_each(|seed| storm(seed, &keys));
}
