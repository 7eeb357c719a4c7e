//! Reading, finding and replacing source files.

pub mod cache;
pub mod encoding;
pub mod replace;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use encoding::Encoding;

const MAX_MEBIBYTES: u64 = 256;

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
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    }
}

/// The `.fmc` files under a folder in order of name, except hidden and ignored ones.
pub fn sources_in(folder: &Path) -> impl Iterator<Item = Result<PathBuf, ignore::Error>> + use<> {
    let walk = ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build();
    walk.map(|entry| entry.map(ignore::DirEntry::into_path))
        .filter(|path| path.as_ref().map_or(true, |path| is_source(path) && path.is_file()))
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fmc"))
}

/// Tells whether a file has changed, without reading it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(Option<(Option<SystemTime>, u64)>);

impl Stamp {
    pub fn of(path: &Path) -> Stamp {
        let metadata = fs::metadata(path).ok();
        Stamp(metadata.map(|file| (file.modified().ok(), file.len())))
    }
}
