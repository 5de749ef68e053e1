//! Comparisons with GNU bc 1.07.1, which must be on the path as `bc`.
//!
//! `cargo test gnu -- --ignored` runs them. `BCX_PROGRAMS` sets the count of random programs, and
//! `BCX_FIRST_SEED` the first seed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use fastrand::Rng;

use crate::generator;
use crate::run::{BCX, command, finish};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// False if the program was left out because its numbers outgrow what GNU bc handles in good time.
fn compare(seed: u64, home: &std::path::Path) -> bool {
    let is_as_bc = seed % 3 == 2;
    let program = if is_as_bc {
        generator::program_with_library(seed)
    } else {
        generator::program(seed)
    };
    let line_length = ["70", "70", "0", "12"][seed as usize % 4];
    let run = |binary, arguments: &[&str]| {
        finish(
            command(binary, home)
                .args(arguments)
                .env("BC_LINE_LENGTH", line_length),
            program.as_bytes(),
        )
    };
    let (own_flags, flags): (&[_], &[_]) = if is_as_bc {
        (&["--max-digits=3000", "--gnu", "-l"], &["-l"])
    } else {
        (&["--max-digits=3000"], &[])
    };
    let ours = run(BCX, own_flags);
    if ours.stderr.contains("--max-digits") {
        return false;
    }
    let gnu = run("bc", flags);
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
    if is_as_bc {
        assert_eq!(
            ours.stderr.is_empty(),
            gnu.stderr.is_empty(),
            "seed {seed}\n{program}"
        );
    }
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

fn random_call(rng: &mut Rng) -> String {
    let digits = |rng: &mut Rng, count| (0..count).map(|_| rng.digit(10)).collect::<String>();
    let function = rng.choice(["s", "c", "a", "l", "e", "j"]).unwrap();
    let most_whole_digits = if matches!(function, "e" | "j") { 2 } else { 12 };
    let (whole, fraction) = (
        rng.usize(..=most_whole_digits)
            .min(rng.usize(..=most_whole_digits)),
        rng.usize(..30),
    );
    let x = match rng.u8(..10) {
        0 => rng
            .choice(["0", "1", "1.0", ".2", ".20", ".5", "2", "10"])
            .unwrap()
            .to_owned(),
        1 => format!(".{}{}1", "0".repeat(fraction), digits(rng, whole)),
        _ => format!("0{}.{}", digits(rng, whole), digits(rng, fraction)),
    };
    let sign = if rng.u8(..4) == 0 { "-" } else { "" };
    let order = if function == "j" {
        format!("{}, ", f64::from(rng.i8(-16..30)) / 2.0)
    } else {
        String::new()
    };
    let scale = rng.choice([0..6, 20..21, 0..70, 0..130]).unwrap();
    format!("scale = {}; {function}({order}{sign}{x})\n", rng.u32(scale))
}

#[test]
#[ignore = "needs GNU bc"]
fn random_calls_of_the_library_have_the_same_digits() {
    let mut rng = Rng::with_seed(setting("BCX_FIRST_SEED", 0));
    let calls: Vec<_> = (0..setting("BCX_PROGRAMS", 1000))
        .map(|_| random_call(&mut rng))
        .collect();
    let (home, program) = (tempfile::tempdir().unwrap(), calls.concat());
    let run = |binary, arguments: &[&str]| {
        finish(
            command(binary, home.path())
                .args(arguments)
                .env("BC_LINE_LENGTH", "0"),
            program.as_bytes(),
        )
        .stdout
    };
    let (ours, gnu) = (run(BCX, &["-l", "--gnu"]), run("bc", &["-l"]));
    assert_eq!(
        [ours.lines().count(), gnu.lines().count()],
        [calls.len(); 2]
    );
    let results = calls.iter().zip(ours.lines().zip(gnu.lines()));
    let wrong: Vec<_> = results
        .filter(|(_, (got, expected))| got != expected)
        .collect();
    assert!(
        wrong.is_empty(),
        "{} differ: {:#?}",
        wrong.len(),
        &wrong[..wrong.len().min(8)]
    );
}
