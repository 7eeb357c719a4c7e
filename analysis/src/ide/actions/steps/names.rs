//! What the free names of a subterm stand for when it is reduced where it stands.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use fmc_calculus::deep;
use fmc_calculus::reduce::Scope;
use fmc_calculus::term::{Kind, Name, Operator, Site, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::FileId;
use crate::db::{self, Namespace, Snapshot};
use crate::resolve::{self, Target, lookup};

/// A definition unfolds only if each name in it means the same here, so that every reduct can be
/// written in the place of the subterm.
pub(crate) struct Names<'a> {
    snapshot: &'a Snapshot,
    file: FileId,
    /// The names that pops around the subterm bind.
    locals: FxHashSet<&'a Name>,
    /// The most subterms in one definition.
    max_size: usize,
    /// How many more subterms may be read, in all.
    room: Cell<usize>,
    read: RefCell<FxHashMap<Name, Option<Term>>>,
}

impl<'a> Names<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        file: FileId,
        locals: FxHashSet<&'a Name>,
        max_size: usize,
        room: usize,
    ) -> Names<'a> {
        Names { snapshot, file, locals, max_size, room: room.into(), read: RefCell::default() }
    }

    pub fn target(&self, name: &Name) -> Target {
        match self.locals.contains(name) {
            true => Target::Unbound,
            false => lookup(self.snapshot.db(), self.file, Namespace::Terms, name),
        }
    }

    /// Reads all that `term` can reach, nearest first, so that the room goes to what is needed first.
    pub fn read_ahead(&self, term: &Term) {
        let (mut pending, mut seen) = (VecDeque::from([term.clone()]), FxHashSet::default());
        while let Some(term) = pending.pop_front() {
            let new = term.free_variables().filter(|&name| seen.insert(name.clone()));
            pending.extend(new.filter_map(|name| self.definition(name)));
        }
    }

    fn unfolding(&self, name: &Name) -> Option<Term> {
        let Target::Definition(item) = self.target(name) else { return None };
        let db = self.snapshot.db();
        let term = db::body(db, item).term().filter(|term| term.size() <= self.max_size)?;
        self.room.set(self.room.get().checked_sub(term.size())?);
        let means_the_same = |(name, there): &(Name, Target)| {
            !self.locals.contains(name) && self.target(name) == *there
        };
        let is_whole = !term.subterms().any(|it| matches!(it.kind(), Kind::Hole))
            || self.snapshot.source(item).errors.is_empty();
        (is_whole && resolve::uses(db, item).iter().all(means_the_same))
            .then(|| without_sites(term))
    }
}

impl Scope for Names<'_> {
    fn definition(&self, name: &Name) -> Option<Term> {
        self.read.borrow_mut().entry(name.clone()).or_insert_with(|| self.unfolding(name)).clone()
    }

    fn operator(&self, name: &Name) -> Option<Operator> {
        Operator::named(name).filter(|_| self.target(name) == Target::Operator)
    }
}

/// A term of another item, whose sites mean nothing here.
pub(crate) fn without_sites(term: &Term) -> Term {
    deep(|| term.map_children(without_sites)).at(Site::NONE)
}
