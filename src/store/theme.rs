//! Finding a theme by name: the user's own first, then the built-in ones.

use std::collections::BTreeSet;
use std::fs;

use super::{Folders, Problem, SettingsFile};

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../themes/", $name, ".toml")))),*] };
}

const BUILT_IN: &[(&str, &str)] = built_in!(
    "default", "dark", "light", "mono", "ocean", "paper", "amber"
);

pub fn theme_names(folders: Option<&Folders>) -> Vec<String> {
    let files = folders
        .and_then(|folders| fs::read_dir(folders.config.join("themes")).ok())
        .into_iter()
        .flatten()
        .flatten();
    let own =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()));
    BUILT_IN
        .iter()
        .map(|(name, _)| (*name).to_owned())
        .chain(own)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

pub fn theme_file(name: &str, folders: Option<&Folders>) -> Result<SettingsFile, Problem> {
    let own = folders.map_or(Ok(None), |folders| {
        SettingsFile::read(&folders.config.join("themes").join(format!("{name}.toml")))
    })?;
    let built_in = || {
        BUILT_IN
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, text)| SettingsFile::new(name, text.as_bytes()))
    };
    own.or_else(built_in).ok_or_else(|| {
        format!(
            "there is no theme `{name}`; the themes are {}",
            theme_names(folders).join(", ")
        )
    })
}
