//! A second process of bcx, for an operation so long that Ctrl-C must be able to kill it.
//!
//! It reads one job as a line of JSON, writes the answer, and ends.

use std::io::{self, BufWriter, Read, Write};
use std::process::{self, Child, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use crate::engine::Job;
use crate::number::{Budget, Error, Result};
use crate::platform;

const ARGUMENT: &str = "--worker-process";
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// The job has no answer, because of an error in it.
const NO_ANSWER_STATUS: u8 = 3;

pub fn is_this_process() -> bool {
    env::args_os()
        .nth(1)
        .is_some_and(|argument| argument == ARGUMENT)
}

/// Returns the exit status.
pub fn serve() -> u8 {
    let mut line = String::new();
    io::stdin().read_line(&mut line).ok();
    let job = serde_json::from_str::<Job>(&line);
    drop(line);
    // The input ends when the parent does, however that ends.
    let watch_parent = || {
        io::copy(&mut io::stdin(), &mut io::sink()).ok();
        process::exit(1)
    };
    thread::Builder::new().spawn::<_, ()>(watch_parent).ok();
    match job.ok().and_then(|job| job.answer()) {
        Some(answer) => {
            let mut stdout = io::stdout();
            u8::from(
                stdout
                    .write_all(answer.as_bytes())
                    .and_then(|()| stdout.flush())
                    .is_err(),
            )
        }
        None => NO_ANSWER_STATUS,
    }
}

fn start() -> io::Result<Child> {
    let mut command = Command::new(platform::own_program()?);
    command
        .arg(ARGUMENT)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    // The terminal's Ctrl-C is for the parent to act on.
    platform::detach_from_terminal(&mut command);
    command.spawn()
}

fn exchange(job: Job, input: impl Write, mut output: impl Read) -> io::Result<String> {
    let mut input = BufWriter::new(input);
    serde_json::to_writer(&mut input, &job)?;
    drop(job);
    input.write_all(b"\n")?;
    input.flush()?;
    let mut answer = String::new();
    output.read_to_string(&mut answer)?;
    Ok(answer)
}

pub fn run(job: Job, budget: &Budget) -> Result<Option<String>> {
    let Ok(mut child) = start() else {
        return Ok(None);
    };
    let (mut input, output) = child
        .stdin
        .take()
        .zip(child.stdout.take())
        .expect("both are pipes");
    let answer = thread::scope(|scope| {
        let talk = thread::Builder::new().spawn_scoped(scope, || exchange(job, &mut input, output));
        while talk.as_ref().is_ok_and(|talk| !talk.is_finished()) && !budget.interrupt.is_raised() {
            thread::sleep(POLL_INTERVAL);
        }
        if talk.is_err() || budget.interrupt.is_raised() {
            child.kill().ok();
        }
        talk.ok()?.join().ok()
    });
    let status = child.wait();
    budget.interrupt.check()?;
    match (answer, status.ok().map(|status| status.code())) {
        (Some(Ok(answer)), Some(Some(0))) => Ok(Some(answer)),
        (Some(_), Some(None)) => Err(Error::WorkerKilled),
        _ => Ok(None),
    }
}
