//! The simple type of a term: the one that it would have in ML.
//!
//! The paper's rules allow a given function to take and leave any number of values, so they seldom
//! single out the type that the author has in mind. But an author follows a convention, such as one
//! argument and one result, and under a convention typing is plain unification.
//!
//! A simple type is only a proposal. It ignores cells and streams, and what passes through the
//! functions that a callee runs. The solver fills those in, and checks the type before it is shown.
//! Only a block of pure ML needs no check: there, unification has itself derived the type.

mod by_name;
mod by_value;
mod graph;
mod written;

use fmc_calculus::term::{Choice, Kind, Name, Operator, Site, Term};
use fmc_calculus::types::{Aliases, Label, Signature, Type};
use rustc_hash::FxHashMap;

use self::graph::{Graph, Stack, Sum, SumNode, Ty};

/// How a term passes arguments and results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Convention {
    /// A function takes as many values as its call says, and leaves as many as its place needs.
    Block,
    /// The paper's translation by value: a function takes one value and leaves one.
    ByValue,
    /// By name, and the monadic metalanguage: a function takes all that was pushed for it.
    ByName,
}

/// What the text of an item says, and its term does not.
#[derive(Clone, Copy, Default)]
pub struct Calls<'a> {
    /// The item's own name, by which it calls itself.
    pub name: Option<&'a Name>,
    pub is_block: bool,
    /// How many arguments the name or choice at each site is given.
    pub arguments: &'a [(Site, usize)],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SimpleType {
    pub(super) signature: Signature,
    /// The type for callers, if it differs: the `f` of `apply(f, x) = { f(x) }` is shown with one
    /// result, but may have none.
    for_callers: Option<Type>,
    pub(super) convention: Convention,
    /// Whether the term runs a variable. If not, there is nothing for a convention to decide.
    pub(super) runs_variable: bool,
    /// Whether it is known to hold.
    pub(super) is_exact: bool,
}

impl SimpleType {
    pub fn declared(signature: Signature) -> SimpleType {
        let convention = Convention::Block;
        let is_exact = signature.memories().all(|memory| memory.base.is_none());
        SimpleType { signature, for_callers: None, convention, runs_variable: false, is_exact }
    }

    /// The type under the first convention that the term follows. `callees` are sorted, and have
    /// `None` for a definition whose type is not known.
    pub fn of(
        term: &Term,
        calls: Calls,
        callees: &[(&Name, Option<&SimpleType>)],
        scope: &Aliases,
    ) -> Option<SimpleType> {
        let conventions: &[Convention] = match calls.is_block {
            true => &[Convention::Block],
            false if looks_by_value(term) => &[Convention::ByValue, Convention::ByName],
            false => &[Convention::ByName, Convention::ByValue],
        };
        conventions.iter().find_map(|&convention| {
            let mut graph = Graph::new(scope);
            let root = graph.variable();
            let names = Names { locals: FxHashMap::default(), own: (calls.name, root), callees };
            let walked = match convention {
                Convention::ByName => by_name::walk(&mut graph, names, term)?,
                _ => by_value::walk(&mut graph, names, term, convention, calls.arguments)?,
            };
            graph.name_data(root)?;
            let open_results = graph.open_among(&walked.results);
            let for_callers = if open_results.is_empty() { None } else { Some(graph.write(root)?) };
            open_results.into_iter().try_for_each(|stack| graph.default_to_one_value(stack))?;
            let signature = Signature::within(graph.write(root)?, scope)?;
            let runs_variable = walked.runs_variable;
            let is_exact = convention == Convention::Block && walked.is_pure(&mut graph, root);
            Some(SimpleType { signature, for_callers, convention, runs_variable, is_exact })
        })
    }
}

/// What a walk finds beside the type.
#[derive(Default)]
struct Walked {
    runs_variable: bool,
    /// What given functions leave. Their lengths may still be open.
    results: Vec<Stack>,
    /// The data that is examined, with the choices that cases or the end of the term take from it.
    examined: Vec<(Sum, Vec<Label>)>,
}

impl Walked {
    /// Whether no function throws and each case switch is complete. The walk sends on only the exits
    /// that it knows of at the time, so otherwise it may have missed some.
    fn is_pure(&self, graph: &mut Graph, root: Ty) -> bool {
        let returns =
            graph.as_arrow(root).is_some_and(|(_, it)| graph.labels(it)[..] == [Label::SKIP]);
        let never_throws = (0..graph.sums.len() as u32).map(Sum).all(|sum| match graph.sum(sum) {
            SumNode::Open(exits) => exits.len() == 1 || exits.iter().all(|it| it.0 != Label::SKIP),
            SumNode::Alias(alias) => !alias.body.exits.contains_key(&Label::SKIP),
            _ => true,
        });
        let is_complete = |(data, sent): &(Sum, Vec<Label>)| {
            let labels = graph.labels(*data);
            !labels.is_empty() && labels.iter().all(|it| it.family().is_none() && sent.contains(it))
        };
        returns && never_throws && self.examined.iter().all(is_complete) && graph.is_exact
    }
}

