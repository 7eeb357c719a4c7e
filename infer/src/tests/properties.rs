//! Inference against the paper's typing rules and its machine, on seeded random terms.

use fastrand::Rng;
use fmc_calculus::machine::{Captured, Cause, Program, State};
use fmc_calculus::reduce::redexes;
use fmc_calculus::term::{Kind, Location, Term};
use fmc_calculus::types::{Aliases, Arrow, Label, Signature, Type, zero};

use super::derivation::{Deriver, unfolded};
use super::file::{File, Item};
use super::samples::{arbitrary, changed, derived, extract, for_seeds, instance};
use super::written::parse_type;
use crate::{Fault, Problem, Shown};

const FUEL: u64 = 3_000;

fn has_loop(term: &Term) -> bool {
    term.subterms().any(|term| matches!(term.kind(), Kind::Loop(..)))
}

/// What is wrong with `term : ty`, among the definitions of `file`.
fn refusal(file: &File, term: &Term, ty: &Type) -> Option<String> {
    let mut file = file.clone();
    file.declare("signed", ty);
    file.define("signed", term);
    (!file.last().is_typed())
        .then(|| format!("signed : {ty}\nsigned = {term}\n{}", file.verdict(file.last())))
}

/// An arbitrary file, if it is accepted, and the type that is shown for its last item.
fn accepted(seed: u64, loops: bool) -> Option<(File, Option<Type>)> {
    let file = arbitrary(seed, loops);
    let typed = file.items.iter().all(|item| item.is_typed());
    let ty = typed.then(|| file.shown(file.last()).checked().cloned())?;
    Some((file, ty))
}

#[test]
fn complete() {
    for_seeds(200, &[("split", 150), ("shown", 196)], |seed, tally| {
        let (term, arrow) = derived(seed, true);
        let (ty, mut whole, mut split) = (Type::from(arrow), File::default(), File::default());
        let rest = extract(&term, &mut Rng::with_seed(seed), &mut split);
        if !split.items.is_empty() {
            tally.note("split");
        }
        for (file, term) in [(&mut whole, &term), (&mut split, &rest)] {
            let refused = refusal(file, term, &ty);
            file.define("it", term);
            let bare =
                file.items.iter().find(|item| !item.is_typed()).map(|item| file.verdict(item));
            if let Some(why) = bare.or(refused) {
                return tally.fail(file, why);
            }
        }
        if let Shown::Checked(_) = whole.shown(whole.last()) {
            tally.note("shown");
        }
    });
}

/// Runs terms on the machine, to see whether they behave as their types say.
struct Judge {
    program: Program,
    deriver: Deriver,
    may_diverge: bool,
}

impl Judge {
    fn argument(&mut self, ty: &Type) -> Term {
        let counts = ty.memories().any(|memory| memory.stacks.keys().any(Location::is_stream));
        let term = match counts || self.deriver.rng.bool() {
            true => zero(ty, &Aliases::new()).unwrap(),
            false => self.deriver.inhabit(&unfolded(ty), 3),
        };
        self.may_diverge |= has_loop(&term);
        term
    }

    /// Gives whether the run ended. The values that it leaves are judged in turn.
    fn run(&mut self, term: &Term, arrow: &Arrow) -> Result<bool, String> {
        let (mut state, mut streams) = (State::new(term.clone()), Captured::new(0..FUEL as i64, 0));
        for (location, cells) in arrow.input.stacks.iter().filter(|stack| !stack.0.is_stream()) {
            cells.iter().for_each(|cell| state.memory.push(location, self.argument(cell)));
        }
        let start = state.readback();
        let wrong = |what: String| format!("`{start}` at `{}`: {what}", Type::from(arrow.clone()));
        let choice = match state.run(&self.program, &mut streams, FUEL) {
            Err(failure) if failure.cause == Cause::OutOfFuel && self.may_diverge => {
                return Ok(false);
            }
            end => end.map_err(|failure| wrong(failure.cause.to_string()))?,
        };
        let any = Label::family_of(&choice).and_then(|family| arrow.exits.get(&family));
        let left = any.or(arrow.exits.get(&Label::Choice(choice.clone())));
        let left = left.ok_or_else(|| wrong(format!("it ends with `{choice}`")))?;

        let read = FUEL as usize - streams.input.len();
        for (stream, used, memory) in
            [(Location::IN, read, &arrow.input), (Location::OUT, streams.output.len(), left)]
        {
            let counted = arrow.memories().all(|memory| !memory.uncounted.contains(&stream));
            if counted && used != memory.stack(&stream).len() {
                return Err(wrong(format!("it uses `{}` {used} times", stream.name())));
            }
        }
        for location in
            state.memory.locations().chain(left.stacks.keys()).filter(|a| !a.is_stream())
        {
            if state.memory.depth(location) != left.stack(location).len() {
                return Err(wrong(format!("it ends in `{}`", state.readback())));
            }
            for (value, ty) in state.memory.stack(location).zip(left.stack(location).iter().rev()) {
                self.run(value, &unfolded(ty))?;
            }
        }
        Ok(true)
    }
}

