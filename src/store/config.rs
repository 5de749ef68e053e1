//! The config file. `config.example.toml` documents every key.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::{Folders, Problem, SettingsFile};

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub theme: Spanned<String>,
    pub mathlib: bool,
    pub startup: Vec<String>,
    pub grouping: bool,
    pub leading_zero: bool,
    pub hints: bool,
    pub preview: bool,
    pub mouse: bool,
    pub history_size: usize,
    pub panes: Panes,
    /// By command name.
    pub keys: BTreeMap<Spanned<String>, KeyList>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Panes {
    pub variables: bool,
    pub functions: bool,
    /// In columns; 0 follows the window.
    pub width: u16,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a key such as \"ctrl-g\", or a list of keys"
)]
pub enum KeyList {
    One(String),
    Many(Vec<String>),
}

impl KeyList {
    pub fn as_slice(&self) -> &[String] {
        match self {
            Self::One(key) => std::slice::from_ref(key),
            Self::Many(keys) => keys,
        }
    }
}

impl Default for Config {
    fn default() -> Self {
        Self {
            theme: Spanned::new(0..0, "default".to_owned()),
            mathlib: false,
            startup: Vec::new(),
            grouping: false,
            leading_zero: false,
            hints: true,
            preview: true,
            mouse: false,
            history_size: 100_000,
            panes: Panes::default(),
            keys: BTreeMap::new(),
        }
    }
}

impl Default for Panes {
    fn default() -> Self {
        Self {
            variables: true,
            functions: true,
            width: 0,
        }
    }
}

impl Config {
    /// Reads `chosen`, which must exist, or else the usual file, which need not.
    pub fn load(
        chosen: Option<&Path>,
        folders: Option<&Folders>,
    ) -> Result<(Self, SettingsFile), Problem> {
        let file = match (chosen, folders) {
            (Some(path), _) => SettingsFile::read(path)?
                .ok_or_else(|| format!("cannot read {}: there is no such file", path.display()))?,
            (None, Some(folders)) => {
                SettingsFile::read(&folders.config.join("config.toml"))?.unwrap_or_default()
            }
            (None, None) => SettingsFile::default(),
        };
        Ok((file.parse()?, file))
    }
}
