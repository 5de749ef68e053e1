//! The debugger. It runs the same bytecode as everything else, one instruction at a time, so code
//! that is not being debugged pays nothing for it. It answers in values and locations, and leaves
//! the wording to the screen.

mod breakpoint;
mod debuggee;
mod debugger;
mod error;
mod profile;
mod run;
mod scope;
mod sources;
mod stop;
#[cfg(test)]
mod tests;
mod view;
mod watcher;

pub use breakpoint::{BreakPlace, Breakpoint, Breakpoints, LineRef, Trigger, Watched};
pub use debugger::{Debugger, Movement};
pub use error::DebugError;
pub use profile::{FunctionUsage, Profile};
pub use scope::{Binding, Role, ScopeView, StackFrame};
pub use stop::{Change, Stop, Truncated, Truncation};
pub use view::{DebugView, Watch};
