//! The paper's eight rules of reduction, and one for `finally`, which the prefix rules treat as a case.

use std::fmt;

use crate::term::{Choice, Kind, Term};

/// A rule of reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    /// `[N]a.a<x>.M  →  {N/x}M`
    Beta,
    /// `[N]b.a<x>.M  →  a<x>.[N]b.M`
    Passage,
    /// `i ; i -> M  →  M`
    Select,
    /// `i ; j -> M  →  i`
    Reject,
    /// `(a<x>.N) ; i -> M  →  a<x>.(N ; i -> M)`
    PrefixPop,
    /// `([P]a.N) ; i -> M  →  [P]a.(N ; i -> M)`
    PrefixPush,
    /// `P ; i -> N ; i -> M  →  P ; i -> (N ; i -> M)`
    Associate,
    /// `M^i  →  M ; i -> M^i`
    Unroll,
    /// `i ; finally N  →  N ; i`
    Finally,
}

use Rule::*;

impl Rule {
    #[doc(hidden)]
    pub const ALL: [Rule; 9] =
        [Beta, Passage, Select, Reject, PrefixPop, PrefixPush, Associate, Unroll, Finally];

    /// The rule that rewrites `term` itself. There is at most one, and renaming a binder can always
    /// meet its side condition.
    #[doc(hidden)]
    pub fn of(term: &Term) -> Option<Rule> {
        match term.kind() {
            Kind::Push(_, b, body) => match body.kind() {
                Kind::Pop(a, ..) => Some(if a == b { Beta } else { Passage }),
                _ => None,
            },
            Kind::Case(first, j, _) => match first.kind() {
                Kind::Choice(i) => Some(if i == j { Select } else { Reject }),
                Kind::Pop(..) => Some(PrefixPop),
                Kind::Push(..) => Some(PrefixPush),
                Kind::Case(_, i, _) if i == j => Some(Associate),
                _ => None,
            },
            Kind::Finally(first, _) => match first.kind() {
                Kind::Choice(_) => Some(Finally),
                Kind::Pop(..) => Some(PrefixPop),
                Kind::Push(..) => Some(PrefixPush),
                _ => None,
            },
            Kind::Loop(..) => Some(Unroll),
            _ => None,
        }
    }

    /// The paper's name.
    pub fn name(self) -> &'static str {
        match self {
            Beta => "beta",
            Passage => "passage",
            Select => "select",
            Reject => "reject",
            PrefixPop => "prefix (pop)",
            PrefixPush => "prefix (push)",
            Associate => "associate",
            Unroll => "unroll",
            Finally => "finally",
        }
    }

    /// Whether the rule duplicates nothing.
    pub fn is_affine(self) -> bool {
        !matches!(self, Beta | Unroll)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One step at the root of `term`, if it is a redex. Each construct keeps its site.
#[doc(hidden)]
pub fn contract(term: &Term) -> Option<(Rule, Term)> {
    let rule = Rule::of(term)?;
    let reduct = match (rule, term.kind()) {
        (Beta, Kind::Push(n, _, pop)) => match pop.kind() {
            Kind::Pop(_, Some(x), m) => m.substitute(x, n),
            _ => last_child(pop).clone(),
        },
        (Passage, Kind::Push(n, b, pop)) => {
            let pop = pop.rename_apart(|x| n.has_free(x));
            sink(&pop, |m| Term::new(Kind::Push(n.clone(), b.clone(), m), term.site()))
        }
        (Select, Kind::Case(_, _, m)) => m.clone(),
        (Reject, Kind::Case(i, _, _)) => i.clone(),
        (PrefixPop | PrefixPush | Associate, Kind::Case(first, i, m)) => {
            let first = first.rename_apart(|x| m.has_free(x));
            sink(&first, |n| Term::new(Kind::Case(n, i.clone(), m.clone()), term.site()))
        }
        (PrefixPop | PrefixPush, Kind::Finally(first, m)) => {
            let first = first.rename_apart(|x| m.has_free(x));
            sink(&first, |n| Term::new(Kind::Finally(n, m.clone()), term.site()))
        }
        (Finally, Kind::Finally(i, n)) => {
            Term::new(Kind::Case(n.clone(), Choice::Skip, i.clone()), term.site())
        }
        (Unroll, Kind::Loop(m, i)) => {
            Term::new(Kind::Case(m.clone(), i.clone(), term.clone()), term.site())
        }
        _ => unreachable!("`Rule::of` has seen the shape"),
    };
    Some((rule, reduct))
}

fn last_child(term: &Term) -> &Term {
    term.children().next_back().unwrap_or(term)
}

/// Four rules move the outer construct into the last child of the inner one.
fn sink(inner: &Term, outer: impl Fn(Term) -> Term) -> Term {
    let mut left = inner.children().count();
    inner.map_children(|child| {
        left -= 1;
        if left == 0 { outer(child.clone()) } else { child.clone() }
    })
}
