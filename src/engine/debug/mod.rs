//! The debugger. It runs the same bytecode as everything else, one instruction at a time, so code
//! that is not being debugged pays nothing for it.

mod breakpoint;
mod outline;
mod profile;
mod run;
mod scope;
mod session;
#[cfg(test)]
mod tests;
mod watcher;

pub use breakpoint::{Breakpoint, Breakpoints, Trigger, Watched};
pub use outline::{Listing, Outline};
pub use profile::Profile;
pub use run::{Motion, Stop};
pub use scope::{Binding, Role, ScopeView, StackFrame};
pub use session::Session;
