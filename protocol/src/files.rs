//! All that the protocols need of a file system.

mod memory;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fmc_analysis::db::Host;

pub use self::memory::{Memory, News};

/// The cause to give for a file that is not there.
pub const NOT_FOUND: &str = "there is no such file";

pub trait Files: Send + Sync {
    /// The one path that stands for a file or folder, however it is spelled. It need not exist.
    fn identity(&self, path: &Path) -> PathBuf;

    /// The text of a file, or else the cause, as the end of a sentence about the file.
    fn read(&self, path: &Path) -> Result<String, String>;

    /// `None` if there is no file at the path.
    fn stamp(&self, path: &Path) -> Option<Stamp>;

    /// What a folder holds, in order of name. A folder that cannot be read holds nothing.
    fn list(&self, folder: &Path) -> Vec<Entry>;

    /// The sources in a folder, except hidden and ignored ones.
    fn search(&self, folder: &Path, depth: Depth) -> Vec<PathBuf>;

    /// Whether a search of `folder` would find a source at `path`.
    fn would_find(&self, folder: &Path, path: &Path) -> bool;

    /// A path at which an editor can show a read-only text that is in no file, as the prelude is.
    fn show(&self, name: &str, text: &str) -> Option<PathBuf>;

    /// Whether `path` is one that [`Files::show`] gives for this name and text.
    fn shows(&self, path: &Path, name: &str, text: &str) -> bool;
}

/// Whether a search goes on into the folders that it meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Top,
    All,
}

/// Tells whether a file has changed, without reading it. Hard links have equal stamps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    /// The device and the number of the file on it, where the system has those.
    pub node: Option<(u64, u64)>,
    pub version: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub name: String,
    pub is_folder: bool,
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fmc"))
}

/// An empty database that knows each file by its identity.
pub fn host(files: &Arc<dyn Files>) -> Host {
    let (mut host, files) = (Host::default(), files.clone());
    host.set_identity(move |path| files.identity(path));
    host
}

/// Reads all that is imported and has no text yet, and all that this imports in turn.
pub fn read_imports(host: &mut Host, files: &dyn Files) {
    while let wanted @ [_, ..] = &host.wanted()[..] {
        for &file in wanted {
            match files.read(host.path(file)) {
                Ok(text) => host.set_text(file, &text),
                Err(cause) => host.set_unreadable(file, &cause),
            }
        }
    }
}
