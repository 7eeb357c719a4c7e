//! Reading, finding and replacing source files.

pub mod cache;
pub mod encoding;
mod identity;
pub mod replace;
pub mod search;

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding::Encoding;
pub use fmc_protocol::files::is_source;
use fmc_protocol::files::{self, Depth, Entry, Files};

const MAX_MEBIBYTES: u64 = 256;
/// How many entries an editor's search looks at under each folder. A root can be a whole home folder.
const MAX_ENTRIES: usize = 100_000;

/// Reads a source to its end, which may be a pipe.
pub fn read_from(source: impl Read) -> io::Result<(String, Encoding)> {
    let (mut bytes, limit) = (Vec::new(), MAX_MEBIBYTES << 20);
    source.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(io::Error::other(format!("it is larger than {MAX_MEBIBYTES} MiB")));
    }
    encoding::decode(bytes)
}

/// Reads a file that a program names. Opening a pipe or a device could block for good.
pub fn read_regular(path: &Path) -> io::Result<(String, Encoding)> {
    match fs::metadata(path)? {
        kind if kind.is_file() => read_from(File::open(path)?),
        kind if kind.is_dir() => Err(io::Error::other("it is a folder")),
        _ => Err(io::Error::other("it is not a regular file")),
    }
}

/// The cause of an error, as the end of a sentence about a file.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => files::NOT_FOUND.into(),
        io::ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    }
}

/// The files of this machine.
pub fn files() -> Arc<dyn Files> {
    Arc::new(Disk)
}

struct Disk;

impl Files for Disk {
    fn identity(&self, path: &Path) -> PathBuf {
        identity::identity(path)
    }

    fn read(&self, path: &Path) -> Result<String, String> {
        read_regular(path).map(|(text, _)| text).map_err(|error| cause(&error))
    }

    fn stamp(&self, path: &Path) -> Option<files::Stamp> {
        let file = fs::metadata(path).ok()?;
        let mut version = DefaultHasher::new();
        (file.modified().ok(), file.created().ok(), file.len()).hash(&mut version);
        #[cfg(not(unix))]
        let node = None;
        #[cfg(unix)]
        let node = {
            use std::os::unix::fs::MetadataExt;
            // A copy or an archive can keep the time of the last write, but not this one.
            (file.ctime(), file.ctime_nsec()).hash(&mut version);
            Some((file.dev(), file.ino()))
        };
        Some(files::Stamp { node, version: version.finish() })
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let entry = |it: fs::DirEntry| {
            Some(Entry { name: it.file_name().into_string().ok()?, is_folder: it.path().is_dir() })
        };
        let mut entries: Vec<Entry> = entries.filter_map(entry).collect();
        entries.sort();
        entries
    }

    fn search(&self, folder: &Path, depth: Depth) -> Vec<PathBuf> {
        search::search(folder, depth, MAX_ENTRIES).into_iter().flatten().collect()
    }

    fn would_find(&self, folder: &Path, path: &Path) -> bool {
        search::would_find(folder, path)
    }

    fn show(&self, name: &str, text: &str) -> Option<PathBuf> {
        cache::file(name, text).ok()
    }

    fn shows(&self, path: &Path, name: &str, text: &str) -> bool {
        cache::is_file_of(path, name, text)
    }
}
