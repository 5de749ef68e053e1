//! One user's session: the queue, the tape, the commands, and the threads behind them.
//!
//! A front end calls the methods of [`Workbench`] and takes its [`Event`]s. Nothing here knows a
//! terminal, and what bcx has to say is a [`Notice`] until a front end puts it into words.

mod amounts;
mod background;
pub mod command;
mod controller;
mod display;
mod entry;
mod event;
mod executor;
mod limits;
mod loaded_file;
mod message;
mod name_advice;
mod notice;
mod plot;
mod preview;
mod queue;
mod quick_fix;
mod recall;
mod references;
mod rescale;
mod session;
mod snapshot;
mod state;
mod tape;
#[cfg(test)]
pub mod tests;

pub use amounts::{Amounts, DecimalMark, Pasted};
pub use command::SessionChoice;
pub use controller::{Activity, Wording, Workbench, WorkbenchOptions};
pub use display::{DisplaySettings, Switch};
pub use entry::{Part, is_unfinished, parts};
pub use event::{ConversionId, Event};
pub use limits::WorkbenchLimits;
pub use message::Startup;
pub use notice::{
    BackgroundJob, Hint, NameAdvice, Notice, Refusal, RegisterChange, Restored, RestoredItem,
    Reversal, SessionNotice, Tone,
};
pub use plot::{Curve, Plot};
pub use preview::{PreviewValue, PreviewWarning};
pub use recall::{Recall, Walk};
pub use session::{Opened, Opener, SessionText};
pub use snapshot::Snapshot;
pub use tape::{Assignment, FOLD_LENGTH, Notes, PrintedNumber, Record, StepId};
