//! The plain prompt at a terminal.

use std::fs;

use crate::pty::Terminal;
use crate::screen::{home_with, open_with, start};

impl Terminal {
    /// Types once the editor is reading.
    fn edit(&mut self, keys: &str) -> &mut Self {
        self.wait_until(|terminal| terminal.screen().bracketed_paste())
            .send(keys)
    }
}

#[test]
fn it_edits_and_shares_the_history() {
    let old = "bcx history 1\n\"6 * 7\"\n\":plot x\"\n";
    let home = home_with(&[("history", old)]);
    let mut bcx = start(&["--plain", "-q"], home.path(), &[]);
    bcx.edit("\x1b[A\x011\r").expect("112");
    bcx.edit("define f() {\rprint \"n? \"; return 2 * read()\r}\rf()\r")
        .expect("\nn? ");
    bcx.edit("50\x0211\r").expect("n? 5110\n10220");
    assert_eq!(bcx.edit("history = 0\r13 * 13\r\x04").finish(), 0);
    let new = "\"16 * 7\"\n\"define f() {\\nprint \\\"n? \\\"; return 2 * read()\\n}\"\n\"f()\"\n\"history = 0\"\n";
    assert_eq!(
        fs::read_to_string(home.path().join("history")).unwrap(),
        [old, new].concat()
    );
}

#[test]
fn a_link_named_bc_gives_it_unless_a_flag_asks_for_the_screen() {
    let home = home_with(&[]);
    let link = home.path().join("bc");
    std::os::unix::fs::symlink(crate::run::BCX, &link).unwrap();
    for (flag, is_screen) in [
        ("-q", false),
        ("--no-gnu", false),
        ("--screen", true),
        ("--no-history", true),
    ] {
        let mut bc = Terminal::start(&[link.to_str().unwrap(), flag], home.path(), &[], (80, 24));
        bc.edit("6 * 7\r").expect("42");
        assert_eq!(bc.screen().alternate_screen(), is_screen, "{flag}");
    }
}

#[test]
fn the_line_after_the_answer_to_a_files_read_is_run() {
    let home = home_with(&[("double.bc", "x = read()\nx * 2\n")]);
    let mut bcx = start(&["--gnu", "--plain", "-q", "double.bc"], home.path(), &[]);
    bcx.edit("444\r").expect("888");
    bcx.edit("100 + 1\r").expect("101");
}

#[test]
fn it_echoes_nothing_where_the_terminal_does_not() {
    let home = home_with(&[]);
    let script = "stty -echo; echo ready; exec \"$0\" --plain -q";
    let mut bcx = Terminal::start(
        &["sh", "-c", script, crate::run::BCX],
        home.path(),
        &[],
        (80, 24),
    );
    bcx.expect("ready").send("6*7\r").expect("42");
    assert!(!bcx.screen().contents().contains("6*7"));
}

#[test]
fn ctrl_d_leaves_it_inside_a_block_too() {
    let home = home_with(&[]);
    let mut bcx = start(&["--plain", "-q"], home.path(), &[]);
    assert_eq!(bcx.edit("define g(x) {\r\x04").finish(), 0);
}

#[test]
fn an_inputrc_gives_vi_keys_here_and_on_the_screen() {
    let home = home_with(&[(".inputrc", "set editing-mode vi\n")]);
    let mut bcx = start(&["--plain", "--no-history"], home.path(), &[]);
    bcx.edit("6 * 7\x1b0r9\r").expect("63");
    let mut bcx = open_with(&["--no-history"], home.path(), &[]);
    bcx.expect("insert").send("6 * 7\x1b0r9\r").expect("  63");
    assert!(!home.path().join("history").exists());
}

#[test]
fn a_signal_that_ends_it_leaves_the_terminal_as_it_was() {
    let home = home_with(&[]);
    let mut bcx = start(&["--plain", "-q"], home.path(), &[]);
    bcx.edit("1 + 234").expect("234");
    bcx.signal(rustix::process::Signal::TERM);
    assert_ne!(bcx.finish(), 0);
    assert!(bcx.is_restored());
}
