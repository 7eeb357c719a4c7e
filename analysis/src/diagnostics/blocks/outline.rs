//! What callers need to know of a block: the part of its graph that their values can reach.
//!
//! An outline holds no offsets, so that most edits leave it equal. Each call gets a copy of its own.

use std::collections::hash_map::Entry;

use fmc_calculus::term::Choice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::checker::Checker;
use super::effects::{Action, Edge, Frame, Key};
use super::graph::{FEW, Fact, Facts, Node, Origin, Part};
use crate::db::ItemId;

/// An outline says nothing of what lies deeper in its values than this many nodes.
const MAX_NODES: usize = 200;
/// Nor does it hold more facts than this for a node, or more frames for a callback.
const MAX_FACTS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Takes {
    /// `f(x, y) = { … }`
    Listed(usize),
    /// `f = { … }`
    Nothing,
    /// It has no list, and a core term in it may take any number.
    Unknown,
}

impl Takes {
    pub fn parameters(self) -> usize {
        if let Takes::Listed(count) = self { count } else { 0 }
    }
}

/// Node 0 is the definition, as a function. Each fact and frame has the item it is written in.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Outline {
    pub takes: Takes,
    nodes: u32,
    facts: Vec<(Node, Fact, ItemId)>,
    parts: Vec<(Node, Part, Node)>,
    /// The first frame for each key that a callback's effect may meet.
    frames: Vec<(Node, Key, Action, ItemId)>,
    /// Where it then goes, without the keys that every way there has a frame for.
    edges: Vec<(Node, Vec<Key>, Node)>,
}

impl Outline {
    /// Whether the definition throws a choice, as opposed to running a value by mistake.
    pub fn throws(&self, choice: &Choice) -> bool {
        let effect = Part::Effect(self.takes.parameters());
        let own = self.parts.iter().find(|(node, part, _)| *node == Node(0) && *part == effect);
        let mut facts = self.facts.iter().filter(|it| Some(it.0) == own.map(|own| own.2));
        facts.any(|(_, fact, _)| matches!(fact, Fact::Throws(it, _) if it == choice))
    }
}

/// Numbers the classes that an outline holds, in the order that they are found.
struct Numbering {
    numbers: FxHashMap<Node, Node>,
    classes: Vec<Node>,
}

impl Numbering {
    fn new() -> Numbering {
        let numbers = FxHashMap::with_capacity_and_hasher(28, Default::default());
        Numbering { numbers, classes: Vec::with_capacity(28) }
    }

    fn of(&mut self, class: Node) -> Node {
        *self.numbers.entry(class).or_insert_with(|| {
            self.classes.push(class);
            Node(self.classes.len() as u32 - 1)
        })
    }
}

/// Each edge with the class that it leaves, sorted by that.
pub(super) type Exits = Vec<(Node, Edge)>;

/// For each crowded class, its facts without repeats. All members of a recursive group may share one.
pub(super) type Distinct = FxHashMap<Node, Facts>;

/// Callers need not know which integer.
fn coarse(fact: &Fact) -> &Fact {
    if matches!(fact, Fact::Made(Choice::Int(_), 0)) { &Fact::Int } else { fact }
}

/// The classes that an effect reaches, each with the keys that cannot get there.
type Reached = Vec<(Node, Vec<Key>)>;

