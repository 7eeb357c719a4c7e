//! What is shown for a definition: its signature, a type that would hold as one, or else words.
//!
//! A block shows its simple type. A core term shows the guess if its simple type is an instance of
//! that, since the guess then says all that the author means and more.

use fmc_calculus::term::Site;
use fmc_calculus::types::{Aliases, Label, Memory, Signature, Type};

use super::check::Checker;
use super::guess::{Guesser, Strategy};
use super::search::{Candidate, Search};
use super::simple::{Convention, SimpleType};
use crate::group::{Group, Solved};
use crate::read::{Names, Reader, Widen};
use crate::solver::{Action, Apply, Flags};
use crate::{Callee, Definition, Scheme};

/// How many of the cases around a run are put into words.
const MAX_CASES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shown {
    /// Its signature, or a type that would be accepted as one.
    Checked(Type),
    /// It is well typed, but each type that was found says too little. `checked` holds, but for few given values;
    /// `ty` holds under the conditions.
    Conditional { ty: Type, conditions: Vec<Condition>, checked: Option<Type> },
    /// It has type errors, and no signature.
    Broken,
}

/// What a definition does with a value that it is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub site: Site,
    pub value: Type,
    pub runs_on: Memory,
    pub leaves: Vec<(Label, Memory)>,
}

impl Shown {
    /// A type that is accepted as the signature.
    pub fn checked(&self) -> Option<&Type> {
        match self {
            Shown::Checked(ty) => Some(ty),
            Shown::Conditional { checked, .. } => checked.as_ref(),
            Shown::Broken => None,
        }
    }
}

/// A solution that agrees with what is shown, and the names that are used for its variables.
pub(super) struct Solution<'p> {
    pub solved: Solved<'p>,
    pub strategy: Strategy,
    pub names: Names,
}

/// What is shown, and the solution that it was read from, if it was.
type Found<'p> = (Shown, Option<Solution<'p>>);

/// Whether a solution is to remember the memory at each subterm.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Type,
    Subterms,
}

impl Shown {
    /// A signature as it is meant: a variable on an input stream stands for what that yields.
    pub fn declared(signature: &Signature) -> Shown {
        Shown::Checked(signature.ty.with_yielded_types())
    }

    /// What is shown for a definition, given its simple type if it has one. Only `Callee::Member(0)`,
    /// the definition itself, may be among its callees.
    pub fn of(
        definition: Definition,
        simple: Option<&SimpleType>,
        scope: &Aliases,
        poll: &dyn Fn(),
    ) -> Shown {
        find(Checker { definition, scope, poll }, simple, Wanted::Type).0
    }
}

pub(super) fn with_subterms<'p>(
    checker: Checker<'_, 'p>,
    simple: Option<&SimpleType>,
) -> (Shown, Solution<'p>) {
    let (shown, solution) = find(checker, simple, Wanted::Subterms);
    let solution = solution.unwrap_or_else(|| {
        let declared = checker.definition.signature.cloned();
        let signature = declared.or_else(|| checker.scheme(shown.checked()?));
        let members = [Definition { signature: signature.as_ref(), ..checker.definition }];
        let group = Group::new(&members, checker.scope, checker.poll);
        guess_inside(&group, group.solve(true), checker.scope)
    });
    (shown, solution)
}

fn find<'p>(checker: Checker<'_, 'p>, simple: Option<&SimpleType>, wanted: Wanted) -> Found<'p> {
    if let Some(declared) = checker.definition.signature.and_then(Scheme::signature) {
        return (Shown::declared(declared), None);
    }
    if let Some(exact) = simple.filter(|simple| simple.is_exact) {
        return (Shown::Checked(exact.signature.ty.clone()), None);
    }
    let members = [checker.definition];
    let group = Group::new(&members, checker.scope, checker.poll);
    let of_block = simple.filter(|simple| simple.convention == Convention::Block);
    // A simple type says nothing of streams, and may hold only because a broken callee fits anywhere.
    let is_vague = |callee: &Callee| matches!(callee, Callee::Known(scheme) if scheme.is_vague());
    let is_whole = !group.streams().any() && !members[0].callees.iter().any(|it| is_vague(&it.1));
    if let Some(SimpleType { signature, .. }) = of_block.filter(|_| is_whole)
        && checker.accepts(&Scheme::declared(signature.clone()))
    {
        return (Shown::Checked(signature.ty.clone()), None);
    }

    let solved = group.solve(wanted == Wanted::Subterms);
    if !solved.holds() {
        let inside =
            (wanted == Wanted::Subterms).then(|| guess_inside(&group, solved, checker.scope));
        return (Shown::Broken, inside);
    }
    let mut search = Search::new(&group, checker, solved);
    if let Some(completed) = of_block.and_then(|simple| search.completing(&simple.signature)) {
        return completed.into();
    }
    let guess = guess(&mut search, checker.scope);
    let of_core = simple.filter(|it| it.convention != Convention::Block && it.runs_variable);
    of_core.and_then(|simple| instead_of(&guess.0, simple, checker, &mut search)).unwrap_or(guess)
}

