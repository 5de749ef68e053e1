//! A TOML file, with errors that name the file, the line and the key.

use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::{Problem, files};
use crate::text::{decode, reason};

#[derive(Clone, Debug, Default)]
pub struct SettingsFile {
    name: String,
    text: String,
}

impl SettingsFile {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        Self {
            name: name.to_owned(),
            text: String::from_utf8_lossy(&decode(bytes)).into_owned(),
        }
    }

    pub(super) fn read(path: &Path) -> Result<Option<Self>, Problem> {
        let name = path.display().to_string();
        let bytes = files::read_if_present(path)
            .map_err(|error| format!("cannot read {name}: {}", reason(&error)))?;
        Ok(bytes.map(|bytes| Self::new(&name, &bytes)))
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Problem> {
        toml::from_str(&self.text)
            .map_err(|error| self.problem(error.span().unwrap_or_default(), error.message().trim()))
    }

    pub fn problem(&self, span: Range<usize>, message: &str) -> Problem {
        let start = self
            .text
            .floor_char_boundary(span.start.min(self.text.trim_end().len()));
        let line_end = self.text[start..]
            .find('\n')
            .map_or(self.text.len(), |length| start + length);
        let lines: Vec<&str> = self.text[..line_end].split('\n').collect();
        // A value may run over several lines; its key is on the first.
        let is_key_line = |line: &&&str| {
            line.contains('=')
                || line.starts_with(|first: char| first == '[' || first.is_alphabetic())
        };
        let key = lines
            .iter()
            .rev()
            .find(is_key_line)
            .and_then(|line| line.split('=').next())
            .unwrap_or_default()
            .trim();
        let key = if key.is_empty() {
            String::new()
        } else {
            format!("key `{key}`: ")
        };
        format!("{}:{}: {key}{message}", self.name, lines.len())
    }
}
