//! Diagnostics as standard error gets them: in bcx's form, or in GNU bc's.

use crate::engine::{Diagnostic, RepeatedWarnings, Severity};
use crate::syntax::Origin;
use crate::text::{plural, visible};

pub enum Messages {
    Full,
    Counted(RepeatedWarnings),
    Gnu,
}

impl Messages {
    /// Whether a warning goes unwritten. If so, it has been counted.
    pub fn holds_back(&mut self, message: &str, is_also_gnus: bool) -> bool {
        match self {
            Self::Full => false,
            Self::Gnu => !is_also_gnus,
            Self::Counted(repeats) => repeats.holds_back(message),
        }
    }

    /// What to write for `diagnostic`, if anything.
    pub fn text(&mut self, diagnostic: &Diagnostic) -> Option<String> {
        if let Self::Gnu = self {
            return gnu_line(diagnostic);
        }
        if let Self::Counted(repeats) = self
            && diagnostic.severity == Severity::Warning
            && !repeats.is_first(&diagnostic.message)
        {
            return None;
        }
        let line_break = if diagnostic.is_interrupt() { "\n" } else { "" };
        Some(format!("{line_break}{diagnostic}"))
    }

    /// A line for each warning that was held back.
    pub fn take_counts(&mut self) -> String {
        let Self::Counted(repeats) = self else {
            return String::new();
        };
        repeats
            .take_counts()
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
    if !line.to_lowercase().ends_with(&diagnostic.message) {
        line += if line.ends_with(['.', ')']) {
            " "
        } else {
            ": "
        };
        line += &diagnostic.message;
    }
    if let Some(location) = &diagnostic.location {
        line += &format!(", at {location}");
    }
    if let Some(help) = &diagnostic.help {
        line += &format!("; {help}");
    }
    Some(format!("{}\n", visible(&line.replace('\n', " "))))
}
