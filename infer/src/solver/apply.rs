//! The one constraint, "this type runs here", and the worklist that fires it again when the type grows.

use fmc_calculus::term::{Choice, Site};
use fmc_calculus::types::Label;
use smallvec::SmallVec;

use super::{
    ApplyId, Cells, Clash, Context, Exit, Flags, Mem, Pairs, Row, Shape, Solver, Stack, StackNode,
    Ty,
};
use crate::Fault;

/// An apply whose type has grown this often without the walk moving on, and once more for each
/// subterm, will do so for ever.
const MAX_ROUNDS: usize = 100;
/// The same, once an apply is known to feed on itself. These rounds only show how the type repeats.
const FEW_ROUNDS: usize = 12;

pub type Waiting = SmallVec<[ApplyId; 2]>;

/// The exits of a type, each with the memory that it leaves in one place.
type Outcomes = SmallVec<[(Exit, Mem); 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action<M = Mem> {
    /// It runs on this memory.
    Run(M),
    /// It expands to the owner: it runs on the owner's input, and leaves by the owner's exits.
    Flow,
    /// It is a divisor: `DivZero` is raised on this memory once it can be 0.
    Divide(M),
    /// The owner uses the streams that it does.
    Touch,
}

impl<M> Action<M> {
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> Action<N> {
        match self {
            Action::Run(memory) => Action::Run(change(memory)),
            Action::Divide(memory) => Action::Divide(change(memory)),
            Action::Flow => Action::Flow,
            Action::Touch => Action::Touch,
        }
    }
}

pub struct Apply {
    pub ty: Ty,
    pub action: Action,
    pub context: Context,
    pub site: Site,
    /// For the run of a `finally`: the choice that goes on in place of `*`.
    pub resumes: Option<Label>,
    /// It has failed, or can say nothing more.
    pub done: bool,
    queued: bool,
    /// The number of cells that its type had when it last fired.
    size: usize,
    /// How often that has grown, and during which `solve`.
    rounds: (u32, u32),
}

impl Solver<'_> {
    /// Adds an apply without firing it.
    pub fn constrain(&mut self, ty: Ty, action: Action, context: Context, site: Site) -> ApplyId {
        let apply = Apply {
            ty,
            action,
            context,
            site,
            resumes: None,
            done: false,
            queued: false,
            size: 0,
            rounds: (0, 0),
        };
        self.work += 2;
        let (id, ty) = (self.applies.add(apply), self.find(ty));
        self.types[ty].users.push(id);
        self.types[ty].is_awake = false;
        id
    }

    pub fn apply(&mut self, ty: Ty, action: Action, context: Context, site: Site) {
        let (id, ty) = (self.constrain(ty, action, context, site), self.find(ty));
        let node = &self.types[ty];
        if action == Action::Flow && node.is_open() && node.is_wide() {
            self.wake(&[id]);
        } else {
            self.fire(id);
        }
        self.catch_up();
    }

    /// Solving as the walk goes puts errors where they are caused. Without a bound it could be cubic.
    pub fn catch_up(&mut self) {
        if !self.queue.is_empty() && self.refired < self.budget() {
            self.epoch += 1;
            self.solve_until(self.work + self.budget() - self.refired);
        }
    }

    fn budget(&self) -> usize {
        10_000 + 16 * self.steps
    }

    pub fn flow(&mut self, ty: Ty, slot: Ty, site: Site) {
        self.apply(ty, Action::Flow, Context::of(slot), site);
    }

    /// A new type that `ty` expands to.
    pub fn slot(&mut self, ty: Ty, site: Site) -> Ty {
        if self.is_own_slot(ty) {
            return ty;
        }
        let slot = self.open(site);
        self.flow(ty, slot, site);
        slot
    }

    /// See [`Solver::shares_data`].
    pub fn is_own_slot(&mut self, ty: Ty) -> bool {
        self.shares_data && {
            let ty = self.find(ty);
            let node = &self.types[ty];
            node.shape == Shape::Closed && node.alias.is_some() && node.is_data()
        }
    }

    pub fn wake(&mut self, waiting: &[ApplyId]) {
        self.work += waiting.len();
        for &id in waiting {
            if !std::mem::replace(&mut self.applies[id].queued, true) {
                self.queue.push_back(id);
            }
        }
    }

    pub fn wake_users(&mut self, ty: Ty) {
        let node = &mut self.types[ty];
        if !std::mem::replace(&mut node.is_awake, true) && !node.users.is_empty() {
            let users = std::mem::take(&mut node.users);
            self.wake(&users);
            self.types[ty].users = users;
        }
    }

    /// Fires applies until nothing changes.
    pub fn solve(&mut self) {
        self.epoch += 1;
        self.solve_until(usize::MAX);
    }

    /// Stops early once the work has passed `limit`.
    pub(super) fn solve_until(&mut self, limit: usize) {
        let before = self.work;
        while self.work <= limit
            && let Some(id) = self.queue.pop_front()
        {
            self.applies[id].queued = false;
            let Apply { site, rounds, .. } = self.applies[id];
            if self.is_spent(site, rounds.1 == self.epoch && rounds.0 >= 4) {
                break;
            }
            self.fire(id);
        }
        self.refired += self.work - before;
    }

    pub fn fire(&mut self, id: ApplyId) {
        let Apply { ty, action, context, site, done, .. } = self.applies[id];
        let (ty, owner) = (self.find(ty), self.find(context.owner));
        self.types[ty].is_awake = false;
        if done || action == Action::Flow && ty == owner {
            return;
        }
        if action == Action::Flow && self.types[ty].is_wide() {
            let first = *self.wide_flows.entry((ty, owner)).or_insert(id);
            if first != id && !self.applies[first].done {
                return self.applies[id].done = true;
            }
        }
        self.work += 1;
        let failures = self.failures;
        match action {
            Action::Flow => {
                if let Err(inner) = self.expand(id, ty, owner) {
                    // Recursive types are joined before their parts are compared, and then read alike.
                    let (ty, owner) = (self.find(ty), self.find(owner));
                    let is_joined = ty == owner && matches!(inner, Clash::Types { .. });
                    let clash = if is_joined { inner } else { self.misfit(ty, owner) };
                    self.value_clash(clash, site, None);
                }
            }
            Action::Run(memory) => self.run(id, ty, owner, memory),
            Action::Divide(memory) => {
                if self.types[ty].exit(&Label::Choice(Choice::Int(0))).is_some() {
                    self.applies[id].done = true;
                    self.arrive(context, &Label::Choice(Choice::DIV_ZERO), memory, site);
                }
            }
            Action::Touch => self.touch_at(owner, self.types[ty].touches, site),
        }
        self.applies[id].done |= self.failures > failures;
    }

    pub fn touch_at(&mut self, owner: Ty, flags: Flags, site: Site) {
        let owner = self.find(owner);
        if let Err(clash) = self.touch(owner, flags) {
            self.value_clash(clash, site, None);
        }
    }

    fn run(&mut self, id: ApplyId, ty: Ty, owner: Ty, memory: Mem) {
        let Apply { context, site, .. } = self.applies[id];
        if let Shape::Rigid(name) = &self.types[ty].shape {
            self.report(site, Fault::RunsVariable(name.clone()));
            return;
        }
        self.touch_at(owner, self.types[ty].touches, site);
        let (mut exits, mut failure) = (Outcomes::new(), None);
        self.outcomes(id, ty, memory, &mut exits, &mut failure);
        match failure {
            Some(Clash::Depth { column, depths }) if depths.comparable => {
                self.empty_pop(site, column, depths.expected, depths.found);
            }
            Some(Clash::Depth { .. }) => self.wrong_memory(site, ty),
            Some(clash) => self.value_clash(clash, site, None),
            None => {}
        }
        let resumes = self.applies[id].resumes.clone();
        for (exit, after) in &exits {
            let resumed = resumes.as_ref().filter(|_| exit.label == Label::SKIP);
            self.arrive(context, resumed.unwrap_or(&exit.label), *after, site);
        }
    }

    fn expand(&mut self, id: ApplyId, ty: Ty, slot: Ty) -> Result<(), Clash> {
        let node = &self.types[ty];
        // An alias expands only to itself, with the same arguments.
        let is_same_alias = match (&node.alias, &self.types[slot].alias) {
            (Some(one), Some(other)) => one.0 == other.0 && self.shares_data,
            _ => false,
        };
        if is_same_alias || matches!(node.shape, Shape::Rigid(_)) {
            return self.unify(ty, slot);
        }
        let plain = node.source.is_none() && self.types[slot].source.is_none();
        self.touch(slot, node.touches)?;
        if plain {
            // `Int` and `Bool` are shared, so the place where one is passed on stands for its origin.
            let site = self.applies[id].site;
            let sited = |exit: Exit| match exit.origin {
                Site::NONE => Exit { origin: site, ..exit },
                _ => exit,
            };
            return (0..self.types[ty].exits.len())
                .try_for_each(|at| self.add_exit(slot, sited(self.types[ty].exits[at].clone())));
        }
        let (source, mut exits, mut failure) = (self.source(slot), Outcomes::new(), None);
        self.outcomes(id, ty, source, &mut exits, &mut failure);
        failure.map_or(Ok(()), Err)?;
        exits.iter().try_for_each(|(exit, after)| {
            let slot = self.find(slot);
            self.add_exit(slot, Exit { memory: Some(*after), ..exit.clone() })
        })
    }

    /// Takes the inputs of `ty` from `memory`, and lists the memory after each of its exits. After a
    /// failure it goes on with what is known.
    fn outcomes(
        &mut self,
        id: ApplyId,
        ty: Ty,
        memory: Mem,
        outcomes: &mut Outcomes,
        failure: &mut Option<Clash>,
    ) {
        self.types[ty].exits.iter().for_each(|exit| outcomes.push((exit.clone(), memory)));
        let Some(source) = self.types[ty].source else { return };
        if !self.watch(id, ty, memory) {
            return outcomes.clear();
        }
        let (mut frames, mut pairs) = (SmallVec::<[_; 4]>::new(), Pairs::new());
        for column in 0..self.width() {
            if self.peek(self.at(source, column)).is_none() {
                frames.push((0, self.at(memory, column)));
                continue;
            }
            let taken = self.cells(self.at(source, column));
            let site = self.applies[id].site;
            let (found, frame) = self.take(memory, column, taken.len(), site, failure);
            found.iter().zip(&taken).for_each(|(&found, &taken)| pairs.push((found, taken)));
            frames.push((taken.len(), frame));
        }
        if let Err(clash) = self.unify_pairs(&mut pairs) {
            failure.get_or_insert(clash);
        }
        for (column, &(taken, frame)) in frames.iter().enumerate() {
            let (_, tail) = self.floor(self.at(source, column));
            if self.is_rigid(tail) {
                self.pin(column, taken, frame, source, failure);
            }
        }
        let mut row = Row::new();
        for (exit, after) in outcomes {
            row.clear();
            for (column, &(taken, frame)) in frames.iter().enumerate() {
                let left = self.at(exit.memory.unwrap_or(source), column);
                let (start, (_, end)) = (self.floor(self.at(source, column)), self.floor(left));
                let mut stack = if self.is_rigid(end) || self.is_rigid(start.1) {
                    self.pin(column, taken, frame, source, failure);
                    end
                } else if start == (taken, end) {
                    frame
                } else {
                    // Nothing is known yet of what lies under this exit. If that stays so, it is dead.
                    self.free_tail()
                };
                if self.peek(left).is_some() {
                    let cells = self.cells(left);
                    stack = self.pile(&cells, stack);
                }
                row.push(stack);
            }
            *after = self.memory(&row);
        }
    }

    /// A type with a rigid memory variable cannot be expanded: its input is all there is.
    fn pin(
        &mut self,
        column: usize,
        taken: usize,
        frame: Stack,
        source: Mem,
        failure: &mut Option<Clash>,
    ) {
        let (height, tail) = self.floor(self.at(source, column));
        if height == taken
            && !self.is_free(tail)
            && let Err(mut clash) = self.unify_stacks(column, frame, tail)
        {
            if let Clash::Depth { depths, .. } = &mut clash {
                depths.comparable = false;
            }
            failure.get_or_insert(clash);
        }
    }

    /// Pops `count` cells, or as many as there are, and gives them with what lies under them.
    pub fn take(
        &mut self,
        memory: Mem,
        column: usize,
        count: usize,
        site: Site,
        failure: &mut Option<Clash>,
    ) -> (Cells, Stack) {
        let (mut cells, mut stack) = (Cells::new(), self.at(memory, column));
        while cells.len() < count {
            let Some((top, rest)) = self.pop(stack, site) else {
                self.miscounted |= self.streams.flag(&self.locations[column]);
                let depths =
                    crate::Depths { found: cells.len(), expected: count, comparable: true };
                failure.get_or_insert(Clash::Depth { column, depths });
                return (cells, self.free_tail());
            };
            cells.push(top);
            stack = rest;
        }
        (cells, stack)
    }

    /// Has the apply wait on the free tails of its type. False if that type grows without end.
    fn watch(&mut self, id: ApplyId, ty: Ty, memory: Mem) -> bool {
        let mut size = 0;
        for at in 0..=self.types[ty].exits.len() {
            let Some(own) = self.types[ty].memory(at) else { continue };
            for column in 0..self.width() {
                let (height, tail) = self.floor(self.at(own, column));
                size += height;
                if let StackNode::Free(waiting) = &mut self.stacks[tail]
                    && waiting.last() != Some(&id)
                {
                    waiting.push(id);
                }
            }
        }
        // More exits are no sign of it: there are only so many choices.
        let size = size.div_ceil(self.types[ty].exits.len() + 1);
        let apply = &mut self.applies[id];
        if size > apply.size {
            let rounds = if apply.rounds.1 == self.epoch { apply.rounds.0 + 1 } else { 1 };
            (apply.size, apply.rounds) = (size, (rounds, self.epoch));
            if rounds > 1 && self.feeds_on_itself(ty, memory) {
                self.runaway = Some(id);
            }
            let is_runaway = self.runaway.is_some_and(|it| !self.applies[it].done);
            if rounds as usize > if is_runaway { FEW_ROUNDS } else { MAX_ROUNDS + self.subterms } {
                self.report(self.applies[id].site, Fault::Growing);
                return false;
            }
        }
        true
    }

    /// Whether `ty` takes more than `memory` has on the very same tail. To supply that is to make it
    /// take as much more.
    fn feeds_on_itself(&mut self, ty: Ty, memory: Mem) -> bool {
        let Some(source) = self.types[ty].source else { return false };
        (0..self.phantom()).any(|column| {
            let (needs, tail) = self.floor(self.at(source, column));
            let (has, under) = self.floor(self.at(memory, column));
            has < needs && tail == under && self.is_free(tail)
        })
    }
}
