//! Changing one key of the config file, and nothing else in it.

use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

use super::{Config, Problem, SettingsFile, files, replace};
use crate::text::{decode, nearest, reason};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The file as it would be after the change.
pub struct ConfigEdit {
    path: Option<PathBuf>,
    text: String,
    /// As the file spells it.
    pub key: String,
}

impl ConfigEdit {
    /// `value` is TOML, or plain words. Without a path, the change is to an empty file.
    pub fn new(path: Option<&Path>, key: &str, value: &str) -> Result<Self, Problem> {
        let key = Self::known_key(key)?;
        let value = parse_value(&key, value)?;
        let name = path.map_or("config.toml".into(), |path| path.display().to_string());
        let old = path.map_or(Ok(None), files::read_if_present);
        let old = old.map_err(|error| format!("cannot read {name}: {}", reason(&error)))?;
        let old = old.unwrap_or_default();
        let old_text =
            String::from_utf8(decode(&old)).map_err(|_| format!("{name} is not UTF-8 text"))?;
        SettingsFile::new(&name, &old).parse::<toml::Table>()?;
        let mut document: DocumentMut = old_text
            .parse()
            .map_err(|error| format!("{name}: {error}"))?;
        set(&mut document, &key, value)
            .ok_or_else(|| format!("{name} has no table for `{key}`"))?;

        let mut text = document.to_string().replace("\r\n", "\n");
        if old_text.contains("\r\n") {
            text = text.replace('\n', "\r\n");
        }
        if old.starts_with(BYTE_ORDER_MARK.as_bytes()) {
            text.insert_str(0, BYTE_ORDER_MARK);
        }
        Ok(Self {
            path: path.map(Path::to_owned),
            text,
            key,
        })
    }

    /// `key` as the file spells it: commands have dashes where the file has underscores.
    pub fn known_key(key: &str) -> Result<String, Problem> {
        if key.starts_with("keys.") {
            return Ok(key.to_owned());
        }
        let key = key.replace('-', "_");
        let settings = Config::default().settings();
        let known = || settings.iter().map(|(known, _)| known.as_str());
        if known().any(|known| known == key) {
            return Ok(key);
        }
        Err(match nearest(&key, known()) {
            Some(near) => format!("there is no setting `{key}`; did you mean {near}?"),
            None => format!("there is no setting `{key}`; :set alone lists them"),
        })
    }

    pub fn file(&self) -> SettingsFile {
        let name = self
            .path
            .as_ref()
            .map_or("config.toml".into(), |path| path.to_string_lossy());
        SettingsFile::new(&name, self.text.as_bytes())
    }

    /// Returns the file's path.
    pub fn write(&self) -> Result<&Path, Problem> {
        let path = self
            .path
            .as_deref()
            .ok_or("there is no home folder for config.toml")?;
        files::create_folder_of(path)
            .and_then(|()| replace::write_user_file(path, self.text.as_bytes()))
            .map_err(|error| format!("cannot write {}: {}", path.display(), reason(&error)))?;
        Ok(path)
    }
}

/// Reads `text` as the type that the key's default has.
fn parse_value(key: &str, text: &str) -> Result<Value, Problem> {
    let default = Config::default()
        .settings()
        .into_iter()
        .find(|(known, _)| known == key);
    let wants = |what: &str| format!("{key} takes {what}, not `{text}`");
    match default.map(|(_, value)| value) {
        Some(toml::Value::Boolean(_)) => match text {
            "on" | "true" | "yes" => Ok(true.into()),
            "off" | "false" | "no" => Ok(false.into()),
            _ => Err(wants("on or off")),
        },
        Some(toml::Value::Integer(_)) => match text.replace(['_', ','], "").parse::<u32>() {
            Ok(number) => Ok(i64::from(number).into()),
            Err(_) => Err(wants("a whole number")),
        },
        _ if text.starts_with('[') && text.len() > 1 => text
            .parse()
            .map_err(|_| wants("a list such as [\"a\", \"b\"]")),
        default => {
            let words = shlex::split(text).unwrap_or_else(|| vec![text.to_owned()]);
            match (default, &words[..]) {
                (Some(toml::Value::String(_)), _) => Ok(words.join(" ").into()),
                (None, [only]) => Ok(only.into()),
                _ => Ok(words.iter().collect()),
            }
        }
    }
}

/// `None` if the key's table is something else.
fn set(document: &mut DocumentMut, key: &str, mut value: Value) -> Option<()> {
    let (table, name): (&mut dyn TableLike, _) = match key.split_once('.') {
        Some((table, name)) => (
            document
                .entry(table)
                .or_insert_with(|| Item::Table(Table::new()))
                .as_table_like_mut()?,
            name,
        ),
        None => (document.as_table_mut(), key),
    };
    match table.get_mut(name).and_then(Item::as_value_mut) {
        Some(old) => {
            // The spaces and the comment around a value belong to it.
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => drop(table.insert(name, Item::Value(value))),
    }
    Some(())
}
