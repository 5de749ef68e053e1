//! `--trace`, on scripts for sh.

use std::fs;

use tempfile::tempdir;

use crate::pty::Terminal;
use crate::run::{BCX, Ran, command, finish};

fn traced(script: &str) -> Ran {
    let home = tempdir().unwrap();
    let temporary = home.path().join("tmp");
    fs::create_dir(&temporary).unwrap();
    let ran = finish(
        command(BCX, home.path())
            .env("TMPDIR", &temporary)
            .args(["--trace", "sh", "-c", script]),
        b"",
    );
    assert_eq!(fs::read_dir(temporary).unwrap().count(), 0);
    ran
}

#[test]
fn the_command_runs_unchanged_and_the_marked_calls_are_reported() {
    let ran = traced(
        "echo '6 * 7' | bc; echo \"$none * 2\" | bc 2>/dev/null; echo '7 / 2' | bc; echo 'scale=4; 2/3' | bc
         echo 'define half(x) { return x / 2 }' > lib.bc; echo 'half(5)' | bc lib.bc
         echo 'read() / 4' > ask.bc; echo 10 | bc ask.bc; rm *.bc; echo '2^1.5' | bc 2>/dev/null; exit 3",
    );
    assert_eq!(
        (&*ran.stdout, ran.status),
        ("42\n3\n.6666\n2\n2\n2\n", Some(3))
    );
    for expected in [
        "7 calls of bc, 5 marked",
        "call 2: * 2 -> (nothing)\n  failed: ",
        "call 3: 7 / 2 -> 3\n  scale cut 3.5 to 3",
        "call 5: half(5) -> 2\n  scale cut 2.5 to 2",
        "call 6: bc ask.bc < 10 -> 2\n  scale cut 2.5 to 2",
        "call 7: 2^1.5 -> 2\n  warning: ",
    ] {
        assert!(ran.stderr.contains(expected), "{expected}: {}", ran.stderr);
    }
}

#[test]
fn what_fails_under_gnu_bc_fails_in_a_trace_and_the_report_says_why() {
    let ran = traced(
        "exec 2>/dev/null; printf 1+1 | bc; printf '2+2\\r\\n' | bc; echo 1e3 | bc; echo +5 | bc
         echo 'round(2.5)' | bc -l; printf '7\\nquit' | env -i PATH=\"$PATH\" bc
         echo 'if (7/2 > 3) \"big\" else \"small\"' | bc; echo 1 | bc >&-",
    );
    assert_eq!(ran.stdout, "7\nsmall");
    for expected in [
        "8 calls of bc, 7 marked",
        "a last line that has no newline",
        "a carriage return",
        "exponent notation",
        "unary plus",
        "round()",
        "the outcome of a comparison",
        "failed with status 1",
    ] {
        assert!(ran.stderr.contains(expected), "{expected}: {}", ran.stderr);
    }
}

#[test]
fn trouble_with_the_records_changes_neither_output_nor_status() {
    let ran = traced("x=$(ulimit -f 0; echo 1+1 | bc); rm -r \"$TMPDIR\"/*; echo $x");
    assert_eq!((&*ran.stdout, ran.status), ("2\n", Some(0)));
    assert!(ran.stderr.contains("are gone"), "{}", ran.stderr);
}

#[test]
fn calls_in_parallel_and_a_coprocess_are_recorded() {
    let ran = traced(
        "for n in 1 2 3 4 5 6 7 8; do echo \"$n * 2\" | bc >/dev/null & done; wait
         mkfifo to from; bc <to >from & exec 3>to 4<from
         echo 'x = 5; x' >&3; read a <&4; echo 'x / 2' >&3; read b <&4; echo $a $b",
    );
    assert_eq!(ran.stdout, "5 2\n");
    assert!(
        ran.stderr.contains("9 calls of bc, 1 marked"),
        "{}",
        ran.stderr
    );
}

#[test]
fn it_says_why_no_call_was_seen_or_nothing_ran() {
    assert!(traced("true").stderr.contains("/usr/bin/bc"));
    let missing = crate::run::bcx(&["--trace", "./nothing-here"], "");
    assert_eq!(missing.status, Some(127));
    assert!(missing.stderr.contains("cannot run ./nothing-here"));
}

#[test]
fn after_ctrl_c_a_call_opens_in_the_debugger_as_it_was_made() {
    let home = tempdir().unwrap();
    let script = "echo 1 | bc; echo 'x = s(0) + 1; scale = 0; x / 4' | bc -l; echo waiting; while :; do sleep 1; done";
    let mut bcx = Terminal::start(
        &[BCX, "--trace", "sh", "-c", script],
        home.path(),
        &[],
        (100, 30),
    );
    bcx.expect("waiting").send("\x03").expect("true value .25");
    bcx.send("\r")
        .expect("scale 20")
        .send(":continue\r")
        .expect("the program has ended");
    bcx.send(":calls\r").expect("2 calls of bc, 1 marked");
    assert_eq!(bcx.send("\x11").finish(), 130);
}
