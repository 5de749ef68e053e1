//! The two workspaces that the first release saved by itself, as sessions. They are never written.
//! Once one has been carried on as a session of today's format, or deleted, its checksum goes on a
//! list, and it is no longer offered.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::journal::Journal;
use super::{Health, SessionContents, SessionId, SessionInfo, SessionStore, Summary};
use crate::store::files;
use crate::store::workspace::{Condition, Header};
use crate::text::decode;

/// The newer first.
const FILES: [&str; 2] = ["workspace.bc", "workspace.previous.bc"];
/// Enough for the header, or for the last line, which has a checksum of all the rest.
const END_BYTES: u64 = 64;

fn retired_list(store: &SessionStore) -> PathBuf {
    store.folder().join("retired")
}

/// Reads only its two ends, as a workspace can be huge.
fn summary(file_name: &'static str, path: &Path) -> io::Result<Summary> {
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    let (mut start, mut end) = (Vec::new(), Vec::new());
    (&file).take(END_BYTES).read_to_end(&mut start)?;
    file.seek(SeekFrom::Start(metadata.len().saturating_sub(END_BYTES)))?;
    file.read_to_end(&mut end)?;
    let is_newer = Header::of(&decode(&start)).condition == Condition::Newer;
    Ok(Summary {
        id: SessionId::Version1 {
            file: file_name,
            checksum: format!("{:08x}-{}", crc32fast::hash(&end), metadata.len()),
        },
        info: SessionInfo {
            name: Some(file_name.trim_end_matches(".bc").to_owned()),
            used: SessionInfo::timestamp(metadata.modified()?),
            has_work: true,
            ..SessionInfo::default()
        },
        health: if is_newer {
            Health::Newer
        } else {
            Health::Sound
        },
    })
}

pub fn summaries(store: &SessionStore) -> Vec<Summary> {
    let mut found: Vec<_> = FILES
        .into_iter()
        .filter_map(|name| summary(name, &store.data.join(name)).ok())
        .collect();
    // Copying the folder can leave the two files' times in either order.
    if let [newer, older] = &mut found[..] {
        older.info.used = older.info.used.min(newer.info.used.saturating_sub(1));
    }
    if !found.is_empty() {
        let retired = fs::read_to_string(retired_list(store)).unwrap_or_default();
        found.retain(|summary| {
            !matches!(&summary.id, SessionId::Version1 { checksum, .. } if retired.lines().any(|line| line == checksum))
        });
    }
    found
}

pub fn retire(store: &SessionStore, checksum: &str) -> io::Result<()> {
    files::open_to_append(&retired_list(store))?.write_all(format!("{checksum}\n").as_bytes())
}

/// Leaves out a last line that was torn short, as that could read as a wrong value.
pub fn read(path: &Path) -> io::Result<SessionContents> {
    let bytes = fs::read(path)?;
    let mut text = decode(&bytes);
    let Header {
        condition,
        needs_library,
    } = Header::of(&text);
    if !bytes.ends_with(b"\n") {
        text.pop();
        text.truncate(memchr::memrchr(b'\n', &text).map_or(0, |end| end + 1));
    }
    let state = Journal::of_script(text, condition != Condition::Intact);
    Ok(SessionContents {
        state,
        scrollback: Vec::new(),
        needs_library,
    })
}
