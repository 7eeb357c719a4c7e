//! A signature is one instance of a definition's type, and a caller may have used another.

use fmc_calculus::term::Name;
use fmc_calculus::types::{Signature, Type};
use fmc_infer::{Callee, Definition, Fault, Problem, Scheme, infer_in};
use rowan::TextSize;

use super::is_error;
use crate::db::{self, ItemId, Snapshot};
use crate::ide::actions::edit::refusal::MAX_SUBTERMS;
use crate::resolve::{self, Target};
use crate::typing::queries::declared;
use crate::typing::{problems, scheme};

/// How many places where the name is written are looked at.
const MAX_MENTIONS: usize = 100;

/// The first caller in the file that would get a new error if `item` had the signature `ty`.
pub(super) fn misfit(snapshot: &Snapshot, item: ItemId, ty: &Type) -> Option<ItemId> {
    let (db, file) = (snapshot.db(), snapshot.item_file(item));
    let (name, aliases) = (item.head(db).name()?, resolve::aliases(db, file));
    let proposed = Scheme::declared(Signature::within(ty.clone(), aliases)?);
    let (text, is_letter) = (snapshot.text(file), |c: char| c.is_alphanumeric());
    let mentions = text.match_indices(name.as_str()).map(|(at, _)| at).filter(|&at| {
        !text[..at].ends_with(is_letter) && !text[at + name.len()..].starts_with(is_letter)
    });
    let callers = mentions.filter_map(|at| snapshot.item_at(file, TextSize::new(at as u32)));
    let mut callers: Vec<_> = callers.take(MAX_MENTIONS).filter(|&it| it != item).collect();
    callers.dedup();

    let callee = |(name, target): &(Name, Target)| {
        let known = match *target {
            Target::Operator => return None,
            Target::Definition(callee) if callee == item => proposed.clone(),
            Target::Definition(callee) => scheme(db, callee).clone(),
            _ => Scheme::UNKNOWN,
        };
        Some((name.clone(), Callee::Known(known)))
    };
    let mut room = MAX_SUBTERMS;
    callers.into_iter().find(|&caller| {
        let Some(term) = db::body(db, caller).term() else { return false };
        let uses = resolve::uses(db, caller);
        if term.size() > room
            || uses.iter().all(|(_, target)| *target != Target::Definition(item))
            || db::is_broken(db, caller)
        {
            return false;
        }
        room -= term.size();
        let callees: Vec<_> = uses.iter().filter_map(callee).collect();
        let (signature, entry) = (declared(snapshot.db(), caller), resolve::is_entry(db, caller));
        let definition = Definition { term, signature, callees: &callees, entry };
        let inferred = infer_in(&[definition], aliases, &|| snapshot.check_cancelled());
        let (after, before) = (count(&inferred[0].problems), count(problems(db, caller)));
        after.0 > before.0 || after.1 > before.1
    })
}

/// How many problems leave a definition without a type, and how many are errors at all.
fn count(problems: &[Problem]) -> (usize, usize) {
    let count = |counts: fn(&Fault) -> bool| problems.iter().filter(|it| counts(&it.fault)).count();
    (count(Fault::is_fatal), count(is_error))
}
