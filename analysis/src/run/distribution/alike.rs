//! Terms as keys, equal up to sites and the names of binders.

use std::hash::{Hash, Hasher};

use fmc_calculus::deep;
use fmc_calculus::term::{Kind, Name, Term};
use rustc_hash::{FxHashMap, FxHasher};

#[derive(Clone)]
pub(super) struct Alike {
    pub term: Term,
    hash: u64,
}

impl Alike {
    /// It takes as long as the term is large.
    pub fn new(term: Term) -> Alike {
        let mut shape = Shape::default();
        shape.add(&term);
        let hash = shape.hasher.finish();
        Alike { term, hash }
    }
}

impl PartialEq for Alike {
    fn eq(&self, other: &Alike) -> bool {
        self.hash == other.hash && self.term.alpha_eq(&other.term)
    }
}

impl Eq for Alike {}

impl Hash for Alike {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

#[derive(Default)]
struct Shape<'a> {
    hasher: FxHasher,
    /// The number of the pop that binds each name here.
    bound: FxHashMap<&'a Name, usize>,
    pops: usize,
}

impl<'a> Shape<'a> {
    fn add(&mut self, term: &'a Term) {
        std::mem::discriminant(term.kind()).hash(&mut self.hasher);
        let mut binding = None;
        match term.kind() {
            Kind::Var(name) => self.bound.get(name).ok_or(name).hash(&mut self.hasher),
            Kind::Push(_, a, _) => a.name().hash(&mut self.hasher),
            Kind::Pop(a, name, _) => {
                a.name().hash(&mut self.hasher);
                self.pops += 1;
                binding = name.as_ref().map(|name| (name, self.bound.insert(name, self.pops)));
            }
            Kind::Choice(i) | Kind::Case(_, i, _) | Kind::Loop(_, i) => i.hash(&mut self.hasher),
            Kind::Finally(..) | Kind::Hole => {}
        }
        term.children().for_each(|child| deep(|| self.add(child)));
        match binding {
            Some((name, Some(outer))) => _ = self.bound.insert(name, outer),
            Some((name, None)) => _ = self.bound.remove(name),
            None => {}
        }
    }
}
