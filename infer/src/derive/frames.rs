//! Closes what a solution leaves open: the frame under an exit that no run can reach.
//!
//! The solver says nothing of what lies under such an exit, but in a derivation every exit of a type
//! has the same frame as its input.

use fmc_calculus::types::Label;

use crate::solver::{Action, Apply, ApplyId, Mem, Shape, Solver, Stack};

pub(super) fn close(solver: &mut Solver) {
    loop {
        let applies = Vec::from_iter(solver.applies.ids());
        let closed = applies.into_iter().filter(|&apply| close_apply(solver, apply)).count();
        if closed == 0 || solver.failures > 0 || solver.gave_up {
            return;
        }
    }
}

/// Tells whether there was a frame to close.
fn close_apply(solver: &mut Solver, id: ApplyId) -> bool {
    let Apply { ty, action, context, .. } = solver.applies[id];
    let (ty, owner) = (solver.find(ty), solver.find(context.owner));
    // A value that is never made takes the type variable that it is passed as.
    let is_variable = matches!(solver.types[owner].shape, Shape::Rigid(_));
    if action == Action::Flow && is_variable && solver.types[ty].is_blank() {
        return solver.unify(ty, owner).is_ok();
    }
    let (Some(source), Action::Run(_) | Action::Flow) = (solver.types[ty].source, action) else {
        return false;
    };
    let start = if let Action::Run(memory) = action { memory } else { solver.source(owner) };
    let mut has_closed = false;
    for exit in solver.types[ty].exits.clone() {
        let Some(left) = exit.memory else { continue };
        let target = target(solver, id, &exit.label);
        for column in 0..solver.width() {
            let [(taken, input), (given, output)] =
                [source, left].map(|it| solver.floor(solver.at(it, column)));
            let is_rigid = solver.is_rigid(input) || solver.is_rigid(output);
            if input == output || is_rigid || solver.failures > 0 {
                continue;
            }
            // The type may need to take or to leave more, for the depths around it to agree.
            let (before, floor) = solver.floor(solver.at(start, column));
            let after = target.map(|it| solver.floor(solver.at(it, column)));
            let after = after.filter(|after| after.1 == floor);
            let surplus =
                after.map_or(0, |(after, _)| (before + given) as isize - (after + taken) as isize);
            let input = deepened(solver, input, surplus, id);
            let output = deepened(solver, output, -surplus, id);
            if solver.unify_stacks(column, input, output).is_err() {
                solver.failures += 1;
            }
            solver.solve();
            has_closed = true;
        }
    }
    has_closed
}

/// The memory that an exit of an apply arrives at, unless a `finally` is in its way.
fn target(solver: &mut Solver, id: ApplyId, label: &Label) -> Option<Mem> {
    let context = solver.applies[id].context;
    let handler = *solver.targets(context, label).first()?;
    let mut passed = solver.around(context).take_while(|&it| Some(it) != handler);
    if passed.any(|it| solver.handlers[it].cleanup.is_some()) {
        return None;
    }
    drop(passed);
    let owner = solver.find(context.owner);
    match handler {
        Some(handler) => solver.handlers[handler].memory,
        None => solver.types[owner].exit(label)?.memory,
    }
}

/// What is left of a free tail once it has been made to hold `count` values, if that is positive.
fn deepened(solver: &mut Solver, tail: Stack, count: isize, id: ApplyId) -> Stack {
    let site = solver.applies[id].site;
    (0..count).fold(tail, |stack, _| solver.pop(stack, site).map_or(stack, |(_, rest)| rest))
}
