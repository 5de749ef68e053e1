//! The bc that a text stands for.

use crate::engine::{Engine, Machine};
use crate::notation::{self, LibraryUse, Reading, Understanding};
use crate::workbench::references::Resolved;

#[derive(Clone)]
pub struct Spelling {
    pub reading: Reading,
    pub resolved: Resolved,
}

#[derive(Clone)]
pub struct Interpretation {
    /// What is to run; `None` if the user has to choose among `others`.
    pub main: Option<Spelling>,
    /// Whether that is not the text as it was typed.
    pub is_spelled: bool,
    pub others: Vec<Spelling>,
}

impl Spelling {
    /// Loads the math library if this needs it; true if it has done so.
    pub fn load_library(&self, engine: &mut Engine) -> bool {
        match self.reading.library {
            _ if engine.machine.has_library() => return false,
            LibraryUse::None => return false,
            LibraryUse::WholeNumbers => engine.set_library(true),
            LibraryUse::Fractions => engine.load_library(),
        }
        true
    }

    pub fn takes_automatic_scale(&self, machine: &Machine) -> bool {
        machine.has_automatic_scale() && !notation::mentions_scale(&self.reading.code)
    }
}

impl Interpretation {
    pub fn new<E>(
        text: &str,
        understanding: Understanding,
        resolve: impl Fn(&str) -> Result<Resolved, E>,
    ) -> Result<Self, E> {
        let spelling = |reading: Reading| {
            Ok(Spelling {
                resolved: resolve(&reading.code)?,
                reading,
            })
        };
        let is_spelled = understanding.spelled.is_some();
        let as_written = || Reading {
            code: text.to_owned(),
            library: LibraryUse::None,
        };
        let main = (!understanding.is_ambiguous)
            .then(|| spelling(understanding.spelled.unwrap_or_else(as_written)));
        Ok(Self {
            main: main.transpose()?,
            is_spelled,
            others: understanding
                .others
                .into_iter()
                .map(spelling)
                .collect::<Result<_, _>>()?,
        })
    }
}
