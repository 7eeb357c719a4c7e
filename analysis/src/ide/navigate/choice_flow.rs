//! Where a choice can go from where it is raised, through calls and through values.
//!
//! It works on any program, typed or not. A value that is not popped right after it is
//! pushed is taken to reach every place that runs such a value.

use fmc_calculus::term::{Choice, Kind, Location, Operator, Site, Term};
use fmc_calculus::types::Label;
use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrence::{Meaning, choice};
use super::search::{Hit, Programs, reach};
use crate::base::FileRange;
use crate::db::{ItemId, Snapshot, Source, body};
use crate::lower::variables;
use crate::resolve::{Target, target};
use crate::typing::typed::typed;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Raise(ItemId, Site),
    Catch(ItemId, Site),
    /// The end of a definition.
    Exit(ItemId),
    /// The value that this pop takes.
    Popped(ItemId, Site),
    AnyValue,
}

/// The cases and loops that can catch a raised choice.
pub(super) fn catchers(snapshot: &Snapshot, raised: &Hit) -> Vec<FileRange> {
    follow(snapshot, raised, true).unwrap_or_default()
}

/// Where the choice of a case or a loop can be raised.
pub(super) fn raisers(snapshot: &Snapshot, caught: &Hit) -> Vec<FileRange> {
    follow(snapshot, caught, false).unwrap_or_default()
}

fn follow(snapshot: &Snapshot, word: &Hit, forwards: bool) -> Option<Vec<FileRange>> {
    let Meaning::Choice(wanted) = &word.at.meaning else { return None };
    let source = snapshot.source(word.item);
    let is_start = |term: &&Term| match term.kind() {
        Kind::Choice(i) => forwards && i == wanted,
        Kind::Case(_, i, _) | Kind::Loop(_, i) => !forwards && i == wanted,
        _ => false,
    };
    let sites = source.term()?.subterms().filter(is_start).map(Term::site);
    let sites = sites.filter(|&site| source.map.head(site).contains_range(word.at.range));
    let site = sites.min_by_key(|&site| source.map.head(site).len())?;
    let start = if forwards { Node::Raise } else { Node::Catch }(word.item, site);

    let mut next: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
    let files = Programs::new(snapshot).around(snapshot.item_file(word.item));
    let items = files.into_iter().flat_map(|file| snapshot.items(file)).copied().collect();
    // Of the prelude, only what is called takes part.
    reach(items, &mut FxHashSet::default(), |item| {
        let mut callees = Vec::new();
        edges(snapshot, item, wanted, &mut |from, to| {
            callees.extend(if let Node::Exit(callee) = from { Some(callee) } else { None });
            let (from, to) = if forwards { (from, to) } else { (to, from) };
            next.entry(from).or_default().push(to);
        });
        callees
    });

    let mut ends: FxHashMap<ItemId, Vec<Site>> = FxHashMap::default();
    let step = |node| next.remove(&node).unwrap_or_default();
    for node in reach(vec![start], &mut FxHashSet::default(), step).into_iter().skip(1) {
        if let Node::Raise(item, site) | Node::Catch(item, site) = node {
            ends.entry(item).or_default().push(site);
        }
    }
    let mut places = Vec::new();
    for (item, sites) in ends {
        let source = Source::of(snapshot.db(), item);
        for head in sites.into_iter().map(|site| source.map.head(site)) {
            let label = source.tokens(head).find(|token| choice(token).as_ref() == Some(wanted));
            let range = label.map_or(head, |label| label.text_range());
            places.extend((!range.is_empty()).then(|| snapshot.place(item, range)));
        }
    }
    places.sort_by_key(|place| (snapshot.path(place.file), place.range.start()));
    places.dedup();
    Some(places)
}

