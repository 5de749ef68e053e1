//! The full screen. One loop takes keys and the worker's events, updates the state, and draws.

mod clipboard;
mod command;
mod draw;
mod external;
mod input;
mod key_hints;
mod keys;
mod layout;
mod look;
mod overlays;
mod panes;
mod recall;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod update;
mod view;

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use crossbeam_channel::Select;

use input::{Input, Inputs};
pub use state::Setup;
use state::{App, Effect};
use terminal::Screen;

/// A flood of keys or output is taken in for this long before the next frame.
const INTAKE_TIME: Duration = Duration::from_millis(6);
/// Output alone draws no more often than this.
const OUTPUT_FRAME_TIME: Duration = Duration::from_millis(25);
const SPINNER_INTERVAL: Duration = Duration::from_millis(100);
/// How often an idle screen checks that its terminal is still there.
const IDLE_INTERVAL: Duration = Duration::from_millis(500);

/// Runs until the user leaves, and returns the exit status.
pub fn run(setup: Setup) -> io::Result<u8> {
    let mut app = App::new(setup)?;
    let status =
        Inputs::start().and_then(|inputs| run_loop(&mut app, &inputs, &mut Screen::open()?));
    app.worker.shut_down(app.busy_since.is_some());
    status
}

fn run_loop(app: &mut App, inputs: &Inputs, screen: &mut Screen) -> io::Result<u8> {
    loop {
        let has_more_work = app.work_a_little();
        app.refresh_preview();
        screen.draw(app.config.mouse, |frame| app.draw(frame))?;
        let drawn_at = Instant::now();
        while !has_more_work && !wait(app, inputs) && app.busy_since.is_none() {
            // A terminal that hangs up sends no signal to a process that it does not control.
            if !io::stdin().is_terminal() {
                return Ok(1);
            }
        }

        if let Some(status) = take_in(app, inputs, screen, drawn_at)? {
            return Ok(status);
        }
        match app.effect.take() {
            Some(Effect::Quit) => return Ok(0),
            Some(Effect::Suspend) => inputs.paused(|| screen.away(external::suspend))?,
            Some(Effect::Edit { path, line }) => {
                app.after_edit(inputs.paused(|| screen.away(|| external::edit(&path, line)))?)
            }
            None => {}
        }
    }
}

/// Handles what has come, keys first, until a frame is due. Returns the exit status after a signal to end.
fn take_in(
    app: &mut App,
    inputs: &Inputs,
    screen: &mut Screen,
    drawn_at: Instant,
) -> io::Result<Option<u8>> {
    let soon = Instant::now() + INTAKE_TIME;
    let mut frame_due = soon.max(drawn_at + OUTPUT_FRAME_TIME);
    while app.effect.is_none() && Instant::now() < frame_due {
        if let Ok(input) = inputs.receiver.try_recv() {
            frame_due = soon;
            match input {
                Input::Terminal(event) => app.on_input(event),
                Input::Continued => screen.enter()?,
                Input::Ended(status) => return Ok(Some(status)),
            }
        } else if let Ok(event) = app.worker.events.try_recv() {
            app.on_event(event);
        } else {
            break;
        }
    }
    Ok(None)
}

/// Waits for a key or an event; false if none came in time.
fn wait(app: &App, inputs: &Inputs) -> bool {
    let mut select = Select::new();
    select.recv(&inputs.receiver);
    select.recv(&app.worker.events);
    select
        .ready_timeout(if app.busy_since.is_some() {
            SPINNER_INTERVAL
        } else {
            IDLE_INTERVAL
        })
        .is_ok()
}
