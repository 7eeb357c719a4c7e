//! The one path that stands for a file, however it is spelled.

use std::path::{Component, Path, PathBuf};

/// The path that the system resolves `path` to. What follows the last part that exists is kept.
pub fn identity(path: &Path) -> PathBuf {
    if !path.is_absolute() {
        return fmc_analysis::db::normalise(path);
    }
    if let Ok(real) = dunce::canonicalize(path) {
        return real;
    }
    let mut resolved = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            Component::Normal(name) => {
                resolved.push(name);
                resolved = dunce::canonicalize(&resolved).unwrap_or(resolved);
            }
            start => resolved.push(start),
        }
    }
    resolved
}
