//! Free variables, fresh names, capture-avoiding substitution and alpha equivalence.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::format_smolstr;

use super::{Kind, Name, Site, Term};
use crate::deep;

/// Persistent, so that the sets along a chain share nearly everything.
pub(super) type Names = Arc<rpds::RedBlackTreeSetSync<Name>>;

static NO_NAMES: LazyLock<Names> = LazyLock::new(Names::default);

/// A variant of `name` that is not `taken`: `x'`, `x''`, then `x1`, `x2` and so on.
#[doc(hidden)]
pub fn fresh(name: &str, mut taken: impl FnMut(&str) -> bool) -> Name {
    let stem = name.trim_end_matches('\'');
    let primed = [format_smolstr!("{stem}'"), format_smolstr!("{stem}''")];
    let numbered = (1u64..).map(|number| format_smolstr!("{stem}{number}"));
    let mut variants = primed.into_iter().chain(numbered);
    variants.find(|variant| variant != name && !taken(variant)).expect("names do not run out")
}

impl Term {
    /// `fv(M)`, in the order of names. Definitions and operators count as free variables.
    pub fn free_variables(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.free().iter()
    }

    #[doc(hidden)]
    pub fn has_free(&self, name: &str) -> bool {
        self.free().contains(name)
    }

    fn free(&self) -> &Names {
        self.0.free.get_or_init(|| {
            deep(|| match self.kind() {
                Kind::Var(x) => Arc::new(NO_NAMES.insert(x.clone())),
                Kind::Choice(_) | Kind::Hole => NO_NAMES.clone(),
                Kind::Pop(_, Some(x), m) if m.has_free(x) => Arc::new(m.free().remove(x)),
                Kind::Pop(_, _, m) | Kind::Loop(m, _) => m.free().clone(),
                Kind::Push(m, _, n) | Kind::Case(m, _, n) | Kind::Finally(m, n) => {
                    union(m.free(), n.free())
                }
            })
        })
    }

    /// `{value/name}self`. A binder that would capture is renamed.
    pub fn substitute(&self, name: &str, value: &Term) -> Term {
        self.substitute_all(&[(name, value)])
    }

    /// Substitutes for several distinct names at once.
    #[doc(hidden)]
    pub fn substitute_all(&self, values: &[(&str, &Term)]) -> Term {
        let values: SmallVec<[_; 2]> =
            values.iter().copied().filter(|(name, _)| self.has_free(name)).collect();
        let Some(&(_, value)) = values.first() else { return self.clone() };
        let captures = |name: &str| values.iter().any(|(_, value)| value.has_free(name));
        deep(|| match self.kind() {
            // A renamed variable stays where it was written.
            Kind::Var(_) if value.site() == Site::NONE && matches!(value.kind(), Kind::Var(_)) => {
                value.at(self.site())
            }
            Kind::Var(_) => value.clone(),
            Kind::Pop(a, Some(x), m) if captures(x) => {
                let y = fresh(x, |y| captures(y) || m.has_free(y));
                let renamed = Term::var(y.clone());
                let values: Vec<_> = values.iter().copied().chain([(&**x, &renamed)]).collect();
                Term::new(Kind::Pop(a.clone(), Some(y), m.substitute_all(&values)), self.site())
            }
            _ => self.map_children(|child| child.substitute_all(&values)),
        })
    }

    /// For a pop whose name is `taken`, the same pop under a fresh name; else this term.
    #[doc(hidden)]
    pub fn rename_apart(&self, taken: impl Fn(&str) -> bool) -> Term {
        match self.kind() {
            Kind::Pop(a, Some(x), m) if taken(x) => {
                let y = fresh(x, |y| taken(y) || m.has_free(y));
                let body = m.substitute(x, &Term::var(y.clone()));
                Term::new(Kind::Pop(a.clone(), Some(y), body), self.site())
            }
            _ => self.clone(),
        }
    }

    /// Equality up to sites and the names of binders. `<_>` equals a pop whose name is unused.
    pub fn alpha_eq(&self, other: &Term) -> bool {
        Binders::default().equal(self, other)
    }
}

fn union(one: &Names, other: &Names) -> Names {
    let (small, large) = if one.size() < other.size() { (one, other) } else { (other, one) };
    let mut all = large.clone();
    if !Arc::ptr_eq(small, large) {
        for name in small.iter().filter(|name| !large.contains(*name)) {
            Arc::make_mut(&mut all).insert_mut(name.clone());
        }
    }
    all
}

/// For each of two terms, the pairs of pops that bind each name, innermost last.
#[derive(Default)]
struct Binders<'a> {
    sides: [FxHashMap<&'a Name, Vec<usize>>; 2],
    pairs: usize,
}

impl<'a> Binders<'a> {
    fn equal(&mut self, left: &'a Term, right: &'a Term) -> bool {
        deep(|| match (left.kind(), right.kind()) {
            (Kind::Var(x), Kind::Var(y)) => match (self.binder(0, x), self.binder(1, y)) {
                (None, None) => x == y,
                (one, other) => one == other,
            },
            (Kind::Push(n, a, m), Kind::Push(q, b, p)) => {
                a == b && self.equal(n, q) && self.equal(m, p)
            }
            (Kind::Pop(a, x, m), Kind::Pop(b, y, p)) if a == b => {
                let names =
                    || [x, y].into_iter().enumerate().flat_map(|(i, x)| Some((i, x.as_ref()?)));
                self.pairs += 1;
                for (side, name) in names() {
                    self.sides[side].entry(name).or_default().push(self.pairs);
                }
                let equal = self.equal(m, p);
                for (side, name) in names() {
                    self.sides[side].entry(name).or_default().pop();
                }
                equal
            }
            (Kind::Case(m, i, n), Kind::Case(p, j, q)) => {
                i == j && self.equal(m, p) && self.equal(n, q)
            }
            (Kind::Finally(m, n), Kind::Finally(p, q)) => self.equal(m, p) && self.equal(n, q),
            (Kind::Loop(m, i), Kind::Loop(p, j)) => i == j && self.equal(m, p),
            (Kind::Choice(i), Kind::Choice(j)) => i == j,
            (Kind::Hole, Kind::Hole) => true,
            _ => false,
        })
    }

    fn binder(&self, side: usize, name: &Name) -> Option<usize> {
        self.sides[side].get(name)?.last().copied()
    }
}
