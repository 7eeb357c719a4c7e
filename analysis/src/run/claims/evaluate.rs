//! `#run`, `#reduce` and `#equal`.

use fmc_calculus::equal::{self, Verdict, equal_polling};
use fmc_calculus::machine::{Cause, Program, StreamError, Streams};
use fmc_calculus::reduce::{Limits, Reduction, Rule, Step, Stop, Strategy};
use fmc_calculus::term::{Kind, Location, Term, fresh};

use super::{Effort, Outcome, Truth, program};
use crate::db::{Db, ItemId};
use crate::lower::ClaimKind;
use crate::typing::judgement::claim;

/// The most subterms of a final state or a normal form.
const MAX_SIZE: usize = 20_000;
const MAX_MEMORY: usize = 64 << 20;
/// Calls and loop repeats. Each may run through a whole definition, so long ones get fewer.
const MAX_CALLS: usize = 5_000_000;
const MAX_CALLS_TIMES_SIZE: usize = 1_000_000_000;
/// The machine looks at its limits every few milliseconds, and after each round with a long text.
const MAX_LOOKS: usize = 10_000;
const MAX_STEPS: usize = 100_000;
/// Each beta step may copy the whole term.
const MAX_STEPS_TIMES_SIZE: usize = 30_000_000;
/// How often a reduction may unroll, where that leads to a term with nothing left to unroll.
const MAX_UNROLLS: u64 = 500;
/// The most characters of a term in a message.
const WIDTH: usize = 400;

/// The sides of a claim, with free names that no definition of its program has.
fn open_sides(db: &dyn Db, item: ItemId) -> (&Program, Vec<Term>) {
    let (claim, _) = claim(db, item).expect("it is a claim");
    let program = program(db, item).as_ref().expect("the claim has been linked");
    let is_defined = |name: &str| program.definitions.contains_key(name);
    // Linking may have renamed a pop of the claim, so the names are read from its term.
    let entry = program.entry.as_ref().expect("the claim is the entry");
    let pops = std::iter::successors(Some(entry), |it| it.children().next_back());
    let names = pops.take(claim.names().count()).filter_map(|pop| match pop.kind() {
        Kind::Pop(_, name, _) => name.as_ref(),
        _ => None,
    });
    let names = Vec::from_iter(names);
    let is_taken = |name: &str| is_defined(name) || names.iter().any(|other| *other == name);
    let clashing = names.iter().filter(|name| is_defined(name));
    let renamed =
        Vec::from_iter(clashing.map(|name| (name.as_str(), Term::var(fresh(name, is_taken)))));
    let renamed = Vec::from_iter(renamed.iter().map(|(name, term)| (*name, term)));
    (program, claim.sides(entry).into_iter().map(|side| side.substitute_all(&renamed)).collect())
}

#[salsa::tracked]
pub(super) fn sides(db: &dyn Db, item: ItemId, effort: Effort) -> Outcome {
    let (claim, _) = claim(db, item).expect("it is a claim");
    let (program, sides) = open_sides(db, item);
    let poll = || db.unwind_if_revision_cancelled();
    let (result, noun): (Evaluator, _) = match (claim.kind, &sides[..]) {
        (ClaimKind::Equal, [left, right]) => {
            let verdict = equal_polling(program, left, right, effort.of(equal::MAX_STEPS), &poll);
            let truth = match verdict {
                Verdict::Equal(_) => Truth::Holds,
                Verdict::Different(_) => Truth::Fails,
                Verdict::Unknown(_) => Truth::Undecided,
            };
            return Outcome::new(truth, verdict.to_string());
        }
        (ClaimKind::Run, _) => (final_state, "final state"),
        _ => (normal_form, "normal form"),
    };
    let got = match result(program, &sides[0], effort, &poll) {
        Ok(got) => got,
        Err(failure) => return failure,
    };
    let shown = format!("the {noun} is `{}`", got.abridged(WIDTH));
    match sides.get(1).map(|right| result(program, right, effort, &poll)) {
        None => Outcome {
            answer: Some((String::new(), format!(" = {got}"))),
            ..Outcome::new(Truth::Holds, shown)
        },
        Some(Ok(wanted)) if wanted.alpha_eq(&got) => Outcome::new(Truth::Holds, shown),
        Some(Ok(wanted)) => {
            let has_loop = got.subterms().any(|it| matches!(it.kind(), Kind::Loop(..)));
            let advice = if has_loop {
                "\n  a loop is not unrolled here: `#equal` compares loops"
            } else {
                ""
            };
            Outcome::new(Truth::Fails, format!("{shown}, not `{}`{advice}", wanted.abridged(WIDTH)))
        }
        Some(Err(failure)) => {
            Outcome { message: format!("on the right, {}", failure.message), ..failure }
        }
    }
}

