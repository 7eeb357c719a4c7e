//! Between URIs and the paths that the analysis knows files by, on any scheme and any system.
//!
//! | URI | Path |
//! |---|---|
//! | `file:///a/b.fmc` | `/a/b.fmc` |
//! | `file:///c%3A/a/b.fmc` | `C:/a/b.fmc` |
//! | `file://server/share/b.fmc` | `//server/share/b.fmc` on Windows, else `file:server/share/b.fmc` |
//! | `vscode-vfs://github/a/b.fmc` | `vscode-vfs:github/a/b.fmc` |

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fmc_analysis::base::path::starts_with_drive;
use lsp_types::Url;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use serde::{Deserialize, Deserializer};

/// What cannot stand for itself in one part of a URI's path.
const RESERVED: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b'/')
    .add(b'<')
    .add(b'>')
    .add(b'?')
    .add(b'\\')
    .add(b'`')
    .add(b'{')
    .add(b'}');

/// `None` for a URI that names no place in a tree of folders, as `untitled:1` does.
pub fn path(uri: &Url) -> Option<PathBuf> {
    if uri.cannot_be_a_base() || (uri.scheme() != "file" && uri.query().is_some()) {
        return None;
    }
    let mut rest: Vec<u8> = percent_decode_str(uri.path()).collect();
    let start = match (uri.scheme(), uri.authority()) {
        ("file", "") => {
            if rest.get(1..).is_some_and(starts_with_drive) {
                rest.remove(0);
                rest[0].make_ascii_uppercase();
            }
            String::new()
        }
        ("file", server) if cfg!(windows) => format!("//{server}"),
        (scheme, authority) => format!("{scheme}:{authority}"),
    };
    from_bytes([start.as_bytes(), &rest].concat())
}

/// The path of a text that is a URI, or a path of any system. The debug protocol has both.
pub fn path_or_uri(text: &str) -> PathBuf {
    // The long forms, which Windows itself gives for a file's real path.
    if let Some(long) = text.strip_prefix(r"\\?\") {
        let share = long.strip_prefix(r"UNC\").map(|share| format!(r"\\{share}"));
        return path_or_uri(share.as_deref().unwrap_or(long));
    }
    if starts_with_drive(text.as_bytes()) {
        return (text[..1].to_uppercase() + &text[1..].replace('\\', "/")).into();
    }
    match text.strip_prefix(r"\\") {
        Some(shared) if !cfg!(windows) => format!("file:{}", shared.replace('\\', "/")).into(),
        _ => Url::parse(text).ok().as_ref().and_then(path).unwrap_or_else(|| text.into()),
    }
}

/// The inverse of [`path_or_uri`]: a path if the system has one for the file, and else its URI.
pub fn text_of(path: &Path) -> String {
    let is_virtual = |uri: &Url| uri.scheme() != "file" || (uri.has_host() && !cfg!(windows));
    of(path).filter(is_virtual).map_or_else(|| path.to_string_lossy().into(), String::from)
}

/// Reads a field of a message by [`path_or_uri`].
pub fn deserialize<'de, D: Deserializer<'de>>(field: D) -> Result<PathBuf, D::Error> {
    Ok(path_or_uri(&String::deserialize(field)?))
}

/// The inverse of [`path`].
pub fn of(path: &Path) -> Option<Url> {
    let bytes = to_bytes(path);
    let mut parts = bytes.split(|&byte| byte == b'/');
    let first = str::from_utf8(parts.next()?).ok()?;
    let start = match first.split_once(':') {
        _ if starts_with_drive(first.as_bytes()) => format!("file:///{first}"),
        _ if cfg!(windows) && bytes.starts_with(b"//") => "file:".into(),
        _ if first.is_empty() => "file://".into(),
        Some((_, "")) => first.into(),
        Some((scheme, authority)) => format!("{scheme}://{authority}"),
        None => return None,
    };
    extend(start, parts)
}

/// The URI of what lies at a relative path below a folder, which keeps the folder's spelling.
pub fn join(folder: &Url, below: &Path) -> Option<Url> {
    let start = folder.as_str();
    let start = start.strip_suffix('/').unwrap_or(start);
    extend(start.into(), to_bytes(below).split(|&byte| byte == b'/'))
}

/// The folder that holds what a URI names.
pub fn parent(uri: &Url) -> Option<Url> {
    let parent = uri.join(if uri.path().ends_with('/') { ".." } else { "." }).ok()?;
    (parent.path().len() < uri.path().len()).then_some(parent)
}

fn extend<'a>(mut uri: String, parts: impl Iterator<Item = &'a [u8]>) -> Option<Url> {
    for part in parts {
        uri.push('/');
        uri.extend(percent_encode(part, RESERVED));
    }
    Url::parse(&uri).ok()
}

/// With `/` between its parts.
fn to_bytes(path: &Path) -> Cow<'_, [u8]> {
    match cfg!(windows) {
        true => path.to_string_lossy().replace('\\', "/").into_bytes().into(),
        false => path.as_os_str().as_encoded_bytes().into(),
    }
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> Option<PathBuf> {
    Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into())
}

#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> Option<PathBuf> {
    String::from_utf8(bytes).ok().map(PathBuf::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path_of(uri: &str) -> Option<PathBuf> {
        path(&Url::parse(uri).unwrap())
    }

    #[test]
    fn a_uri_and_its_path_lead_to_each_other() {
        let shared = if cfg!(windows) { "//server/share/a.fmc" } else { "file:server/share/a.fmc" };
        for (uri, path) in [
            ("file:///a/b%20c/%CE%BB%23%25%3F.fmc", "/a/b c/λ#%?.fmc"),
            ("file:///C:/Users/a.fmc", "C:/Users/a.fmc"),
            ("file://server/share/a.fmc", shared),
            ("memfs:/lib/a.fmc", "memfs:/lib/a.fmc"),
            ("vscode-vfs://github%2B7b/o/a.fmc", "vscode-vfs:github%2B7b/o/a.fmc"),
            ("http://localhost:3000/a.fmc", "http:localhost:3000/a.fmc"),
        ] {
            assert_eq!(path_of(uri), Some(path.into()));
            assert_eq!(of(Path::new(path)).unwrap().as_str(), uri);
            assert_eq!(path_or_uri(uri), Path::new(path));
        }
    }

    #[test]
    fn a_drive_has_one_path_however_it_is_spelled() {
        for uri in ["file:///c%3A/a/b.fmc", "file:///c:/a/b.fmc", "file:///C%3a/a/b.fmc"] {
            assert_eq!(path_of(uri), Some("C:/a/b.fmc".into()));
        }
        assert_eq!(path_or_uri(r"c:\a\b.fmc"), Path::new("C:/a/b.fmc"));
        assert_eq!(
            Some(path_or_uri(r"\\server\share\a.fmc")),
            path_of("file://server/share/a.fmc")
        );
    }

    #[test]
    fn some_uris_have_no_path_and_some_paths_no_uri() {
        assert_eq!([path_of("untitled:Untitled-1"), path_of("git:/a.fmc?HEAD")], [None, None]);
        assert_eq!(of(Path::new("a/b.fmc")), None);
    }
}
