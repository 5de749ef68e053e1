//! The text that is being typed: its preview, and its quick fix.

use super::{QueueState, Workbench};
use crate::workbench::background::Draft;
use crate::workbench::entry::{Part, parts};
use crate::workbench::preview::Preview;
use crate::workbench::quick_fix::QuickFix;
use crate::workbench::references::{references, resolve};

/// A longer text is a pasted script, not a sum to preview.
const MAX_PREVIEWED_BYTES: usize = 16 << 10;

impl Workbench {
    /// Has a preview worked out for the text being typed, unless that has been done.
    pub fn set_draft(&mut self, text: &str) {
        let draft = self.draft_of(text);
        if draft.is_none() {
            self.preview = None;
        }
        self.background.preview(draft, &self.snapshot);
    }

    fn draft_of(&self, text: &str) -> Option<Draft> {
        if !self.display.preview
            || matches!(self.state, QueueState::AwaitingInput(_))
            || text.len() > MAX_PREVIEWED_BYTES
            || !matches!(parts(text)[..], [Part::Code(_)])
        {
            return None;
        }
        // Spelling out a huge result would hold up each key.
        let is_short = |(_, serial): &(_, u64)| {
            self.tape
                .result(*serial)
                .is_some_and(|(_, result)| result.text.len() <= MAX_PREVIEWED_BYTES)
        };
        if !references(text).iter().all(is_short) {
            return None;
        }
        let resolved =
            |text: &str| resolve(text, &self.tape, self.snapshot.machine.registers().ibase).ok();
        let fix = self
            .quick_fix(text)
            .and_then(|fix| resolved(&fix.text).map(|code| (fix, code)));
        Some(Draft {
            code: resolved(text)?,
            fix,
        })
    }

    pub fn preview(&self) -> Option<&Preview> {
        self.preview.as_ref()
    }

    /// How bc spells what `text` plainly means, if that is another way.
    pub fn quick_fix(&self, text: &str) -> Option<QuickFix> {
        if matches!(self.state, QueueState::AwaitingInput(_)) {
            return None;
        }
        QuickFix::of(text, &self.snapshot.machine)
    }
}
