//! The one path that stands for a file, however it is spelled.

use std::fs;
use std::path::{Component, Path, PathBuf};

/// How many links are followed, since they may form a loop.
const MAX_LINKS: usize = 40;

/// The path that the system resolves `path` to. What follows the last part that exists is kept.
pub fn identity(path: &Path) -> PathBuf {
    if !path.is_absolute() {
        return fmc_analysis::base::path::normalise(path);
    }
    first_name(resolve(path, &mut { MAX_LINKS }))
}

fn resolve(path: &Path, links: &mut usize) -> PathBuf {
    if let Ok(real) = dunce::canonicalize(path) {
        return real;
    }
    let mut resolved = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            Component::Normal(name) => {
                let next = resolved.join(name);
                // A link may lead to a file that is only in the editor so far.
                resolved = match fs::read_link(&next) {
                    Ok(target) if *links > 0 => {
                        *links -= 1;
                        resolve(&resolved.join(target), links)
                    }
                    _ => dunce::canonicalize(&next).unwrap_or(next),
                };
            }
            start => resolved.push(start),
        }
    }
    resolved
}

/// The first of the names that a file has in its folder. It has several if it has hard links there, or
/// if the file system ignores letter case. A hard link in another folder has other imports, and so is
/// another file to us.
#[cfg(unix)]
fn first_name(path: PathBuf) -> PathBuf {
    use std::os::unix::fs::MetadataExt;
    let (Ok(file), Some(folder), Some(name)) =
        (fs::metadata(&path), path.parent(), path.file_name())
    else {
        return path;
    };
    let is_same = |other: &PathBuf| {
        fs::symlink_metadata(other).is_ok_and(|it| (it.dev(), it.ino()) == (file.dev(), file.ino()))
    };
    let other_case =
        [name.to_ascii_uppercase(), name.to_ascii_lowercase()].into_iter().find(|it| it != name);
    let ignores_case = other_case.is_some_and(|other| is_same(&folder.join(other)));
    if !ignores_case && (file.is_dir() || file.nlink() == 1) {
        return path;
    }
    let folder = if ignores_case { first_name(folder.into()) } else { folder.into() };
    let names = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    names.filter(is_same).min_by_key(|it| (!super::is_source(it), it.clone())).unwrap_or(path)
}

/// Here the system itself gives the letter case.
#[cfg(not(unix))]
fn first_name(path: PathBuf) -> PathBuf {
    path
}