/// Each step that `wanted` can take in an item.
fn edges(snapshot: &Snapshot, item: ItemId, wanted: &Choice, edge: &mut impl FnMut(Node, Node)) {
    let Some(term) = body(snapshot.db(), item).term() else { return };
    let binders: FxHashMap<Site, Site> =
        variables(term).filter_map(|v| Some((v.term.site(), v.binder?.site()))).collect();
    let operator = |term: &Term| match term.kind() {
        Kind::Var(name) if !binders.contains_key(&term.site()) => {
            Operator::named(name).filter(|_| *target(snapshot.db(), item, name) == Target::Operator)
        }
        _ => None,
    };
    let pushes_to = |last: &Term, location: &Location| match last.kind() {
        Kind::Push(_, to, _) => to == location,
        _ => location.is_main() && operator(last).is_some(),
    };
    // The steps whose value goes straight to a pop, and those pops.
    let (mut taken_by, mut fed) = (FxHashMap::default(), FxHashSet::default());
    let cannot_fail = match *wanted == Choice::DIV_ZERO {
        true => safe_divisions(snapshot, item, term),
        false => FxHashSet::default(),
    };
    let mut pending = vec![(term, Node::Exit(item))];
    while let Some((term, sink)) = pending.pop() {
        let site = term.site();
        let before = match term.kind() {
            Kind::Push(_, _, next) => Some((term, next)),
            Kind::Case(first, Choice::Skip, next) => Some((last_step(first), next)),
            _ => None,
        };
        if let Some((last, next)) = before
            && matches!(next.kind(), Kind::Pop(location, ..) if pushes_to(last, location))
        {
            taken_by.insert(last.site(), Node::Popped(item, next.site()));
            fed.insert(next.site());
        }
        let value = taken_by.get(&site).copied().unwrap_or(Node::AnyValue);
        let raise = Node::Raise(item, site);
        match term.kind() {
            Kind::Choice(i) if i == wanted => edge(raise, sink),
            Kind::Var(name) => match (binders.get(&site), operator(term)) {
                (Some(&pop), _) if fed.contains(&pop) => edge(Node::Popped(item, pop), sink),
                (Some(_), _) => edge(Node::AnyValue, sink),
                (_, Some(operator)) => match wanted {
                    Choice::Skip => edge(raise, sink),
                    i if *i == Choice::DIV_ZERO
                        && operator.divides()
                        && !cannot_fail.contains(&site) =>
                    {
                        edge(raise, sink)
                    }
                    i if *i == Choice::TRUE || *i == Choice::FALSE => {
                        operator.compares().then(|| edge(raise, value));
                    }
                    _ if Label::family_of(wanted)
                        .is_some_and(|it| operator.results().contains(&it)) =>
                    {
                        edge(raise, value)
                    }
                    _ => {}
                },
                _ => {
                    if let Target::Definition(callee) = *target(snapshot.db(), item, name) {
                        edge(Node::Exit(callee), sink);
                    }
                }
            },
            Kind::Push(pushed, _, next) => pending.extend([(pushed, value), (next, sink)]),
            Kind::Case(first, i, arm)
                if i == wanted && closes_a_cell(snapshot, item, term, arm) =>
            {
                pending.push((first, sink));
            }
            Kind::Case(first, i, arm) if i == wanted => {
                pending.extend([(first, Node::Catch(item, site)), (arm, sink)]);
            }
            Kind::Loop(first, i) if i == wanted => pending.push((first, Node::Catch(item, site))),
            _ => pending.extend(term.children().map(|child| (child, sink))),
        }
    }
}

/// Whether a case is one that `var` adds, to pop its cell and pass the choice on.
fn closes_a_cell(snapshot: &Snapshot, item: ItemId, case: &Term, arm: &Term) -> bool {
    let (Kind::Case(_, i, _), Kind::Pop(cell, None, rest)) = (case.kind(), arm.kind()) else {
        return false;
    };
    !cell.is_main()
        && matches!(rest.kind(), Kind::Choice(again) if again == i)
        && snapshot.source(item).map.is_generated(case.site())
}

/// The divisions in the term of an item whose divisor, by its type, cannot be 0.
fn safe_divisions(snapshot: &Snapshot, item: ItemId, term: &Term) -> FxHashSet<Site> {
    let divides = |term: &&Term| matches!(term.kind(), Kind::Var(name) if Operator::named(name).is_some_and(Operator::divides));
    let mut sites = FxHashSet::from_iter(term.subterms().filter(divides).map(Term::site));
    if !sites.is_empty() {
        typed(snapshot, item, |typed| sites.retain(|&site| !typed.may_divide_by_zero(site)));
    }
    sites
}

/// The step that runs last whenever a term ends with `*`, or else something that is no such step.
fn last_step(mut term: &Term) -> &Term {
    loop {
        term = match term.kind() {
            Kind::Push(_, _, next) if next.is_skip() => return term,
            Kind::Push(_, _, next) | Kind::Pop(_, _, next) | Kind::Case(_, Choice::Skip, next) => {
                next
            }
            _ => return term,
        };
    }
}
