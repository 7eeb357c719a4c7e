//! Renaming around declared streams. In a block, a stream and a definition are both a name alone.

use fmc_calculus::term::{Choice, Location};

use super::super::occurrence::Meaning;
use super::super::search::Hit;
use crate::base::FileId;
use crate::db::streams::streams;
use crate::db::surroundings::InFile;
use crate::db::{Namespace, Snapshot};
use crate::lower::{Clash, Surroundings};
use crate::resolve::{Target, lookup};

/// Refuses to give a stream the name of a definition, or a definition that of a stream.
pub(super) fn check_clash(
    snapshot: &Snapshot,
    word: &Hit,
    files: &[FileId],
    new: &str,
) -> Result<(), String> {
    let db = snapshot.db();
    let clash = |&file: &FileId| match &word.at.meaning {
        Meaning::Location(old, _) if streams(db, file).contains_key(old.name()) => {
            let is_defined = lookup(db, file, Namespace::Terms, new) != Target::Unbound;
            is_defined.then(|| format!("`{new}` is already defined, and blocks would mix the two"))
        }
        Meaning::Global(Namespace::Terms, _) => {
            streams(db, file).contains_key(new).then(|| format!("`{new}` is a stream"))
        }
        _ => None,
    };
    files.iter().find_map(clash).map_or(Ok(()), Err)
}

/// A file as it will be once a word is renamed, which may be a stream.
pub(super) struct Renamed<'a> {
    pub file: InFile<'a>,
    pub old: &'a Meaning,
    pub new: &'a str,
}

impl Renamed<'_> {
    fn before<'a>(&'a self, name: &'a str) -> &'a str {
        match self.old {
            Meaning::Location(old, _) if name == self.new => old.name(),
            _ => name,
        }
    }
}

impl Surroundings for Renamed<'_> {
    fn defines(&self, name: &str) -> bool {
        self.file.defines(name)
    }

    fn stream(&self, name: &str) -> Option<Result<Location, Clash>> {
        self.file.stream(self.before(name))
    }

    fn draws(&self, name: &str) -> bool {
        self.file.draws(self.before(name))
    }

    fn other_constructors(&self, given: &[(Choice, usize)]) -> Option<Vec<(Choice, usize)>> {
        self.file.other_constructors(given)
    }
}
