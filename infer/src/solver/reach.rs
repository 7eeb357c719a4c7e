//! Which types a caller's values can reach, and so which applies a scheme must keep.

use fmc_calculus::term::Choice;

use super::{
    Action, ApplyId, Arena, Cleanup, Context, HandlerId, Mem, Solver, Stack, StackNode, Ty,
};

#[derive(Clone, Copy, Default)]
pub struct Marks {
    /// A caller's values can get into it.
    pub incoming: bool,
    /// Its values can get to a caller.
    pub outgoing: bool,
    /// They can without passing a flow.
    pub supplied: bool,
    /// It is in a memory that a caller sees, or it owns a kept run.
    pub visible: bool,
    /// It is in such a memory.
    pub held: bool,
    /// A caller may unify it with a type of its own. A root's inputs and results are only flowed.
    pub invariant: bool,
}

#[derive(Default)]
pub struct Reach {
    pub marks: Arena<Ty, Marks>,
    /// In the order they were made.
    pub kept: Vec<ApplyId>,
}

struct Search<'s, 'p> {
    solver: &'s mut Solver<'p>,
    reach: Reach,
    pending: Vec<(Ty, bool)>,
    stacks: Arena<Stack, u8>,
    handlers: Arena<HandlerId, bool>,
}

impl Solver<'_> {
    /// `given` are further types that count as the caller's.
    pub fn reach(&mut self, roots: &[Ty], given: &[Ty]) -> Reach {
        let reach =
            Reach { marks: self.types.table(Marks::default()), kept: Vec::with_capacity(32) };
        let (stacks, handlers) = (self.stacks.table(0), self.handlers.table(false));
        let mut search =
            Search { solver: self, reach, pending: Vec::with_capacity(64), stacks, handlers };
        for &root in roots {
            let root = search.solver.find(root);
            search.reach.marks[root].visible = true;
            search.inside(root, false, false);
        }
        given.iter().for_each(|&ty| search.see(ty, true, true));
        while let Some((ty, incoming)) = search.pending.pop() {
            search.visit(ty, incoming);
        }
        search.reach.kept.sort_unstable();
        search.reach.kept.dedup();
        search.reach
    }
}

impl Search<'_, '_> {
    #[inline]
    fn see(&mut self, ty: Ty, incoming: bool, invariant: bool) {
        let ty = self.solver.find(ty);
        let marks = &mut self.reach.marks[ty];
        marks.visible = true;
        marks.invariant |= invariant;
        marks.supplied |= incoming;
        if !(if incoming { marks.incoming } else { marks.outgoing }) {
            self.pending.push((ty, incoming));
        }
    }

    fn memory(&mut self, memory: Mem, incoming: bool, invariant: bool) {
        let bit = 1 << (u8::from(incoming) + 2 * u8::from(invariant));
        for column in 0..self.solver.phantom() {
            let mut stack = self.solver.find_stack(self.solver.at(memory, column));
            while let StackNode::Cell { top, rest, .. } = self.solver.stacks[stack]
                && self.stacks[stack] & bit == 0
            {
                self.stacks[stack] |= bit;
                let top = self.solver.find(top);
                self.reach.marks[top].held = true;
                self.see(top, incoming, invariant);
                stack = self.solver.find_stack(rest);
            }
        }
    }

    fn inside(&mut self, ty: Ty, incoming: bool, invariant: bool) {
        let Some(source) = self.solver.types[ty].source else { return };
        self.memory(source, !incoming, invariant);
        for at in 0..self.solver.types[ty].exits.len() {
            if let Some(left) = self.solver.types[ty].exits[at].memory {
                self.memory(left, incoming, invariant);
            }
        }
    }

    fn visit(&mut self, ty: Ty, incoming: bool) {
        let marks = &mut self.reach.marks[ty];
        let seen = if incoming { &mut marks.incoming } else { &mut marks.outgoing };
        if std::mem::replace(seen, true) {
            return;
        }
        self.inside(ty, incoming, true);
        if !incoming || self.solver.types[ty].is_settled() {
            return;
        }
        for at in 0..self.solver.types[ty].users.len() {
            let id = self.solver.types[ty].users[at];
            let super::Apply { action, context, done, .. } = self.solver.applies[id];
            let owner = self.solver.find(context.owner);
            match action {
                _ if done => continue,
                Action::Flow if owner == ty => continue,
                Action::Flow => self.pending.push((owner, true)),
                Action::Touch => self.see(owner, true, true),
                Action::Run(memory)
                    if self.solver.guessing && !self.solver.types[ty].exits.is_empty() =>
                {
                    self.memory(memory, false, true);
                    self.payloads(ty, context);
                }
                Action::Run(memory) | Action::Divide(memory) => {
                    self.memory(memory, false, true);
                    self.context(context);
                }
            }
            self.reach.kept.push(id);
        }
    }

    /// Only the exits that `ty` has now bring values in.
    fn payloads(&mut self, ty: Ty, context: Context) {
        let mut exits = self.solver.types[ty].exits.clone();
        exits.retain(|exit| exit.memory.is_some());
        for exit in exits {
            for target in self.solver.targets(context, &exit.label) {
                match target.and_then(|handler| self.solver.handlers[handler].memory) {
                    Some(memory) => self.memory(memory, true, true),
                    None => self.see(context.owner, true, true),
                }
            }
        }
    }

    fn context(&mut self, context: Context) {
        let mut next = context.handler;
        while let Some(id) = next.filter(|&id| !self.handlers[id]) {
            self.handlers[id] = true;
            let handler = &self.solver.handlers[id];
            if let Some(memory) = handler.memory
                && (self.solver.guessing || !handler.is_sequence())
            {
                self.memory(memory, true, true);
            }
            if let Some(Cleanup::Run(ty)) = self.solver.handlers[id].cleanup {
                self.see(ty, false, true);
            }
            next = self.solver.handlers[id].parent;
        }
        // Of the `;` around a run, only the innermost can be reached from it.
        let next = self.solver.catcher(context, &Choice::Skip);
        if let Some(memory) = next.and_then(|id| self.solver.handlers[id].memory) {
            self.memory(memory, true, true);
        }
        self.see(context.owner, true, true);
    }
}
