//! One item with the types inside it. This is made on request, and not kept.

use fmc_calculus::term::{Choice, Name, Site, Term};
use fmc_calculus::types::{Aliases, Arrow, Label};
use fmc_infer::{Callee, Definition, Problem, Scheme, SimpleType, Typing};

use super::queries::{callees, declared};
use super::simple::simple_type_as;
use super::{Doubt, Tree};
use crate::db::{Db, ItemId, Namespace, Snapshot, Source};
use crate::resolve::{self, Target};

pub(crate) struct Typed<'a> {
    pub(crate) source: &'a Source,
    pub(crate) tree: Tree<'a>,
    pub(crate) typing: Typing<'a>,
    /// The aliases that its types may use.
    pub(crate) aliases: &'a Aliases,
}

impl<'a> Typed<'a> {
    fn new(
        db: &'a dyn Db,
        item: ItemId,
        source: &'a Source,
        definition: Definition<'a>,
        simple: Option<&SimpleType>,
        poll: &'a dyn Fn(),
    ) -> Self {
        let aliases = resolve::aliases(db, item.file(db));
        let typing = Typing::with_simple_type(definition, simple, aliases, poll);
        Typed { source, tree: Tree::new(definition.term), typing, aliases }
    }

    /// The type of a subterm as it is used here.
    pub(crate) fn subterm(&mut self, site: Site) -> Option<Arrow> {
        self.typing.subterm(&self.tree.path(site))
    }

    /// Whether the division at a site has the exit `DivZero` here.
    pub(crate) fn may_divide_by_zero(&mut self, site: Site) -> bool {
        self.subterm(site).is_none_or(|it| it.exits.contains_key(&Label::Choice(Choice::DIV_ZERO)))
    }
}

/// Gives `term` as the definition of `item`, alone in its group.
pub(crate) fn with_definition<T>(
    db: &dyn Db,
    item: ItemId,
    term: &Term,
    signature: Option<&Scheme>,
    action: impl FnOnce(Definition, &dyn Fn()) -> T,
) -> T {
    let (callees, _) =
        callees(db, &uses_in(db, item, term), |callee| (callee == item).then_some(0));
    with_callees(db, item, term, callees, signature, action)
}

/// What the free names of a term would stand for in `item`, sorted.
fn uses_in(db: &dyn Db, item: ItemId, term: &Term) -> Vec<(Name, Target)> {
    let lookup = |name: &_| resolve::lookup(db, item.file(db), Namespace::Terms, name);
    let known =
        |name: &_| Some(resolve::target(db, item, name)).filter(|it| it.is_resolved()).cloned();
    let free = crate::lower::variables(term).filter(|variable| variable.binder.is_none());
    let mut names: Vec<_> = free.map(|variable| variable.name).collect();
    names.sort_unstable();
    names.dedup();
    names
        .into_iter()
        .map(|name| (name.clone(), known(name).unwrap_or_else(|| lookup(name))))
        .collect()
}

/// The same, to show types. A hole or an error keeps the schemes above it from being simplified, and
/// what they would show is only provisional, so a large one counts as a hole.
pub(super) fn with_uses<T>(
    db: &dyn Db,
    item: ItemId,
    term: &Term,
    uses: &[(Name, Target)],
    signature: Option<&Scheme>,
    action: impl FnOnce(Definition, &dyn Fn()) -> T,
) -> T {
    let (mut callees, doubt) = callees(db, uses, |callee| (callee == item).then_some(0));
    for (name, callee) in callees.iter_mut().filter(|_| doubt != Doubt::None) {
        let target = uses.binary_search_by(|used| used.0.cmp(name)).map(|at| &uses[at].1);
        if let (Callee::Known(scheme), Ok(&Target::Definition(used))) = (callee, target)
            && scheme.is_large()
            && super::queries::doubt(db, used) != Doubt::None
        {
            *scheme = Scheme::UNKNOWN;
        }
    }
    with_callees(db, item, term, callees, signature, action)
}

fn with_callees<T>(
    db: &dyn Db,
    item: ItemId,
    term: &Term,
    mut callees: Vec<(Name, Callee)>,
    signature: Option<&Scheme>,
    action: impl FnOnce(Definition, &dyn Fn()) -> T,
) -> T {
    super::queries::as_checked(db, item, &mut callees);
    for (_, callee) in &mut callees {
        if let (Callee::Member(_), Some(scheme)) = (&callee, signature) {
            *callee = Callee::Known(scheme.clone());
        }
    }
    let entry = resolve::is_entry(db, item);
    let definition = Definition { term, signature, callees: &callees, entry };
    action(definition, &|| db.unwind_if_revision_cancelled())
}

/// For diagnostics, which must not depend on the type that is chosen to be shown.
pub(crate) fn with_typed<T>(
    db: &dyn Db,
    item: ItemId,
    source: &Source,
    signature: Option<&Scheme>,
    action: impl FnOnce(&mut Typed) -> T,
) -> Option<T> {
    let term = source.term()?;
    Some(with_definition(db, item, term, signature, |definition, poll| {
        action(&mut Typed::new(db, item, source, definition, None, poll))
    }))
}

/// The same, only to ask where choices go.
pub(crate) fn with_choices<T>(
    db: &dyn Db,
    item: ItemId,
    source: &Source,
    action: impl FnOnce(&mut Typed) -> T,
) -> Option<T> {
    let (term, aliases) = (source.term()?, resolve::aliases(db, item.file(db)));
    Some(with_definition(db, item, term, declared(db, item), |definition, poll| {
        let typing = Typing::for_choices(definition, aliases, poll);
        action(&mut Typed { source, tree: Tree::new(term), typing, aliases })
    }))
}

/// Looks inside a definition or a bare term.
pub(crate) fn typed<T>(
    snapshot: &Snapshot,
    item: ItemId,
    action: impl FnOnce(&mut Typed) -> T,
) -> Option<T> {
    typed_as(snapshot, item, snapshot.source(item), self::declared(snapshot.db(), item), action)
}

/// Looks inside an item as if it had this source and this signature.
pub(crate) fn typed_as<T>(
    snapshot: &Snapshot,
    item: ItemId,
    source: &Source,
    signature: Option<&Scheme>,
    action: impl FnOnce(&mut Typed) -> T,
) -> Option<T> {
    let (db, term) = (snapshot.db(), source.term()?);
    let uses = uses_in(db, item, term);
    let simple =
        signature.is_none().then(|| simple_type_as(db, item, term, &source.map.arities, &uses));
    Some(with_uses(db, item, term, &uses, signature, |definition, poll| {
        action(&mut Typed::new(db, item, source, definition, simple.flatten().as_ref(), poll))
    }))
}

/// What inference would find if an item had this term and this signature.
pub(crate) fn problems_as(
    snapshot: &Snapshot,
    item: ItemId,
    term: &Term,
    signature: Option<&Scheme>,
) -> Vec<Problem> {
    with_definition(snapshot.db(), item, term, signature, |definition, poll| {
        let aliases = resolve::aliases(snapshot.db(), snapshot.item_file(item));
        let inferred = fmc_infer::infer_in(&[definition], aliases, poll);
        inferred.into_iter().flat_map(|it| it.problems).collect()
    })
}
