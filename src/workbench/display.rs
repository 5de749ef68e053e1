//! The settings that decide how things are shown, and never what they are.

use crate::store::Config;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DisplaySettings {
    pub grouping: bool,
    pub leading_zero: bool,
    pub hints: bool,
    pub preview: bool,
    pub panes: bool,
    pub mouse: bool,
}

/// A setting that is on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Grouping,
    LeadingZero,
    Hints,
    Preview,
    Panes,
    Mouse,
}

impl DisplaySettings {
    pub fn of(config: &Config) -> Self {
        Self {
            grouping: config.grouping,
            leading_zero: config.leading_zero,
            hints: config.hints,
            preview: config.preview,
            panes: true,
            mouse: config.mouse,
        }
    }

    pub fn switch_mut(&mut self, switch: Switch) -> &mut bool {
        match switch {
            Switch::Grouping => &mut self.grouping,
            Switch::LeadingZero => &mut self.leading_zero,
            Switch::Hints => &mut self.hints,
            Switch::Preview => &mut self.preview,
            Switch::Panes => &mut self.panes,
            Switch::Mouse => &mut self.mouse,
        }
    }
}
