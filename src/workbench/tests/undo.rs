//! `:undo` and `:redo`, and what going back in the debugger keeps.

use std::fs;

use super::{Harness, replies};

#[test]
fn undo_takes_back_whole_entries_and_says_what_it_restored() {
    assert_eq!(
        replies(&[
            "x = 1",
            "x = 2; y = 3\n:mathlib\na[4] = 5",
            "x",
            ":undo",
            "x",
            ":redo",
            "x + y + a[4]"
        ])[1..],
        [
            "2",
            "undid `x = 2; y = 3`: the math library is gone; scale is 0; x is 1; y is gone; a[] is gone",
            "1",
            "redid `x = 2; y = 3`: the math library is loaded; scale is 20; x is 2; y is 3; a[] is restored, with 1 element",
            "10"
        ]
    );
}

#[test]
fn load_forget_and_reset_can_be_undone() {
    for command in [":load ~/a.bc", ":forget x f", ":reset"] {
        let mut harness = Harness::new();
        fs::write(harness.path("a.bc"), "x = 9; define f() { return 9 }").unwrap();
        harness.run(&["x = 1; define f() { return 2 }", command]);
        assert_eq!(
            harness.run(&[":undo", "x + f()"]),
            [&format!("undid `{command}`: f() is restored; x is 1"), "3"]
        );
    }
}

#[test]
fn a_new_entry_ends_redo_and_a_mere_result_does_not() {
    assert_eq!(
        replies(&[
            ":undo", "x = 1", ":undo", "7", ":redo", ":undo", "y = 2", ":redo"
        ]),
        [
            "there is nothing to undo",
            "undid `x = 1`: x is gone",
            "7",
            "redid `x = 1`: x is 1",
            "undid `x = 1`: x is gone",
            "there is nothing to redo"
        ]
    );
}

#[test]
fn a_typo_in_a_redefinition_says_that_the_function_is_gone() {
    let mut harness = Harness::new();
    let replies = harness.run(&["define f() { return 1 }", "define f() { return 1 + }"]);
    assert_eq!(
        replies[1],
        "as in any bc, that error has left f() undefined; :undo brings it back"
    );
    assert_eq!(harness.run(&[":undo", "f()"])[1], "1");
    assert_eq!(harness.run(&["define g() { 1 + }"]).len(), 1);
}

#[test]
fn an_interrupted_entry_can_be_undone() {
    let mut harness = Harness::new();
    harness.run(&["x = 1", "x = 2; read()"]);
    harness.workbench.interrupt();
    harness.replies();
    assert_eq!(harness.run(&[":undo", "x"])[1], "1");
}

#[test]
fn undo_in_a_paused_program_stays_at_its_stop() {
    let mut harness = Harness::new();
    harness.run(&[
        "y = 1",
        "define f(n) {\nreturn n\n}",
        ":debug f(3)",
        "n = 50",
    ]);
    let replies = harness.run(&[":undo", ":undo", ":continue"]);
    assert_eq!(replies[0], "undid `n = 50`: n is 3");
    assert!(
        replies[1].starts_with("nothing was changed at this stop"),
        "{replies:?}"
    );
    assert_eq!(replies[2], "3");
}

#[test]
fn going_back_after_a_program_has_ended_keeps_what_was_entered_since() {
    for command in [":back", ":restart"] {
        let mut harness = Harness::new();
        harness.run(&[
            ":debug a = 1; b = 2",
            ":step",
            ":continue",
            "mine = 7; define g() { return 8 }",
            command,
        ]);
        assert_eq!(
            harness.run(&["mine + g()", "b + 0"])[..2],
            ["15", "0"],
            "{command}"
        );
        harness.run(&[":continue"]);
        assert_eq!(harness.run(&["mine + g() + b"]), ["17"], "{command}");
    }
}

#[test]
fn clear_can_be_undone_and_redone() {
    let mut harness = Harness::new();
    harness.run(&["x = 1; x", ":clear"]);
    assert_eq!(harness.records(), [""; 0]);
    harness.run(&[":undo"]);
    assert_eq!(
        harness.killed().reopened().records()[..2],
        ["x = 1; x", "1"]
    );
    harness.run(&[":redo"]);
    assert!(!harness.records().contains(&"1".to_owned()));
    assert_eq!(harness.run(&["x"]), ["1"]);
}
