//! Diagnostics as standard error gets them: in bcx's form, or in GNU bc's.

use std::collections::BTreeMap;

use crate::engine::{Diagnostic, Severity};
use crate::syntax::Origin;
use crate::text::{plural, visible};

/// Past this many different warnings, all others are counted as one.
const MOST_WARNINGS: usize = 100;
const OTHER_WARNINGS: &str = "warnings other than those shown";

pub enum Messages {
    Full,
    /// A warning is shown once. The map has how often each came again.
    Counted(BTreeMap<String, u64>),
    Gnu,
}

impl Messages {
    /// Whether a warning goes unwritten. If so, it has been counted.
    pub fn holds_back(&mut self, message: &str, is_also_gnus: bool) -> bool {
        match self {
            Self::Full => false,
            Self::Gnu => !is_also_gnus,
            Self::Counted(repeats) => {
                if let Some(count) = repeats.get_mut(message) {
                    *count += 1;
                } else if repeats.len() >= MOST_WARNINGS {
                    *repeats.entry(OTHER_WARNINGS.to_owned()).or_default() += 1;
                } else {
                    return false;
                }
                true
            }
        }
    }

    /// What to write for `diagnostic`, if anything.
    pub fn text(&mut self, diagnostic: &Diagnostic) -> Option<String> {
        if let Self::Gnu = self {
            return gnu_line(diagnostic);
        }
        if diagnostic.severity == Severity::Warning {
            if self.holds_back(&diagnostic.message, diagnostic.gnu.is_some()) {
                return None;
            }
            if let Self::Counted(repeats) = self {
                repeats.insert(diagnostic.message.clone(), 0);
            }
        }
        let line_break = if diagnostic.is_interrupt() { "\n" } else { "" };
        Some(format!("{line_break}{diagnostic}"))
    }

    /// A line for each warning that was held back.
    pub fn take_counts(&mut self) -> String {
        let Self::Counted(repeats) = self else {
            return String::new();
        };
        let repeated = std::mem::take(repeats)
            .into_iter()
            .filter(|(_, count)| *count > 0);
        repeated
            .map(|(message, count)| {
                format!(
                    "bcx: warning, {}: {}\n",
                    plural(count, "more time"),
                    visible(&message)
                )
            })
            .collect()
    }
}

/// One line, as a coprocess that reads a line for each error relies on.
fn gnu_line(diagnostic: &Diagnostic) -> Option<String> {
    let is_warning = diagnostic.severity == Severity::Warning;
    let mut line = match (diagnostic.gnu.as_deref(), &diagnostic.location) {
        (None, Some(_)) if is_warning => return None,
        (None, _) => "bc".to_owned(),
        (Some(gnu), location) => match (&gnu.site, location) {
            (Some((function, address)), _) => {
                let kind = if is_warning { "warning" } else { "error" };
                format!(
                    "Runtime {kind} (func={function}, adr={address}): {}",
                    gnu.phrase
                )
            }
            (None, Some(location)) => {
                let name = match &location.origin {
                    Origin::File(path) => path,
                    _ => "(standard_in)",
                };
                format!("{name} {}: {}", location.line, gnu.phrase)
            }
            (None, None) => gnu.phrase.clone(),
        },
    };
    line += if line.ends_with(['.', ')']) {
        " "
    } else {
        ": "
    };
    line += &diagnostic.message;
    if let Some(location) = &diagnostic.location {
        line += &format!(", at {location}");
    }
    if let Some(help) = &diagnostic.help {
        line += &format!("; {help}");
    }
    Some(format!("{}\n", visible(&line.replace('\n', " "))))
}
