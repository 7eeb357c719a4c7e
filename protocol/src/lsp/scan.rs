//! Brings the whole workspace up to date, since not every client watches files: the sources under its
//! roots, and those beside any document that lies outside them.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use super::workspace::{Known, Reading};
use super::{Activity, Task};
use crate::files::{Depth, Files};

pub fn scan() -> Task<()> {
    Task::later(|workspace| {
        let (files, folders) = (workspace.files.clone(), workspace.searched_folders());
        let known = workspace.known_paths();
        let read = move || read_changed(&*files, &folders, &known);
        Task::work(Activity::Scanning, Arc::new(|| {}), read).map(|workspace, readings| {
            readings.into_iter().for_each(|(path, reading)| workspace.accept(&path, reading));
            workspace.resolve_all_imports();
        })
    })
}

/// Scans, and then does `task`.
pub fn before<T: Send + 'static>(task: Task<T>) -> Task<T> {
    scan().then(|_, _| task)
}

fn read_changed(
    files: &dyn Files,
    folders: &[(PathBuf, Depth)],
    known: &HashMap<PathBuf, Known>,
) -> Vec<(PathBuf, Reading)> {
    let has_changed = |path: &PathBuf| match known.get(path) {
        None => true,
        Some(Known::Open) => false,
        Some(Known::Read(stamp)) => *stamp != files.stamp(path),
    };
    let found = folders.iter().flat_map(|(folder, depth)| files.search(folder, *depth));
    let new = found.filter(|path| !known.contains_key(path)).map(|path| files.identity(&path));
    let paths: BTreeSet<PathBuf> = known.keys().cloned().chain(new).filter(has_changed).collect();
    paths.into_iter().map(|path| (path.clone(), Reading::of(files, &path))).collect()
}
