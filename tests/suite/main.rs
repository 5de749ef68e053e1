//! Tests of the built binary.

#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod case;
mod cases;
#[cfg(unix)]
mod clipboard;
mod generator;
mod gnu;
mod imports;
mod language;
#[cfg(unix)]
mod prompt;
#[cfg(unix)]
mod pty;
mod run;
#[cfg(unix)]
mod screen;
#[cfg(unix)]
mod shell;
#[cfg(unix)]
mod terminals;
#[cfg(unix)]
mod trace;
#[cfg(unix)]
mod windows;
