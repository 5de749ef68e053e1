//! Workspace files: a bc script between a header and a checksum, both of them comments.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Folders, Problem, files, write_atomically};
use crate::text::{decode, reason};

const HEADER: &str = "/* bcx workspace ";
const VERSION: u32 = 1;
const LIBRARY_NOTE: &str = ", with the math library (bc -l)";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Just as bcx wrote it.
    Intact,
    /// Edited, torn or corrupt.
    Altered,
    Newer,
    /// No workspace at all, though it may well be a script.
    Foreign,
}

pub struct Workspace {
    pub text: Vec<u8>,
    pub condition: Condition,
    pub needs_library: bool,
}

fn trailer(body: &[u8]) -> String {
    format!(
        "/* end of workspace, checksum {:08x} */\n",
        crc32fast::hash(body)
    )
}

pub fn wrap(script: &[u8], needs_library: bool) -> Vec<u8> {
    let header = format!(
        "{HEADER}{VERSION}{} */\n\n",
        if needs_library { LIBRARY_NOTE } else { "" }
    );
    let mut text = [header.as_bytes(), script].concat();
    text.extend(trailer(&text).bytes());
    text
}

impl Workspace {
    pub fn parse(bytes: &[u8]) -> Self {
        let text = decode(bytes);
        let first_line =
            String::from_utf8_lossy(text.split(|&byte| byte == b'\n').next().unwrap_or_default())
                .into_owned();
        let version = first_line
            .strip_prefix(HEADER)
            .and_then(|rest| rest.split([',', ' ']).next()?.parse::<u32>().ok());
        let (body, end) = text.split_at(text.len().saturating_sub(trailer(b"").len()));
        let condition = match version {
            None => Condition::Foreign,
            Some(version) if version > VERSION => Condition::Newer,
            Some(_) if end == trailer(body).as_bytes() => Condition::Intact,
            Some(_) => Condition::Altered,
        };
        Self {
            needs_library: version.is_some() && first_line.contains(LIBRARY_NOTE),
            text,
            condition,
        }
    }
}

/// Whether writing to `path` would destroy anything that bcx did not write.
pub fn is_safe_to_replace(path: &Path) -> bool {
    let is_intact = || {
        fs::read(path).is_ok_and(|bytes| Workspace::parse(&bytes).condition == Condition::Intact)
    };
    fs::metadata(path).map_or(true, |metadata| metadata.is_file() && is_intact())
}

/// The workspace that is saved without being asked for. All windows share it; the latest change wins.
pub struct AutoFile {
    path: PathBuf,
    /// The last line of the file as this window knows it, which has the checksum.
    own_trailer: Option<Vec<u8>>,
}

impl AutoFile {
    pub fn new(folders: &Folders) -> Self {
        Self {
            path: folders.data.join("workspace.bc"),
            own_trailer: None,
        }
    }

    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The workspace, without any line that was torn short, as that could read as a wrong value.
    pub fn read(&self) -> Result<Option<Workspace>, Problem> {
        let bytes = files::read_if_present(&self.path)
            .map_err(|error| format!("cannot read {}: {}", self.name(), reason(&error)))?;
        let Some(bytes) = bytes else { return Ok(None) };
        let mut workspace = Workspace::parse(&bytes);
        if workspace.condition == Condition::Newer {
            return Err(format!(
                "{} is from a newer version of bcx; it is left as it is",
                self.name()
            ));
        }
        if !bytes.ends_with(b"\n") {
            workspace.text.pop();
            workspace
                .text
                .truncate(memchr::memrchr(b'\n', &workspace.text).map_or(0, |end| end + 1));
        }
        Ok(Some(workspace))
    }

    /// Takes `text` as this window's own, so that the next save simply replaces it.
    pub fn adopt(&mut self, text: &[u8]) {
        self.own_trailer = Some(text[text.len().saturating_sub(trailer(b"").len())..].to_vec());
    }

    /// Copies the file to a name that nothing overwrites, and says so.
    pub fn keep_copy(&self) -> io::Result<Problem> {
        let bytes = fs::read(&self.path)?;
        let copy = self.path.with_file_name(format!(
            "workspace.damaged-{:08x}.bc",
            crc32fast::hash(&bytes)
        ));
        write_atomically(&copy, &bytes)?;
        Ok(format!(
            "{} could not be read in full; a copy is kept as {}",
            self.name(),
            copy.display()
        ))
    }

    /// Saves `text`. Another window's workspace becomes `workspace.previous.bc`.
    pub fn write(&mut self, text: &[u8]) -> Result<Option<Problem>, Problem> {
        let failure = |error: io::Error| {
            format!(
                "cannot save the workspace to {}: {}",
                self.name(),
                reason(&error)
            )
        };
        let is_own = |old: &Workspace| {
            old.condition == Condition::Intact
                && self
                    .own_trailer
                    .as_ref()
                    .is_some_and(|own| old.text.ends_with(own))
        };
        let notice = match self
            .read()
            .map_err(|problem| format!("{problem}, and the workspace is not being saved"))?
        {
            Some(old) if is_own(&old) => None,
            Some(old) if old.condition == Condition::Intact => {
                write_atomically(
                    &self.path.with_file_name("workspace.previous.bc"),
                    &old.text,
                )
                .map_err(failure)?;
                None
            }
            Some(_) => Some(self.keep_copy().map_err(failure)?),
            None => None,
        };
        files::create_folder_of(&self.path)
            .and_then(|()| write_atomically(&self.path, text))
            .map_err(failure)?;
        self.adopt(text);
        Ok(notice)
    }
}
