//! The queue: order, answers to `read()`, interrupts, and leaving.

use std::time::Duration;

use super::Harness;
use crate::workbench::command::ScreenCommand;
use crate::workbench::{Activity, Event, Part, is_unfinished, parts};

#[test]
fn a_line_is_a_command_only_where_bc_could_start_a_block() {
    let commands = |entry: &'static str| {
        let ranges = parts(entry).into_iter().filter_map(|part| match part {
            Part::Command(range) => Some(&entry[range]),
            Part::Code(_) => None,
        });
        ranges.collect::<Vec<_>>()
    };
    assert_eq!(
        commands("x = 1\n :save it's\n:plot \"\ny = 2\n:clear"),
        [" :save it's", ":plot \"", ":clear"]
    );
    for code in [
        "\"a\n:b\"",
        "/*\n:b\n*/",
        "{\n:b\n}",
        "1 + \\\n:b",
        "1 :b",
        "# :b",
    ] {
        assert!(commands(code).is_empty(), "{code}");
    }
    assert!(is_unfinished(":clear\nif (x) {") && !is_unfinished("x\n:plot {"));
}

#[test]
fn commands_and_code_in_one_entry_run_in_order_and_are_one_entry_of_history() {
    let mut harness = Harness::new();
    harness.submit("x = 1\n:save ~/a.bc\nx = 5; x\n:load ~/a.bc\nx");
    let records: Vec<_> = harness
        .new_records()
        .into_iter()
        .map(|(_, text)| text)
        .collect();
    let saved = "saved 1 variable and 0 functions to ~/a.bc";
    assert_eq!(
        records,
        [
            "x = 1",
            ":save ~/a.bc",
            saved,
            "x = 5; x",
            "5",
            ":load ~/a.bc",
            "loaded ~/a.bc",
            "x",
            "1"
        ]
    );
    assert_eq!(harness.workbench.recall().entries().len(), 1);
}

#[test]
fn entries_that_an_interrupt_hands_back_run_as_they_were_typed() {
    let mut harness = Harness::new();
    harness.submit("while (1) {}");
    harness.submit(":save ~/a.bc");
    harness.submit("x = 5");
    let waiting = harness.workbench.interrupt();
    assert_eq!(
        harness.replies(),
        ["interrupted", ":debug opens it here, and can go on"]
    );
    assert!(!harness.path("a.bc").exists());

    let replies = harness.run(&[&waiting, "x"]);
    assert_eq!(
        replies,
        ["saved 0 variables and 0 functions to ~/a.bc", "5"]
    );
}

#[test]
fn read_takes_the_same_answer_whether_it_was_typed_ahead_or_not() {
    let entries = ["2 * read()", ":clear", "21", "last + 1"];
    let mut ahead = Harness::new();
    for entry in entries {
        ahead.submit(entry);
    }
    let mut in_time = Harness::new();
    in_time.run(&entries[..3]);
    assert_eq!(ahead.replies(), ["43"]);
    assert_eq!(in_time.run(&entries[3..]), ["43"]);
}

#[test]
fn the_end_of_input_goes_to_a_read_before_it_and_otherwise_leaves() {
    let mut harness = Harness::new();
    harness.submit("read()");
    harness.workbench.end_input();
    assert!(
        harness
            .replies()
            .contains(&"read() found the end of input".to_owned())
    );
    assert_eq!(harness.workbench.activity(), Activity::Idle);
    harness.workbench.end_input();
    harness.wait_until(|harness| harness.events.contains(&Event::Closed));
}

#[test]
fn a_display_command_acts_during_a_run_and_its_line_waits_its_turn() {
    let mut harness = Harness::new();
    harness.hold_engine();
    harness.submit(":grouping");
    harness.submit(":help plot");
    assert!(harness.workbench.display().grouping);
    let command = ScreenCommand::Help("plot".into());
    assert!(harness.events.contains(&Event::Screen {
        command,
        has_waited: false
    }));
    assert!(harness.new_records().is_empty());

    harness.submit("7");
    let records: Vec<_> = harness
        .new_records()
        .into_iter()
        .map(|(_, text)| text)
        .collect();
    assert_eq!(records, ["7", ":grouping", ":help plot"]);
    assert!(harness.workbench.display().grouping);
}

#[test]
fn an_entry_just_before_leaving_runs_and_is_saved() {
    for _ in 0..20 {
        let mut harness = Harness::new();
        harness.workbench.submit("x = 1");
        assert_eq!(harness.reopened().run(&["x"]), ["1"]);
    }
}

#[test]
fn leaving_stops_an_endless_run_carries_out_saves_and_names_what_it_drops() {
    let mut harness = Harness::new();
    harness.run(&["x = 7"]);
    harness.workbench.window.limits.grace = Duration::ZERO;
    for entry in [
        "while (1) {}",
        ":save ~/out.bc",
        ":quit",
        "y = 8",
        ":save ~/late.bc",
    ] {
        harness.submit(entry);
    }
    harness.wait_until(|harness| harness.events.contains(&Event::Closed));
    assert_eq!(
        harness.replies(),
        [
            "interrupted",
            ":debug opens it here, and can go on",
            "stopped before its end: while (1) {}",
            "saved 1 variable and 0 functions to ~/out.bc",
            "not run: y = 8",
            "saved 1 variable and 0 functions to ~/late.bc",
        ]
    );
    assert!(harness.file("out.bc").contains("\nx = 7\n"));
    assert!(harness.file("history").contains("y = 8"));
}

#[test]
fn leaving_does_not_wait_for_an_answer_to_read() {
    let mut harness = Harness::new();
    harness.hold_engine();
    harness.quit();
    assert_eq!(
        harness.replies(),
        ["interrupted", "stopped before its end: held = read()"]
    );
}

#[test]
fn stop_ends_a_debugged_program_that_is_running() {
    let mut harness = Harness::new();
    harness.run(&[":debug while (1) x = 1"]);
    harness.workbench.window.limits.grace = Duration::ZERO;
    harness.submit(":continue");
    assert_eq!(
        harness.run(&[":stop"]),
        ["left the debugger; globals and functions stay"]
    );
}

#[test]
fn saving_names_the_functions_that_gnu_bc_lacks() {
    let replies = Harness::new().run(&["define f(x) { return abs(x) + random() }", ":save ~/a.bc"]);
    let saved = "saved 0 variables and 1 function to ~/a.bc; it calls abs(), which GNU bc lacks";
    assert_eq!(replies.last().unwrap(), saved);
}