/// On changed terms, so that a scheme can neither forget a constraint nor add one.
#[test]
fn a_definition_is_typed_as_if_expanded() {
    for_seeds(200, &[("holds", 60), ("refused", 60)], |seed, tally| {
        let (term, mut whole, mut split) = (changed(seed, true), File::default(), File::default());
        let rest = extract(&term, &mut Rng::with_seed(seed), &mut split);
        split.define("it", &rest);
        if whole.define("it", &term).is_typed() != split.items.iter().all(Item::is_typed) {
            return tally.fail(&split, format!("the verdict on `{term}` differs"));
        } else if !whole.last().is_typed() {
            return tally.note("refused");
        }
        let arrow = derived(seed, true).1;
        let check = |file: &File| refusal(file, &file.last().term, &arrow.clone().into());
        match (check(&whole), check(&split)) {
            (Some(_), Some(_)) => tally.note("refused"),
            (None, Some(why)) => tally.fail(&split, why),
            // Arguments expand at a call, so a few more types hold there. The machine must agree.
            (_, None) => {
                let (program, deriver) = (without_unreachable_arms(&split), Deriver::new(seed));
                match (Judge { program, deriver, may_diverge: true }).run(&rest, &arrow) {
                    Ok(_) => tally.note("holds"),
                    Err(why) => tally.fail(&split, why),
                }
            }
        }
    });
}

/// A hole stands for each arm that is said to be unreachable, so that a run which gets there fails.
fn without_unreachable_arms(file: &File) -> Program {
    fn cut(term: &Term, item: &Item) -> Term {
        let said = |p: &Problem| p.site.node == term.site().node && p.fault == Fault::Unreachable;
        match term.kind() {
            Kind::Case(left, choice, _) if item.problems.iter().any(said) => {
                cut(left, item).case(choice.clone(), Kind::Hole.into())
            }
            _ => term.map_children(|child| cut(child, item)),
        }
    }
    let definitions = file.items.iter().map(|item| (item.name.clone(), cut(&item.term, item)));
    Program { definitions: definitions.collect(), entry: None }
}

#[test]
fn sound() {
    for_seeds(600, &[("ended", 1_200), ("must end", 1_000)], |seed, tally| {
        let Some((file, Some(ty))) = accepted(seed, seed % 7 < 3) else { return };
        if Signature::within(ty.clone(), &Aliases::new()).is_none() {
            return;
        }
        let recursive =
            |item: &Item| item.name != "it" && (item.term.has_free("f") || item.term.has_free("g"));
        let may_diverge =
            file.items.iter().any(|item| has_loop(&item.term) || seed % 7 < 3 && recursive(item));
        let program = without_unreachable_arms(&file);
        for round in 0..3 {
            let mut deriver = Deriver::new(seed + round);
            deriver.loops = false;
            let mut judge = Judge { program: program.clone(), deriver, may_diverge };
            match judge.run(&Term::var("it"), &instance(&unfolded(&ty), seed + round)) {
                Ok(ended) => tally.note(if ended { "ended" } else { "diverged" }),
                Err(why) => return tally.fail(&file, format!("it : {ty}\n{why}")),
            }
            if !judge.may_diverge {
                tally.note("must end");
            }
        }
    });
}

/// This needs no shown type, so it also judges the terms that have none.
#[test]
fn typed_entries_make_progress() {
    for_seeds(600, &[("ran", 400)], |seed, tally| {
        let mut file = arbitrary(seed, true);
        let (mut deriver, mut entry) = (Deriver::new(seed), Term::var("it"));
        for location in ["", "", "", "a", "a", "b", "b"] {
            let ty = deriver.ty(1);
            let value = deriver.inhabit(&unfolded(&ty), 1);
            entry = Term::push(value, Location::new(location), entry);
        }
        file.define("main", &entry);
        let (main, others) = file.items.split_last().unwrap();
        let mut exits = vec![Label::SKIP];
        for problem in &main.problems {
            match &problem.fault {
                Fault::Unhandled { label, .. } => exits.push(label.clone()),
                Fault::Unreachable | Fault::NeverExits => {}
                _ => return,
            }
        }
        if others.iter().any(|item| !item.is_typed()) {
            return;
        }
        tally.note("ran");
        let mut streams = Captured::new(0..FUEL as i64, 0);
        match State::new(entry).run(&without_unreachable_arms(&file), &mut streams, FUEL) {
            Ok(choice) if Label::family_of(&choice).is_some_and(|it| exits.contains(&it)) => {}
            Ok(choice) if exits.contains(&Label::Choice(choice.clone())) => {}
            Ok(choice) => tally.fail(&file, format!("it ends with `{choice}`")),
            Err(failure) if failure.cause == Cause::OutOfFuel => {}
            Err(failure) => tally.fail(&file, failure.cause),
        }
    });
}

