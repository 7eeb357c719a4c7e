//! A term with a focus, so that a step costs what its redex costs and not what the term costs.

use rustc_hash::FxHashMap;

use crate::term::{Kind, Name, Term};

/// Which child of its parent the focus is in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Child {
    /// `M` in `[N]a.M`, with whether `N` is already reduced.
    AfterPush { settled: bool },
    /// `N` in `[N]a.M`, after `M` is reduced.
    Argument,
    /// `N` in `[N].M`, which an operator in `M` waits for.
    Operand,
    /// `M` in `M ; i -> N`.
    BeforeCase,
    /// `N` in `M ; i -> N`, or the body of a pop or a loop.
    Last,
}

pub(super) struct Frame {
    /// The parent, in which the child named by `child` may be out of date.
    pub parent: Term,
    pub child: Child,
}

impl Frame {
    fn index(&self) -> usize {
        match self.child {
            Child::Argument | Child::Operand | Child::BeforeCase => 0,
            Child::AfterPush { .. } | Child::Last => self.parent.children().count() - 1,
        }
    }

    fn fill(&self, focus: &Term) -> Term {
        let (hole, mut indices) = (Some(self.index()), 0..);
        self.parent.map_children(|old| if indices.next() == hole { focus } else { old }.clone())
    }
}

pub(super) struct Zipper {
    pub focus: Term,
    /// Outermost first.
    pub frames: Vec<Frame>,
    /// How many pops around the focus bind each name.
    bound: FxHashMap<Name, usize>,
}

impl Zipper {
    pub fn new(term: Term) -> Zipper {
        Zipper { focus: term, frames: Vec::new(), bound: FxHashMap::default() }
    }

    pub fn term(&self) -> Term {
        self.frames.iter().rev().fold(self.focus.clone(), |term, frame| frame.fill(&term))
    }

    pub fn binds(&self, name: &str) -> bool {
        self.bound.get(name).is_some_and(|&pops| pops > 0)
    }

    pub fn down(&mut self, child: Child) {
        let frame = Frame { parent: self.focus.clone(), child };
        if let Kind::Pop(_, Some(x), _) = frame.parent.kind() {
            *self.bound.entry(x.clone()).or_default() += 1;
        }
        self.focus = frame.parent.children().nth(frame.index()).expect("it has that child").clone();
        self.frames.push(frame);
    }

    /// Moves to the parent, and tells which child was left.
    pub fn up(&mut self) -> Option<Child> {
        let frame = self.frames.pop()?;
        if let Kind::Pop(_, Some(x), _) = frame.parent.kind() {
            *self.bound.entry(x.clone()).or_default() -= 1;
        }
        self.focus = frame.fill(&self.focus);
        Some(frame.child)
    }
}
