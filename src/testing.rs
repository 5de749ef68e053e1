//! Helpers that the unit tests share with the tests of the binary.

#[path = "../tests/suite/case.rs"]
#[allow(dead_code, reason = "unit tests need only each case's program")]
pub mod case;
#[path = "../tests/suite/generator.rs"]
pub mod generator;
#[cfg(unix)]
#[path = "../tests/suite/pty.rs"]
#[allow(dead_code, reason = "the tests of the binary use the rest")]
pub mod pty;
