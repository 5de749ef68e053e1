//! Word from the worker.

use std::sync::Arc;

use crate::tui::overlays::{Confirmed, Overlay};
use crate::tui::panes::Pane;
use crate::tui::state::{App, Effect};
use crate::worker::{DebugView, Event, Output, Purpose};

impl App {
    pub fn on_event(&mut self, event: Event) {
        match event {
            Event::Output(outputs) => {
                let wanted = outputs
                    .into_iter()
                    .filter(|output| self.config.hints || !matches!(output, Output::Hint(_)));
                wanted.for_each(|output| self.scrollback.add(output));
            }
            Event::Snapshot(snapshot) => {
                self.recall.register = snapshot.machine.registers().history;
                (self.snapshot, self.previewed) = (snapshot, None);
            }
            Event::Debugger(view) => self.show_debugger(view),
            Event::AwaitsInput => self.on_read(),
            Event::Question(question, request) => {
                self.overlay = Some(Overlay::Question(question, Confirmed::Request(request)))
            }
            Event::Finished { quits } => {
                (self.busy_since, self.awaits_input) = (None, false);
                if quits {
                    self.effect = Some(Effect::Quit);
                }
                self.run_queue();
            }
            Event::Preview { revision, result } if self.previewed == Some(revision) => {
                self.preview = result
            }
            Event::Preview { .. } => {}
            Event::Converted {
                serial,
                purpose: Purpose::View,
                base,
                text,
            } => {
                if let Some(Overlay::Viewer(viewer)) = &mut self.overlay {
                    viewer.receive(serial, base, text);
                }
            }
            Event::Converted {
                serial,
                purpose: Purpose::Copy,
                text,
                ..
            } => {
                if self.copy_serial == Some(serial) {
                    self.copy_text(&text);
                }
            }
            Event::Problem(problem) => self.warn(problem),
        }
    }

    fn show_debugger(&mut self, view: Option<Arc<DebugView>>) {
        if let Some(view) = &view {
            self.source.show(view);
            // While the user is choosing a frame, the cursor is ahead of the worker.
            if self.queue.is_empty() {
                self.stack.selected = view
                    .frames
                    .iter()
                    .position(|frame| frame.depth == view.selected_depth)
                    .unwrap_or(0);
            }
        } else if self.debug.is_some() {
            self.source = Default::default();
        }
        self.debug = view;
        if !self.panes().contains(&self.focus) {
            self.set_focus(Pane::Editor);
        }
    }
}
