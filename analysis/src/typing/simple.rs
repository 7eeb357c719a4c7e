//! The simple type of each item, which is the first proposal for the type to show.
//!
//! It is made from the simple types of the item's callees, and so it is a summary.

use std::sync::Arc;

use fmc_calculus::term::{Name, Term};
use fmc_calculus::types::Type;
use fmc_infer::{Calls, SimpleType};

use crate::db::summaries::Edges;
use crate::db::{self, Db, ItemId};
use crate::lower::Arities;
use crate::resolve::{self, Summary, Target};

/// The members of a larger recursive group are read without the types of the others.
const MAX_MEMBERS: usize = 8;
/// How often the members are read, each time with what is known of the others.
const ROUNDS: usize = 3;

#[derive(Clone, PartialEq)]
pub(crate) struct Simple(Option<Arc<SimpleType>>);

impl Summary for Simple {
    const EDGES: Edges = Edges::Shown;

    fn of(db: &dyn Db, item: ItemId) -> Self {
        let is_inferred = resolve::signature_item(db, item).is_none() && !db::is_broken(db, item);
        let term = db::body(db, item).term().filter(|_| is_inferred);
        let (arities, uses) = (db::arities(db, item), resolve::uses(db, item));
        Simple(term.and_then(|term| simple_type_as(db, item, term, arities, uses)).map(Arc::new))
    }
}

/// Its signature, if it has one.
#[salsa::tracked]
pub(super) fn simple_type(db: &dyn Db, item: ItemId) -> Option<Arc<SimpleType>> {
    match resolve::signature(db, item) {
        None => resolve::summary::<Simple>(db, item).0,
        Some(signature) if signature.ty == Type::Unknown => None,
        Some(signature) => Some(Arc::new(SimpleType::declared(signature.clone()))),
    }
}

/// The simple type that an item would have with this term, whose free names are `uses`.
pub(super) fn simple_type_as(
    db: &dyn Db,
    item: ItemId,
    term: &Term,
    arities: &Arities,
    uses: &[(Name, Target)],
) -> Option<SimpleType> {
    let group = resolve::group(db, item);
    let mut members = Vec::new();
    if (2..=MAX_MEMBERS).contains(&group.len()) {
        members.extend(group.iter().map(|&member| (member, None)));
        for at in (0..ROUNDS).flat_map(|_| 0..group.len()) {
            let member = group[at];
            let (arities, uses) = (db::arities(db, member), resolve::uses(db, member));
            let term = db::body(db, member).term();
            members[at].1 = term.and_then(|term| read(db, member, term, arities, uses, &members));
        }
    }
    read(db, item, term, arities, uses, &members)
}

/// `members` has what is known so far of the item's recursive group.
fn read(
    db: &dyn Db,
    item: ItemId,
    term: &Term,
    arities: &Arities,
    uses: &[(Name, Target)],
    members: &[(ItemId, Option<SimpleType>)],
) -> Option<SimpleType> {
    let (group, mut name) = (resolve::group(db, item), None);
    let mut callees = Vec::with_capacity(uses.len());
    for (used, target) in uses {
        match *target {
            Target::Operator => {}
            Target::Definition(callee) if callee == item => name = Some(used),
            Target::Definition(callee)
                if group.len() > 1 && resolve::group(db, callee)[0] == group[0] =>
            {
                let member = members.iter().find(|member| member.0 == callee);
                callees.push((used, member.and_then(|member| member.1.as_ref())));
            }
            Target::Definition(callee) => callees.push((used, simple_type(db, callee).as_deref())),
            Target::Unbound | Target::Ambiguous(_) => callees.push((used, None)),
        }
    }
    let calls = Calls { name, is_block: arities.is_block, arguments: &arities.arguments };
    SimpleType::of(term, calls, &callees, resolve::aliases(db, item.file(db)))
}
