//! Types that cannot be finite: the equation that they would have to solve, and what forces it.

use fmc_calculus::term::{Kind, Site};
use fmc_infer::{Callee, Definition, Equation, Fault, InfiniteType, Problem, Use};

use super::{Note, Wording, choice, code};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::db::{self, Db, ItemId, Snapshot};
use crate::diagnostics::file::placed;
use crate::lower::Role;
use crate::resolve;
use crate::typing::Tree;
use crate::typing::queries::{as_checked, callees, declared, problems};

/// More uses than this would say nothing new.
const MAX_USES: usize = 4;

/// Adds the equation and the uses to an item's `infinite-type`. Inference keeps neither, since it
/// meets such types in many a guess that it throws away.
pub(in crate::diagnostics) fn explain_infinite_type(
    snapshot: &Snapshot,
    item: ItemId,
    diagnostics: &mut [Diagnostic],
) {
    let db = snapshot.db();
    let is_infinite = |it: &&Problem| matches!(it.fault, Fault::Cyclic | Fault::Growing);
    if let Some(diagnostic) = diagnostics.iter_mut().find(|it| it.code == Code::InfiniteType)
        && let Some(problem) = problems(db, item).iter().find(is_infinite)
        && let Some(found) = infinite_type(db, item)
        && let source = snapshot.source(item)
        && let Some(term) = source.term()
    {
        let (name, text, tree) = (item.head(db).name(), item.text(db), &Tree::new(term));
        let wording = Wording { name, text, signature: None, map: &source.map, tree };
        *diagnostic = placed(snapshot, item, &wording.explained(problem.site, found).diagnostic);
    }
}

/// Solves an item's group again, to see how one of its types came to be infinite. Only the uses in
/// the item itself are kept.
fn infinite_type(db: &dyn Db, item: ItemId) -> Option<InfiniteType> {
    let group = resolve::group(db, item);
    let index = |callee| group.iter().position(|&member| member == callee);
    let is_unsigned = resolve::signature_item(db, item).is_none();
    let callees_of = |&member: &ItemId| -> Vec<(_, Callee)> {
        let own_group = |callee| index(callee).filter(|_| is_unsigned);
        let (mut callees, _) = callees(db, resolve::uses(db, member), own_group);
        as_checked(db, member, &mut callees);
        callees
    };
    let used = Vec::from_iter(group.iter().map(callees_of));
    let definitions = group.iter().zip(&used).map(|(&member, callees)| {
        let (term, signature) = (db::body(db, member).term()?, declared(db, member));
        Some(Definition { term, signature, callees, entry: false })
    });
    let (definitions, own) = (definitions.collect::<Option<Vec<_>>>()?, index(item)? as u32);
    let aliases = resolve::aliases(db, item.file(db));
    let mut found = InfiniteType::of(&definitions, aliases, &|| db.unwind_if_revision_cancelled())?;
    found.uses.retain_mut(|(site, _)| std::mem::take(&mut site.item) == own);
    Some(found)
}

impl Wording<'_> {
    pub(super) fn infinite(&self, site: Site, fault: &str) -> Note {
        let subject = self.written_name(site).unwrap_or_else(|| "this value".into());
        let message = format!("a type for {subject} would have to {fault}");
        Note::new(Code::InfiniteType, self.spot(site), message)
    }

    fn explained(&self, site: Site, InfiniteType { equation, uses }: InfiniteType) -> Note {
        let (fault, value) = match &equation {
            Equation::Type(name, _) => ("contain itself", format!("a value of type `{name}`")),
            Equation::Input(_) => ("take more than it takes", "it".into()),
            Equation::Output(_) => ("leave more than it leaves", "it".into()),
        };
        let is_data = uses.iter().any(|(_, used)| matches!(used, Use::Carried(_)));
        let mut note = self.infinite(site, &format!("{fault}: {}", code(&equation)));
        note = note.help(self.infinite_help(site, &equation, is_data));
        for (site, used) in uses.iter().filter(|(site, _)| self.tree.get(*site).is_some()) {
            let (range, related) = (self.spot(*site), &note.diagnostic.related);
            let verb = match used {
                Use::Carried(label) => format!("carried by {}", choice(label)),
                Use::Run if is_data => "examined".into(),
                Use::Run => "run".into(),
                // A block pushes each value that it names, and data is best told by its constructors.
                Use::Passed if is_data || self.map.role(*site) == Role::Glue => continue,
                Use::Passed => "passed on".into(),
            };
            if related.len() < MAX_USES && related.iter().all(|known| known.range != range) {
                note = note.label(range, format!("{value} is {verb} here"));
            }
        }
        note
    }

    fn infinite_help(&self, site: Site, equation: &Equation, is_data: bool) -> &'static str {
        let is_in_loop = self.tree.ancestors(site).any(|it| matches!(it.kind(), Kind::Loop(..)));
        match equation {
            Equation::Type(..) if is_data => {
                "recursive data needs an alias that fits it, like `type List(t) = ε => ε.Nil + List(t) t.Cons`"
            }
            Equation::Input(_) | Equation::Output(_) if is_in_loop => {
                "each round must take and leave as many values as the one before"
            }
            _ => {
                "a variable or a cell has one type at all its uses; a definition is typed afresh at each, and may call itself"
            }
        }
    }
}
