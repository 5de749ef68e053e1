//! The language cases in `tests/cases`: JSON, one to a line, or TOML.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::Deserialize;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Case {
    pub name: String,
    pub args: Vec<String>,
    pub env: BTreeMap<String, String>,
    pub files: BTreeMap<String, String>,
    pub stdin: String,
    /// Of standard input: `utf-16`, `latin-1`, or UTF-8 if absent.
    pub encoding: Option<String>,
    pub stdout: String,
    /// A regular expression to find; empty for silence.
    pub stderr: String,
    pub status: i32,
}

impl Case {
    pub fn input(&self) -> Vec<u8> {
        match self.encoding.as_deref() {
            None => self.stdin.clone().into_bytes(),
            Some("utf-16") => format!("\u{feff}{}", self.stdin)
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            Some("latin-1") => self
                .stdin
                .chars()
                .map(|character| u8::try_from(character).unwrap())
                .collect(),
            Some(other) => panic!("unknown encoding {other}"),
        }
    }
}

pub fn all() -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut cases = Vec::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let text = fs::read_to_string(&path).unwrap();
        if path
            .extension()
            .is_some_and(|extension| extension == "jsonl")
        {
            cases.extend(
                text.lines()
                    .map(|line| serde_json::from_str::<Case>(line).unwrap()),
            );
        } else {
            let named: BTreeMap<String, Case> = toml::from_str(&text).unwrap();
            cases.extend(named.into_iter().map(|(name, case)| Case { name, ..case }));
        }
    }
    cases
}
