//! The paper's typing rules, read as a walk over a term that carries the memory along.

use fmc_calculus::bindings::Bindings;
use fmc_calculus::term::{Choice, Kind, Location, Name, Operator, Site, Term};
use fmc_calculus::types::Label;

use super::{Action, Arm, Cleanup, Context, Flags, MAIN, Mem, Records, Solver, Ty};
use crate::{Callee, Definition, Meeting};

/// How deep a term is searched to see whether it only pushes.
const MAX_PUSHES: usize = 6;

/// How many values a term pushes, if that is all that it does.
fn count_pushes(term: &Term, depth: usize) -> Option<usize> {
    match term.kind() {
        Kind::Choice(Choice::Skip) => Some(0),
        _ if depth == 0 => None,
        Kind::Push(.., rest) => Some(count_pushes(rest, depth - 1)? + 1),
        Kind::Case(first, Choice::Skip, rest) => {
            Some(count_pushes(rest, depth - 1)? + count_pushes(first, depth - 1)?)
        }
        _ => None,
    }
}

pub struct Walk<'s, 'p, 't> {
    solver: &'s mut Solver<'p>,
    definition: &'t Definition<'t>,
    member: u32,
    /// The types of the definitions in the group.
    roots: &'t [Ty],
    locals: Bindings<&'t Name, Ty>,
    /// What an earlier walk of the same term found.
    earlier: Option<&'t Records>,
}

impl<'s, 'p, 't> Walk<'s, 'p, 't> {
    pub fn definition(
        solver: &'s mut Solver<'p>,
        definition: &'t Definition<'t>,
        member: usize,
        roots: &'t [Ty],
    ) {
        let root = solver.find(roots[member]);
        let source = solver.source(root);
        let locals = Bindings::default();
        let member = member as u32;
        let mut walk = Walk { solver, definition, member, roots, locals, earlier: None };
        walk.term(definition.term, source, Context::of(root));
    }