/// Whether the term of a claim, on empty stacks, runs to a final state.
#[salsa::tracked]
pub(super) fn ends(db: &dyn Db, item: ItemId, effort: Effort) -> bool {
    let (program, sides) = open_sides(db, item);
    final_state(program, &sides[0], effort, &|| db.unwind_if_revision_cancelled()).is_ok()
}

type Evaluator = fn(&Program, &Term, Effort, &dyn Fn()) -> Result<Term, Outcome>;

/// A claim has no input, and must come out the same each time.
#[derive(Default)]
struct Closed {
    printed: Vec<Term>,
    size: usize,
    has_drawn: bool,
}

impl Streams for Closed {
    fn read(&mut self) -> Result<i64, StreamError> {
        Err(StreamError::Other("a claim has no input".into()))
    }

    fn sample(&mut self) -> i64 {
        self.has_drawn = true;
        0
    }

    fn print(&mut self, term: &Term) -> Result<(), StreamError> {
        self.size = self.size.saturating_add(term.size());
        self.printed.push(term.clone());
        if self.size > MAX_SIZE { Err(StreamError::TooLarge(MAX_SIZE)) } else { Ok(()) }
    }
}

/// What is printed counts as the stack `out`, as it does in the paper.
fn final_state(
    program: &Program,
    term: &Term,
    effort: Effort,
    poll: &dyn Fn(),
) -> Result<Term, Outcome> {
    let mut streams = Closed::default();
    let longest = program.definitions.values().map(Term::size).fold(term.size(), usize::max);
    let fuel = effort.of(MAX_CALLS.min(MAX_CALLS_TIMES_SIZE / longest)) as u64;
    let (limits, mut looks) =
        (fmc_vm::Limits { fuel, memory: MAX_MEMORY }, 0..effort.of(MAX_LOOKS));
    let mut cancelled = || {
        poll();
        looks.next().is_none()
    };
    let ending =
        fmc_vm::run_abridged(program, term, &mut streams, limits, 2 * MAX_SIZE, &mut cancelled);
    let undecided = |why: &str| Outcome::new(Truth::Undecided, why);
    if streams.has_drawn {
        return Err(undecided("the run draws a random value"));
    }
    let (mut memory, choice) = ending.map_err(|failure| match failure.cause {
        Cause::OutOfFuel | Cause::Cancelled => undecided("the run does not end within its fuel"),
        Cause::OutOfMemory(_) => undecided("the run needs too much memory, and may never end"),
        Cause::Stream(StreamError::TooLarge(_)) => {
            undecided("the run prints too much, and may never end")
        }
        cause => Outcome::new(Truth::Fails, format!("the run is stuck, as {cause}")),
    })?;
    streams.printed.into_iter().for_each(|term| memory.push(&Location::OUT, term));
    let state = memory.readback(Term::choice(choice));
    if state.size() > MAX_SIZE { Err(undecided("the final state is too large")) } else { Ok(state) }
}

/// A loop has no normal form, so it is left as it is, unless unrolling gets rid of it.
fn normal_form(
    program: &Program,
    term: &Term,
    effort: Effort,
    poll: &dyn Fn(),
) -> Result<Term, Outcome> {
    let reduce = |unroll| {
        let limits = Limits { fuel: effort.of(MAX_STEPS) as u64, size: MAX_SIZE, unroll };
        let (mut reduction, mut copied) =
            (Reduction::new(term, program, Strategy::Full, limits), 0);
        while let Some(step) = reduction.next() {
            poll();
            copied += if step == Step::Rule(Rule::Beta) { reduction.size() } else { 0 };
            if copied > effort.of(MAX_STEPS_TIMES_SIZE) {
                return (Stop::OutOfFuel, reduction);
            }
        }
        (reduction.finish(&mut || false), reduction)
    };
    let out_of_fuel = Outcome::new(Truth::Undecided, "no normal form is reached within the fuel");
    match reduce(0) {
        (Stop::Normal, rolled) if rolled.held_back() => match reduce(MAX_UNROLLS) {
            (Stop::Normal, unrolled) if !unrolled.held_back() => Ok(unrolled.term()),
            (Stop::OutOfFuel, _) if effort == Effort::Glance => Err(out_of_fuel),
            _ => Ok(rolled.term()),
        },
        (Stop::Normal, reduction) => Ok(reduction.term()),
        (Stop::TooLarge, _) => Err(Outcome::new(Truth::Undecided, "the term grows too large")),
        _ => Err(out_of_fuel),
    }
}
