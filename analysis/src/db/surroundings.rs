//! What lowering asks of the file around an item.

use fmc_calculus::term::{Choice, Location, Operator};
use fmc_calculus::types::Label;
use rustc_hash::FxHashSet;

use super::declarations::{declarations, defines, defines_mul, visible_files};
use super::input::Outline;
use super::streams::streams;
use super::{Db, Head, Namespace, body};
use crate::base::FileId;
use crate::lower::{Clash, Item, Surroundings, other_booleans};

/// Each with its number of fields, sorted.
type Constructors = Vec<(Choice, usize)>;

pub(crate) struct InFile<'db>(pub &'db dyn Db, pub FileId);

impl Surroundings for InFile<'_> {
    fn defines(&self, name: &str) -> bool {
        // Every item asks about `mul`, and that one answer seldom changes.
        if name == Operator::Multiply.name() {
            defines_mul(self.0, self.1)
        } else {
            defines(self.0, self.1, name)
        }
    }

    fn stream(&self, name: &str) -> Option<Result<Location, Clash>> {
        Some(streams(self.0, self.1).get(name)?.location.clone())
    }

    /// A definition hides the stream, unless it is the prelude's.
    fn draws(&self, name: &str) -> bool {
        let InFile(db, file) = *self;
        let defines = |file| declarations(db, file).names(Namespace::Terms).contains_key(name);
        streams(db, file).contains_key(name)
            && !visible_files(db, file).any(|file| file != FileId::PRELUDE && defines(file))
    }

    /// Where several types fit, the value may be of any, so all their constructors count.
    fn other_constructors(&self, given: &[(Choice, usize)]) -> Option<Constructors> {
        let InFile(db, file) = *self;
        let has =
            |all: &Constructors, label: &Choice| all.binary_search_by(|it| it.0.cmp(label)).is_ok();
        let types = visible_files(db, file).flat_map(|file| data_types(db, file.data(db).outline));
        let mut fitting: Vec<_> =
            types.filter(|all| given.iter().all(|it| has(all, &it.0))).collect();
        let has_same_fields =
            |all: &&Constructors| given.iter().all(|it| all.binary_search(it).is_ok());
        if fitting.iter().any(has_same_fields) {
            fitting.retain(has_same_fields);
        }
        let booleans = other_booleans(given);
        if fitting.is_empty() {
            return booleans;
        }
        let mut seen: FxHashSet<_> = given.iter().map(|it| it.0.clone()).collect();
        let all = fitting.into_iter().flatten().cloned().chain(booleans.into_iter().flatten());
        Some(all.filter(|it| seen.insert(it.0.clone())).collect())
    }
}

/// The aliases of a file that take nothing and end with named choices, as a `data` does.
#[salsa::tracked]
fn data_types(db: &dyn Db, outline: Outline) -> Vec<Constructors> {
    let duplicates = &declarations(db, outline.file(db)).duplicates;
    let aliases = outline
        .items(db)
        .iter()
        .filter(|item| matches!(item.head(db), Head::Alias(_)) && !duplicates.contains_key(item));
    let constructors = |&item| {
        let Item::Alias { alias, .. } = body(db, item) else { return None };
        let arrow = alias.body.as_arrow().filter(|arrow| arrow.input.is_empty())?;
        let exits = arrow.exits.iter().map(|(label, left)| match label {
            Label::Choice(choice) if *choice != Choice::Skip => {
                Some((choice.clone(), left.stack(&Location::MAIN).len()))
            }
            _ => None,
        });
        exits.collect()
    };
    aliases.filter_map(constructors).collect()
}
