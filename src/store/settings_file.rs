//! A TOML file, with errors that name the file, the line and the key.

use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::{Problem, files};
use crate::text::{decode, reason};

/// A file with more mistakes than this is no config at all.
const MOST_BAD_SETTINGS: usize = 100;

/// A setting that is left out.
#[derive(Debug)]
pub struct BadSetting {
    /// As its line spells it.
    pub key: String,
    pub problem: Problem,
}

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

    /// Leaves out each setting that cannot be read, so that a mistake costs that setting alone.
    pub fn parse_each<T: DeserializeOwned + Default>(&self) -> (T, Vec<BadSetting>) {
        let (mut rest, mut bad) = (self.clone(), Vec::new());
        loop {
            let mut error = match toml::from_str(&rest.text) {
                Ok(value) => return (value, bad),
                Err(error) => error,
            };
            let setting = loop {
                let offset = error.span().unwrap_or_default().start;
                let setting = rest.setting_at(offset);
                // A bracket that was left open is only noticed at the next setting.
                match rest.text[..setting.start].parse::<toml::Table>() {
                    Err(earlier) if earlier.span().is_some_and(|span| span.start < offset) => {
                        error = earlier
                    }
                    _ => break setting,
                }
            };
            bad.push(rest.bad_setting(error.span().unwrap_or_default(), error.message().trim()));
            if rest.text[setting.clone()].trim().is_empty() || bad.len() == MOST_BAD_SETTINGS {
                return (T::default(), bad);
            }
            // The spans and line numbers of the other settings stay as they are.
            let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
            let blanks: String = rest.text[setting.clone()].bytes().map(blank).collect();
            rest.text.replace_range(setting, &blanks);
        }
    }

    /// Each line that starts a setting or a table, with its offset.
    fn key_lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let lines = self.text.split_inclusive('\n').scan(0, |offset, line| {
            *offset += line.len();
            Some((*offset - line.len(), line))
        });
        lines.filter(|(_, line)| {
            let line = line.trim_start();
            (line.contains('=') && !line.starts_with('#'))
                || line.starts_with(|first: char| first == '[' || first.is_alphabetic())
        })
    }

    /// The lines of the setting that has this offset, or of the whole table if it is in a header.
    fn setting_at(&self, offset: usize) -> Range<usize> {
        let is_header = |line: &str| line.trim_start().starts_with('[');
        let own = self
            .key_lines()
            .take_while(|(start, _)| *start <= offset)
            .last();
        let (start, line) = own.unwrap_or((0, ""));
        let next = self
            .key_lines()
            .find(|(next, other)| *next > offset && (is_header(other) || !is_header(line)));
        let end = next.map_or(self.text.len(), |(next, _)| next);
        let line_start = self.text.as_bytes()[..offset.min(end)]
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |line_end| line_end + 1);
        // A stray line after a sound setting or header is a mistake of its own.
        let above = &self.text[start..line_start];
        if !above.is_empty() && above.parse::<toml::Table>().is_ok() {
            let length = self.text[line_start..].find('\n');
            return line_start..length.map_or(self.text.len(), |length| line_start + length);
        }
        start..end
    }

    pub fn bad_setting(&self, span: Range<usize>, message: &str) -> BadSetting {
        let offset = self
            .text
            .floor_char_boundary(span.start.min(self.text.trim_end().len()));
        let line = self.text[..offset].matches('\n').count() + 1;
        let setting = &self.text[self.setting_at(offset)];
        let key = setting.split(['=', '\n']).next().unwrap_or_default().trim();
        let problem = match key {
            "" => format!("{}:{line}: {message}", self.name),
            _ => format!("{}:{line}: key `{key}`: {message}", self.name),
        };
        BadSetting {
            key: key.to_owned(),
            problem,
        }
    }

    pub fn problem(&self, span: Range<usize>, message: &str) -> Problem {
        self.bad_setting(span, message).problem
    }
}
