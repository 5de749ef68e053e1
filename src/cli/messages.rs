//! Diagnostics as standard error gets them: in bcx's form, or in GNU bc's.

use std::collections::BTreeMap;

use crate::engine::{Diagnostic, Severity};
use crate::syntax::Origin;
use crate::text::{plural, visible};

/// Further kinds of warning are all shown.
const MOST_COUNTED_WARNINGS: usize = 1000;

pub enum Messages {
    Full,
    /// A warning is shown once. The map has how often each came again.
    Counted(BTreeMap<String, u64>),
    Gnu,
}

impl Messages {
    /// What to write for `diagnostic`, if anything.
    pub fn text(&mut self, diagnostic: &Diagnostic) -> Option<String> {
        match self {
            Self::Gnu => return gnu_line(diagnostic),
            Self::Counted(repeats) if diagnostic.severity == Severity::Warning => {
                if let Some(count) = repeats.get_mut(&diagnostic.message) {
                    *count += 1;
                    return None;
                }
                if repeats.len() < MOST_COUNTED_WARNINGS {
                    repeats.insert(diagnostic.message.clone(), 0);
                }
            }
            Self::Counted(_) | Self::Full => {}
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