#[test]
fn subject_reduction() {
    for_seeds(300, &[("steps", 900)], |seed, tally| {
        let (file, mut term, ty) = if seed % 2 == 0 {
            let (term, arrow) = derived(seed / 2, true);
            (File::default(), term, arrow.into())
        } else {
            let Some((file, Some(ty))) = accepted(seed / 2, true) else { return };
            let term = file.last().term.clone();
            (file, term, ty)
        };
        let mut rng = Rng::with_seed(seed);
        for _ in 0..6 {
            let Some(redex) = rng.choice(redexes(&term).collect::<Vec<_>>()) else { return };
            let reduct = redex.contract(&term);
            tally.note("steps");
            if let Some(why) = refusal(&file, &reduct, &ty) {
                return tally.fail(&file, format!("by {} from {term}\n{why}", redex.step));
            }
            term = reduct;
        }
    });
}

#[test]
fn the_machine_preserves_types() {
    for_seeds(70, &[("steps", 700)], |seed, tally| {
        let (term, mut arrow) = derived(seed, true);
        let mut state = State::new(term);
        for (location, cells) in std::mem::take(&mut arrow.input).stacks {
            cells
                .iter()
                .for_each(|ty| state.memory.push(&location, zero(ty, &Aliases::new()).unwrap()));
        }
        let (file, ty, mut streams) = (File::default(), arrow.into(), Captured::new([], 0));
        for _ in 0..20 {
            match state.step(&Program::default(), &mut streams) {
                Ok(Some(_)) => tally.note("steps"),
                Ok(None) => return,
                Err(failure) => {
                    return tally.fail(&file, format!("{}: {}", state.readback(), failure.cause));
                }
            }
            if let Some(why) = refusal(&file, &state.readback(), &ty) {
                return tally.fail(&file, why);
            }
        }
    });
}

#[test]
fn round_trip() {
    for_seeds(600, &[("shown", 450)], |seed, tally| {
        let Some((file, ty)) = accepted(seed, true) else { return };
        let Some(ty) = ty else { return tally.note("not shown") };
        tally.note("shown");
        let read = parse_type(&ty.to_string());
        if read != ty {
            tally.fail(&file, format!("`{ty}` reads back as `{read}`"));
        } else if let Some(why) = refusal(&file, &file.last().term, &read) {
            tally.fail(&file, why);
        }
    });
}

#[test]
fn typed_terms_without_loops_normalise_in_any_order() {
    for_seeds(400, &[("normalised", 300), ("steps", 2_000)], |seed, tally| {
        let file = arbitrary(3 * (seed / 2) + 2 * (seed % 2), false);
        let expand = |term: Term, item: &Item| term.substitute(&item.name, &item.term);
        let mut term = file.items.iter().rev().fold(Term::var("it"), expand);
        if !file.items.iter().all(|item| item.is_typed()) {
            return;
        }
        let mut rng = Rng::with_seed(seed);
        for _ in 0..20_000 {
            let Some(redex) = rng.choice(redexes(&term).collect::<Vec<_>>()) else {
                return tally.note("normalised");
            };
            term = redex.contract(&term);
            tally.note("steps");
            if term.size() > 3_000 {
                return tally.note("outgrew the test");
            }
        }
        tally.fail(&file, "no normal form was reached");
    });
}

#[test]
fn every_type_has_its_zero_term() {
    for_seeds(500, &[("ended", 400), ("void", 5)], |seed, tally| {
        let mut deriver = Deriver::new(seed);
        deriver.streams = true;
        let arrow = deriver.arrow(3);
        let (file, ty) = (File::default(), Type::from(arrow.clone()));
        let term = zero(&ty, &Aliases::new()).unwrap();
        let mut judge =
            Judge { program: Program::default(), deriver, may_diverge: has_loop(&term) };
        match refusal(&file, &term, &ty).map_or_else(|| judge.run(&term, &arrow), Err) {
            Ok(ended) => tally.note(if ended { "ended" } else { "void" }),
            Err(why) => tally.fail(&file, why),
        }
    });
}