impl Checker<'_> {
    pub fn exits(&self) -> Exits {
        let mut exits =
            Exits::from_iter(self.edges.iter().map(|&it| (self.graph.find(it.from), it)));
        exits.sort_by_key(|(class, _)| class.0);
        exits
    }

    pub fn outline(
        &self,
        root: Node,
        takes: Takes,
        exits: &Exits,
        distinct: &mut Distinct,
    ) -> Outline {
        let (facts, parts) = (Vec::with_capacity(FEW), Vec::with_capacity(FEW));
        let (frames, edges) = Default::default();
        let mut outline = Outline { takes, nodes: 0, facts, parts, frames, edges };
        let (mut numbering, mut callbacks) = (Numbering::new(), Vec::<(Node, Reached)>::new());
        numbering.of(self.graph.find(root));
        let mut next = 0;
        while let Some(&class) = numbering.classes.get(next).filter(|_| next < MAX_NODES) {
            let number = Node(next as u32);
            self.copy_facts(
                self.facts_to_copy(class, distinct),
                number,
                &mut numbering,
                &mut outline,
            );
            for (part, child) in self.graph.parts(class) {
                let effect = self.graph.find(*child);
                let child = numbering.of(effect);
                outline.parts.push((number, part.clone(), child));
                // A caller adds nothing to the definition's own effect.
                let is_callback = next > 0 && matches!(part, Part::Effect(_));
                if is_callback && callbacks.iter().all(|(known, _)| *known != child) {
                    let (met, reached) = self.follow(effect, exits);
                    self.copy_frames(child, &met, &mut numbering, &mut outline);
                    callbacks.push((child, reached));
                }
            }
            next += 1;
        }
        for (from, reached) in callbacks {
            let kept = reached.into_iter().filter_map(|(class, stopped)| {
                Some((from, stopped, *numbering.numbers.get(&class)?))
            });
            outline.edges.extend(kept.filter(|(from, _, to)| from != to));
        }
        outline.facts.shrink_to_fit();
        outline.parts.shrink_to_fit();
        Outline { nodes: numbering.classes.len() as u32, ..outline }
    }

    fn facts_to_copy<'a>(
        &'a self,
        class: Node,
        distinct: &'a mut Distinct,
    ) -> &'a [(Fact, Origin)] {
        let facts = match distinct.entry(class) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let (all, mut seen) = (self.graph.facts(class), FxHashSet::default());
                if all.len() <= MAX_FACTS {
                    return all;
                }
                place.insert(all.iter().filter(|it| seen.insert(coarse(&it.0))).cloned().collect())
            }
        };
        if self.graph.spend(facts.len()) { facts } else { &[] }
    }

    fn copy_facts(
        &self,
        facts: &[(Fact, Origin)],
        to: Node,
        numbering: &mut Numbering,
        outline: &mut Outline,
    ) {
        let (start, mut seen) = (outline.facts.len(), FxHashSet::default());
        for (fact, origin) in facts {
            let fact = match coarse(fact) {
                Fact::Uses(_, Some(id)) if self.escaped.contains(id) => continue,
                Fact::Uses(name, Some(id)) => &Fact::Uses(name.clone(), Some(numbering.of(*id))),
                other => other,
            };
            let copied = &outline.facts[start..];
            let (first, is_full) = (&copied[..copied.len().min(FEW)], copied.len() == MAX_FACTS);
            if !is_full
                && first.iter().all(|(_, known, _)| known != fact)
                && (first.len() < FEW || seen.insert(fact.clone()))
            {
                outline.facts.push((to, fact.clone(), origin.owner.unwrap_or(origin.item)));
            }
        }
    }

    fn copy_frames(&self, of: Node, met: &[usize], numbering: &mut Numbering, to: &mut Outline) {
        let start = to.frames.len();
        for Frame { key, action, origin, .. } in met.iter().map(|&at| &self.frames[at]) {
            let action = match *action {
                Action::Stop => continue,
                Action::Catch(Some((count, values))) if count > 0 => {
                    Action::Catch(Some((count, numbering.of(self.graph.find(values)))))
                }
                Action::Catch(Some(_)) => Action::Catch(Some((0, of))),
                // Which `var` it is matters only if a closure that uses it can come back.
                Action::Declare(Some(id)) if self.enclosed.contains(&id) => {
                    Action::Declare(Some(numbering.of(id)))
                }
                Action::Declare(_) => Action::Declare(None),
                other => other,
            };
            let copied = &to.frames[start..];
            if copied.len() < MAX_FACTS && copied.iter().all(|it| (&it.1, it.2) != (key, action)) {
                to.frames.push((of, key.clone(), action, origin.owner.unwrap_or(origin.item)));
            }
        }
    }

    /// The frames that something done by `effect` can meet first, and where it can get to.
    fn follow(&self, effect: Node, exits: &Exits) -> (Vec<usize>, Reached) {
        let (mut met, mut seen) = (Vec::new(), FxHashSet::default());
        let mut reached: Reached = vec![(effect, Vec::new())];
        let mut pending = vec![0];
        while let Some(index) = pending.pop().filter(|_| self.graph.spend(reached.len())) {
            let (from, before) = reached[index].clone();
            let is_stopped = FxHashSet::from_iter(&before);
            // The frames from which on, outwards, there is nothing more to meet.
            let mut exhausted = FxHashSet::default();
            let later = &exits[exits.partition_point(|(class, _)| class.0 < from.0)..];
            for (_, edge) in later.iter().take_while(|(class, _)| *class == from) {
                let to = edge.to.map(|to| self.graph.find(to)).filter(|&to| to != from);
                let (mut keys, mut is_added, mut passed) = (vec![], FxHashSet::default(), vec![]);
                for (at, frame) in self.around(edge.context) {
                    if to.is_none() && exhausted.contains(&at) {
                        break;
                    }
                    passed.push(at);
                    if frame.action == Action::Unused || is_stopped.contains(&frame.key) {
                        continue;
                    } else if is_added.insert(&frame.key) {
                        keys.push(&frame.key);
                        met.extend(seen.insert(at).then_some(at));
                    } else if !seen.contains(&at) {
                        passed.clear();
                    }
                }
                exhausted.extend(passed);
                let Some(to) = to.filter(|_| self.graph.spend(before.len())) else { continue };
                let Some(known) = reached.iter().position(|(class, _)| *class == to) else {
                    pending.push(reached.len());
                    reached.push((to, before.iter().chain(keys).cloned().collect()));
                    continue;
                };
                let count = reached[known].1.len();
                reached[known].1.retain(|key| is_stopped.contains(key) || is_added.contains(key));
                pending.extend((reached[known].1.len() < count).then_some(known));
            }
        }
        (met, reached)
    }

    /// A copy of an outline for the call at `call`.
    pub fn instantiate(&mut self, outline: &Outline, callee: ItemId, call: Origin) -> Node {
        let root = self.graph.fresh_run(outline.nodes);
        let copy = |Node(number): Node| Node(root.0 + number);
        let from = |owner| Origin { owner: Some(owner), ..call };
        for (node, fact, owner) in &outline.facts {
            let fact = match fact {
                Fact::Uses(name, id) => Fact::Uses(name.clone(), id.map(copy)),
                other => other.clone(),
            };
            self.graph.add(copy(*node), fact, from(*owner));
        }
        for (node, part, child) in &outline.parts {
            self.graph.attach(copy(*node), part.clone(), copy(*child));
        }
        let around = self.function.context;
        for (effect, key, action, owner) in &outline.frames {
            let action = match *action {
                Action::Catch(values) => Action::Catch(values.map(|(n, it)| (n, copy(it)))),
                Action::Declare(Some(id)) => {
                    self.enclosed.insert(copy(id));
                    Action::Declare(Some(copy(id)))
                }
                other => other,
            };
            self.function.context = None;
            self.enter(key.clone(), action, from(*owner));
            self.edges.push(Edge { from: copy(*effect), context: self.function.context, to: None });
        }
        for (effect, stopped, to) in &outline.edges {
            self.function.context = None;
            stopped.iter().for_each(|key| self.enter(key.clone(), Action::Stop, from(callee)));
            let context = self.function.context;
            self.edges.push(Edge { from: copy(*effect), context, to: Some(copy(*to)) });
        }
        self.function.context = around;
        root
    }
}
