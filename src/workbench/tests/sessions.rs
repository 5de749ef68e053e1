//! Opening, naming and keeping sessions.

use std::fs;

use super::Harness;
use crate::store::session::Unfinished;
use crate::workbench::Event;
use crate::workbench::command::{SessionChoice, WindowCommand};

#[test]
fn a_session_comes_back_with_its_values_scrollback_and_display() {
    let mut harness = Harness::new();
    harness.run(&[
        ":mathlib",
        "x = 1.50; a[7] = -2; define f(n) { return n * x }",
        "f(2); print \"text\\n\"; 1 / 0",
        ":plot 1 / x, -1, 1",
        ":grouping",
        "scale = 7; obase = 16; 255.5",
    ]);
    let mut before = harness.records();
    // The failed run does not outlive its window.
    before.retain(|record| !record.starts_with(":debug opens"));
    let mut harness = harness.reopened();
    assert_eq!(harness.records()[..before.len()], before);
    assert!(harness.workbench.display().grouping);
    assert_eq!(
        harness.run(&["x = last; obase; obase = A; x; f(a[7]); e(0)"]),
        ["10", "255.5", "-511.0", "1.0000000"]
    );
}

#[test]
fn later_windows_never_take_the_place_of_an_earlier_one() {
    let mut first = Harness::new();
    first.run(&["define f() { return 7 }"]);
    first.workbench.flush();
    let id = first.workbench.session().id.clone().unwrap();
    first.quit();
    for _ in 0..3 {
        let mut later = first.another();
        later.run(&["x = 1"]);
        later.quit();
    }
    let mut last = first.another();
    last.workbench
        .command(WindowCommand::Session(SessionChoice::Stored(id)));
    assert_eq!(last.run(&["f()"]), ["opened the session", "7"]);
}

#[test]
fn resume_passes_over_sessions_without_variables_or_functions() {
    let mut harness = Harness::new();
    assert_eq!(harness.run(&[":resume"]), ["there is no session to resume"]);
    harness.run(&["x = 5"]);
    harness.quit();
    let mut scratch = harness.another();
    scratch.run(&["1 + 1"]);
    assert_eq!(scratch.reopened().run(&["x"]), ["5"]);
}

#[test]
fn a_session_that_is_open_elsewhere_opens_as_a_copy() {
    let mut owner = Harness::new();
    owner.run(&[":session tax", "x = 1"]);
    owner.workbench.flush();
    let mut other = owner.another();
    assert_eq!(
        other.run(&[":session tax", "x += 10; x", ":rename tax"]),
        [
            "session tax is open in another window, so this is a copy; :rename gives it a name",
            "11",
            "there is a session tax already; :session tax opens it"
        ]
    );
    other.run(&[":rename tax 2"]);
    other.quit();
    owner.quit();
    let mut later = owner.another();
    assert_eq!(
        later.run(&[":session tax", "x", ":session tax 2", "x"]),
        ["opened session tax", "1", "opened session tax 2", "11"]
    );
}

#[test]
fn a_window_in_which_nothing_was_entered_stores_nothing() {
    let mut harness = Harness::new();
    harness.quit();
    assert_eq!(fs::read_dir(harness.home.path()).unwrap().count(), 0);
}

#[test]
fn only_sessions_without_a_name_or_work_are_ever_pruned() {
    let first = Harness::new();
    let precious = [":rename kept", "x = 1", "a[0] = 1", "define f() {}"];
    let scratch: Vec<_> = (0..103).map(|number| number.to_string()).collect();
    for entry in precious
        .into_iter()
        .chain(scratch.iter().map(String::as_str))
    {
        let mut window = first.another();
        window.run(&[entry]);
        window.quit();
    }
    let stored = first.store().list();
    let entries: Vec<_> = stored
        .iter()
        .rev()
        .map(|stored| &*stored.info.last_entry)
        .collect();
    assert_eq!(entries[..4], precious);
    assert_eq!(entries[4..], scratch[3..]);
}

#[test]
fn only_what_changed_is_written() {
    let mut harness = Harness::new();
    harness.run(&["for (i = 0; i < 50000; i++) a[i] = i"]);
    let path = harness.session_file("state.bc");
    let mut added_by = |entry| {
        let before = fs::read_to_string(&path).unwrap();
        harness.run(&[entry]);
        harness.workbench.flush();
        fs::read_to_string(&path)
            .unwrap()
            .strip_prefix(&before)
            .unwrap()
            .to_owned()
    };
    assert_eq!(added_by(":break"), "");
    assert_eq!(added_by("a[7] = 7"), "");
    let element = added_by("a[7] = 8");
    assert!(
        element.contains("a[7] = 8\n") && element.len() < 200,
        "{element}"
    );
    assert!(added_by("scale = 9").contains("scale = 9\n"));
}

#[test]
fn what_was_forgotten_or_undone_stays_gone() {
    let mut harness = Harness::new();
    for entry in [
        "for (i = 0; i < 50000; i++) big[i] = i",
        "x = 1; a[1] = 1; b[1] = 1; define f() { return 1 }",
        ":forget x a[] f()",
        "b[2] = 2; b[3] = 3; y = 4",
        ":undo",
    ] {
        harness.run(&[entry]);
        harness.workbench.flush();
    }
    let harness = harness.reopened();
    let machine = &harness.workbench.snapshot().machine;
    assert!(machine.variable("x").is_none() && machine.variable("y").is_none());
    assert!(machine.user_function("f").is_none());
    let count = |name| machine.array(name).map_or(0, |array| array.count());
    assert_eq!(["a", "b", "big"].map(count), [0, 1, 50_000]);
}

