//! `:save`, `:export`, and the saved workspace.

use std::fs;

use super::Harness;
use crate::engine::tests::{engine, output_of};
use crate::engine::{Engine, Machine, Settings};
use crate::number::Interrupt;
use crate::store::Folders;
use crate::store::tests::fixtures;
use crate::store::workspace::AutoFile;
use crate::testing::generator;
use crate::workbench::script::{self, Audience};
use crate::workbench::{Resumed, resume};

fn saved(machine: &Machine, audience: Audience) -> String {
    String::from_utf8(script::write(machine, audience)).unwrap()
}

fn unlimited_engine() -> Engine {
    Engine::new(
        Machine::default(),
        Settings::default(),
        Interrupt::default(),
    )
}

#[test]
fn a_workspace_of_version_1_opens_whole() {
    let mut engine = engine();
    assert!(matches!(
        resume(&mut engine, &mut AutoFile::new(&fixtures())),
        Resumed::Whole
    ));
    let asked =
        "last; twice(10); ibase = A; list[0]; list[16777215]; scale(rate); wide; history; e(1)";
    assert_eq!(
        output_of(&mut engine, asked),
        "7\n32\n1\n-.50\n3\n-123.45\n50\n2.718\n"
    );
}

#[test]
fn a_torn_workspace_gives_its_whole_lines_and_is_kept() {
    let home = tempfile::tempdir().unwrap();
    fs::write(
        home.path().join("workspace.bc"),
        "/* bcx workspace 1 */\na = 1\nb = \0\0\nc = 3\nd = 12",
    )
    .unwrap();
    let mut engine = engine();
    let resumed = resume(
        &mut engine,
        &mut AutoFile::new(&Folders::inside(home.path())),
    );
    assert!(matches!(resumed, Resumed::Partly(problem) if problem.contains("a copy is kept as")));
    assert_eq!(output_of(&mut engine, "a; c; d"), "1\n3\n0\n");
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 2);
}

#[test]
fn any_state_survives_saving() {
    let huge = "x = -(7^20000) / 1e-3; scale = 15000; y = 1/3; z = 0/3; a[9] = x".to_owned();
    let programs = (0..100).map(|seed| (engine(), generator::program(seed)));
    for (mut original, program) in programs.chain([(unlimited_engine(), huge)]) {
        output_of(&mut original, &program);
        for audience in [Audience::Anyone, Audience::Bcx] {
            let mut restored = unlimited_engine();
            assert_eq!(
                output_of(&mut restored, &saved(&original.machine, audience)),
                ""
            );
            assert_eq!(
                saved(&original.machine, Audience::Anyone),
                saved(&restored.machine, Audience::Anyone)
            );
        }
    }
}

#[test]
fn a_saved_function_uses_only_syntax_that_gnu_bc_has() {
    let mut engine = engine();
    output_of(
        &mut engine,
        "# Help.\ndefine f(x)\n\n{\n  if (x) return ()\n  return +0xff × 1.5e-3 −\u{a0}−2\n}\n\
         define g() { auto a }",
    );
    let saved = saved(&engine.machine, Audience::Anyone);
    let expected = "# Help.\ndefine f(x)\n {\n  if (x) return  \n  \
                    return  (F*G+F) /* 0xff */  * .0015  -  -2\n}";
    assert!(saved.contains(expected), "{saved}");
    assert!(saved.contains("define g() { auto a ; }"), "{saved}");
}

#[test]
fn a_function_at_the_nesting_limit_is_saved() {
    let mut harness = Harness::new();
    let nested = format!("{}7{}", "(".repeat(2040), ")".repeat(2040));
    harness.run(&[
        &format!("define f() {{ return {nested} }}"),
        ":save ~/deep.bc",
        ":reset",
    ]);
    assert_eq!(
        harness.run(&[":load ~/deep.bc", "f()"]),
        ["loaded ~/deep.bc", "7"]
    );
}

#[test]
fn save_asks_only_before_replacing_a_file_that_is_not_its_own() {
    let mut harness = Harness::new();
    fs::write(harness.path("notes.bc"), "mine").unwrap();
    assert!(harness.run(&["x = 1.50", ":save ~/notes.bc"]).is_empty());
    assert!(harness.workbench.file_in_question().is_some());
    assert_eq!(harness.file("notes.bc"), "mine");

    let saved = "saved 1 variable and 0 functions to ~/notes.bc";
    assert_eq!(
        harness.run(&[":replace", ":save ~/notes.bc"]),
        [saved, saved]
    );
    assert_eq!(harness.run(&[":reset", ":load ~/notes.bc", "x"])[2], "1.50");
}

#[test]
fn a_question_holds_up_nothing_and_its_answer_writes_the_state_as_it_was() {
    let mut harness = Harness::new();
    fs::write(harness.path("notes.bc"), "mine").unwrap();
    assert_eq!(
        harness.run(&["x = 1; y = 0", ":save ~/notes.bc", "y", "x = 2"]),
        ["0"]
    );
    assert_eq!(harness.file("notes.bc"), "mine");
    harness.run(&[":replace"]);
    assert!(harness.file("notes.bc").contains("\nx = 1\n"));
}

#[test]
fn leaving_with_a_question_open_says_that_the_file_was_not_written() {
    let mut harness = Harness::new();
    fs::write(harness.path("notes.bc"), "mine").unwrap();
    assert_eq!(
        harness.run(&[":save ~/notes.bc\n:quit"]),
        ["~/notes.bc was left as it is"]
    );
    assert_eq!(harness.file("notes.bc"), "mine");
}
