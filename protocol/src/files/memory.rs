//! Files that a host holds in memory, since it has no disk or can only read it asynchronously.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use fmc_analysis::base::path::{is_of_windows, normalise};

use super::{Depth, Entry, Files, NOT_FOUND, Stamp, is_source};

/// Where read-only texts are shown: the URIs of the scheme `fmc-view`.
const VIEWS: &str = "fmc-view:";

#[derive(Default)]
pub struct Memory(Mutex<State>);

#[derive(Default)]
struct State {
    texts: BTreeMap<PathBuf, String>,
    /// The paths of Windows among these, by their lower case, so that a folder is next to its files.
    spellings: BTreeMap<PathBuf, PathBuf>,
    /// What has been reported, as wanted or as shown.
    reported: BTreeSet<PathBuf>,
    news: Vec<News>,
}

/// What the host should know.
#[derive(Debug, PartialEq, Eq)]
pub enum News {
    /// A file was read that is not here. The host may be able to supply it.
    Wanted(PathBuf),
    /// The editor may be told to open this path, and is then to show this text.
    Shown(PathBuf, String),
}

impl Memory {
    /// Stores a file, or with `None` deletes it.
    pub fn set(&self, path: &Path, text: Option<String>) {
        let path = self.identity(path);
        let State { texts, spellings, .. } = &mut *self.state();
        match (folded(&path), &text) {
            (Some(folded), Some(_)) => _ = spellings.insert(folded, path.clone()),
            (Some(folded), None) => _ = spellings.remove(&folded),
            (None, _) => {}
        }
        match text {
            Some(text) => texts.insert(path, text),
            None => texts.remove(&path),
        };
    }

    pub fn take_news(&self) -> Vec<News> {
        std::mem::take(&mut self.state().news)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// The files below a folder, by their paths from it.
    fn below(&self, folder: &Path) -> Vec<PathBuf> {
        let state = self.state();
        let later = state.texts.range::<Path, _>((Bound::Excluded(folder), Bound::Unbounded));
        later.map_while(|(path, _)| Some(path.strip_prefix(folder).ok()?.into())).collect()
    }
}

impl Files for Memory {
    /// There are no links here, but Windows ignores letter case. So as much of a path as is stored
    /// has the stored spelling.
    fn identity(&self, path: &Path) -> PathBuf {
        let (path, state) = (normalise(path), self.state());
        let Some(folded) = folded(&path) else { return path };
        let respelled = folded.ancestors().find_map(|start| {
            let mut later =
                state.spellings.range::<Path, _>((Bound::Included(start), Bound::Unbounded));
            let (_, stored) = later.next().filter(|(other, _)| other.starts_with(start))?;
            let known = start.iter().count();
            Some(stored.iter().take(known).chain(path.iter().skip(known)).collect())
        });
        respelled.unwrap_or(path)
    }

    fn read(&self, path: &Path) -> Result<String, String> {
        let path = &self.identity(path);
        if let Some(text) = self.state().texts.get(path) {
            return Ok(text.strip_prefix('\u{feff}').unwrap_or(text).into());
        }
        if !self.below(path).is_empty() {
            return Err("it is a folder".into());
        }
        let mut state = self.state();
        if state.reported.insert(path.into()) {
            state.news.push(News::Wanted(path.into()));
        }
        Err(NOT_FOUND.into())
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        Some(Stamp { node: None, version: hash(self.state().texts.get(path)?) })
    }

    fn list(&self, folder: &Path) -> Vec<Entry> {
        let entry = |path: PathBuf| {
            let name = path.iter().next()?.to_str()?.into();
            Some(Entry { name, is_folder: path.iter().count() > 1 })
        };
        BTreeSet::from_iter(self.below(folder).into_iter().filter_map(entry)).into_iter().collect()
    }

    fn search(&self, folder: &Path, depth: Depth) -> Vec<PathBuf> {
        let near = self
            .below(folder)
            .into_iter()
            .filter(|it| depth == Depth::All || it.iter().count() == 1);
        near.map(|path| folder.join(path)).filter(|path| self.would_find(folder, path)).collect()
    }

    /// Ignored files are for the host to leave out.
    fn would_find(&self, folder: &Path, path: &Path) -> bool {
        let is_hidden =
            |path: &Path| path.iter().any(|name| name.as_encoded_bytes().starts_with(b"."));
        is_source(path) && path.strip_prefix(folder).is_ok_and(|below| !is_hidden(below))
    }

    fn show(&self, name: &str, text: &str) -> Option<PathBuf> {
        let (path, mut state) = (view(name, text), self.state());
        if state.reported.insert(path.clone()) {
            state.news.push(News::Shown(path.clone(), text.into()));
        }
        Some(path)
    }

    fn shows(&self, path: &Path, name: &str, text: &str) -> bool {
        path.starts_with(VIEWS) && path == view(name, text)
    }
}

/// A path in lower case, if its file system ignores that. The shares of WSL are Linux's.
fn folded(path: &Path) -> Option<PathBuf> {
    let lower = is_of_windows(path).then(|| path.to_string_lossy().to_lowercase())?;
    let is_linux = lower.starts_with("file:wsl$/") || lower.starts_with("file:wsl.localhost/");
    (!is_linux).then(|| lower.into())
}

fn view(name: &str, text: &str) -> PathBuf {
    format!("{VIEWS}/{:016x}/{name}", hash(text)).into()
}

fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
