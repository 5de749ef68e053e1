//! All that differs between operating systems. `unix` and `windows` offer the same items.

pub mod closed;
/// What Windows needs that is plain logic, and so is tested everywhere.
#[cfg(any(windows, test))]
mod console_keys;
mod heap;
mod memory;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::sync::atomic::AtomicBool;

pub use heap::{Heap, share_one_heap_if_limited};
pub use memory::memory_bytes;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

/// What a signal tells the screen.
#[derive(Clone, Copy)]
#[cfg_attr(windows, allow(dead_code, reason = "it has no such signals"))]
pub enum Signal {
    /// The process goes on after being stopped.
    Continued,
    Resized,
    /// With the exit status.
    Ended(u8),
}

/// What to write to the terminal if the process aborts.
#[cfg_attr(windows, allow(dead_code, reason = "an abort runs no handler there"))]
pub struct Restoration {
    pub is_needed: &'static AtomicBool,
    /// Whether the cursor has a shape of ours, and how to end that.
    pub cursor: (&'static AtomicBool, &'static str),
    pub sequences: String,
    /// For standard error.
    pub message: &'static str,
}
