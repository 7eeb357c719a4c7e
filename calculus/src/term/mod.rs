//! Terms: the paper's six constructs, `finally`, and holes.

mod binding;
mod build;
mod location;
mod operator;
pub(crate) mod print;
#[doc(hidden)]
pub mod random;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use binding::fresh;
pub use location::Location;
pub use operator::Operator;
pub use print::Span;
use smallvec::SmallVec;

/// A variable, or the name of a definition or an operator.
pub type Name = smol_str::SmolStr;

/// The label of a branch. The order is that of exits in a printed type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Choice {
    /// `*`, the choice of success.
    Skip,
    /// An integer.
    Int(i64),
    /// A capitalised name, such as `True`.
    Named(Name),
    /// Quoted text, without its quotes and with its escapes decoded.
    Text(Name),
}

impl Choice {
    /// The paper's `⊤`.
    pub const TRUE: Choice = Choice::Named(Name::new_inline("True"));
    /// The paper's `⊥`.
    pub const FALSE: Choice = Choice::Named(Name::new_inline("False"));
    #[doc(hidden)]
    pub const DIV_ZERO: Choice = Choice::Named(Name::new_inline("DivZero"));
}

impl From<bool> for Choice {
    fn from(holds: bool) -> Choice {
        if holds { Choice::TRUE } else { Choice::FALSE }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Choice::Skip => f.write_str("*"),
            Choice::Int(number) => write!(f, "{number}"),
            Choice::Named(name) => f.write_str(name),
            Choice::Text(text) => {
                f.write_str("\"")?;
                for c in text.chars() {
                    match c {
                        '"' | '\\' => write!(f, "\\{c}")?,
                        '\n' => f.write_str("\\n")?,
                        '\r' => f.write_str("\\r")?,
                        '\t' => f.write_str("\\t")?,
                        c if c.is_control() => write!(f, "\\u{{{:x}}}", u32::from(c))?,
                        c => write!(f, "{c}")?,
                    }
                }
                f.write_str("\"")
            }
        }
    }
}

/// Where a subterm was written: a key into a source map. It survives substitution and reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct Site {
    /// Zero, until definitions are linked into a program.
    pub item: u32,
    pub node: u32,
}

impl Site {
    /// For a subterm that nobody wrote.
    pub const NONE: Site = Site { item: u32::MAX, node: u32::MAX };
}

/// A shared, immutable term. It is read from text by `parse`, and printed as it is written.
///
/// `==` compares the names of binders, and where in a file each subterm was written. The paper's
/// equality is [`Term::alpha_eq`].
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    kind: Kind,
    site: Site,
    size: u32,
    /// The free variables, found on first use. They let substitution skip what it cannot change.
    free: OnceLock<binding::Names>,
}

/// The outermost construct of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `x`
    Var(Name),
    /// `[N]a.M`
    Push(Term, Location, Term),
    /// `a<x>.M`, or `a<_>.M`
    Pop(Location, Option<Name>, Term),
    /// `i`
    Choice(Choice),
    /// `M ; i -> N`
    Case(Term, Choice, Term),
    /// `M ; finally N`. For a typed `M` it is short for a case `i -> (N ; i)` on each exit `i`.
    Finally(Term, Term),
    /// `M^i`
    Loop(Term, Choice),
    /// `?`, or a piece that did not parse.
    Hole,
}

impl Kind {
    #[inline]
    fn parts(&self) -> [Option<&Term>; 2] {
        match self {
            Kind::Push(first, _, second)
            | Kind::Case(first, _, second)
            | Kind::Finally(first, second) => [Some(first), Some(second)],
            Kind::Pop(_, _, body) | Kind::Loop(body, _) => [Some(body), None],
            Kind::Var(_) | Kind::Choice(_) | Kind::Hole => [None, None],
        }
    }
}

impl Term {
    #[doc(hidden)]
    pub fn new(kind: Kind, site: Site) -> Term {
        let ([first, second], size) = (kind.parts(), |part: &Term| part.0.size);
        let size = first.map_or(0, size).saturating_add(second.map_or(0, size)).saturating_add(1);
        Term(Arc::new(Node { kind, site, size, free: OnceLock::new() }))
    }

    /// Its outermost construct, to match on.
    #[inline]
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    #[doc(hidden)]
    #[inline]
    pub fn site(&self) -> Site {
        self.0.site
    }

    /// The immediate subterms, in the order they are written.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Term> {
        self.kind().parts().into_iter().flatten()
    }

    /// The number of subterms, counting a shared one each time. It stops at `u32::MAX`.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// This term and all its subterms, outermost and leftmost first.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let (mut next, mut pending) = (Some(self), SmallVec::<[&Term; 16]>::new());
        std::iter::from_fn(move || {
            let term = next.take().or_else(|| pending.pop())?;
            let [first, second] = term.kind().parts();
            next = first;
            if let Some(second) = second {
                pending.push(second);
            }
            Some(term)
        })
    }
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Term {
        Term::new(kind, Site::NONE)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.site() == other.site() && crate::deep(|| self.kind() == other.kind())
    }
}

impl Eq for Term {}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::deep(|| self.kind().fmt(f))
    }
}

impl Drop for Node {
    // The derived drop would overflow the native stack on a long chain.
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Var(_) | Kind::Choice(_) | Kind::Hole) {
            let kind = std::mem::replace(&mut self.kind, Kind::Hole);
            crate::deep(|| drop(kind));
        }
    }
}

#[cfg(test)]
mod tests;