    /// Walks the last term of `path` again, as a term of its own, so that its type holds just what it
    /// takes and leaves. `path` leads down to it from the definition's term.
    pub fn subterm(
        solver: &'s mut Solver<'p>,
        definition: &'t Definition<'t>,
        roots: &'t [Ty],
        earlier: &'t Records,
        path: &[&'t Term],
    ) -> Option<Ty> {
        let (term, around) = path.split_last()?;
        let locals = Bindings::default();
        let mut walk =
            Walk { solver, definition, member: 0, roots, locals, earlier: Some(earlier) };
        for outer in around {
            if let Kind::Pop(_, Some(name), _) = outer.kind() {
                walk.locals.bind(name, *earlier.popped.get(&walk.site(outer))?);
            }
        }
        Some(walk.owned(term))
    }

    fn site(&self, term: &Term) -> Site {
        Site { item: self.member, node: term.site().node }
    }

    fn note_value(&mut self, site: Site, ty: Ty) {
        if let Some(records) = &mut self.solver.records {
            records.values.insert(site, ty);
        }
    }

    fn term(&mut self, term: &'t Term, memory: Mem, context: Context) {
        let site = self.site(term);
        self.solver.steps += 1;
        if self.solver.is_spent(site, false) {
            return;
        }
        if let Some(records) = &mut self.solver.records {
            records.places.insert(site, (memory, context));
        }
        fmc_calculus::deep(|| match term.kind() {
            Kind::Choice(choice) => {
                self.solver.arrive(context, &Label::Choice(choice.clone()), memory, site);
            }
            Kind::Push(value, location, body) => {
                let memory = self.push(value, location, memory, context, site);
                self.term(body, memory, context);
            }
            Kind::Pop(location, name, body) => {
                let (top, memory) = self.pop(location, memory, context, site);
                if let Some(records) = &mut self.solver.records {
                    records.popped.insert(site, top);
                }
                self.binding(name.as_ref(), top, |walk| walk.term(body, memory, context));
            }
            Kind::Case(left, Choice::Skip, next)
                if self.solver.records.is_none()
                    && let Some(count) = count_pushes(left, MAX_PUSHES) =>
            {
                self.pushes_then(left, count, next, memory, context);
            }
            Kind::Case(left, choice, arm) => self.case(left, choice, arm, memory, context, site),
            Kind::Finally(body, cleanup) => self.finally(body, cleanup, memory, context, site),
            Kind::Loop(body, choice) => {
                self.handling(context, choice, Meeting::Loop(site), |walk, handler, inner| {
                    walk.solver.handlers[handler].memory = Some(memory);
                    walk.term(body, memory, inner);
                });
            }
            Kind::Var(name) => self.variable(name, memory, context, site),
            Kind::Hole => self.hole(memory, context, site),
        });
    }

    fn binding(&mut self, name: Option<&'t Name>, ty: Ty, scope: impl FnOnce(&mut Self)) {
        let depth = self.locals.depth();
        name.inspect(|name| self.locals.bind(name, ty));
        scope(self);
        self.locals.truncate(depth);
    }

    fn handling(
        &mut self,
        context: Context,
        choice: &Choice,
        meeting: Meeting,
        inside: impl FnOnce(&mut Self, super::HandlerId, Context),
    ) -> super::HandlerId {
        let (id, shadowed) = self.solver.enter(context, choice, meeting);
        inside(self, id, Context { handler: Some(id), ..context });
        self.solver.exit(id, shadowed);
        id
    }

    fn case(
        &mut self,
        left: &'t Term,
        choice: &Choice,
        arm: &'t Term,
        memory: Mem,
        context: Context,
        site: Site,
    ) {
        let id = self.handling(context, choice, Meeting::Case(site), |walk, _, inner| {
            walk.term(left, memory, inner);
        });
        let join = self.join(id);
        if *choice != Choice::Skip {
            self.solver.handlers[id].arm = Arm::of(left, arm);
        }
        self.term(arm, join, context);
    }

    /// `[a].[b] ; next`, of which blocks are mostly made. It needs no handler.
    fn pushes_then(
        &mut self,
        pushes: &'t Term,
        count: usize,
        next: &'t Term,
        memory: Mem,
        context: Context,
    ) {
        // `[x] ; <y>.body` only renames.
        if let Kind::Pop(from, name, body) = next.kind()
            && from.is_main()
            && let Some(ty) = self.open_local(pushes).filter(|_| count == 1)
        {
            return self.binding(name.as_ref(), ty, |walk| walk.term(body, memory, context));
        }
        // Without slots a problem would read differently, but one that is found so is looked for again.
        let are_arguments = self.solver.shares_data && count <= self.parameters(next);
        let memory = self.pushes(pushes, memory, context, are_arguments);
        self.term(next, memory, context);
    }

    /// The type of `x`, in a term that starts with `[x]`. A declared type is not given, since the slot
    /// of a declared constant says where it comes from.
    fn open_local(&mut self, term: &Term) -> Option<Ty> {
        let Kind::Push(value, location, _) = term.kind() else { return None };
        let Kind::Var(name) = value.kind() else { return None };
        let ty = self.solver.find(self.locals.get(name).filter(|_| location.is_main())?);
        self.solver.types[ty].is_open().then_some(ty)
    }

    /// How many values on the main stack a call expands to its parameters. Another term has none.
    fn parameters(&self, term: &Term) -> usize {
        let Kind::Var(name) = term.kind() else { return 0 };
        match self.locals.get(name).is_none().then(|| self.definition.callee(name)) {
            Some(Some(Callee::Known(scheme))) => scheme.parameters(),
            Some(None) => Operator::named(name).map_or(0, Operator::arity),
            _ => 0,
        }
    }

    /// Arguments are about to expand, so that a local among them needs no slot.
    fn pushes(
        &mut self,
        term: &'t Term,
        memory: Mem,
        context: Context,
        are_arguments: bool,
    ) -> Mem {
        self.solver.steps += 1;
        let (memory, rest) = match term.kind() {
            Kind::Push(.., rest) if are_arguments && let Some(ty) = self.open_local(term) => {
                let stack = self.solver.cell(ty, self.solver.at(memory, MAIN));
                (self.solver.with(memory, MAIN, stack), rest)
            }
            Kind::Push(value, location, rest) => {
                (self.push(value, location, memory, context, self.site(term)), rest)
            }
            Kind::Case(first, _, rest) => {
                (self.pushes(first, memory, context, are_arguments), rest)
            }
            _ => return memory,
        };
        self.pushes(rest, memory, context, are_arguments)
    }

    /// What the arm of a case starts on. After paths that disagree, it is checked on its own.
    fn join(&mut self, id: super::HandlerId) -> Mem {
        let handler = &self.solver.handlers[id];
        let join = match handler.memory {
            Some(join) if !handler.has_clashed => join,
            _ => self.solver.free_memory(),
        };
        self.solver.handlers[id].memory.get_or_insert(join);
        join
    }

    fn finally(
        &mut self,
        body: &'t Term,
        last: &'t Term,
        memory: Mem,
        context: Context,
        site: Site,
    ) {
        let cleanup = match last.kind() {
            Kind::Pop(a, None, rest) if rest.is_skip() && !a.is_stream() => {
                Cleanup::Discard(a.clone())
            }
            _ => Cleanup::Run(self.owned(last)),
        };
        let earlier = self.solver.applies.next_id();
        let id = self.handling(context, &Choice::Skip, Meeting::Case(site), |walk, id, inner| {
            walk.solver.set_cleanup(id, cleanup.clone());
            walk.term(body, memory, inner);
        });
        self.solver.catch_up();
        // What the body runs may yet be found to end with `*`.
        let solver = &*self.solver;
        let mut inside = solver
            .applies
            .ids()
            .rev()
            .take_while(|&it| it >= earlier)
            .map(|it| &solver.applies[it]);
        let may_skip = solver.handlers[id].first.is_some()
            || matches!(cleanup, Cleanup::Run(_))
                && inside.any(|it| {
                    matches!(it.action, Action::Run(_))
                        && it.resumes.is_none()
                        && it.context.owner == context.owner
                });
        let join = self.join(id);
        match cleanup {
            Cleanup::Discard(_) => self.term(last, join, context),
            Cleanup::Run(ty) if may_skip => {
                self.solver.resume(ty, &Label::SKIP, join, context, self.site(last));
                self.solver.catch_up();
            }
            Cleanup::Run(_) => {}
        }
    }

    /// The type of a term on its own.
    fn owned(&mut self, term: &'t Term) -> Ty {
        let ty = self.solver.open(self.site(term));
        let source = self.solver.source(ty);
        self.term(term, source, Context::of(ty));
        ty
    }

    fn push(
        &mut self,
        value: &'t Term,
        location: &Location,
        memory: Mem,
        context: Context,
        site: Site,
    ) -> Mem {
        let inner = self.site(value);
        let slot = match value.kind() {
            Kind::Choice(choice) => {
                let slot = self.solver.constants(&[Label::Choice(choice.clone())], inner);
                self.note_value(inner, slot);
                slot
            }
            kind => {
                let ty = match kind {
                    Kind::Var(name) if let Some(local) = self.locals.get(name) => local,
                    Kind::Hole => self.hole_type(inner),
                    _ => self.owned(value),
                };
                self.note_value(inner, ty);
                self.solver.slot(ty, inner)
            }
        };
        let stream = self.solver.streams.flag(location);
        // That an input stream takes no push is for the caller to say.
        if (stream & Flags::INPUTS).any() {
            return memory;
        }
        if stream.any() {
            self.solver.touch_at(context.owner, stream, site);
        }
        let Some(column) = self.solver.column(location) else { return memory };
        let stack = self.solver.cell(slot, self.solver.at(memory, column));
        self.solver.with(memory, column, stack)
    }

    fn pop(&mut self, location: &Location, memory: Mem, context: Context, site: Site) -> (Ty, Mem) {
        let solver = &mut *self.solver;
        let stream = solver.streams.flag(location);
        if (stream - Flags::INPUTS).any() {
            return (solver.hole(site), memory);
        }
        if stream.any() {
            solver.touch_at(context.owner, stream, site);
        }
        let Some(column) = solver.column(location) else {
            return (solver.yielded_by(location, site), memory);
        };
        let (top, rest) = solver.pop(solver.at(memory, column), site).unwrap_or_else(|| {
            solver.empty_pop(site, column, 1, 0);
            (solver.hole(site), solver.free_tail())
        });
        if stream.any() {
            let yielded = solver.yielded_by(location, site);
            if let Err(clash) = solver.unify(top, yielded) {
                solver.value_clash(clash, site, None);
            }
        }
        (top, solver.with(memory, column, rest))
    }

    fn hole_type(&mut self, site: Site) -> Ty {
        let known = self.earlier.and_then(|earlier| earlier.values.get(&site).copied());
        known.unwrap_or_else(|| self.solver.hole(site))
    }

    fn hole(&mut self, memory: Mem, context: Context, site: Site) {
        let ty = self.hole_type(site);
        self.note_value(site, ty);
        self.solver.apply(ty, Action::Run(memory), context, site);
    }

    fn variable(&mut self, name: &Name, memory: Mem, context: Context, site: Site) {
        let local = self.locals.get(name);
        let ty = match (local, local.is_none().then(|| self.definition.callee(name)).flatten()) {
            (Some(local), _) => local,
            (_, Some(Callee::Member(member))) => self.roots[*member],
            (_, Some(Callee::Known(scheme))) if scheme.is_known() => {
                return self.solver.call(scheme, memory, context, site);
            }
            (_, Some(Callee::Known(_))) => return self.hole(memory, context, site),
            (None, None) => {
                return match Operator::named(name) {
                    Some(operator) => self.solver.operate(operator, memory, context, site),
                    None => self.hole(memory, context, site),
                };
            }
        };
        self.note_value(site, ty);
        self.solver.apply(ty, Action::Run(memory), context, site);
    }
}
