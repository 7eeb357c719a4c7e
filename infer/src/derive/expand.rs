//! Writes out the definitions that a term uses, so that each use is typed afresh without a scheme.
//!
//! A definition with a signature stays a name. Each use of a recursive one without a signature becomes
//! a copy, which is one more member of the group to solve.

use std::collections::BTreeMap;

use fmc_calculus::deep;
use fmc_calculus::derivation::Environment;
use fmc_calculus::term::{Kind, Name, Site, Term};
use fmc_calculus::types::Signature;
use rustc_hash::{FxHashMap, FxHashSet};

use super::NoDerivation;
use crate::{Callee, Scheme};

const MAX_SUBTERMS: usize = 100_000;
/// WebAssembly's stack cannot grow, and a browser's ends at about 400 levels of a derivation.
const MAX_DEPTH: usize = if cfg!(target_family = "wasm") { 300 } else { usize::MAX };

pub(super) struct Expanded {
    /// The term, and then the copies. No two subterms have the same site.
    pub members: Vec<Term>,
    /// The definition that each member is a copy of.
    pub copied: Vec<Name>,
    pub callees: Vec<(Name, Callee)>,
}

/// The member that a name made here stands for.
pub(super) fn member(term: &Term) -> Option<usize> {
    let Kind::Var(name) = term.kind() else { return None };
    name.strip_prefix('#')?.parse().ok()
}

pub(super) fn expand(term: &Term, environment: &Environment) -> Result<Expanded, NoDerivation> {
    let mut expander = Expander {
        environment,
        members: vec![Term::skip()],
        copied: vec![Name::default()],
        callees: BTreeMap::new(),
        copies: FxHashMap::default(),
        recursive: FxHashMap::default(),
        sites: 0,
        depth: 0,
        is_too_deep: false,
    };
    expander.members[0] = expander.term(term, 0, &mut Vec::new());
    if expander.sites as usize > MAX_SUBTERMS {
        return Err(NoDerivation::TooLarge(MAX_SUBTERMS));
    } else if expander.is_too_deep {
        return Err(NoDerivation::TooDeep(MAX_DEPTH));
    } else if expander.members.iter().flat_map(Term::subterms).any(|it| *it.kind() == Kind::Hole) {
        return Err(NoDerivation::Hole);
    }
    let Expander { members, copied, callees, .. } = expander;
    Ok(Expanded { members, copied, callees: callees.into_iter().collect() })
}

struct Expander<'a> {
    environment: &'a Environment,
    members: Vec<Term>,
    copied: Vec<Name>,
    callees: BTreeMap<Name, Callee>,
    /// The recursive definitions that are being copied, with their members.
    copies: FxHashMap<Name, usize>,
    recursive: FxHashMap<Name, bool>,
    sites: u32,
    depth: usize,
    is_too_deep: bool,
}

impl Expander<'_> {
    fn term(&mut self, term: &Term, member: usize, locals: &mut Vec<Name>) -> Term {
        self.sites += 1;
        let site = Site { item: member as u32, node: self.sites };
        self.is_too_deep |= self.depth == MAX_DEPTH;
        if self.sites as usize > MAX_SUBTERMS || self.is_too_deep {
            return Term::skip();
        }
        self.depth += 1;
        let expanded = deep(|| match term.kind() {
            Kind::Var(name) if !locals.contains(name) => self.global(name, member, site),
            Kind::Pop(a, Some(x), body) => {
                locals.push(x.clone());
                let body = self.term(body, member, locals);
                locals.pop();
                Term::new(Kind::Pop(a.clone(), Some(local(x)), body), site)
            }
            Kind::Var(x) => Term::new(Kind::Var(local(x)), site),
            Kind::Finally(body, cleanup) => {
                let body = self.term(body, member, locals);
                let mut cleanup = self.term(cleanup, member, locals);
                // The solver has a short cut for `a<_>` that keeps no type for it.
                if let Kind::Pop(a, None, rest) = cleanup.kind() {
                    let named = Kind::Pop(a.clone(), Some(local("")), rest.clone());
                    cleanup = Term::new(named, cleanup.site());
                }
                Term::new(Kind::Finally(body, cleanup), site)
            }
            _ => term.map_children(|child| self.term(child, member, locals)).at(site),
        });
        self.depth -= 1;
        expanded
    }

    fn global(&mut self, name: &Name, member: usize, site: Site) -> Term {
        let Environment { program, signatures, aliases, .. } = self.environment;
        let (used, callee) = match (program.definitions.get(name), signatures.get(name)) {
            (None, _) => return Term::new(Kind::Var(name.clone()), site),
            (_, Some(_)) if self.callees.contains_key(name) => {
                return Term::new(Kind::Var(name.clone()), site);
            }
            (_, Some(ty)) => match Signature::within(ty.clone(), aliases) {
                Some(signature) => (name.clone(), Callee::Known(Scheme::declared(signature))),
                None => return Term::new(Kind::Hole, site),
            },
            (Some(body), None) if !self.is_recursive(name) => {
                return self.term(body, member, &mut Vec::new());
            }
            (Some(body), None) => {
                let copy = self.copies.get(name).copied().unwrap_or_else(|| self.copy(name, body));
                (format!("#{copy}").into(), Callee::Member(copy))
            }
        };
        self.callees.insert(used.clone(), callee);
        Term::new(Kind::Var(used), site)
    }

    fn copy(&mut self, name: &Name, body: &Term) -> usize {
        let copy = self.members.len();
        self.members.push(Term::skip());
        self.copied.push(name.clone());
        self.copies.insert(name.clone(), copy);
        self.members[copy] = self.term(body, copy, &mut Vec::new());
        self.copies.remove(name);
        copy
    }

    /// Whether a definition reaches itself through definitions without signatures.
    fn is_recursive(&mut self, name: &Name) -> bool {
        let Environment { program, signatures, .. } = self.environment;
        *self.recursive.entry(name.clone()).or_insert_with(|| {
            let (mut pending, mut seen) = (vec![name], FxHashSet::default());
            while let Some(next) = pending.pop() {
                let body = program.definitions.get(next).filter(|_| !signatures.contains_key(next));
                let used = body.into_iter().flat_map(Term::free_variables);
                // The search counts towards the limit, or a long chain of calls would be quadratic.
                self.sites += u32::from(seen.len() % 64 == 63);
                pending.extend(
                    used.filter(|used| self.sites as usize <= MAX_SUBTERMS && seen.insert(*used)),
                );
            }
            seen.contains(name)
        })
    }
}

/// A definition that is written out under a pop must not have its free names captured by it.
fn local(name: &str) -> Name {
    format!("{name} ").into()
}
