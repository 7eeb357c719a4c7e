//! The outcomes that an editor has been given so far. It shows these, and so never waits for a claim.

use rustc_hash::FxHashMap;

use super::{Effort, Outcome, Truth, attempt, outcome, own_error};
use crate::base::FileId;
use crate::db::declarations::declarations;
use crate::db::{ItemId, Snapshot};

/// The latest outcome of each claim of a file. It is kept by the claim's tokens, so it outlasts any
/// other edit, until the claim has been decided again.
#[derive(Clone, Debug, Default)]
pub struct Known(FxHashMap<String, Outcome>);

/// What looks different with new outcomes.
#[derive(Clone, Copy, Debug)]
pub struct News {
    pub failures: bool,
    pub answers: bool,
}

fn key(snapshot: &Snapshot, item: ItemId) -> String {
    let tokens = fmc_syntax::lex(item.text(snapshot.db())).filter(|(kind, _)| !kind.is_trivia());
    tokens.flat_map(|(_, token)| [token, " "]).collect()
}

/// What is known of a claim. Without `known`, it is decided now.
pub(crate) fn latest(snapshot: &Snapshot, item: ItemId, known: Option<&Known>) -> Option<Outcome> {
    match known {
        Some(known) => known.0.get(&key(snapshot, item)).cloned(),
        None => Some(outcome(snapshot, item)),
    }
}

/// Decides the claims that take next to no time. The others keep their `old` outcomes, and are listed.
pub(crate) fn glance(snapshot: &Snapshot, file: FileId, old: &Known) -> (Known, Vec<ItemId>) {
    let (mut known, mut slow) = (Known::default(), Vec::new());
    let claims = declarations(snapshot.db(), file).claims.iter();
    for &item in claims.filter(|&&item| own_error(snapshot, item).is_none()) {
        let found = attempt(snapshot, item, Effort::Glance).or_else(|| {
            slow.push(item);
            latest(snapshot, item, Some(old))
        });
        known.0.extend(found.map(|outcome| (key(snapshot, item), outcome)));
    }
    (known, slow)
}

/// Decides one of the slow claims.
pub(crate) fn decide(snapshot: &Snapshot, item: ItemId, old: &Known) -> Known {
    let mut known = old.clone();
    known.0.insert(key(snapshot, item), outcome(snapshot, item));
    known
}

impl Known {
    pub fn news_since(&self, old: &Known) -> News {
        fn failure(outcome: &Outcome) -> Option<&Outcome> {
            Some(outcome).filter(|it| it.truth != Truth::Holds)
        }
        fn success(outcome: &Outcome) -> Option<&Option<(String, String)>> {
            (outcome.truth == Truth::Holds).then_some(&outcome.answer)
        }
        let mut pairs = self.0.iter().map(|(key, new)| (old.0.get(key), new));
        News {
            failures: pairs.clone().any(|(old, new)| old.and_then(failure) != failure(new)),
            answers: pairs.any(|(old, new)| old.and_then(success) != success(new)),
        }
    }
}
