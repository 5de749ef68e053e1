//! Comparisons with GNU bc 1.07.1, which must be on the path as `bc`.
//!
//! `cargo test gnu -- --ignored` runs them. `BCX_PROGRAMS` sets the count of random programs, and
//! `BCX_FIRST_SEED` the first seed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use crate::generator;
use crate::run::{BCX, command, finish};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// False if the program was left out because its numbers outgrow what GNU bc handles in good time.
fn compare(seed: u64, home: &std::path::Path) -> bool {
    let program = generator::program(seed);
    let line_length = ["70", "70", "0", "12"][seed as usize % 4];
    let run = |binary, arguments: &[&str]| {
        finish(
            command(binary, home)
                .args(arguments)
                .env("BC_LINE_LENGTH", line_length),
            program.as_bytes(),
        )
    };
    let ours = run(BCX, &["--max-digits=3000"]);
    if ours.stderr.contains("--max-digits") {
        return false;
    }
    let gnu = run("bc", &[]);
    assert!(
        !gnu.stderr.contains("(standard_in)"),
        "seed {seed} is not valid bc: {}\n{program}",
        gnu.stderr
    );
    let same_lines = ours
        .stdout
        .lines()
        .zip(gnu.stdout.lines())
        .take_while(|(a, b)| a == b)
        .count();
    let [got, expected] = [&ours, &gnu].map(|ran| ran.stdout.lines().nth(same_lines));
    assert!(
        ours.stdout == gnu.stdout,
        "seed {seed}, output line {}: {got:?}, but GNU bc has {expected:?}\n{program}",
        same_lines + 1
    );
    assert_eq!(
        ours.stderr.contains("error"),
        gnu.stderr.contains("error"),
        "seed {seed}\n{program}"
    );
    assert_eq!(ours.status, gnu.status, "seed {seed}");
    true
}

#[test]
#[ignore = "needs GNU bc"]
fn random_programs_print_the_same_bytes() {
    let (next_seed, wanted) = (
        AtomicU64::new(setting("BCX_FIRST_SEED", 0)),
        setting("BCX_PROGRAMS", 1000),
    );
    let compared = AtomicU64::new(0);
    let home = tempfile::tempdir().unwrap();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while compared.load(Relaxed) < wanted {
                    compared.fetch_add(
                        compare(next_seed.fetch_add(1, Relaxed), home.path()).into(),
                        Relaxed,
                    );
                }
            });
        }
    });
    println!("{compared:?} programs compared, up to seed {next_seed:?}");
}
