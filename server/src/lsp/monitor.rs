//! Keeps up with the disk. Not every client watches files, and none watches outside its workspace.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use ignore::WalkBuilder;

use super::Server;
use super::workspace::{Reading, Workspace};
use crate::disk::{self, Stamp};

const INTERVAL: Duration = Duration::from_secs(1);
/// How many entries a scan looks at under each folder. A root can be a whole home folder.
const MAX_ENTRIES: usize = 100_000;

/// Looks, for ever, at the files that open documents import.
pub async fn poll_imports(server: Server) {
    loop {
        tokio::time::sleep(INTERVAL).await;
        server.write(Workspace::refresh_imports);
    }
}

/// Brings the whole workspace up to date: the sources under its roots, and those beside any document
/// that lies outside them.
pub async fn scan(server: Server) {
    let _progress = server.progress("Reading the workspace");
    let (roots, loose, known) = {
        let workspace = server.workspace();
        (workspace.roots.clone(), workspace.loose_folders(), workspace.known_paths())
    };
    let readings = tokio::task::spawn_blocking(move || read_changed(&roots, &loose, &known)).await;
    server.write(|workspace| {
        for (path, reading) in readings.into_iter().flatten() {
            workspace.accept(&path, reading);
        }
    });
}

fn read_changed(
    roots: &[PathBuf],
    loose: &HashSet<PathBuf>,
    known: &HashMap<PathBuf, Option<Stamp>>,
) -> Vec<(PathBuf, Reading)> {
    let mut paths: BTreeSet<PathBuf> = known.keys().cloned().collect();
    paths.extend(roots.iter().flat_map(|root| sources(root, None)));
    paths.extend(loose.iter().flat_map(|folder| sources(folder, Some(1))));
    paths.retain(|path| {
        known.get(path).is_none_or(|stamp| stamp.is_some_and(|stamp| stamp != Stamp::of(path)))
    });
    paths.into_iter().map(|path| (path.clone(), Reading::of(&path))).collect()
}

fn sources(folder: &Path, depth: Option<usize>) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = WalkBuilder::new(folder).max_depth(depth).build().take(MAX_ENTRIES).flatten();
    // Through a link, a rename would edit one file twice.
    let files = entries.filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
    files.map(ignore::DirEntry::into_path).filter(|path| disk::is_source(path))
}