impl<'p> From<Candidate<'p>> for Found<'p> {
    fn from(Candidate { solved, strategy, names, ty }: Candidate<'p>) -> Found<'p> {
        (Shown::Checked(ty), Some(Solution { solved, strategy, names }))
    }
}

/// The simple type of a core term, if it holds and is no instance of the guess.
fn instead_of<'p>(
    guess: &Shown,
    simple: &SimpleType,
    checker: Checker,
    search: &mut Search<'_, 'p>,
) -> Option<Found<'p>> {
    let is_covered = |ty: &Type| match guess {
        Shown::Checked(guess) => ty == guess || checker.is_instance(ty, guess),
        _ => false,
    };
    let ty = &simple.signature.ty;
    if is_covered(ty) {
        None
    } else if checker.holds(ty) {
        Some((Shown::Checked(ty.clone()), None))
    } else if simple.convention == Convention::ByValue {
        search.completing(&simple.signature).filter(|it| !is_covered(&it.ty)).map(Found::from)
    } else {
        None
    }
}

/// With a signature or with errors there is no type to look for, but subterms still need theirs.
fn guess_inside<'p>(
    group: &Group<'_, 'p>,
    mut solved: Solved<'p>,
    scope: &Aliases,
) -> Solution<'p> {
    let strategy = Strategy::ONE_VALUE;
    if !solved.solver.gave_up {
        let has_signature = group.members[0].signature.is_some();
        let roots = if has_signature { &[] } else { solved.roots.as_slice() };
        Guesser::new(&mut solved.solver, roots, strategy, scope).guess_all(&[]);
        if solved.solver.gave_up {
            solved = group.solve(true);
        }
    }
    Solution { solved, strategy, names: Names::widening(Widen::Everywhere) }
}

/// The best guess, or words where each type that holds would say too little.
fn guess<'p>(search: &mut Search<'_, 'p>, scope: &Aliases) -> Found<'p> {
    let narrow = match search.best() {
        Some(best) if !search.misleads(&best) => return best.into(),
        narrow => narrow,
    };
    // Words about a given value are clearer when streams are not counted.
    let (mut uncounted, mut solved) = (Flags::STREAMS, search.solution(Flags::STREAMS));
    if !solved.holds() {
        (uncounted, solved) = (Flags::NONE, search.solution(Flags::NONE));
    }
    let narrow = narrow.or_else(|| search.least(uncounted));
    let words = in_words(solved, scope, narrow.as_ref().map(|it| it.ty.clone()));
    match (&words.0, narrow) {
        (Shown::Conditional { conditions, .. }, Some(only)) if conditions.is_empty() => only.into(),
        _ => words,
    }
}

fn in_words<'p>(mut solved: Solved<'p>, scope: &Aliases, checked: Option<Type>) -> Found<'p> {
    let (solver, root) = (&mut solved.solver, solved.roots[0]);
    let mut runs = Vec::new();
    for id in solver.simplify(&[root], &[]).kept {
        let Apply { ty, action: Action::Run(memory), context, site, .. } = solver.applies[id]
        else {
            continue;
        };
        let (ty, owner) = (solver.find(ty), solver.find(context.owner));
        if ty == owner || solver.types[ty].source.is_some() {
            continue;
        }
        let mut leaves = Vec::new();
        for handler in solver.around(context).take(MAX_CASES).map(|id| &solver.handlers[id]) {
            let label = Label::Choice(handler.choice.clone());
            let is_hidden =
                leaves.iter().any(|(inner, _)| *inner == label || *inner == Label::SKIP);
            if !is_hidden {
                leaves.extend(handler.memory.map(|memory| (label, memory)));
            }
        }
        runs.push((site, ty, memory, leaves));
    }
    let mut reader = Reader::new(solver, Names::widening(Widen::Nowhere), scope);
    if !runs.is_empty() {
        reader.leave_open(root, runs.iter().map(|run| run.1));
    }
    let ty = reader.term(root).into();
    let condition = |(site, ty, memory, leaves): (_, _, _, Vec<_>)| Condition {
        site,
        value: reader.value(ty),
        runs_on: reader.open_memory(memory),
        leaves: leaves.into_iter().map(|(label, left)| (label, reader.open_memory(left))).collect(),
    };
    let conditions = runs.into_iter().map(condition).collect();
    let (names, shown) = (reader.names, Shown::Conditional { ty, conditions, checked });
    (shown, Some(Solution { solved, strategy: Strategy::ONE_VALUE, names }))
}
