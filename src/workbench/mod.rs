//! One user's session: the queue, the log, the commands, and the threads behind them.
//!
//! A front end calls the methods of [`Workbench`] and takes its [`Event`]s. Nothing here knows a
//! terminal, and what bcx has to say is a [`Notice`] until a front end puts it into words.

mod background;
pub mod command;
mod controller;
mod desk;
mod display;
mod engine_view;
mod entry_id;
mod event;
mod executor;
mod file_watch;
mod limits;
mod log;
mod message;
mod name_advice;
mod notice;
mod overwrite;
mod parts;
mod plot;
mod preview;
mod queue;
mod recall;
mod references;
mod rescale;
mod session;
mod snapshot;
mod state;
#[cfg(test)]
pub mod tests;

pub use command::SessionChoice;
pub use controller::{Activity, WindowSettings, Workbench, WorkbenchOptions};
pub use desk::Evaluation;
pub use display::DisplaySettings;
pub use entry_id::EntryId;
pub use event::{ConversionId, Event};
pub use executor::FileRun;
pub use limits::WorkbenchLimits;
pub use log::{Assignment, FOLD_LENGTH, Log, Notes, PrintedNumber, Record, RecordIndex};
pub use message::Startup;
pub use notice::{
    BackgroundJob, Direction, Hint, NameAdvice, Notice, Obstacle, OtherReading, Refusal,
    RegisterChange, Restored, RestoredItem, Reversal, SessionNotice, Subject, Tone,
};
pub use parts::{Part, is_unfinished, parts};
pub use plot::{Curve, Plot};
pub use preview::PreviewWarning;
pub use recall::{Recall, Walk};
pub use session::{Opened, Opener, SessionText};
pub use snapshot::Snapshot;
