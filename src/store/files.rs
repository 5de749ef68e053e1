//! Where files go, and how they are written.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use directories::{BaseDirs, ProjectDirs};

#[derive(Clone, Debug)]
pub struct Folders {
    pub config: PathBuf,
    pub data: PathBuf,
}

impl Folders {
    /// `$BCX_HOME`, or else the platform's folders; `None` if there is no home.
    pub fn find() -> Option<Self> {
        match env::var_os("BCX_HOME").filter(|home| !home.is_empty()) {
            Some(home) => Some(Self::inside(Path::new(&home))),
            None => ProjectDirs::from("", "", "bcx").map(|dirs| Self {
                config: dirs.config_dir().into(),
                data: dirs.data_dir().into(),
            }),
        }
    }

    pub fn inside(folder: &Path) -> Self {
        Self {
            config: folder.into(),
            data: folder.into(),
        }
    }
}

/// Replaces a leading `~/`, as no shell has seen this path.
pub fn expand_home(path: &str) -> PathBuf {
    let in_home = path
        .strip_prefix("~/")
        .and_then(|rest| Some(BaseDirs::new()?.home_dir().join(rest)));
    in_home.unwrap_or_else(|| path.into())
}

/// Creates the folder of a stored file, for its owner alone.
pub(super) fn create_folder_of(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    path.parent()
        .map_or(Ok(()), |folder| builder.recursive(true).create(folder))
}

pub(super) fn open_to_append(path: &Path) -> io::Result<fs::File> {
    create_folder_of(path)?;
    let mut options = fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true).read(true).append(true).open(path)
}

/// The file's bytes; `None` if there is no such file.
pub(super) fn read_if_present(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error)
            if matches!(
                error.kind(),
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
            ) =>
        {
            Ok(None)
        }
        read => read.map(Some),
    }
}

/// Leaves the old file or the new one, never a mixture. A new file is private; one that is
/// replaced keeps its permissions, and a link keeps pointing at it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    // The temporary file's random name would only clutter the message.
    let plain = |error: io::Error| io::Error::from(error.kind());
    let mut file = tempfile::Builder::new()
        .prefix(".bcx-")
        .tempfile_in(folder)
        .map_err(plain)?;
    file.as_file_mut().write_all(bytes)?;
    old.map_or(Ok(()), |old| {
        file.as_file().set_permissions(old.permissions())
    })?;
    file.as_file().sync_all()?;
    file.persist(&path)
        .map(drop)
        .map_err(|failure| failure.error)
}
