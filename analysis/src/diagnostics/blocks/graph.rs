//! Classes of values that may flow to the same place, and what is known of each class.
//!
//! This is unification as in ML, except that it never fails. A class collects the facts of all its
//! members, and the checks then look for two facts that disagree.

use std::cell::Cell;
use std::sync::Arc;

use fmc_calculus::term::{Choice, Name};
use rowan::TextRange;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::db::ItemId;

/// A longer list is searched through a table.
pub(super) const FEW: usize = 16;

/// A value, the number of a function's results, or what a function does besides giving them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fact {
    /// The value is some integer.
    Int,
    /// It is given to an operator on integers.
    Operand,
    /// It is a constant, or a constructor with this many fields.
    Made(Choice, usize),
    /// It meets a pattern with this many fields.
    Matched(Choice, usize),
    /// It meets a `case` that has arms for these alone.
    Examined(Arc<[Choice]>),
    /// A signature says that it is one of these.
    Declared(Arc<[Choice]>),
    /// It is a field that is declared to be of the type with this constructor.
    Stored(Choice),
    /// It is a `fun` with this many parameters.
    Fun(usize),
    /// It is called with this many arguments.
    Called(usize),

    /// The function gives this many values: none, or one.
    Gives(usize),
    /// A caller expects this many.
    Wants(usize),
    /// The function works on the stack as a core term does, so its results cannot be counted.
    Uncounted,

    /// The function throws a choice, with this many values if that is known.
    Throws(Choice, Option<usize>),
    /// It uses a cell. The node stands for the `var` around it, if there is one.
    Uses(Name, Option<Node>),
}

/// A step from a node to one within it. The first number counts the fields or parameters, so that
/// those of a miscounted constructor or call are not confused with the right ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// Of a constructor or, from an effect, of an exception.
    Field(Choice, usize, usize),
    Parameter(usize, usize),
    Result(usize),
    Count(usize),
    Effect(usize),
}

/// Where a fact enters the items that are being checked: where it is written, or at a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Origin {
    pub item: ItemId,
    pub range: TextRange,
    /// The keyword or name in it.
    pub head: TextRange,
    /// At a call, the definition that it is written in.
    pub owner: Option<ItemId>,
}

impl Origin {
    pub fn is_written(self) -> bool {
        self.owner.is_none()
    }

    /// Two facts that come with one call have been compared in its callee.
    pub fn is_same_call(self, other: Origin) -> bool {
        !self.is_written()
            && !other.is_written()
            && (self.item, self.range) == (other.item, other.range)
    }
}

pub(super) type Facts = Vec<(Fact, Origin)>;

#[derive(Default)]
struct Class {
    facts: Facts,
    parts: Vec<(Part, Node)>,
}

pub(super) struct Graph {
    parents: Vec<u32>,
    classes: Vec<Class>,
    /// For a class with many parts, how many of them are in its table, and the table.
    wide: FxHashMap<Node, (usize, FxHashMap<Part, Node>)>,
    /// The steps that are left. Without any, every class looks empty, so that all work soon ends.
    fuel: Cell<usize>,
}

impl Graph {
    pub fn new(fuel: usize) -> Graph {
        let (parents, classes) = (Vec::with_capacity(128), Vec::with_capacity(128));
        Graph { parents, classes, wide: FxHashMap::default(), fuel: Cell::new(fuel) }
    }

