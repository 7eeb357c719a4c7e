//! Typing derivations in the paper's Figure 1, and a checker for them.
//!
//! The checker infers nothing: each node has its whole type, and is compared with its premises.

mod check;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod types;

use std::collections::BTreeMap;
use std::fmt;

use rpds::ListSync;

pub use self::check::{Invalid, check};
use crate::machine::Program;
use crate::term::{Kind, Location, Name, Term};
use crate::types::{Aliases, Type};

/// A typing rule. The first eight are those of Figure 1, and the rest are what `fmc` adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `Γ, x : t ⊢ x : t`
    Variable,
    /// `Γ ⊢ i : ε ⇒ ε.i`
    Choice,
    /// From `N : r` and `M : a(r) s ⇒ t`, `[N]a.M : s ⇒ t`.
    Push,
    /// From `x : r ⊢ M : s ⇒ t`, `a<x>.M : a(r) s ⇒ t`.
    Pop,
    /// From `M : r ⇒ t∖i + s.i` and `N : s ⇒ t`, `M ; i -> N : r ⇒ t`.
    Case,
    /// From `M : s ⇒ t + s.i`, `M^i : s ⇒ t`.
    Loop,
    /// The same memory goes under the input and under each exit.
    Expansion,
    /// A type gains exits.
    Inclusion,
    /// A name has any type of the term that it is defined as.
    Definition,
    /// A name has a type that its term has when the name is assumed to.
    Recursion,
    /// A name has any instance of its signature.
    Signature,
    /// An alias is its unfolding.
    Alias,
    /// An operator has its type.
    Primitive,
    /// A push or pop on a stream that is not counted leaves the memory as it is.
    Stream,
    /// From `M : r ⇒ s`, and `N` typed on the memory of each exit of `s`, `M ; finally N`.
    Finally,
    /// An input may have a type that expands to the one taken, and an output expands too.
    Arguments,
}

impl Rule {
    /// The name that `fmc derive` prints.
    pub fn name(self) -> &'static str {
        match self {
            Rule::Variable => "var",
            Rule::Choice => "chc",
            Rule::Push => "push",
            Rule::Pop => "pop",
            Rule::Case => "case",
            Rule::Loop => "loop",
            Rule::Expansion => "exp",
            Rule::Inclusion => "incl",
            Rule::Definition => "def",
            Rule::Recursion => "rec",
            Rule::Signature => "sig",
            Rule::Alias => "alias",
            Rule::Primitive => "prim",
            Rule::Stream => "stream",
            Rule::Finally => "finally",
            Rule::Arguments => "arg",
        }
    }

    /// What it adds to the paper, unless it is in Figure 1.
    pub fn addition(self) -> Option<&'static str> {
        Some(match self {
            Rule::Definition => "definitions",
            Rule::Recursion => "recursion",
            Rule::Signature => "definitions with signatures",
            Rule::Alias => "aliases",
            Rule::Primitive => "primitives",
            Rule::Stream => "uncounted streams",
            Rule::Finally => "`finally`",
            Rule::Arguments => "expanded arguments",
            _ => return None,
        })
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A derivation of `Γ ⊢ term : ty`. The context `Γ` of each node follows from the nodes below it.
#[derive(Clone, Debug)]
pub struct Derivation {
    /// The last rule.
    pub rule: Rule,
    /// The term of its conclusion.
    pub term: Term,
    /// The type of its conclusion.
    pub ty: Type,
    /// In the paper's order.
    pub premises: Vec<Derivation>,
}

impl Drop for Derivation {
    // The derived drop would overflow the native stack on a long chain.
    fn drop(&mut self) {
        let premises = std::mem::take(&mut self.premises);
        crate::deep(|| drop(premises));
    }
}

/// What the rules beyond Figure 1 rest on. The default has nothing, which is enough for the paper.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    #[doc(hidden)]
    pub program: Program,
    #[doc(hidden)]
    pub signatures: BTreeMap<Name, Type>,
    #[doc(hidden)]
    pub aliases: Aliases,
    /// The streams that are no part of any memory in this derivation.
    #[doc(hidden)]
    pub uncounted: Vec<Location>,
}

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: Name,
    pub ty: Type,
    /// Whether it is about a recursive definition, and so is in scope in other definitions too.
    is_global: bool,
}

/// `Γ`, innermost first.
#[doc(hidden)]
pub type Context = ListSync<Assumption>;

impl Derivation {
    /// The context of this node's premises, given its own.
    #[doc(hidden)]
    pub fn inner_context(&self, context: &Context) -> Context {
        let assume = |context: &Context, name: &Name, ty: Option<&Type>, is_global| {
            let ty = ty.cloned().unwrap_or(Type::Unknown);
            context.push_front(Assumption { name: name.clone(), ty, is_global })
        };
        let globals = || context.iter().filter(|it| it.is_global).cloned().collect();
        match (self.rule, self.term.kind()) {
            (Rule::Pop, Kind::Pop(a, Some(x), _)) => assume(
                context,
                x,
                self.ty.as_arrow().and_then(|it| it.input.stack(a).last()),
                false,
            ),
            (Rule::Stream, Kind::Pop(a, Some(x), _)) => {
                assume(context, x, Some(&Type::yielded_by(a)), false)
            }
            (Rule::Definition, _) => globals(),
            (Rule::Recursion, Kind::Var(f)) => assume(&globals(), f, Some(&self.ty), true),
            _ => context.clone(),
        }
    }

    /// This node and all above it, each before its premises.
    pub fn nodes(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.premises.iter().rev());
            Some(node)
        })
    }
}
