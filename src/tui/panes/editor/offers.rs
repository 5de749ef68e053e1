//! What the editor offers in place of the text as it stands: its spelling in bc, or pasted amounts as bc.

use super::Editor;
use crate::tui::action::Action;
use crate::tui::context::Context;
use crate::workbench::Pasted;

/// A longer paste is read once, and is no longer taken for amounts when it is edited.
const MAX_REREAD_BYTES: usize = 32 << 10;

impl Editor {
    pub fn paste(&mut self, text: &str, context: &mut Context) {
        let is_whole = self.text().trim().is_empty() || context.pasted.is_some();
        self.insert(text);
        if is_whole
            && !context.awaits_input()
            && context.workbench.snapshot().machine.registers().ibase == 10
        {
            self.read_amounts(context);
        }
    }

    fn read_amounts(&mut self, context: &mut Context) {
        context.pasted = Pasted::of(self.text());
        self.pasted_text = self.text().to_owned();
    }

    /// Keeps the amounts up to date as the user mends a row.
    pub fn follow_amounts(&mut self, context: &mut Context) {
        if context.pasted.is_none() || self.text() == self.pasted_text {
            return;
        }
        // What the user has made of it on one line is their own expression.
        if self.text().len() <= MAX_REREAD_BYTES && self.text().contains(['\n', '\t']) {
            self.read_amounts(context);
        } else {
            context.pasted = None;
        }
    }

    /// Turns the amounts into a sum or an array; false if there are none.
    pub(super) fn take_amounts(&mut self, action: Action, context: &mut Context) -> bool {
        let Some(pasted) = &context.pasted else {
            return false;
        };
        let [amounts] = &pasted.readings[..] else {
            context.flash("choose a reading first, or press Esc");
            return true;
        };
        self.set_text(&match action {
            Action::MakeArray => amounts.as_array(&context.workbench.snapshot().machine),
            _ => amounts.as_sum(),
        });
        context.pasted = None;
        true
    }

    /// Puts bc in place of the text, or the next of the latest entry's other meanings. False if
    /// there is none.
    pub(super) fn take_reading(&mut self, context: &mut Context) -> bool {
        let readings = context.workbench.readings(self.text());
        let next = readings
            .iter()
            .position(|code| code == self.text())
            .map_or(0, |index| index + 1);
        let Some(code) = readings.get(next).or(readings.first()) else {
            return false;
        };
        self.set_text(code);
        true
    }
}
