//! Follows a choice back through calls and values to where it is raised.

use std::collections::VecDeque;

use fmc_calculus::term::{Choice, Kind, Operator, Site};
use fmc_calculus::types::Label;
use fmc_infer::Scheme;
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file;
use super::messages::{choice, spot};
use crate::base::diagnostic::Related;
use crate::db::{Db, ItemId, Snapshot, Source};
use crate::lower::variables;
use crate::resolve::{self, Target};
use crate::typing::typed::with_choices;
use crate::typing::{Tree, Typed, scheme};

/// The search gives up after this many definitions.
const MAX_VISITED: usize = 2000;
/// A longer trace keeps its start and its end.
const MAX_SHOWN: usize = 12;

/// A place in an item that a choice comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Lead {
    range: TextRange,
    from: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Raise,
    Division,
    Call(ItemId),
}

/// For each choice, the first places in the pushed terms of an item that end with it.
pub(super) struct Pushed(FxHashMap<Label, Vec<Site>>);

impl Pushed {
    pub(super) fn of(typed: &Typed) -> Pushed {
        let is_pushed = |site| typed.tree.owner(site) != Some(typed.tree.root.site());
        let mut sites: FxHashMap<Label, Vec<Site>> = FxHashMap::default();
        for term in typed.tree.root.subterms().filter(|term| is_pushed(term.site())) {
            if let Kind::Choice(choice) = term.kind() {
                sites.entry(Label::Choice(choice.clone())).or_insert_with(|| vec![term.site()]);
            }
        }
        for arrival in
            typed.typing.arrivals().filter(|it| it.caught.is_none() && is_pushed(it.site))
        {
            let known = sites.entry(arrival.label).or_default();
            known.extend((known.len() < 5).then_some(arrival.site));
        }
        Pushed(sites)
    }
}

/// Where the choice with which `site` ends may come from, likeliest first.
pub(super) fn leads(
    db: &dyn Db,
    item: ItemId,
    typed: &mut Typed,
    pushed: &Pushed,
    site: Site,
    label: &Label,
) -> Vec<Lead> {
    let origins = typed.typing.origins(site).into_iter().filter(|(known, _)| known == label);
    let mut sites = vec![site];
    sites.extend(origins.map(|(_, origin)| origin));
    if typed.tree.get(site).is_some_and(|term| matches!(term.kind(), Kind::Var(_))) {
        // What is run here, or by the callee, may be a term that was pushed earlier.
        sites.extend(pushed.0.get(label).into_iter().flatten());
    }
    let lead = |site| {
        let from = match typed.tree.get(site)?.kind() {
            Kind::Choice(_) => Cause::Raise,
            Kind::Var(_) if typed.tree.binder(site).is_some() => return None,
            Kind::Var(name) => match *resolve::target(db, item, name) {
                Target::Definition(callee) => Cause::Call(callee),
                _ if *label != Label::Choice(Choice::DIV_ZERO) => Cause::Raise,
                _ => Operator::named(name)?.divides().then_some(Cause::Division)?,
            },
            _ => return None,
        };
        Some(Lead { range: spot(&typed.tree, &typed.source.map, site), from })
    };
    sites.into_iter().filter_map(lead).collect()
}

/// Where each choice that leaves a definition, or a term that it pushes, comes from.
#[salsa::tracked]
fn escapes(db: &dyn Db, item: ItemId) -> FxHashMap<Label, Vec<Lead>> {
    let found = with_choices(db, item, &Source::of(db, item), |typed| {
        let root = Some(typed.tree.root.site());
        let leaving = typed.typing.arrivals().filter(|it| it.caught.is_none());
        let mut leaving: Vec<_> = leaving.map(|it| (it.site, it.label)).collect();
        leaving.extend(typed.tree.root.subterms().filter_map(|term| match term.kind() {
            Kind::Choice(i) if !typed.typing.is_run(term.site()) => {
                Some((term.site(), Label::Choice(i.clone())))
            }
            _ => None,
        }));
        leaving.retain(|(_, label)| *label != Label::SKIP);
        let mut sites: FxHashMap<Label, Vec<Site>> = FxHashMap::default();
        for (site, label) in leaving.into_iter().take(MAX_VISITED) {
            sites.entry(label).or_default().push(site);
        }
        let pushed = Pushed::of(typed);
        let each = sites.into_iter().map(|(label, mut sites)| {
            // A pushed term counts only if the definition itself does not end with the choice.
            if sites.iter().any(|&site| typed.tree.owner(site) == root) {
                sites.retain(|&site| typed.tree.owner(site) == root);
            }
            let sites = sites.into_iter().take(8);
            let leads =
                sites.flat_map(|site| leads(db, item, typed, &pushed, site, &label)).collect();
            (label, leads)
        });
        each.collect()
    });
    found.unwrap_or_default()
}

