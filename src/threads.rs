//! Starting threads, and turning a panic on one into a value that can be reported.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::{fmt, io, thread};

/// Room for the parser at its nesting limit, which takes far more without optimization. Pages that
/// are never touched cost nothing, but they count against a limit on address space.
const STACK_BYTES: usize = if cfg!(debug_assertions) {
    64 << 20
} else {
    8 << 20
};

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    /// A panic's payload lacks its place, so the hook leaves that here.
    static PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Panic {
    pub message: String,
    /// As in `src/main.rs:3:5`.
    pub place: Option<String>,
}

impl fmt::Display for Panic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(place) => write!(formatter, "{}, at {place}", self.message),
            None => formatter.write_str(&self.message),
        }
    }
}

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new()
        .name(name.to_owned())
        .stack_size(STACK_BYTES)
        .spawn(work)
        .map(drop)
}

/// Runs `work` to its end on another thread.
pub fn on_large_stack<T: Send + 'static>(work: fn() -> T) -> T {
    match thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(thread) => thread
            .join()
            .unwrap_or_else(|payload| panic::resume_unwind(payload)),
        Err(_) => work(),
    }
}

/// Whether a panic on this thread would end in [`catch`].
pub fn is_catching() -> bool {
    IS_CATCHING.get()
}

/// Runs `work`. A panic in it prints nothing; the caller must report it, and must not rely on
/// anything that `work` was changing.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let was_catching = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    result.map_err(|payload| {
        let message = match payload.downcast_ref::<&str>() {
            Some(text) => Some((*text).to_owned()),
            None => payload.downcast_ref::<String>().cloned(),
        };
        Panic {
            message: message.unwrap_or_else(|| "a panic without a message".to_owned()),
            place: PLACE.take(),
        }
    })
}

fn install_hook() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if is_catching() {
            PLACE.set(info.location().map(ToString::to_string));
        } else {
            previous(info);
        }
    }));
}
