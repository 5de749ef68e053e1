//! What entries and commands reply.

use std::fs;

use super::{Harness, replies};
use crate::engine::Settings;
use crate::number::Limits;
use crate::workbench::command::{self, Verb};

#[test]
fn each_trap_has_one_hint_once() {
    let hints = |entries: &[&str]| {
        let replies = replies(entries).into_iter();
        replies
            .filter(|reply| reply.contains(' '))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        hints(&["8/4", "7/8", "1/3"]),
        ["bc starts with no decimals; F4 turns them on for good"]
    );
    assert_eq!(
        hints(&["7%3", "scale=2; 7%3", "8%3"]),
        ["% divides to 2 places first; for the whole-number remainder set scale=0"]
    );
    assert_eq!(
        hints(&["obase=10", "ibase=16", "obase=10"]),
        ["10 is read in ibase 16, so obase becomes 16; obase=A always means 10"]
    );
    assert_eq!(
        hints(&["ibase=2", "ibase=10"]),
        ["10 is read in ibase 2, so ibase becomes 2; ibase=A always means 10"]
    );
    assert_eq!(
        hints(&["total += 1; zero = 0; zero", "ff", "ff", "exit", "totl * 2"]),
        [
            "`ff` was never assigned, so it is 0; for hexadecimal write 0xff",
            "`exit` was never assigned, so it is 0; type quit or press Ctrl-D to leave",
            "`totl` was never assigned, so it is 0; did you mean total?"
        ]
    );
}

#[test]
fn a_plot_leaves_gaps_and_changes_nothing() {
    let mut harness = Harness::new();
    let plots = [
        "x = 5",
        ":plot 1 / x + n++, -1, 1",
        ":plot sqrt(x), -1, 2",
        ":plot f(x, 1), 0, 1",
    ];
    assert_eq!(
        harness.run(&plots),
        ["1 gaps", "160 gaps", "function f() is not defined"]
    );
    assert!(harness.run(&[":plot x, 1, 1"])[0].starts_with("FROM must be below TO"));
    assert_eq!(harness.run(&[":plot a[]"]), ["a[] has no elements to plot"]);
    assert_eq!(harness.run(&["x; n + 0; scale"])[..3], ["5", "0", "0"]);
}

#[test]
fn a_plot_warns_once_and_has_no_substitute_values() {
    assert_eq!(
        replies(&[
            ":mathlib",
            ":plot l(x), -1, 1",
            "define f(x) { return 2^x }",
            ":plot f(x), 0, 5"
        ])[1..],
        [
            "241 gaps",
            "non-zero scale in exponent: its fraction is dropped",
            "0 gaps"
        ]
    );
}

#[test]
fn a_missing_or_broken_file_changes_nothing() {
    for verb in [":load", ":debug"] {
        let mut harness = Harness::new();
        fs::write(harness.path("broken.bc"), "x = 2\ndefine f() { 1 + }\n").unwrap();
        harness.run(&["x = 1; define f() { return 3 }"]);
        assert_eq!(
            harness.run(&[&format!("{verb} ~/broken.bc")])[1],
            "~/broken.bc has 1 syntax error, so none of it was run; :edit goes there"
        );
        assert_eq!(
            harness.run(&[&format!("{verb} ~/missing.bc"), "x + f()"]),
            [
                &format!(
                    "cannot read ~/missing.bc: {}",
                    crate::text::reason(&std::io::Error::from_raw_os_error(2))
                ),
                "4"
            ]
        );
    }
}

#[test]
fn a_file_may_end_in_a_long_line() {
    let mut harness = Harness::new();
    let script = format!("define f() {{ return {}1 }}", "1 + ".repeat(200));
    fs::write(harness.path("a.bc"), script).unwrap();
    assert_eq!(
        harness.run(&[":load ~/a.bc", "f()"]),
        ["loaded ~/a.bc", "201"]
    );
}

#[test]
fn forget_takes_one_kind_or_all_and_uncovers_the_library() {
    let mut harness = Harness::new();
    harness.run(&[
        ":mathlib 20",
        "e = 1; e[0] = 2; define e(x) { return 3 }",
        ":forget e[]",
    ]);
    assert_eq!(
        harness.run(&["e + e[0] + e(0)", ":forget e", "e(0)", ":forget e"]),
        [
            "4",
            "forgot e",
            "1.00000000000000000000",
            "you have no variable, array or function `e`"
        ]
    );
}

