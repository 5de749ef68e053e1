//! Copying, with scripts in place of the system's tools.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::pty::Terminal;
use crate::screen::{home_with, open_with};

const OSC_52: &str = "\x1b]52;c;MTIzNDAwMA==\x07";

/// Only the tools in `home` are within reach.
fn copy(home: &Path, variables: &[(&str, &str)]) -> Terminal {
    let path = [("PATH", home.to_str().unwrap())];
    let mut bcx = open_with(&[], home, &[&path, variables].concat());
    bcx.send(":grouping\r1234 * 1000\r:copy\r");
    bcx
}

fn install(home: &Path, name: &str, body: &str) {
    fs::write(home.join(name), format!("#!/bin/sh\n{body}\n")).unwrap();
    fs::set_permissions(home.join(name), fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn the_first_tool_that_works_gets_the_plain_number() {
    let home = home_with(&[]);
    install(home.path(), "wl-copy", "exit 1");
    install(home.path(), "xsel", "read text; echo \"$* $text\" > copied");
    let displays = [("WAYLAND_DISPLAY", "none"), ("DISPLAY", "none")];
    copy(home.path(), &displays).expect("copied 7 characters to the clipboard");
    let copied = fs::read_to_string(home.path().join("copied")).unwrap();
    assert_eq!(copied, "--clipboard --input 1234000\n");

    copy(home.path(), &[displays[1], ("SSH_TTY", "none")]).expect("sent 7");
    fs::write(home.path().join("config.toml"), "clipboard = 'terminal'").unwrap();
    copy(home.path(), &displays).expect("sent 7");
    fs::write(home.path().join("config.toml"), "clipboard = 'system'").unwrap();
    copy(home.path(), &displays[..1]).expect("cannot copy: wl-copy: it failed");
}

#[test]
fn without_a_tool_the_text_is_sent_through_the_terminal() {
    let home = home_with(&[]);
    assert!(
        copy(home.path(), &[])
            .expect("sent 7 characters")
            .has_written(OSC_52)
    );
    let wrapped = format!("\x1bP{OSC_52}\x1b\\");
    assert!(
        copy(home.path(), &[("STY", "1.a")])
            .expect("sent 7")
            .has_written(&wrapped)
    );
    copy(home.path(), &[("TERM", "linux")]).expect("cannot copy");
}
