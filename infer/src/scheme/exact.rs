//! What a narrowed scheme remembers, so that its exact scheme can be inferred if a call needs it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use fmc_calculus::term::{Name, Term};
use fmc_calculus::types::Aliases;

use super::{Body, Scheme};
use crate::group::exact_schemes;
use crate::{Callee, Definition, Scope};

/// The levels of narrowed calls that are remembered. An edit reaches the callers that remember it.
const MAX_DEPTH: usize = 64;
/// A larger recursive group is not remembered, since each member would compare all the others.
const MAX_MEMBERS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// With the group that it comes from and its index there, unless that lies too deep.
    Narrowed(Option<(Arc<Source>, usize)>),
}

pub struct Source {
    members: Box<[Member]>,
    aliases: Arc<Aliases>,
    depth: usize,
    exact: OnceLock<Vec<Scheme>>,
}

struct Member {
    term: Term,
    callees: Box<[(Name, Callee)]>,
}

impl Source {
    pub fn of(members: &[Definition], scope: &dyn Scope) -> Option<Arc<Source>> {
        let mut depth = 0;
        for scheme in members.iter().flat_map(Definition::schemes) {
            if let Precision::Narrowed(source) = scheme.precision() {
                depth = depth.max(source.as_ref()?.0.depth + 1);
            }
        }
        let member = |it: &Definition| Member { term: it.term.clone(), callees: it.callees.into() };
        (depth < MAX_DEPTH && members.len() <= MAX_MEMBERS).then(|| {
            let members = members.iter().map(member).collect();
            Arc::new(Source { members, aliases: scope.shared(), depth, exact: OnceLock::new() })
        })
    }

    fn infer(&self, poll: &dyn Fn()) -> Vec<Scheme> {
        let definitions = self.members.iter().map(|Member { term, callees }| Definition {
            term,
            signature: None,
            callees,
            entry: false,
        });
        exact_schemes(&Vec::from_iter(definitions), &*self.aliases, poll)
    }
}

/// Narrowed callees count as equal only if they are the very same, or this could take exponential time.
impl PartialEq for Source {
    fn eq(&self, other: &Source) -> bool {
        let same_callee = |(one, other): (&(Name, Callee), &(Name, Callee))| {
            one.0 == other.0
                && match (&one.1, &other.1) {
                    (Callee::Member(one), Callee::Member(other)) => one == other,
                    (Callee::Known(one), Callee::Known(other)) => one.is_same(other),
                    _ => false,
                }
        };
        let same_member = |(one, other): (&Member, &Member)| {
            one.term == other.term
                && one.callees.len() == other.callees.len()
                && one.callees.iter().zip(&other.callees).all(same_callee)
        };
        self.members.len() == other.members.len()
            && self.members.iter().zip(&other.members).all(same_member)
            && self.aliases == other.aliases
    }
}

impl Eq for Source {}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.members.iter().map(|member| &member.term)).finish()
    }
}

impl Scheme {
    fn precision(&self) -> &Precision {
        match &self.0 {
            Body::Inferred(graph) => &graph.precision,
            _ => &Precision::Exact,
        }
    }

    fn is_same(&self, other: &Scheme) -> bool {
        match (&self.0, &other.0, self.precision()) {
            (Body::Inferred(one), Body::Inferred(other), Precision::Narrowed(Some(_))) => {
                Arc::ptr_eq(one, other)
            }
            _ => self == other,
        }
    }

    /// Whether it may refuse a call that is well typed.
    pub fn is_narrowed(&self) -> bool {
        *self.precision() != Precision::Exact
    }

    /// The scheme that takes every well-typed call, or this one if that is too large.
    pub fn exact(&self, poll: &dyn Fn()) -> &Scheme {
        let Precision::Narrowed(Some((source, member))) = self.precision() else { return self };
        let schemes = source.exact.get_or_init(|| fmc_calculus::deep(|| source.infer(poll)));
        schemes.get(*member).unwrap_or(self)
    }
}
