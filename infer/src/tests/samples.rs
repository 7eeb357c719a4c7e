//! Seeded programs for the property tests, and the tally of what those found.

use std::collections::BTreeMap;

use fastrand::Rng;
use fmc_calculus::term::random::Generator;
use fmc_calculus::term::{Choice, Kind, Location, Name, Operator, Term};
use fmc_calculus::types::{Arrow, Type};

use super::derivation::Deriver;
use super::file::{File, Item};
use super::written::parse_alias;

/// Runs `test` on `count` seeds, or on `FMC_SEEDS` times as many. Each of `least` must be noted that
/// often in `count` seeds, or the test would pass by trying nothing.
#[track_caller]
pub fn for_seeds(count: u64, least: &[(&str, u64)], mut test: impl FnMut(u64, &mut Tally)) {
    let times = std::env::var("FMC_SEEDS").map_or(1, |times| times.parse().unwrap());
    let mut tally = Tally::default();
    (0..count * times).for_each(|seed| test(seed, &mut tally));
    println!("{} seeds: {:?}", count * times, tally.notes);
    tally.failures.sort_by_key(String::len);
    let shortest = tally.failures[..tally.failures.len().min(8)].join("\n\n");
    assert!(tally.failures.is_empty(), "{} failures:\n\n{shortest}", tally.failures.len());
    for (what, least) in least {
        assert!(tally.notes.get(what) >= Some(&(least * times)), "too few: {what}");
    }
}

#[derive(Default)]
pub struct Tally {
    notes: BTreeMap<&'static str, u64>,
    failures: Vec<String>,
}

impl Tally {
    pub fn note(&mut self, what: &'static str) {
        *self.notes.entry(what).or_default() += 1;
    }

    pub fn fail(&mut self, file: &File, why: impl std::fmt::Display) {
        let items = file.items.iter().map(|item| format!("{} = {}\n", item.name, item.term));
        self.failures.push(format!("{}{why}", items.collect::<String>()));
    }
}

/// A term with a type that the paper gives it.
pub fn derived(seed: u64, loops: bool) -> (Term, Arrow) {
    let mut deriver = Deriver::new(seed);
    (deriver.loops, deriver.streams) = (loops, seed.is_multiple_of(4));
    let (arrow, size) = (deriver.arrow(2), deriver.rng.usize(..24));
    (deriver.inhabit(&arrow, size), arrow)
}

/// A derived term with one change, which it may or may not survive.
pub fn changed(seed: u64, loops: bool) -> Term {
    let (term, mut generator) = (derived(seed, loops).0, Generator::new(seed).with_finally());
    generator.loops = loops;
    mutated(&term, generator.rng.usize(..term.size()), &mut generator)
}

/// A file whose last item is `it`. Only with `loops` can it have recursion. It is by turns an arbitrary term, one with arbitrary definitions, and a
/// derived term with a change.
pub fn arbitrary(seed: u64, loops: bool) -> File {
    let (mut generator, mut file) = (Generator::new(seed).with_finally(), File::default());
    (generator.loops, generator.operators) = (loops, seed.is_multiple_of(2));
    generator.texts = seed.is_multiple_of(8);
    generator.choices.extend(generator.texts.then(|| Choice::Text("aa".into())));
    generator.choices.push(Choice::Named("A".into()));
    generator.locations.extend([Location::MAIN; 3]);
    let mut rng = generator.rng.fork();
    if loops && rng.u8(..4) == 0 {
        let aliases = ["Nat = ε => ε.False + Nat.A", "Box(t) = ε => t.True", "Lazy = ε => Lazy"];
        file.aliases.extend(aliases.map(parse_alias));
    }
    let term = match seed % 3 {
        0 => generator.term(rng.usize(2..24)),
        1 => {
            let recursive = loops && rng.u8(..3) == 0;
            for names in ["f", "g"].chunks(1 + usize::from(recursive)) {
                let (known, mut extended) = (generator.free.len(), file.clone());
                generator.free.extend(names.iter().filter(|_| recursive).map(|&name| name.into()));
                let mut member = |name| {
                    let body = Term::pop(Location::MAIN, "x", generator.term(rng.usize(2..12)));
                    (name, with_streams(&body, seed))
                };
                extended.define_group(&names.iter().map(|&name| member(name)).collect::<Vec<_>>());
                generator.free.truncate(known);
                if extended.items.iter().all(Item::is_typed) {
                    generator.free.extend(names.iter().map(|&name| name.into()));
                    file = extended;
                    if rng.u8(..3) == 0 {
                        sign_last(&mut file);
                    }
                }
            }
            generator.term(rng.usize(2..14))
        }
        _ => {
            let term = changed(seed, loops);
            if rng.bool() { extract(&term, &mut rng, &mut file) } else { term }
        }
    };
    file.define("it", &with_streams(&term, seed));
    file
}

