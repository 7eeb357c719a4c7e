//! Paths, as far as they can be understood without a disk.

use std::path::{Component, Path, PathBuf};

/// The drive, share or scheme that a path starts with, on a system that takes that for a name.
fn foreign_root(path: &Path) -> Option<&str> {
    match path.components().next()? {
        Component::Normal(first) => first.to_str().filter(|it| it.contains(':')),
        _ => None,
    }
}

/// Whether a text starts as `C:\` does.
pub fn starts_with_drive(path: &[u8]) -> bool {
    matches!(path, [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// Whether a path is on a drive or a share of Windows, though the system is another. A share is
/// written `file:server/share`.
pub fn is_of_windows(path: &Path) -> bool {
    foreign_root(path).is_some_and(|it| starts_with_drive(it.as_bytes()) || it.starts_with("file:"))
}

/// Where a written path leads from a folder, by the rules of the folder's own system.
pub fn join(folder: &Path, written: &str) -> PathBuf {
    let Some(root) = foreign_root(folder) else { return folder.join(written) };
    let is_of_windows = is_of_windows(folder);
    let written = if is_of_windows { written.replace('\\', "/") } else { written.into() };
    if is_of_windows && starts_with_drive(written.as_bytes()) {
        (written[..1].to_uppercase() + &written[1..]).into()
    } else if is_of_windows && let Some(share) = written.strip_prefix("//") {
        format!("file:{share}").into()
    } else if written.starts_with('/') {
        format!("{root}{written}").into()
    } else {
        folder.join(written)
    }
}

/// The path without `.`, and without any `..` that follows a name or a root.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, _) if foreign_root(&normal).is_some_and(|it| normal == *it) => {}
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
