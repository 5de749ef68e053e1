//! A thread that does only the latest of the jobs that wait for it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crossbeam_channel::{Sender, unbounded};

pub fn start<Job: Send + 'static>(
    name: &str,
    mut work: impl FnMut(Job) + Send + 'static,
) -> std::io::Result<Sender<Job>> {
    let (sender, jobs) = unbounded();
    super::spawn(name, move || {
        while let Ok(first) = jobs.recv() {
            let job = jobs.try_iter().last().unwrap_or(first);
            // A job works on its own copies, so after a panic the next one is sound.
            catch_unwind(AssertUnwindSafe(|| work(job))).ok();
        }
    })?;
    Ok(sender)
}