#[test]
fn breakpoints_are_checked_listed_and_deleted() {
    let mut harness = Harness::new();
    harness.run(&["define twice(x) {\n\n  return 2 * x\n}", ":debug twice(4)"]);
    let commands = [
        ":break 2 if x > 1",
        ":break twise",
        ":break 9",
        ":break 3 if x = 1",
        ":break change a[1 + 1]",
        ":delete 1",
        ":break",
    ];
    assert_eq!(
        harness.run(&commands),
        [
            "breakpoint 1 at <entry 1>:3 if x > 1",
            "there is no function twise() written in bc; did you mean twice?",
            "<entry 1> has no statement at or after line 9",
            "this condition assigns; to compare, write `==`",
            "breakpoint 2 on a change of a[2]",
            "deleted breakpoint 1 at <entry 1>:3 if x > 1",
            "breakpoint 2 on a change of a[2]",
        ]
    );
}

#[test]
fn an_entry_while_paused_leaves_the_programs_last_alone_unless_it_assigns_it() {
    let mut harness = Harness::new();
    harness.run(&[
        ":debug 7; x = last; y = last",
        ":step",
        "99",
        ":step",
        "last = 5",
        ":continue",
    ]);
    assert_eq!(harness.run(&["x; y"]), ["7", "5"]);
}

#[test]
fn every_abbreviation_of_the_first_release_keeps_its_meaning() {
    let released = "help history search copy view plot clear quit mathlib load save export forget \
                    reset theme grouping leading-zero hints preview panes mouse debug step next \
                    finish continue until back restart stop break delete watch unwatch frame \
                    profile edit";
    for name in released.split(' ') {
        for start in (1..=name.len()).map(|length| &name[..length]) {
            if released
                .split(' ')
                .filter(|other| other.starts_with(start))
                .count()
                == 1
            {
                let found = command::look_up(start).map(|(verb, _)| Verb::spec(verb).name);
                assert_eq!(found.ok(), Some(name), ":{start}");
            }
        }
    }
}

#[test]
fn results_in_the_tape_do_not_count_against_the_memory_limit() {
    let limits = Limits {
        memory_bytes: 4 << 20,
        ..Limits::default()
    };
    let mut harness = Harness::with_settings(Settings {
        limits,
        ..Settings::default()
    });
    let replies = harness.run(&["for (i = 0; i < 60000; i++) 10^50 + i"]);
    assert_eq!(replies.len(), 60_000);
    assert!(replies[59_999].ends_with("0059999"));
}

#[test]
fn an_export_has_no_escape_sequences() {
    let mut harness = Harness::new();
    harness.run(&["print \"\x1b[2J\\a\\tb\\n\"", ":export ~/a.txt"]);
    let text = harness.file("a.txt");
    assert!(
        text.contains("\tb") && !text.contains(['\x1b', '\x07']),
        "{text:?}"
    );
}

#[test]
fn references_work_in_the_debuggers_commands_and_under_any_ibase() {
    let mut harness = Harness::new();
    harness.run(&["12.5", "define f(n) { return n + @1 }", ":debug f(@1)"]);
    assert_eq!(
        harness.run(&[":watch @1 * 2", ":continue"])[..2],
        ["watching (12.5) * 2", "25.0"]
    );
    assert_eq!(
        harness.run(&[":stop", "ibase = 16", "f(0); @1"])[1..],
        ["12.5", "12.5"]
    );
}

#[test]
fn forget_does_all_or_nothing() {
    let replies = replies(&["a = 1; b = 2", ":forget a nosuch b", "a + b"]);
    assert_eq!(
        replies,
        ["you have no variable, array or function `nosuch`", "3"]
    );
}

#[test]
fn a_repeated_warning_is_shown_once_with_its_count() {
    let replies = replies(&["for (i = 0; i < 500; i++) x = 2 ^ 1.5"]);
    assert!(
        replies.len() <= 3
            && replies
                .iter()
                .any(|reply| reply.starts_with("499 more times")),
        "{replies:?}"
    );
}
