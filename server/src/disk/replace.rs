//! Replacing a file so that a failure loses nothing.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// Gives the file at `path` new contents, and keeps its permissions, its owner and links to it.
///
/// The new contents are written beside the file and renamed over it. A rename would part hard links
/// and may not keep the owner; such a file is overwritten, once the new contents are safe on disk.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut original = File::options().write(true).open(&path)?;
    let mut copy = NamedTempFile::with_prefix_in(".fmc-", path.parent().unwrap_or(&path))?;
    copy.write_all(contents)?;
    copy.as_file().sync_all()?;
    if can_stand_in(copy.as_file(), &metadata) {
        drop(original);
        copy.as_file().set_permissions(metadata.permissions())?;
        return copy.persist(&path).map(drop).map_err(|failure| failure.error);
    }
    let overwritten = (original.write_all(contents))
        .and_then(|()| original.set_len(contents.len() as u64))
        .and_then(|()| original.sync_all());
    overwritten.map_err(|error| match copy.keep() {
        Ok((_, kept)) => io::Error::other(format!("{error}; its text is in {}", kept.display())),
        Err(_) => error,
    })
}

/// Gives `copy` the owner of the original, and tells whether it can then take its place.
#[cfg(unix)]
fn can_stand_in(copy: &File, original: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    original.nlink() == 1 && fchown(copy, Some(original.uid()), Some(original.gid())).is_ok()
}

#[cfg(not(unix))]
fn can_stand_in(_: &File, _: &Metadata) -> bool {
    true
}
