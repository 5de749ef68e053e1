//! Other programs at work on a session's files, under an open window.

use std::fs;

use super::{Harness, copy_folder};

/// A window in the session `tax`, with `x = 1`.
fn window() -> Harness {
    let mut harness = Harness::new();
    harness.run(&[":session tax", "x = 1"]);
    harness
}

#[test]
fn a_version_from_elsewhere_is_kept_beside_the_windows_own() {
    for last_entry in ["y = 0", ":quit"] {
        let mut harness = window();
        let mut elsewhere = harness.killed();
        elsewhere.run(&[":session tax", "x = 7"]);
        elsewhere.quit();
        copy_folder(&elsewhere.path("sessions"), &harness.path("sessions"));
        harness.run(&[last_entry]);
        if last_entry != ":quit" {
            harness.run(&[":quit"]);
        }
        harness.workbench.close_session(Default::default());
        assert!(harness.records().concat().contains("this one is now tax-2"));
        let replies = harness
            .another()
            .run(&[":session tax", "x", ":session tax-2", "x"]);
        assert_eq!([&replies[1], &replies[3]], ["7", "1"], "{replies:?}");
    }
}

#[test]
#[cfg_attr(windows, ignore = "a folder with an open file cannot be removed there")]
fn what_was_removed_is_written_anew_even_on_leaving() {
    for name in ["", "state.bc", "tape.jsonl", "session.json"] {
        let mut harness = window();
        let path = harness.session_file(name);
        fs::remove_dir_all(&path)
            .or(fs::remove_file(&path))
            .unwrap();
        harness.quit();
        assert!(
            harness.records().concat().contains("written anew"),
            "{name}"
        );
        let mut next = harness.another();
        assert_eq!(
            next.run(&[":session tax", "x"]),
            ["opened session tax", "1"],
            "{name}"
        );
        assert_eq!(next.records()[0], "x = 1");
    }
}

#[test]
#[cfg_attr(windows, ignore = "a folder with an open file cannot be removed there")]
fn a_copy_with_the_same_contents_is_no_change() {
    let mut harness = window();
    let backup = harness.killed();
    fs::remove_dir_all(harness.path("sessions")).unwrap();
    copy_folder(&backup.path("sessions"), &harness.path("sessions"));
    harness.run(&["x = 2"]);
    harness.workbench.flush();
    assert_eq!(harness.records().last().unwrap(), "x = 2");
    assert!(harness.another().run(&[":session tax"])[0].contains("open in another window"));
}
