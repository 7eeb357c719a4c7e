//! Types as union-find nodes. Each is an input memory and a table of exits, and both only grow.

use std::cell::Cell;

use fmc_calculus::term::{Name, Site};
use fmc_calculus::types::Label;
use smallvec::SmallVec;

use super::{Flags, Mem, Solver, Ty, Waiting};

#[derive(Clone)]
pub struct Node {
    pub link: Ty,
    pub shape: Shape,
    /// `None` while the type is *plain*: it takes nothing and leaves nothing, like `Int`. Most are,
    /// and need no memories at all.
    pub source: Option<Mem>,
    /// Sorted by label.
    pub exits: Exits,
    /// Where the last search among the exits ended. They are mostly looked for in order.
    pub finger: Cell<u32>,
    pub touches: Flags,
    /// The streams that a closed type may use without counting.
    pub allows: Flags,
    pub alias: Option<Box<(Name, Vec<Ty>)>>,
    /// The applies that run it.
    pub users: Waiting,
    /// Whether they are all in the queue, so that a run of new exits wakes them once.
    pub is_awake: bool,
    pub site: Site,
}

/// Up to this many exits are searched in turn.
const FEW_EXITS: usize = 4;

pub type Exits = SmallVec<[Exit; 1]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Open,
    /// The entry: it may end with `*` alone.
    Entry,
    /// Declared.
    Closed,
    /// Declared with memory variables, and at a use: its exits are fixed, but its stacks can grow.
    Loose,
    /// A variable of the signature that is being checked.
    Rigid(Name),
}

#[derive(Clone)]
pub struct Exit {
    pub label: Label,
    /// `None` where the type is plain.
    pub memory: Option<Mem>,
    /// The choice or call that first led here.
    pub origin: Site,
}

impl Node {
    pub fn is_open(&self) -> bool {
        matches!(self.shape, Shape::Open | Shape::Entry)
    }

    /// Whether nothing that is solved later can change it.
    pub fn is_settled(&self) -> bool {
        matches!(self.shape, Shape::Closed | Shape::Rigid(_))
    }

    /// Whether it is still `ε => 0`, and so reads as a type variable.
    pub fn is_blank(&self) -> bool {
        self.is_open() && self.source.is_none() && self.exits.is_empty()
    }

    /// Whether it has exits, and `*` is not among them.
    pub fn is_data(&self) -> bool {
        // It sorts first.
        self.exits.first().is_some_and(|exit| exit.label != Label::SKIP)
    }

    /// Whether it is costly to copy into a slot.
    pub fn is_wide(&self) -> bool {
        self.exits.len() > 16 && self.source.is_some()
    }

    /// The exit that `label` takes: `.Int` covers each integer, and `.text` each text.
    pub fn exit(&self, label: &Label) -> Option<&Exit> {
        let exits = self.exits.as_slice();
        if let Some(family) = label.family() {
            // Those two sort last.
            let covering = exits.iter().rev().take(2).find(|it| it.label == family);
            if covering.is_some() {
                return covering;
            }
        }
        match exits.len() {
            ..=FEW_EXITS => exits.iter().find(|exit| exit.label == *label),
            _ => self.position(label).ok().map(|at| &exits[at]),
        }
    }

    /// Where the exit for `label` is, or else where it belongs.
    pub fn position(&self, label: &Label) -> Result<usize, usize> {
        let exits = self.exits.as_slice();
        let order = |exit: &Exit| exit.label.cmp(label);
        let start = (self.finger.get() as usize).saturating_sub(1).min(exits.len());
        let near = &exits[start..exits.len().min(start + 3)];
        let found = match near.binary_search_by(order) {
            Ok(at) => Ok(start + at),
            Err(at) if (at > 0 || start == 0) && (at < near.len() || start + at == exits.len()) => {
                Err(start + at)
            }
            Err(_) => exits.binary_search_by(order),
        };
        self.finger.set(found.unwrap_or_else(|at| at) as u32);
        found
    }

    /// Its input, and then what each exit leaves.
    pub fn memories(&self) -> SmallVec<[Mem; 4]> {
        (0..=self.exits.len()).filter_map(|at| self.memory(at)).collect()
    }

    /// One of those, by a number up to that of its exits.
    #[inline]
    pub fn memory(&self, at: usize) -> Option<Mem> {
        self.source
            .and_then(|source| if at == 0 { Some(source) } else { self.exits[at - 1].memory })
    }
}

impl Solver<'_> {
    /// A fresh type. It is `ε => 0`, the least one, and so serves as a type variable.
    pub fn open(&mut self, site: Site) -> Ty {
        self.work += 5;
        self.types.add(Node {
            link: self.types.next_id(),
            shape: Shape::Open,
            source: None,
            exits: Exits::new(),
            finger: Cell::new(0),
            touches: Flags::NONE,
            allows: Flags::NONE,
            alias: None,
            users: Waiting::default(),
            is_awake: false,
            site,
        })
    }

    /// The type of a hole.
    pub fn hole(&mut self, site: Site) -> Ty {
        let ty = self.open(site);
        self.holes.push(ty);
        self.types[ty].touches = Flags::VAGUE;
        ty
    }

    /// An open plain type with these exits, which are sorted.
    pub fn constants(&mut self, labels: &[Label], site: Site) -> Ty {
        let ty = self.open(site);
        for label in labels {
            self.types[ty].exits.push(Exit { label: label.clone(), memory: None, origin: site });
        }
        ty
    }

    /// The one closed plain type with these exits. Sharing it lets equal bounds be seen as one.
    pub fn closed_constants(&mut self, labels: &[Label]) -> Ty {
        let same = |ty: &&Ty| self.types[**ty].exits.iter().map(|exit| &exit.label).eq(labels);
        if let Some(&known) = self.shared.iter().take(64).find(same) {
            return known;
        }
        let ty = self.constants(labels, Site::NONE);
        self.types[ty].shape = Shape::Closed;
        self.shared.push(ty);
        ty
    }

    pub fn int(&mut self) -> Ty {
        self.closed_constants(&[Label::AnyInt])
    }

    #[inline]
    pub fn find(&mut self, mut ty: Ty) -> Ty {
        while self.types[ty].link != ty {
            let next = self.types[ty].link;
            self.types[ty].link = self.types[next].link;
            ty = next;
        }
        ty
    }

    /// The input memory of a representative. An open plain type gets memories of its own here.
    pub fn source(&mut self, ty: Ty) -> Mem {
        if let Some(source) = self.types[ty].source {
            return source;
        }
        if !self.types[ty].is_open() {
            return Mem::EMPTY;
        }
        let source = self.free_memory();
        self.types[ty].source = Some(source);
        self.types[ty].exits.iter_mut().for_each(|exit| exit.memory = Some(source));
        self.wake_users(ty);
        source
    }

    /// Makes `ty` stand for `other`, without comparing them.
    pub fn link(&mut self, ty: Ty, other: Ty) {
        self.types[ty].link = other;
        self.types[other].is_awake &= self.types[ty].is_awake || self.types[ty].users.is_empty();
        if self.types[ty].users.is_empty() {
            return;
        }
        let mut users = std::mem::take(&mut self.types[ty].users);
        let kept = &mut self.types[other].users;
        if kept.len() < users.len() {
            std::mem::swap(kept, &mut users);
        }
        users.iter().for_each(|&user| kept.push(user));
    }
}
