//! How one run differs from a plain one. [`super::Settings`] hold for the life of an engine.

use super::compile::Echo;

#[derive(Clone, Copy, Default)]
pub struct RunMode {
    pub echo: Echo,
    pub cuts: Cuts,
    pub failures: Failures,
    pub redefinition: Redefinition,
}

/// What the host hears of instructions that lose digits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Cuts {
    #[default]
    Ignored,
    /// It hears of the next one. After that they are ignored, and the run has its full speed.
    FirstReported,
}

/// What the host gets when a block fails or is interrupted.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Failures {
    #[default]
    Reported,
    /// Also a copy of the machine, with every call alive.
    Captured,
}

/// What redefining one of `s c a l e j` does to the functions that already call it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Redefinition {
    /// They go on calling the library's, as in GNU bc.
    #[default]
    KeepsCallers,
    RebindsCallers,
}