    /// Whether there was fuel for this many steps.
    pub fn spend(&self, steps: usize) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(steps));
        self.fuel.get() > 0
    }

    pub fn fresh(&mut self) -> Node {
        self.parents.push(self.classes.len() as u32);
        self.classes.push(Class::default());
        Node(self.classes.len() as u32 - 1)
    }

    /// The first of some fresh nodes, whose numbers follow each other.
    pub fn fresh_run(&mut self, count: u32) -> Node {
        let first = self.classes.len() as u32;
        self.parents.extend(first..first + count);
        self.classes.resize_with(self.parents.len(), Class::default);
        Node(first)
    }

    pub fn with(&mut self, fact: Fact, origin: Origin) -> Node {
        let node = self.fresh();
        self.add(node, fact, origin);
        node
    }

    /// The node that stands for the class.
    pub fn find(&self, Node(mut at): Node) -> Node {
        while self.parents[at as usize] != at {
            at = self.parents[at as usize];
            self.spend(1);
        }
        Node(at)
    }

    /// The classes in which facts could disagree.
    pub fn crowded(&self) -> Vec<Node> {
        let classes = self.classes.iter().zip(0..);
        classes.filter(|(class, _)| class.facts.len() > 1).map(|(_, at)| Node(at)).collect()
    }

    /// The classes of the values that are called.
    pub fn called(&self) -> Vec<Node> {
        let is_called =
            |class: &Class| class.facts.iter().any(|it| matches!(it.0, Fact::Called(_)));
        self.classes.iter().zip(0..).filter(|it| is_called(it.0)).map(|(_, at)| Node(at)).collect()
    }

    fn class(&mut self, node: Node) -> &mut Class {
        let root = self.find(node);
        &mut self.classes[root.0 as usize]
    }

    pub fn facts(&self, node: Node) -> &[(Fact, Origin)] {
        let facts = &self.classes[self.find(node).0 as usize].facts;
        if self.spend(facts.len()) { facts } else { &[] }
    }

    pub fn parts(&self, node: Node) -> &[(Part, Node)] {
        let parts = &self.classes[self.find(node).0 as usize].parts;
        if self.spend(parts.len()) { parts } else { &[] }
    }

    pub fn has(&self, node: Node, test: impl Fn(&Fact) -> bool) -> bool {
        self.facts(node).iter().any(|(fact, _)| test(fact))
    }

    pub fn add(&mut self, node: Node, fact: Fact, origin: Origin) {
        self.class(node).facts.push((fact, origin));
    }

    /// Gives a node a part that it does not have yet.
    pub fn attach(&mut self, node: Node, part: Part, child: Node) {
        let parts = &mut self.class(node).parts;
        // A function or a constructor seldom has more, so that few lists have to grow.
        parts.reserve(8_usize.saturating_sub(parts.len()));
        parts.push((part, child));
    }

    fn known_part(&mut self, node: Node, part: &Part) -> Option<Node> {
        let class = self.find(node);
        let parts = &self.classes[class.0 as usize].parts;
        if !self.spend(parts.len().min(FEW)) {
            return None;
        } else if parts.len() <= FEW {
            return parts.iter().find(|(it, _)| it == part).map(|&(_, child)| child);
        }
        let (listed, table) = self.wide.entry(class).or_default();
        for (part, child) in &parts[std::mem::replace(listed, parts.len())..] {
            table.entry(part.clone()).or_insert(*child);
        }
        table.get(part).copied()
    }

    pub fn part(&mut self, node: Node, part: Part) -> Node {
        if let Some(known) = self.known_part(node, &part) {
            return known;
        }
        let child = self.fresh();
        self.attach(node, part, child);
        child
    }

    /// Whether the two were not yet in one class.
    pub fn unify(&mut self, one: Node, other: Node) -> bool {
        let is_new = self.find(one) != self.find(other);
        let (mut first, mut pending) = (Some((one, other)), SmallVec::<[_; 8]>::new());
        while let Some((one, other)) = first.take().or_else(|| pending.pop()) {
            let (mut kept, mut gone) = (self.find(one), self.find(other));
            if kept == gone {
                continue;
            }
            let size = |Node(at): Node| {
                let class = &self.classes[at as usize];
                class.facts.len() + class.parts.len()
            };
            if size(kept) < size(gone) {
                (kept, gone) = (gone, kept);
            }
            self.parents[gone.0 as usize] = kept.0;
            let Class { mut facts, parts } = std::mem::take(&mut self.classes[gone.0 as usize]);
            self.classes[kept.0 as usize].facts.append(&mut facts);
            for (part, child) in parts {
                match self.known_part(kept, &part) {
                    Some(known) => pending.push((known, child)),
                    None => self.attach(kept, part, child),
                }
            }
        }
        is_new
    }
}
