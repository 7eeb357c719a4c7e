//! Short ways to build and take apart terms. A new term has no site until [`Term::at`] gives one.

use super::{Choice, Kind, Location, Name, Site, Term};

impl Term {
    /// `name`
    pub fn var(name: impl Into<Name>) -> Term {
        Kind::Var(name.into()).into()
    }

    /// `[argument]location.body`
    pub fn push(argument: Term, location: Location, body: Term) -> Term {
        Kind::Push(argument, location, body).into()
    }

    /// `location<name>.body`, where the name `_` binds nothing.
    pub fn pop(location: Location, name: &str, body: Term) -> Term {
        Kind::Pop(location, (name != "_").then(|| name.into()), body).into()
    }

    /// `choice`
    pub fn choice(choice: Choice) -> Term {
        Kind::Choice(choice).into()
    }

    /// `*`
    pub fn skip() -> Term {
        Term::choice(Choice::Skip)
    }

    #[doc(hidden)]
    pub fn int(number: i64) -> Term {
        Term::choice(Choice::Int(number))
    }

    /// `[value]`
    #[doc(hidden)]
    pub fn giving(value: Choice) -> Term {
        Term::push(Term::choice(value), Location::MAIN, Term::skip())
    }

    /// The choice that this term is, if it is one.
    #[doc(hidden)]
    pub fn as_choice(&self) -> Option<&Choice> {
        match self.kind() {
            Kind::Choice(choice) => Some(choice),
            _ => None,
        }
    }

    /// `self ; choice -> arm`
    pub fn case(self, choice: Choice, arm: Term) -> Term {
        Kind::Case(self, choice, arm).into()
    }

    /// `self ; next`
    pub fn then(self, next: Term) -> Term {
        self.case(Choice::Skip, next)
    }

    /// `self ; finally cleanup`
    #[doc(hidden)]
    pub fn finally(self, cleanup: Term) -> Term {
        Kind::Finally(self, cleanup).into()
    }

    /// `self^choice`
    pub fn looped(self, choice: Choice) -> Term {
        Kind::Loop(self, choice).into()
    }

    /// This term, with its outermost construct written at `site`.
    #[doc(hidden)]
    pub fn at(&self, site: Site) -> Term {
        Term::new(self.kind().clone(), site)
    }

    #[doc(hidden)]
    pub fn is_skip(&self) -> bool {
        matches!(self.kind(), Kind::Choice(Choice::Skip))
    }

    #[doc(hidden)]
    pub fn as_int(&self) -> Option<i64> {
        match self.kind() {
            Kind::Choice(Choice::Int(number)) => Some(*number),
            _ => None,
        }
    }

    /// The same construct at the same site, with `change` applied to each child in written order.
    #[doc(hidden)]
    pub fn map_children(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        let kind = match self.kind() {
            Kind::Push(n, a, m) => Kind::Push(change(n), a.clone(), change(m)),
            Kind::Pop(a, x, m) => Kind::Pop(a.clone(), x.clone(), change(m)),
            Kind::Case(m, i, n) => Kind::Case(change(m), i.clone(), change(n)),
            Kind::Finally(m, n) => Kind::Finally(change(m), change(n)),
            Kind::Loop(m, i) => Kind::Loop(change(m), i.clone()),
            Kind::Var(_) | Kind::Choice(_) | Kind::Hole => return self.clone(),
        };
        Term::new(kind, self.site())
    }
}