/// Has later items see the last one by the type that is shown for it.
fn sign_last(file: &mut File) {
    if let Some(ty) = file.shown(file.last()).checked() {
        file.declare(&file.last().name.clone(), ty);
    }
}

/// For some seeds, turns pushes and pops at `b` into output and input.
fn with_streams(term: &Term, seed: u64) -> Term {
    if !seed.is_multiple_of(5) {
        return term.clone();
    }
    let term = term.map_children(|child| with_streams(child, seed));
    match term.kind().clone() {
        Kind::Push(value, at, body) if at.name() == "b" => Term::push(value, Location::OUT, body),
        Kind::Pop(at, name, body) if at.name() == "b" => Kind::Pop(Location::IN, name, body).into(),
        _ => term,
    }
}

fn mutated(term: &Term, position: usize, generator: &mut Generator) -> Term {
    if position > 0 {
        let mut end = 1;
        return term.map_children(|child| {
            let range = end..end + child.size();
            end = range.end;
            match range.contains(&position) {
                true => mutated(child, position - range.start, generator),
                false => child.clone(),
            }
        });
    }
    match (generator.rng.u8(..4), term.kind().clone()) {
        (0, Kind::Push(_, _, body) | Kind::Loop(body, _) | Kind::Case(body, ..)) => body,
        (1, Kind::Push(value, at, _)) => Term::push(value, at, term.clone()),
        (1, Kind::Case(left, _, arm)) => left.then(arm),
        (2, _) => term.clone().then(term.clone()),
        _ => generator.term(3),
    }
}

/// Moves some subterms out into definitions, which are passed the variables that they need.
pub fn extract(term: &Term, rng: &mut Rng, file: &mut File) -> Term {
    let term = term.map_children(|child| extract(child, rng, file));
    let is_local = |name: &&Name| !name.starts_with('d') && Operator::named(name).is_none();
    let locals: Vec<_> = term.free_variables().filter(is_local).cloned().collect();
    if rng.u8(..if term.size() > 2 { 3 + 2 * locals.len() as u8 } else { 12 }) > 0 {
        return term;
    }
    let name = format!("d{}", file.items.len());
    file.define(&name, &locals.iter().fold(term, |body, x| Term::pop(Location::MAIN, x, body)));
    let pass = |call, x: Name| Term::push(Term::var(x), Location::MAIN, call);
    locals.into_iter().rev().fold(Term::var(name), pass)
}

/// A type without variables that `arrow` covers. Each variable gets a random type or memory.
pub fn instance(arrow: &Arrow, seed: u64) -> Arrow {
    let deriver = |name: &str| {
        let mut deriver =
            Deriver::new(name.bytes().fold(seed, |hash, byte| hash * 31 + u64::from(byte)));
        deriver.loops = false;
        deriver
    };
    let mut arrow = arrow.clone();
    for cell in arrow.cells_mut() {
        match &*cell {
            Type::Var(name) => *cell = deriver(name).ty(1),
            Type::Arrow(inner) => *cell = instance(inner, seed).into(),
            _ => {}
        }
    }
    for memory in arrow.exits.values_mut().chain([&mut arrow.input]) {
        let base = memory.base.take().map(|name| deriver(&name).memory(0)).unwrap_or_default();
        for (location, cells) in base.stacks {
            memory.stacks.entry(location).or_default().splice(..0, cells);
        }
    }
    arrow
}