/// What the names in a term stand for.
struct Names<'a> {
    locals: FxHashMap<&'a str, Ty>,
    own: (Option<&'a Name>, Ty),
    callees: &'a [(&'a Name, Option<&'a SimpleType>)],
}

enum Meaning {
    Local(Ty),
    /// The definition itself.
    Own(Ty),
    /// A fresh copy of the type of a definition or an operator.
    Known(Ty),
    Unknown,
}

impl<'a> Names<'a> {
    /// `can_be_zero` is asked of a division's divisor.
    fn meaning(
        &self,
        graph: &mut Graph<'a>,
        name: &Name,
        can_be_zero: impl FnOnce(&mut Graph) -> bool,
    ) -> Option<Meaning> {
        if let Some(&ty) = self.locals.get(name.as_str()) {
            return Some(Meaning::Local(ty));
        } else if self.own.0 == Some(name) {
            return Some(Meaning::Own(self.own.1));
        }
        let found = self.callees.binary_search_by(|callee| callee.0.cmp(name));
        Some(match (found.map(|at| self.callees[at].1), Operator::named(name)) {
            (Ok(Some(SimpleType { signature, for_callers, is_exact, .. })), _) => {
                graph.is_exact &= is_exact;
                let ty = for_callers.as_ref().unwrap_or(&signature.ty);
                Meaning::Known(graph.read(ty, &signature.aliases)?)
            }
            (Err(_), Some(operator)) => {
                // Whether it can fail depends on a type that may yet grow.
                graph.is_exact &= !operator.divides();
                let ty = operator.ty(operator.divides() && can_be_zero(graph));
                Meaning::Known(graph.read(&ty, const { &Aliases::new() })?)
            }
            _ => {
                graph.is_exact = false;
                Meaning::Unknown
            }
        })
    }

    /// Gives what the name stood for, for [`Names::restore`].
    fn bind(&mut self, name: Option<&'a Name>, ty: Ty) -> Option<Ty> {
        self.locals.insert(name?, ty)
    }

    fn restore(&mut self, name: Option<&'a Name>, shadowed: Option<Ty>) {
        match (name, shadowed) {
            (Some(name), Some(outer)) => self.locals.insert(name, outer),
            (Some(name), None) => self.locals.remove(name.as_str()),
            (None, _) => None,
        };
    }

    /// The type of a term that is just a local variable.
    fn local(&self, term: &Term) -> Option<Ty> {
        let Kind::Var(name) = term.kind() else { return None };
        self.locals.get(name.as_str()).copied()
    }
}

/// How many pops from the main stack a term starts with: its parameters, or a pattern's fields.
fn leading_pops(term: &Term) -> usize {
    fn after_pop<'t>(term: &&'t Term) -> Option<&'t Term> {
        match term.kind() {
            Kind::Pop(location, _, body) if location.is_main() => Some(body),
            _ => None,
        }
    }
    std::iter::successors(Some(term), after_pop).count() - 1
}

/// Whether a term has `; <f>.f` or `; <x>.<f>.[x].f`, the paper's two applications by value, and
/// runs a variable in no other way.
fn looks_by_value(term: &Term) -> bool {
    let is = |term: &Term, name: &Name| matches!(term.kind(), Kind::Var(it) if it == name);
    let is_application = |term: &Term| {
        let Kind::Pop(_, Some(first), body) = term.kind() else { return false };
        let Kind::Pop(_, Some(second), inner) = body.kind() else { return is(body, first) };
        matches!(inner.kind(), Kind::Push(value, _, run) if is(value, first) && is(run, second))
    };
    let bound: rustc_hash::FxHashSet<&Name> = (term.subterms())
        .filter_map(
            |part| if let Kind::Pop(_, name, _) = part.kind() { name.as_ref() } else { None },
        )
        .collect();
    let is_bound = |term: &Term| matches!(term.kind(), Kind::Var(name) if bound.contains(name));
    let (mut applications, mut uses, mut pushes) = (0, 0, 0);
    for part in term.subterms() {
        uses += usize::from(is_bound(part));
        match part.kind() {
            Kind::Push(value, ..) => pushes += usize::from(is_bound(value)),
            Kind::Case(_, _, next) => {
                let first = if let Kind::Case(first, ..) = next.kind() { first } else { next };
                applications += usize::from(is_application(first));
            }
            _ => {}
        }
    }
    applications > 0 && uses == pushes + applications
}

/// Whether a choice is a literal, which has no payload.
fn is_constant(label: &Label) -> bool {
    label.is_bool() || !matches!(label, Label::Choice(Choice::Named(_)))
}
