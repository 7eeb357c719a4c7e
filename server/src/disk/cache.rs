//! Files for text that an editor is to show, and that is on no disk.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;
use std::{env, fs};

use tempfile::NamedTempFile;

const KEPT: Duration = Duration::from_secs(7 * 24 * 60 * 60);

/// A read-only file called `name` that holds `text`. The same text gets the same path.
pub fn file(name: &str, text: &str) -> io::Result<PathBuf> {
    let cached = user_cache().map(|cache| file_in(&cache.join("fmc/views"), name, text));
    cached.and_then(Result::ok).map_or_else(|| file_in(private_folder()?, name, text), Ok)
}

fn user_cache() -> Option<PathBuf> {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
    let usual = env::home_dir().map(|home| home.join(".cache"));
    named.map(PathBuf::from).chain(usual).find(|folder| folder.is_absolute())
}

/// For a user whose cache cannot be written.
fn private_folder() -> io::Result<&'static Path> {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    if let Some(folder) = FOLDER.get() {
        return Ok(folder);
    }
    let folder = tempfile::TempDir::with_prefix("fmc-")?;
    Ok(FOLDER.get_or_init(|| folder.keep()))
}

/// Whether `path` is one that [`file`] gives for this name and text.
pub fn is_file_of(path: &Path, name: &str, text: &str) -> bool {
    path.ends_with(name) && path.ends_with(Path::new(&folder_name(text)).join(name))
}

fn folder_name(text: &str) -> String {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

fn file_in(cache: &Path, name: &str, text: &str) -> io::Result<PathBuf> {
    let folder = cache.join(folder_name(text));
    let path = folder.join(name);
    if fs::read(&path).is_ok_and(|held| held == text.as_bytes()) {
        return Ok(path);
    }
    prune(cache);
    fs::create_dir_all(&folder)?;
    let mut new = NamedTempFile::new_in(&folder)?;
    new.write_all(text.as_bytes())?;
    let mut permissions = new.as_file().metadata()?.permissions();
    permissions.set_readonly(true);
    new.persist(&path)?.set_permissions(permissions)?;
    Ok(path)
}

fn prune(cache: &Path) {
    for entry in fs::read_dir(cache).into_iter().flatten().flatten() {
        let written = entry.metadata().and_then(|metadata| metadata.modified());
        if written.is_ok_and(|written| written.elapsed().is_ok_and(|age| age > KEPT)) {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}