/// The choices that are written in a definition, and its calls.
#[derive(Default, PartialEq, Eq)]
struct Written {
    choices: FxHashSet<Choice>,
    calls: Vec<(Lead, Scheme)>,
}

#[salsa::tracked]
fn written(db: &dyn Db, item: ItemId) -> Written {
    let source = Source::of(db, item);
    let Some(term) = source.term() else { return Written::default() };
    let choices = term.subterms().filter_map(|term| match term.kind() {
        Kind::Choice(choice) | Kind::Case(_, choice, _) | Kind::Loop(_, choice) => Some(choice),
        _ => None,
    });
    let tree = Tree::new(term);
    let calls = variables(term).filter(|it| it.binder.is_none()).filter_map(|it| {
        let &Target::Definition(callee) = resolve::target(db, item, it.name) else { return None };
        let range = spot(&tree, &source.map, it.term.site());
        Some((Lead { range, from: Cause::Call(callee) }, scheme(db, callee).clone()))
    });
    Written { choices: choices.cloned().collect(), calls: calls.collect() }
}

/// Where a choice that leaves a definition comes from. For most that a program names, the schemes
/// tell, and finding all the [`escapes`] of each link in a chain of calls would be quadratic.
fn leads_in<'db>(db: &'db dyn Db, item: ItemId, label: &Label) -> Option<&'db [Lead]> {
    if let Label::Choice(choice @ Choice::Named(_)) = label
        && ![Choice::TRUE, Choice::FALSE, Choice::DIV_ZERO].contains(choice)
    {
        if !scheme(db, item).mentions(label) {
            return None;
        }
        let Written { choices, calls } = written(db, item);
        let mut calls = calls.iter().filter(|(_, scheme)| scheme.mentions(label));
        if let (false, Some((only, _)), None) =
            (choices.contains(choice), calls.next(), calls.next())
        {
            return Some(std::slice::from_ref(only));
        }
    }
    escapes(db, item).get(label).map(Vec::as_slice)
}

/// A shortest way from some leads in `item` to a place that raises the choice.
pub(super) fn trace(
    snapshot: &Snapshot,
    item: ItemId,
    leads: &[Lead],
    label: &Label,
) -> Vec<Related> {
    let db = snapshot.db();
    let mut visited = FxHashSet::from_iter([item]);
    // Each step, with the index of the one before it.
    let mut steps: Vec<(ItemId, Lead, Option<usize>)> = Vec::new();
    let mut queue = VecDeque::from([(item, leads, None)]);
    let mut spare = None;
    let last = 'search: loop {
        let Some((item, leads, before)) = queue.pop_front() else { break spare };
        for (rank, lead) in leads.iter().enumerate() {
            steps.push((item, lead.clone(), before));
            let index = Some(steps.len() - 1);
            match lead.from {
                Cause::Call(callee) if visited.len() < MAX_VISITED && visited.insert(callee) => {
                    queue.extend(leads_in(db, callee, label).map(|next| (callee, next, index)));
                }
                Cause::Call(_) => {}
                // The call that is underlined comes before a guess at its argument.
                _ if before.is_none() && rank > 0 && !queue.is_empty() => spare = spare.or(index),
                _ => break 'search index,
            }
        }
    };
    let mut way: Vec<_> =
        std::iter::successors(last, |&index| steps[index].2).map(|at| &steps[at]).collect();
    way.reverse();
    if way.len() > MAX_SHOWN {
        way.drain(MAX_SHOWN - 2..way.len() - 2);
    }
    let choice = choice(label);
    let related = way.into_iter().map(|(item, lead, _)| {
        let message = match lead.from {
            Cause::Raise => format!("{choice} is raised here"),
            Cause::Division => format!("{choice} is raised here when the divisor is 0"),
            Cause::Call(callee) => {
                let name = callee.head(db).name().map_or("", |name| name);
                format!("{choice} comes from this use of `{name}`")
            }
        };
        file::related(snapshot, *item, lead.range, message)
    });
    related.collect()
}
