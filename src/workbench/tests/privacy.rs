//! `history = 0`, and erasing.

use super::Harness;

const NOWHERE: [std::path::PathBuf; 0] = [];

#[test]
fn history_0_ends_with_its_window_and_keeps_entries_and_results_off_the_disk() {
    let mut harness = Harness::new();
    harness.run(&["x = 1", "history = 0", "424242 + 1"]);
    assert_eq!(harness.files_with("42424"), NOWHERE);
    let mut harness = harness.reopened();
    assert_eq!(harness.run(&["history", "777"]), ["-1", "777"]);
    assert!(harness.file("history").contains("777"));
}

#[test]
fn no_command_ends_a_windows_privacy() {
    for command in [
        ":reset",
        ":undo",
        ":session other",
        ":load ~/a.bc",
        ":precise",
    ] {
        let mut harness = Harness::new();
        harness.write("a.bc", "history = 5");
        harness.run(&["x = 1/3", "history = 0", command, "424242 + 1"]);
        assert_eq!(harness.files_with("42424"), NOWHERE, "{command}");
        harness.run(&["history = -1", "515151"]);
        assert_eq!(harness.files_with("515151").len(), 4, "{command}");
    }
}

#[test]
fn an_erased_entry_leaves_no_trace_on_the_screen_or_in_any_file() {
    let secret = "pin = 424242; pin";
    let sequels: [&[&str]; 4] = [
        &[":undo"],
        &["pin = 2"],
        &[":forget pin"],
        &[":undo", ":redo", ":reset"],
    ];
    for (sequel, is_reopened) in sequels
        .into_iter()
        .flat_map(|sequel| [(sequel, false), (sequel, true)])
    {
        let mut harness = Harness::new();
        for entry in ["for (i = 0; i < 30000; i++) big[i] = 1", secret]
            .iter()
            .chain(sequel)
        {
            harness.run(&[entry]);
            harness.workbench.flush();
        }
        if is_reopened {
            harness = harness.reopened();
        }
        harness.workbench.erase_entry(secret).unwrap();
        assert_eq!(harness.files_with("424242"), NOWHERE, "{sequel:?}");
        harness.run(&["last"]);
        assert!(!harness.records().concat().contains("424242"), "{sequel:?}");
    }
}

#[test]
fn a_corrected_entrys_old_value_can_be_erased() {
    let mut harness = Harness::seeing_all();
    harness.run(&["pin = 424242", "pin"]);
    assert!(
        harness
            .correct("pin = 424242", "pin = 1")
            .concat()
            .contains("was 424242")
    );
    harness.workbench.erase_entry("pin = 424242").unwrap();
    harness.run(&[":undo"]);
    assert!(!harness.records().concat().contains("424242"));
    assert_eq!(harness.files_with("424242"), NOWHERE);
}

#[test]
fn erasing_reaches_other_sessions_and_names_those_that_it_cannot() {
    let mut closed = Harness::new();
    closed.run(&[":session closed", "x = 1", "424242"]);
    closed.quit();
    let mut open = closed.another();
    open.run(&["424242"]);
    open.workbench.flush();
    let mut harness = closed.another();
    harness.workbench.erase_entry("424242").unwrap();
    assert!(harness.replies()[0].contains("still in 1 other session"));
    open.quit();
    harness.workbench.erase_entry("424242").unwrap();
    assert_eq!(harness.files_with("424242"), NOWHERE);
    assert_eq!(harness.run(&[":session closed", "x"])[1], "1");
}

#[test]
fn a_forgotten_value_leaves_even_a_large_journal() {
    let mut harness = Harness::new();
    for entry in [
        "for (i = 0; i < 30000; i++) big[i] = 1",
        "pin = 212121 * 2",
        ":forget pin",
    ] {
        harness.run(&[entry]);
        harness.workbench.flush();
    }
    assert!(
        !std::fs::read_to_string(harness.session_file("state.bc"))
            .unwrap()
            .contains("424242")
    );
}