#[test]
fn a_flood_of_output_does_not_push_earlier_entries_out_of_a_session() {
    let mut harness = Harness::new();
    harness.run(&["x = 1", "for (i = 0; i < 20000; i++) i"]);
    let records = harness.reopened().records();
    assert_eq!(
        records[..3],
        ["x = 1", "for (i = 0; i < 20000; i++) i", "0"]
    );
    assert!(records[102].contains("19,500"), "{}", records[102]);
    assert_eq!(records[502], "19999");
}

fn typed(draft: &str, corrections: &[&str]) -> Unfinished {
    Unfinished {
        draft: draft.to_owned(),
        corrections: corrections.iter().map(|&text| text.to_owned()).collect(),
    }
}

#[track_caller]
fn assert_resumes_with(harness: &mut Harness, draft: &str) {
    harness.run(&[":resume"]);
    assert!(
        harness.events.contains(&Event::SessionOpened {
            draft: draft.to_owned()
        }),
        "{:?}",
        harness.events
    );
}

#[test]
fn what_was_being_typed_comes_back_even_if_no_entry_was_run() {
    let mut harness = Harness::new();
    for draft in ["define f() {", "define f() { return", ""] {
        harness.run(&[":quit"]);
        harness.workbench.close_session(typed(draft, &[]));
        harness = harness.another();
        assert_resumes_with(&mut harness, draft);
    }
}

#[test]
fn typed_and_waiting_entries_outlive_a_kill() {
    let mut harness = Harness::new();
    harness.run(&["x = 1"]);
    harness.hold_engine();
    harness.submit(":mathlib\ny = 2");
    harness.workbench.poll(typed("z =", &[]));
    assert_resumes_with(&mut harness.killed(), ":mathlib\ny = 2\nz =");
}

#[test]
fn a_half_made_correction_never_comes_back_as_an_entry() {
    let mut harness = Harness::new();
    harness.run(&["x += 1"]);
    harness.workbench.poll(typed("y = 5", &["x += 2"]));
    let mut next = harness.killed();
    assert_resumes_with(&mut next, "y = 5");
    assert!(
        next.records()
            .last()
            .unwrap()
            .starts_with("this correction was not made")
    );
    assert_eq!(next.workbench.recall().entries().last().unwrap(), "x += 2");
}

#[test]
fn a_draft_that_is_cleared_leaves_no_session_behind() {
    let mut harness = Harness::new();
    for (draft, count) in [("1 +", 1), ("", 0)] {
        harness.workbench.poll(typed(draft, &[]));
        harness.workbench.flush();
        assert_eq!(harness.store().list().len(), count);
    }
}

#[test]
fn random_numbers_go_on_after_a_resume() {
    let mut harness = Harness::new();
    assert_eq!(harness.run(&["random()"]), ["1804289383"]);
    assert_eq!(harness.reopened().run(&["random()"]), ["846930886"]);
}

#[test]
fn a_failing_save_is_reported_once_and_made_up_for() {
    let mut harness = Harness::new();
    fs::write(harness.path("sessions"), "in the way").unwrap();
    for entry in ["x = 1", "y = 2"] {
        harness.submit(entry);
        harness.wait_until(|harness| !harness.workbench.is_busy());
        harness.workbench.flush();
    }
    let replies = harness.replies();
    assert!(
        replies.len() == 1
            && replies[0]
                .replace('\\', "/")
                .starts_with("cannot save the session in ~/sessions"),
        "{replies:?}"
    );
    assert!(harness.workbench.save_problem().is_some());
    assert!(harness.run(&[":session other"])[0].contains("would be lost"));

    fs::remove_file(harness.path("sessions")).unwrap();
    harness.workbench.flush();
    assert_eq!(harness.workbench.save_problem(), None);
    assert_eq!(harness.reopened().run(&["x + y"]), ["3"]);
}

#[test]
fn calls_of_a_redefined_library_function_keep_their_meaning() {
    let mut harness = Harness::new();
    harness.run(&[
        ":mathlib",
        "scale = 0; define old() { return e(0) }",
        "define e(x) { return 5 }",
        "define c(x) { return 1 }",
        "define new() { return e(0) + c(0) }",
        "define c(x) { return 10 }",
        "define e(x) { return 6 }",
        ":save ~/saved.bc",
    ]);
    let mut harness = harness.reopened();
    for steps in [
        &[][..],
        &[":load ~/saved.bc"],
        &[":reset", ":load ~/saved.bc"],
        &[":forget old", ":undo"],
    ] {
        harness.run(steps);
        assert_eq!(harness.run(&["old(); new()"]), ["1", "16"], "{steps:?}");
    }
}

#[test]
fn a_script_of_the_first_release_binds_every_call_to_the_redefinition() {
    let mut harness = Harness::new();
    let script = b"define f() { return e(0) }\ndefine e(x) { return 5 }\n";
    let saved = super::saved_workspace(script, true);
    harness.write("saved.bc", str::from_utf8(&saved).unwrap());
    harness.run(&[":load ~/saved.bc"]);
    assert_eq!(harness.run(&["f()"]), ["5"]);
}
