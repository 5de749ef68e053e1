//! Errors and warnings as values, and their plain-text form. Sessions store them under these names.

use std::fmt;

use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::gnu_message::GnuMessage;
use crate::syntax::{Excerpt, Location, SyntaxError};
use crate::text::{plural, reason, visible};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Severity {
    SyntaxError,
    RuntimeError,
    /// Trouble outside the program, such as a missing file.
    Error,
    Warning,
    Interrupt,
}

/// One line of the chain of calls, innermost first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CallLine {
    Frame {
        function: String,
        called_from: Location,
    },
    Omitted(u64),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub location: Option<Location>,
    pub help: Option<String>,
    pub calls: Vec<CallLine>,
    /// `None` for a warning that GNU bc would not give, and for trouble outside the program.
    #[serde(skip)]
    pub gnu: Option<Box<GnuMessage>>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            location: None,
            help: None,
            calls: Vec::new(),
            gnu: None,
        }
    }

    pub fn at(self, location: Location) -> Self {
        Self {
            location: Some(location),
            ..self
        }
    }

    pub fn of_syntax(error: &SyntaxError, source: &Excerpt) -> Self {
        let diagnostic = Self::new(Severity::SyntaxError, error.message(source));
        Self {
            help: error.help(source),
            gnu: Some(GnuMessage::of_syntax(error.kind)),
            ..diagnostic.at(source.locate(error.span))
        }
    }

    pub fn unended_line(line: u64) -> Self {
        let message = "GNU bc does not run a last line that has no newline";
        Self {
            gnu: Some(GnuMessage::while_reading(&format!(
                "(standard_in) {line}: syntax error"
            ))),
            help: Some("use echo, or end the format of printf with \\n".to_owned()),
            ..Self::new(Severity::SyntaxError, message)
        }
    }

    pub fn unreadable(name: &str, error: &std::io::Error) -> Self {
        Self {
            gnu: Some(GnuMessage::while_reading(&format!(
                "File {name} is unavailable."
            ))),
            ..Self::new(
                Severity::Error,
                format!("cannot read {name}: {}", reason(error)),
            )
        }
    }

    pub fn is_interrupt(&self) -> bool {
        self.severity == Severity::Interrupt
    }

    /// The kind and the message, as in `runtime error: divide by zero`.
    pub fn headline(&self) -> String {
        let label = match self.severity {
            Severity::SyntaxError => "syntax error: ",
            Severity::RuntimeError => "runtime error: ",
            Severity::Error => "error: ",
            Severity::Warning => "warning: ",
            Severity::Interrupt => "",
        };
        format!("{label}{}", visible(&self.message))
    }

    /// The source line, and a line of carets to put under it.
    pub fn quotation(&self) -> Option<[String; 2]> {
        let location = self.location.as_ref()?;
        let [before, marked, after] =
            [&location.before, &location.marked, &location.after].map(|part| visible(part));
        Some([
            format!("{before}{marked}{after}"),
            " ".repeat(before.width()) + &"^".repeat(marked.width().max(1)),
        ])
    }

    /// The chain of calls, a line each.
    pub fn call_lines(&self) -> impl Iterator<Item = String> {
        self.calls.iter().map(|call| match call {
            CallLine::Frame {
                function,
                called_from,
            } => visible(&format!("in {function}(), called from {called_from}")).into_owned(),
            CallLine::Omitted(count) => format!("… {} …", plural(*count, "more call")),
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.location.as_ref().zip(self.quotation()) {
            Some((location, [line, carets])) => {
                let number = location.line.to_string();
                writeln!(
                    formatter,
                    "{}: {}",
                    visible(&location.to_string()),
                    self.headline()
                )?;
                writeln!(formatter, "  {number} | {line}")?;
                writeln!(formatter, "  {} | {carets}", " ".repeat(number.len()))?;
            }
            None => writeln!(formatter, "bcx: {}", self.headline())?,
        }
        for call in self.call_lines() {
            writeln!(formatter, "  {call}")?;
        }
        match &self.help {
            Some(help) => writeln!(formatter, "  help: {}", visible(help)),
            None => Ok(()),
        }
    }
}
