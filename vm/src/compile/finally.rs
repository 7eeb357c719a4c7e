//! `M ; finally N`: `N` is compiled after each way out of `M`, or once with the choice in a register.

use fmc_calculus::term::{Choice, Term};

use super::Compiler;
use super::flow::{Edge, Handler};
use crate::code::{MAIN, Op, Slot};
use crate::value::Value;

/// The most subterms of an `N` that is copied for each choice, and the most copies.
const MOST_COPIED: (usize, usize) = if cfg!(test) { (3, 2) } else { (8, 16) };

impl<'a> Compiler<'a> {
    /// `m ; finally n`, which is `term`.
    pub(super) fn finally(&mut self, term: &'a Term, m: &'a Term, n: &'a Term) {
        let handlers = &mut self.unit.handlers;
        let outside = handlers.unknown.len();
        handlers.catch_all.push(handlers.waiting.len());
        handlers.waiting.push(Handler { next: term, pinned: self.unit.pinned, edges: Vec::new() });
        self.term(m);
        self.unit.handlers.catch_all.pop();
        let mut edges = self.unit.handlers.waiting.pop().expect("it was pushed").edges;

        // `*` is the likely choice, so it comes last and falls through to what follows.
        edges.sort_by_key(|edge| (edge.choice == Value::SKIP, edge.choice.0));
        let choices = edges.chunk_by(|one, next| one.choice == next.choice).count();
        let is_copied = n.size() <= MOST_COPIED.0 && choices <= MOST_COPIED.1;
        if !is_copied {
            edges.iter_mut().for_each(|edge| edge.held.0.push((MAIN, Slot::Constant(edge.choice))));
        }
        let unknown = self.unknown_edge(outside);
        if !is_copied {
            edges.extend(unknown);
            return self.finish_saved(edges, term, n, Self::run);
        }
        self.finish_saved(unknown.into_iter().collect(), term, n, Self::raise);
        while let Some(choice) = edges.first().map(|edge| edge.choice) {
            let count = edges.iter().take_while(|edge| edge.choice == choice).count();
            self.join(edges.drain(..count).collect());
            self.finish(term, n, |this| this.exit(choice));
        }
    }

    /// One edge for the jumps with an unknown choice, which holds that choice on the main stack.
    fn unknown_edge(&mut self, outside: usize) -> Option<Edge> {
        self.gather_unknown(outside).then(|| {
            let to = self.spare();
            self.emit(Op::Save { to });
            self.hold(MAIN, Slot::Register(to));
            let jump = self.emit(Op::Jump { target: 0 });
            Edge { jump, held: self.unit.held.clone(), choice: Value::SKIP }
        })
    }

    /// Goes on from edges that hold their choice on the main stack.
    fn finish_saved(
        &mut self,
        edges: Vec<Edge>,
        term: &'a Term,
        n: &'a Term,
        exit: fn(&mut Self, Slot),
    ) {
        if edges.is_empty() {
            return;
        }
        self.join(edges);
        let (choice, pinned) = (self.unit.held.pop(MAIN), self.unit.pinned);
        self.unit.pinned = pinned.max(choice.register().map_or(0, |register| register + 1));
        self.finish(term, n, |this| exit(this, choice));
        self.unit.pinned = pinned;
    }

    /// `n ; exit`
    fn finish(&mut self, term: &'a Term, n: &'a Term, exit: impl FnOnce(&mut Self)) {
        let edges = self.handle(n, &Choice::Skip, term);
        if !edges.is_empty() {
            self.join(edges);
            exit(self);
        }
    }

    /// Ends the path with a saved choice other than `*`.
    fn raise(&mut self, choice: Slot) {
        self.spill();
        let from = self.in_register(choice);
        self.emit(Op::Restore { from });
        self.jump_unknown();
    }
}
