//! Paths, as far as they can be understood without a disk.

use std::path::{Component, Path, PathBuf};

/// The path without `.`, and without any `..` that follows a name.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}

/// The way from a folder to a file, as an import spells it, if the two have the same root.
pub fn relative(folder: &Path, file: &Path) -> Option<String> {
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    // A drive or a scheme, on a system that takes it for a name.
    let has_root =
        |path: &Path| path.iter().next().is_some_and(|it| it.as_encoded_bytes().contains(&b':'));
    if shared == 0 && (has_root(folder) || has_root(file)) {
        return None;
    }
    let up = folder.components().skip(shared).map(|part| match part {
        Component::Normal(_) => Some(".."),
        _ => None,
    });
    let down = file.components().skip(shared).map(|part| match part {
        Component::Normal(_) | Component::ParentDir => part.as_os_str().to_str(),
        _ => None,
    });
    Some(up.chain(down).collect::<Option<Vec<_>>>()?.join("/"))
}
