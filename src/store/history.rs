//! The history file: a header line, then one JSON string to a line.
//!
//! Each entry is appended in one write, so windows can share it and a killed process can spoil one
//! line at most. Only erasing an entry rewrites it.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use super::replace::write_user_file;
use super::{Folders, Problem, files};
use crate::text::{decode, plural, reason};

const HEADER: &str = "bcx history ";
const VERSION: u32 = 1;

pub struct HistoryFile {
    path: PathBuf,
    /// Keeps an entry from being appended to a file that is about to be replaced.
    lock_path: PathBuf,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct ParsedHistory {
    pub entries: Vec<String>,
    damaged_lines: Vec<usize>,
    newest_version: u32,
}

pub fn parse(bytes: &[u8]) -> ParsedHistory {
    let mut contents = ParsedHistory::default();
    for (index, line) in decode(bytes)
        .split(|&byte| byte == b'\n')
        .map(<[u8]>::trim_ascii)
        .enumerate()
    {
        // Two windows that start together may both write the header.
        let version = line
            .strip_prefix(HEADER.as_bytes())
            .and_then(|rest| str::from_utf8(rest).ok()?.parse::<u32>().ok());
        match (version, serde_json::from_slice(line)) {
            (Some(version), _) => contents.newest_version = contents.newest_version.max(version),
            (_, Ok(entry)) => contents.entries.push(entry),
            _ if line.is_empty() => {}
            _ => contents.damaged_lines.push(index + 1),
        }
    }
    contents
}

impl HistoryFile {
    /// The entries, oldest first, and the file if it is safe to add to.
    pub fn open(folders: &Folders) -> (Vec<String>, Option<Self>, Option<Problem>) {
        let path = folders.data.join("history");
        let name = path.display().to_string();
        let contents = match files::read_if_present(&path) {
            Ok(bytes) => parse(&bytes.unwrap_or_default()),
            Err(error) => {
                return (
                    Vec::new(),
                    None,
                    Some(format!(
                        "cannot read {name}: {}; history is not being saved",
                        reason(&error)
                    )),
                );
            }
        };
        if contents.newest_version > VERSION {
            let problem = format!(
                "{name} is from a newer version of bcx; it is left as it is, and history is not being saved"
            );
            return (contents.entries, None, Some(problem));
        }
        let problem = contents.damaged_lines.first().map(|first| {
            let count = plural(contents.damaged_lines.len() as u64, "damaged line");
            format!("{name} has {count}, from line {first}; every other entry was loaded")
        });
        let lock_path = folders.data.join("history.lock");
        (contents.entries, Some(Self { path, lock_path }), problem)
    }

    pub fn append(&self, entry: &str) -> Result<(), Problem> {
        self.try_append(entry).map_err(|error| {
            format!(
                "cannot save history to {}: {}",
                self.path.display(),
                reason(&error)
            )
        })
    }

    /// Removes every line that has this entry, and keeps all others.
    pub fn erase(&self, entry: &str) -> Result<(), Problem> {
        self.try_erase(entry).map_err(|error| {
            format!(
                "cannot erase from {}: {}",
                self.path.display(),
                reason(&error)
            )
        })
    }

    fn try_erase(&self, entry: &str) -> io::Result<()> {
        if !self.path.exists() {
            return Ok(());
        }
        let _turn = files::take_turn(&self.lock_path)?;
        let text = decode(&std::fs::read(&self.path)?);
        let is_kept =
            |line: &&[u8]| !serde_json::from_slice::<String>(line).is_ok_and(|own| own == entry);
        let kept: Vec<_> = text
            .split_inclusive(|&byte| byte == b'\n')
            .filter(is_kept)
            .collect();
        write_user_file(&self.path, &kept.concat())
    }

    fn try_append(&self, entry: &str) -> io::Result<()> {
        let _turn = files::take_turn(&self.lock_path)?;
        let mut file = files::open_to_append(&self.path)?;
        let mut last_byte = [0];
        let lead = match file
            .seek(SeekFrom::End(-1))
            .and_then(|_| file.read_exact(&mut last_byte))
        {
            Err(_) => format!("{HEADER}{VERSION}\n"),
            // A torn line must not swallow the next entry.
            Ok(()) if last_byte != *b"\n" => "\n".to_owned(),
            Ok(()) => String::new(),
        };
        let length = file.metadata()?.len();
        let written =
            file.write_all(format!("{lead}{}\n", serde_json::to_string(entry)?).as_bytes());
        if written.is_err() {
            // Half a line would be reported as damage from now on.
            file.set_len(length).ok();
        }
        written
    }
}
