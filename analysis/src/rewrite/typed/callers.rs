//! A signature is one instance of a definition's type, and a caller may have used another.

use fmc_calculus::term::Name;
use fmc_calculus::types::{Signature, Type};
use fmc_infer::{Callee, Definition, Fault, Problem, Scheme, infer_in};
use rowan::TextSize;

use super::is_error;
use crate::db::{self, Analysis, ItemId, Target};
use crate::rewrite::refusal::MAX_SUBTERMS;
use crate::typing::{problems, scheme};

/// How many places where the name is written are looked at.
const MAX_MENTIONS: usize = 100;

/// The first caller in the file that would get a new error if `item` had the signature `ty`.
pub(super) fn misfit(analysis: &Analysis, item: ItemId, ty: &Type) -> Option<ItemId> {
    let (db, file) = (analysis.db(), analysis.item_file(item));
    let (name, aliases) = (item.head(db).name()?, db::aliases(db, file));
    let declared = Scheme::declared(Signature::within(ty.clone(), aliases)?);
    let (text, is_letter) = (analysis.text(file), |c: char| c.is_alphanumeric());
    let mentions = text.match_indices(name.as_str()).map(|(at, _)| at).filter(|&at| {
        !text[..at].ends_with(is_letter) && !text[at + name.len()..].starts_with(is_letter)
    });
    let callers = mentions.filter_map(|at| analysis.item_at(file, TextSize::new(at as u32)));
    let mut callers: Vec<_> = callers.take(MAX_MENTIONS).filter(|&it| it != item).collect();
    callers.dedup();

    let callee = |(name, target): &(Name, Target)| {
        let known = match *target {
            Target::Operator => return None,
            Target::Definition(callee) if callee == item => declared.clone(),
            Target::Definition(callee) => scheme(db, callee).clone(),
            _ => Scheme::UNKNOWN,
        };
        Some((name.clone(), Callee::Known(known)))
    };
    let mut room = MAX_SUBTERMS;
    callers.into_iter().find(|&caller| {
        let Some(term) = db::body(db, caller).term() else { return false };
        let uses = db::uses(db, caller);
        if term.size() > room
            || uses.iter().all(|(_, target)| *target != Target::Definition(item))
            || db::is_broken(db, caller)
        {
            return false;
        }
        room -= term.size();
        let callees: Vec<_> = uses.iter().filter_map(callee).collect();
        let (signature, entry) = (analysis.declared(caller), db::is_entry(db, caller));
        let definition = Definition { term, signature, callees: &callees, entry };
        let inferred = infer_in(&[definition], aliases, &|| analysis.check_cancelled());
        let (after, before) = (count(&inferred[0].problems), count(problems(db, caller)));
        after.0 > before.0 || after.1 > before.1
    })
}

/// How many problems leave a definition without a type, and how many are errors at all.
fn count(problems: &[Problem]) -> (usize, usize) {
    let count = |counts: fn(&Fault) -> bool| problems.iter().filter(|it| counts(&it.fault)).count();
    (count(Fault::is_fatal), count(is_error))
}
