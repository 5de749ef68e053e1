//! Correcting an earlier entry.

use fastrand::Rng;

use super::Harness;
use crate::workbench::command::{Command, EngineCommand};
use crate::workbench::state::workspace;
use crate::workbench::{Activity, Record, Refusal, StepId};

impl Harness {
    fn step_of(&self, entry: &str) -> Result<StepId, Refusal> {
        let tape = self.workbench.tape();
        let is_it = |number: &usize| {
            tape.get(*number)
                .and_then(Record::input)
                .is_some_and(|input| input.text == entry)
        };
        let number = tape.numbers().find(is_it).unwrap();
        Ok(self.workbench.entry_to_correct(Some(number))?.0)
    }

    /// Returns the whole tape.
    fn correct(&mut self, old: &str, new: &str) -> Vec<String> {
        self.workbench.correct(self.step_of(old).unwrap(), new);
        self.records()
    }
}

#[test]
fn what_follows_is_worked_out_again_with_its_changes_marked() {
    let mut harness = Harness::seeing_all();
    harness.run(&[
        "1 + 1",
        "n = 10",
        "n * 2",
        "7",
        "m = @2 + n",
        "print m, \"\\n\"",
    ]);
    let before = harness.records();
    let corrected = [
        "1 + 1",
        "2 @1",
        "n = 11",
        "n * 2",
        "22 @2 was 20",
        "7",
        "7 @3",
        "m = @2 + n",
        "m = 33 was 30",
        "print m, \"\\n\"",
        "33",
        "this output has changed",
        "ran 5 entries again, with 3 changes; :undo takes that back",
    ];
    assert_eq!(harness.correct("n = 10", "n = 11"), corrected);

    harness.run(&["m", ":undo"]);
    let records = harness.records();
    assert_eq!(records[..before.len()], before);
    assert_eq!(
        records[before.len()..],
        [
            "m",
            "33 @4",
            ":undo",
            "undid the correction: m is 30; n is 10"
        ]
    );
    harness.run(&[":redo"]);
    assert_eq!(harness.records()[..corrected.len()], corrected);

    let mut harness = harness.reopened();
    harness.sees_assignments = true;
    assert_eq!(harness.records()[..corrected.len()], corrected);
    assert_eq!(harness.run(&["m"]), ["33 @5"]);
    assert!(matches!(
        harness.step_of("n = 11"),
        Err(Refusal::CannotCorrect)
    ));
}

#[test]
fn no_file_is_written_again_and_answers_are_reused() {
    let mut harness = Harness::new();
    harness.run(&[
        "x = 1",
        ":save ~/a.bc",
        ":export ~/a.txt",
        "x + read()",
        "40",
    ]);
    for name in ["a.bc", "a.txt"] {
        std::fs::remove_file(harness.path(name)).unwrap();
    }
    let records = harness.correct("x = 1", "x = 2");
    assert_eq!(
        (&*records[1], &*records[6], &*records[7]),
        (":save ~/a.bc", "40", "42")
    );
    assert!(!harness.path("a.bc").exists() && !harness.path("a.txt").exists());
    assert!(
        harness
            .correct("x = 2", ":save b.bc")
            .pop()
            .unwrap()
            .starts_with("a correction can hold only")
    );
}

#[test]
fn an_interrupt_puts_everything_back() {
    let mut harness = Harness::new();
    harness.run(&["x = 0", "y = 5", "if (x) read()", "z = 1"]);
    let before = harness.records();
    harness.correct("x = 0", "x = 1");
    assert_eq!(harness.workbench.activity(), Activity::AwaitingInput);
    harness.workbench.interrupt();
    let mut records = harness.records();
    assert_eq!(
        records.pop().unwrap(),
        "the correction was stopped; all is as it was"
    );
    assert_eq!(records, before);
    assert_eq!(
        harness.run(&["x; z", ":undo"]),
        ["0", "1", "undid `z = 1`: z is gone"]
    );
}

#[test]
fn an_interrupted_entry_is_not_run_again_and_an_empty_correction_removes_one() {
    let mut harness = Harness::new();
    harness.run(&["x = 1", "x += 1", "read()"]);
    harness.workbench.interrupt();
    harness.run(&["x"]);
    assert_eq!(
        harness.correct("x += 1", "")[..5],
        [
            "x = 1",
            "read()",
            "not run again, as it had been interrupted",
            "x",
            "1"
        ]
    );
}

#[test]
fn a_private_entry_stays_out_of_the_session_after_a_correction() {
    let mut harness = Harness::new();
    harness.run(&["x = 1", "history = 0", "x + 4241"]);
    assert!(
        harness
            .correct("x = 1", "x = 2")
            .contains(&"4243".to_owned())
    );
    let stored = std::fs::read_to_string(harness.session_file("tape.jsonl")).unwrap();
    assert!(
        stored.contains("history = 0") && !stored.contains("424"),
        "{stored}"
    );
}

#[test]
fn a_correction_ends_where_typing_it_so_from_the_start_would() {
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        // Each entry changes something whatever the values, so both tapes undo the same steps.
        let mut entry = |index: usize| match rng.u8(..8) {
            0 | 1 => ":undo".to_owned(),
            2 => ":redo".to_owned(),
            3 => format!("define f() {{ return x + {index} }}"),
            4 => format!("a[{index}] = x; x; last"),
            _ => format!("x = 2 * x + v{index}++ + {index}"),
        };
        let mut entries: Vec<_> = (0..14).map(&mut entry).collect();
        entries[4] = "x += 100; w++".to_owned();
        let (mut corrected, mut fresh) = (Harness::new(), Harness::new());
        for entry in &entries {
            if entry == ":undo" {
                corrected
                    .workbench
                    .command(Command::Engine(EngineCommand::Undo));
            } else {
                corrected.submit(entry);
            }
        }
        corrected.replies();
        corrected.correct(&entries[4], "x += 7; w++");
        corrected.correct("x += 7; w++", "x += 8; w++");
        entries[4] = "x += 8; w++".to_owned();
        fresh.run(&entries.iter().map(String::as_str).collect::<Vec<_>>());
        let state = |harness: &mut Harness| {
            harness.run(&["0"]);
            String::from_utf8(workspace(&harness.workbench.snapshot().machine)).unwrap()
        };
        assert_eq!(
            state(&mut corrected),
            state(&mut fresh),
            "seed {seed}: {entries:?}"
        );
    }
}
