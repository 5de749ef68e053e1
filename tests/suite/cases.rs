//! Every language case, on the built binary.

use fancy_regex::Regex;

use crate::case::{self, Case};
use crate::run::{BCX, command, finish};

fn fault(case: &Case) -> Option<String> {
    let home = tempfile::tempdir().unwrap();
    for (name, text) in &case.files {
        std::fs::write(home.path().join(name), text).unwrap();
    }
    let ran = finish(
        command(BCX, home.path()).args(&case.args).envs(&case.env),
        &case.input(),
    );
    let stderr_fits = if case.stderr.is_empty() {
        ran.stderr.is_empty()
    } else {
        Regex::new(&case.stderr)
            .unwrap()
            .is_match(&ran.stderr)
            .unwrap()
    };
    let is_right = ran.stdout == case.stdout && stderr_fits && ran.status == Some(case.status);
    (!is_right).then(|| {
        format!(
            "{}\n  got {ran:?}\n  expected stdout {:?}, stderr /{}/",
            case.name, case.stdout, case.stderr
        )
    })
}

#[test]
fn every_case_is_right() {
    let cases = case::all();
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(
        !cases.is_empty() && faults.is_empty(),
        "{} of {} cases are wrong:\n{}",
        faults.len(),
        cases.len(),
        faults.join("\n")
    );
}
