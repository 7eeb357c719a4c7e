//! Finding the sources under a folder, except hidden and ignored ones.
//!
//! The rules are those of `.ignore` files, and in a Git repository also Git's own. The walker of the
//! `ignore` crate is not used: it opens a pipe that is called `.gitignore`, it lets a rule hide the
//! very folder that the user named, and it cannot say whether it would find one given path.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use fmc_protocol::files::{Depth, is_source};
use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The rules that hold in a folder.
#[derive(Clone, Default)]
struct Rules {
    /// Of two that match, the later counts.
    git: Vec<Rc<Gitignore>>,
    /// These count before Git's.
    general: Vec<Rc<Gitignore>>,
    is_in_repository: bool,
}

impl Rules {
    /// The rules for a search of `folder`, which is given by its identity. Those from above it count
    /// too, unless they hide the folder or all the sources in it.
    fn of(folder: &Path) -> Rules {
        let mut rules = Rules::default();
        let mut way: Vec<&Path> = folder.ancestors().collect();
        while let Some(outer) = way.pop() {
            rules.spare(outer, true);
            if way.is_empty() {
                rules.spare(&folder.join("any source.fmc"), false);
            }
            rules = rules.enter(outer);
        }
        rules
    }

    /// Drops the files of rules that hide a path.
    fn spare(&mut self, path: &Path, is_folder: bool) {
        if self.verdict(path, is_folder).is_ignore() {
            let spares = |rules: &Rc<Gitignore>| !rules.matched(path, is_folder).is_ignore();
            self.git.retain(spares);
            self.general.retain(spares);
        }
    }

    fn enter(mut self, folder: &Path) -> Rules {
        if folder.join(".git").exists() {
            self.is_in_repository = true;
            let global = ignore::gitignore::gitconfig_excludes_path();
            let own = folder.join(".git/info/exclude");
            self.git = global.iter().chain([&own]).filter_map(|it| read(folder, it)).collect();
        }
        if self.is_in_repository {
            self.git.extend(read(folder, &folder.join(".gitignore")));
        }
        self.general.extend(read(folder, &folder.join(".ignore")));
        self
    }

    fn verdict(&self, path: &Path, is_folder: bool) -> Match<()> {
        let rules = self.git.iter().chain(&self.general).rev();
        let mut matches = rules.map(|rule| rule.matched(path, is_folder).map(drop));
        matches.find(|found| !found.is_none()).unwrap_or(Match::None)
    }

    fn admit(&self, path: &Path, is_folder: bool) -> bool {
        let is_hidden = path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
        match self.verdict(path, is_folder) {
            Match::None => !is_hidden,
            verdict => verdict.is_whitelist(),
        }
    }
}

fn read(folder: &Path, file: &Path) -> Option<Rc<Gitignore>> {
    let mut rules = GitignoreBuilder::new(folder);
    // A line that makes no sense spoils no other.
    _ = rules.add(file.is_file().then_some(file)?);
    rules.build().ok().map(Rc::new)
}

/// The sources in order of name, as paths that start with `folder`, and each folder that cannot be
/// read. At most `limit` entries are looked at.
pub fn search(folder: &Path, depth: Depth, mut limit: usize) -> Vec<Result<PathBuf, String>> {
    let real = super::identity::identity(&std::path::absolute(folder).unwrap_or(folder.into()));
    let spelled = |path: &Path| folder.join(path.strip_prefix(&real).unwrap_or(path));
    // A folder comes with the rules inside it.
    let (mut found, mut pending) = (Vec::new(), vec![(real.clone(), Some(Rules::of(&real)))]);
    while let Some((path, rules)) = pending.pop() {
        let Some(rules) = rules else {
            found.push(Ok(spelled(&path)));
            continue;
        };
        let entries = entries(&path, limit).unwrap_or_else(|error| {
            found.push(Err(format!("`{}`: {}", spelled(&path).display(), super::cause(&error))));
            Vec::new()
        });
        limit -= entries.len();
        for (path, is_folder) in entries.into_iter().rev() {
            if is_folder && depth == Depth::All && rules.admit(&path, true) {
                let inside = rules.clone().enter(&path);
                pending.push((path, Some(inside)));
            } else if is_source(&path) && rules.admit(&path, false) && path.is_file() {
                pending.push((path, None));
            }
        }
    }
    found
}

/// Each with whether it is a folder, which a link to one is not.
fn entries(folder: &Path, limit: usize) -> io::Result<Vec<(PathBuf, bool)>> {
    let entry = |entry: io::Result<fs::DirEntry>| {
        entry.map(|it| (it.path(), it.file_type().is_ok_and(|kind| kind.is_dir())))
    };
    let mut entries =
        fs::read_dir(folder)?.take(limit).map(entry).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

/// Whether a search of `folder` would find a source at `path`. Both are given by their identities.
pub fn would_find(folder: &Path, path: &Path) -> bool {
    let Some(Ok(between)) = path.parent().map(|it| it.strip_prefix(folder)) else { return false };
    let (mut rules, mut inner) = (Rules::of(folder), folder.to_owned());
    for name in between {
        inner.push(name);
        if !rules.admit(&inner, true) {
            return false;
        }
        rules = rules.enter(&inner);
    }
    is_source(path) && rules.admit(path, false)
}
