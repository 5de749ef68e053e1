//! Files and folders.

use std::fs::{DirBuilder, File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::io::Errno;
use tempfile::TempDir;

/// Makes folders for their owner alone.
pub fn private_folder_builder() -> DirBuilder {
    let mut builder = DirBuilder::new();
    builder.mode(0o700);
    builder
}

/// Makes files for their owner alone.
pub fn private_options() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.mode(0o600);
    options
}

pub fn private_temporary_folder(prefix: &str) -> io::Result<TempDir> {
    tempfile::Builder::new()
        .prefix(prefix)
        .permissions(Permissions::from_mode(0o700))
        .tempdir()
}

/// Lets `program` be run under the name of `link`.
pub fn link_program(program: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(program, link)
}

/// What a change to a file alters, even if its old time is put back.
pub fn change_count(metadata: &Metadata) -> [i64; 3] {
    [
        metadata.ino() as i64,
        metadata.ctime(),
        metadata.ctime_nsec(),
    ]
}

/// Gives `new` the owner of `old`; false if that fails, or `old` has other names too.
pub fn take_ownership(new: &File, old: &Metadata) -> bool {
    old.nlink() == 1 && fchown(new, Some(old.uid()), Some(old.gid())).is_ok()
}

/// Waits until the file's contents are on the disk.
pub fn sync(file: &File) -> io::Result<()> {
    // On macOS this asks for `F_FULLFSYNC`, which network shares do not have.
    file.sync_data()
        .or_else(|error| match Errno::from_io_error(&error) {
            Some(Errno::NOTSUP | Errno::NOTTY | Errno::INVAL) => Ok(rustix::fs::fsync(file)?),
            _ => Err(error),
        })
}

/// Without `HOME`, glibc finds the home through modules that a static program cannot load safely.
pub fn can_find_home() -> bool {
    !cfg!(all(target_env = "gnu", target_feature = "crt-static"))
        || std::env::var_os("HOME").is_some_and(|home| !home.is_empty())
}
