//! The bytes that terminals really send, and what they can show.

use tempfile::tempdir;

use crate::pty::Terminal;
use crate::run::BCX;
use crate::screen::{home_with, open, open_with};

#[test]
fn a_long_burst_runs_to_its_end_and_ctrl_c_behind_it_is_heard() {
    let home = tempdir().unwrap();
    let mut bcx = open(&[], home.path());
    bcx.send(&format!("{}0\r", "1 + ".repeat(1500)))
        .expect("  1500");
    bcx.send("while (1) {}\r").expect("^C stop");
    bcx.send(&format!("{}\x03", "2".repeat(3000)))
        .expect("interrupted");
}

#[test]
fn lines_typed_before_the_screen_opens_run() {
    let home = tempdir().unwrap();
    let command = ["sh", "-c", "read first; exec \"$0\"", BCX];
    let mut bcx = Terminal::start(&command, home.path(), &[], (100, 36));
    bcx.send("\rx = 6\rx * 7\rx * ")
        .expect("  42")
        .send("8\r")
        .expect("  48");
}

#[test]
fn modern_modes_are_asked_for_and_given_back() {
    let home = tempdir().unwrap();
    let mut bcx = open(&[], home.path());
    assert!(bcx.has_written("\x1b[?1007l") && bcx.has_written("\x1b[>5u"));
    // Shift-Enter; Ctrl-U on a Russian layout; Ctrl-_; Enter on the keypad; Ctrl-D.
    bcx.send("6*7\x1b[13;2u6*8\x1b[1075;5u\x1b[45:95;6u\x1b[57414u");
    assert_eq!(
        bcx.expect("  42")
            .expect("  48")
            .send("\x1b[100;5u")
            .finish(),
        0
    );
    assert!(bcx.has_written("\x1b[<u") && bcx.has_written("\x1b[?1007r"));
}

#[test]
fn older_forms_of_keys_work() {
    let home = home_with(&[("config.toml", "[keys]\ngrouping = \"ctrl-]\"")]);
    let mut bcx = open(&[], home.path());
    bcx.send("\x1d10*300\x1b\x1b[D2\x1b\x1bOC0\r")
        .expect("  230,000");
    bcx.send("\x1b\t").expect("Esc editor");
}

#[test]
fn basic_terminals_get_ascii_and_only_their_own_colours() {
    let home = tempdir().unwrap();
    for (variable, has_colour) in [
        (("TERM", "vt100"), false),
        (("TERM", "linux"), true),
        (("LC_ALL", "C"), true),
    ] {
        let mut bcx = open_with(&["-l"], home.path(), &[variable]);
        bcx.send("x = 7^900; 1/3\r:plot s(x); c(x)\r")
            .expect("2 c(x)")
            .send("\x04")
            .finish();
        assert!(bcx.raw.is_ascii(), "{variable:?}");
        assert_eq!(
            bcx.has_written(";34m") || bcx.has_written(";94m"),
            has_colour
        );
        if variable.0 == "TERM" {
            assert!(
                !["38;5;", ";94m", "\x1b[>"]
                    .iter()
                    .any(|bytes| bcx.has_written(bytes))
            );
        }
    }
}

#[test]
fn a_chosen_theme_outranks_no_color_and_rgb_needs_a_terminal_that_has_it() {
    let is_coloured = |config: &str, colorterm: &str| {
        let home = home_with(&[("config.toml", config)]);
        let bcx = open_with(
            &[],
            home.path(),
            &[("NO_COLOR", "1"), ("COLORTERM", colorterm)],
        );
        ["38;5;", "38;2;"].map(|form| bcx.has_written(form))
    };
    assert_eq!(is_coloured("", "truecolor"), [false, false]);
    assert_eq!(is_coloured("theme = 'dark'", "truecolor"), [false, true]);
    assert_eq!(is_coloured("theme = 'dark'", ""), [true, false]);
}

#[test]
fn a_huge_window_and_one_without_a_size_are_drawn() {
    let home = tempdir().unwrap();
    let mut bcx = Terminal::start(&[BCX], home.path(), &[], (480, 140));
    let row = |bcx: &Terminal, row| bcx.screen().rows(0, 480).nth(row).unwrap();
    bcx.wait_until(|bcx| row(bcx, 139).contains("scale "));
    assert!(row(&bcx, 0).starts_with("╭ bcx"));
    bcx.report_size(0, 0)
        .wait_until(|bcx| row(bcx, 23).contains("scale "));
    bcx.send("6 * 7\r").expect("  42");
}

#[test]
fn kill_ends_a_suspended_job() {
    let home = tempdir().unwrap();
    let variables = [("PS1", "shell> "), ("BCX", BCX)];
    let mut shell = Terminal::start(&["sh", "-i"], home.path(), &variables, (100, 36));
    shell
        .expect("shell> ")
        .send("\"$BCX\"\r")
        .expect("scale ")
        .send("x = 40\r")
        .expect("• x");
    // Not every shell continues the job that it kills.
    shell
        .send("\x1a")
        .expect("Stopped")
        .send("kill %1; kill -CONT %1\r");
    shell.expect("To come back");
}
