//! Runs with a list of cases each, in place of the solver's tree of handlers, so that they can move.
//!
//! A callback in one arm of a case could throw the constructor of a later arm. It is assumed not to:
//! such arms are *refused*, and so do not keep the runs in different arms from merging.

use std::collections::BTreeSet;

use fmc_calculus::term::{Choice, Site};
use fmc_calculus::types::{Aliases, Label};
use rustc_hash::FxHashSet;

use crate::Meeting;
use crate::solver::{
    Action, Apply, ApplyId, Arena, Arm, Cleanup, Context, HandlerId, Mem, Solver, Ty,
};

/// A handler, apart from its place among the others.
#[derive(Clone)]
pub struct Case {
    pub choice: Choice,
    pub memory: Option<Mem>,
    pub cleanup: Option<Cleanup>,
    pub arm: Arm,
    pub is_reached: bool,
}

/// An apply other than a flow.
#[derive(Clone)]
pub struct Run {
    pub ty: Ty,
    pub action: Action,
    pub resumes: Option<Label>,
    /// Those that a choice can get to, innermost first.
    pub cases: Vec<Case>,
    /// Whether the arms for constructors that follow it are left out of `cases`.
    pub refuses: bool,
    pub context: Context,
    pub site: Site,
}

impl Run {
    /// The same run, where `cases` wait for what it leaves uncaught.
    pub fn under(mut self, cases: &[Case], refuses: bool) -> Run {
        let inner = FxHashSet::from_iter(self.cases.iter().map(|case| case.choice.clone()));
        let is_met = |case: &&Case| case.cleanup.is_some() || !inner.contains(&case.choice);
        self.cases.extend(cases.iter().filter(is_met).cloned());
        self.refuses |= refuses;
        self
    }

    /// Adds it to the solver as an apply.
    pub fn write(self, solver: &mut Solver, refused: &BTreeSet<Choice>) {
        let arm = Arm { is_refused: true, ..Arm::default() };
        let refusals = refused.iter().filter(|_| self.refuses).cloned();
        let refusal = |choice| Case { choice, memory: None, cleanup: None, arm, is_reached: false };
        let (mut context, mut entered) = (Context::of(self.context.owner), Vec::new());
        for case in self.cases.into_iter().rev().chain(refusals.map(refusal)) {
            let (id, shadowed) = solver.enter(context, &case.choice, Meeting::Case(self.site));
            let handler = &mut solver.handlers[id];
            (handler.memory, handler.arm, handler.is_written) = (case.memory, case.arm, false);
            handler.first = case.is_reached.then_some(self.site);
            if let Some(cleanup) = case.cleanup {
                solver.set_cleanup(id, cleanup);
            }
            context.handler = Some(id);
            entered.push((id, shadowed));
            solver.work += 4;
        }
        entered.into_iter().rev().for_each(|(id, shadowed)| solver.exit(id, shadowed));
        let id = solver.constrain(self.ty, self.action, context, self.site);
        solver.applies[id].resumes = self.resumes;
        solver.wake(&[id]);
    }
}

/// What lies nearest around a handler, itself included. It spares each run the whole way out.
#[derive(Clone, Copy, Default)]
struct Nearest {
    /// A handler that is no `;`.
    case: Option<HandlerId>,
    /// One that is not for a constructor either.
    catch: Option<HandlerId>,
    /// One that is for a constructor.
    arm: Option<HandlerId>,
    /// Whether this arm is among the refused.
    is_listed: bool,
}

pub struct Reader {
    nearest: Arena<HandlerId, Nearest>,
    /// The constructors that any run refuses.
    pub refused: BTreeSet<Choice>,
}

impl Reader {
    pub fn new(solver: &Solver, aliases: &Aliases) -> Reader {
        let bodies = aliases.values().filter_map(|alias| alias.body.as_arrow());
        let data = bodies.filter(|it| it.input.is_empty() && !it.exits.contains_key(&Label::SKIP));
        let constructors = FxHashSet::from_iter(data.flat_map(|body| body.exits.keys()));
        let mut nearest = solver.handlers.table(Nearest::default());
        for id in solver.handlers.ids() {
            let handler = &solver.handlers[id];
            let mut own = handler.parent.map(|parent| nearest[parent]).unwrap_or_default();
            if !handler.is_sequence() {
                let label = Label::Choice(handler.choice.clone());
                let is_arm =
                    handler.arm.is_refused || label.is_bool() || constructors.contains(&label);
                own.case = Some(id);
                *(if is_arm { &mut own.arm } else { &mut own.catch }) = Some(id);
            }
            nearest[id] = own;
        }
        Reader { nearest, refused: BTreeSet::new() }
    }

    pub fn read(&mut self, solver: &mut Solver, id: ApplyId) -> Run {
        let (ty, owner) = solver.ends(id);
        let Apply { action, context, site, ref resumes, .. } = solver.applies[id];
        let arm = context.handler.and_then(|id| self.nearest[id].arm);
        // A value that is itself examined keeps its arms.
        let is_examined =
            arm == context.handler && arm.is_some_and(|id| solver.handlers[id].arm.is_first);
        let refuses = arm.is_some() && !is_examined;
        let mut unlisted = arm.filter(|_| refuses);
        while let Some(id) = unlisted.filter(|&id| !self.nearest[id].is_listed) {
            self.nearest[id].is_listed = true;
            self.refused.insert(solver.handlers[id].choice.clone());
            unlisted = solver.handlers[id].parent.and_then(|parent| self.nearest[parent].arm);
        }

        let wanted = |id| if refuses { self.nearest[id].catch } else { self.nearest[id].case };
        let next = |&id: &HandlerId| solver.handlers[id].parent.and_then(wanted);
        let mut ids = Vec::from_iter(std::iter::successors(context.handler.and_then(wanted), next));
        let steps = ids.len();
        ids.extend(solver.catcher(context, &Choice::Skip));
        ids.sort_unstable_by(|one, other| other.cmp(one));
        ids.dedup();
        let case = |id: HandlerId| {
            let handler = &solver.handlers[id];
            let is_met = solver.catcher(context, &handler.choice) == Some(id);
            (is_met || handler.cleanup.is_some()).then(|| Case {
                choice: handler.choice.clone(),
                memory: handler.memory.filter(|_| is_met),
                cleanup: handler.cleanup.clone(),
                arm: handler.arm,
                is_reached: handler.first.is_some(),
            })
        };
        let (cases, resumes) = (ids.into_iter().filter_map(case).collect(), resumes.clone());
        solver.work += 4 * steps;
        Run { ty, action, resumes, cases, refuses, context: Context { owner, ..context }, site }
    }
}
