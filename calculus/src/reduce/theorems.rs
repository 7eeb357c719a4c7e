//! The paper's results on untyped terms, tried on seeded random terms.

use fastrand::Rng;

use super::*;
use crate::machine::{Captured, Memory, State, evaluate};
use crate::term::random::Generator;
use crate::term::{Choice, Kind};

/// Contracts one of the `allowed` redexes, if there is one.
fn random_step(term: &Term, rng: &mut Rng, allowed: fn(Rule) -> bool) -> Option<Term> {
    let candidates: Vec<_> = redexes(term)
        .filter(|redex| matches!(redex.step, super::Step::Rule(rule) if allowed(rule)))
        .collect();
    Some(rng.choice(candidates)?.contract(term))
}

fn random_steps(term: &Term, rng: &mut Rng, allowed: fn(Rule) -> bool) -> Term {
    (0..rng.usize(1..8)).fold(term.clone(), |m, _| random_step(&m, rng, allowed).unwrap_or(m))
}

/// The normal form without unrolling, if it is near.
fn normal_form(term: &Term) -> Option<Term> {
    let (program, limits) = (Program::default(), Limits { fuel: 500, size: 500, unroll: 0 });
    let mut reduction = Reduction::new(term, &program, Strategy::Full, limits);
    (reduction.finish(&mut || false) == Stop::Normal).then(|| reduction.term())
}

/// The terms one weak head step away: the redex is after pushes and before cases only.
fn weak_head_reducts(term: &Term) -> Vec<Term> {
    let mut reducts: Vec<_> = contract(term).into_iter().map(|(_, reduct)| reduct).collect();
    match term.kind() {
        Kind::Push(n, a, m) => {
            let inner = weak_head_reducts(m).into_iter();
            reducts.extend(inner.map(|m| Term::push(n.clone(), a.clone(), m)));
        }
        Kind::Case(m, i, n) => {
            reducts.extend(weak_head_reducts(m).into_iter().map(|m| m.case(i.clone(), n.clone())));
        }
        Kind::Finally(m, n) => {
            reducts.extend(weak_head_reducts(m).into_iter().map(|m| m.finally(n.clone())))
        }
        _ => {}
    }
    reducts
}

/// Readback leaves the order of pushes to different locations open. This fixes one.
fn ordered(mut term: &Term) -> Term {
    let mut memory = Memory::default();
    while let Kind::Push(n, a, m) = term.kind() {
        memory.push(a, n.clone());
        term = m;
    }
    memory.readback(term.clone())
}

/// Whether some weak head steps lead from `term` to `goal`, by a bounded breadth-first search.
fn reaches(term: Term, goal: &Term) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut queue = std::collections::VecDeque::from([term]);
    while let Some(term) = queue.pop_front().filter(|_| seen.len() < 20_000) {
        if ordered(&term).alpha_eq(goal) {
            return true;
        }
        queue.extend(weak_head_reducts(&term).into_iter().filter(|m| seen.insert(m.to_string())));
    }
    false
}

#[test]
fn weak_head_reduction_simulates_each_transition() {
    let (program, mut streams, mut transitions) = (Program::default(), Captured::new([], 0), 0);
    for seed in 0..500 {
        let mut state = State::new(Generator::new(seed).with_finally().term(12));
        for _ in 0..12 {
            let before = state.readback();
            let Ok(Some(_)) = state.step(&program, &mut streams) else { break };
            let after = state.readback();
            assert!(reaches(before.clone(), &ordered(&after)), "{before} to {after}");
            transitions += 1;
        }
    }
    assert!(transitions > 1500, "{transitions}");
}

#[test]
fn weak_head_normal_forms_are_final_states() {
    let (program, mut finished) = (Program::default(), 0);
    for seed in 0..2000 {
        let mut generator = Generator::new(seed).with_finally();
        generator.operators = seed % 2 == 0;
        let term = generator.term(20);
        let mut state = State::new(term.clone());
        if state.run(&program, &mut Captured::new([], 0), 100).is_ok() {
            let limits = Limits { unroll: 100, ..Limits::default() };
            let mut reduction = Reduction::new(&term, &program, Strategy::WeakHead, limits);
            assert_eq!(reduction.finish(&mut || false), Stop::Normal, "{term}");
            assert!(ordered(&reduction.term()).alpha_eq(&state.readback()), "{term}");
            finished += 1;
        }
    }
    assert!(finished > 300, "{finished}");
}

/// Compares weak head normal forms, where there are any, and then their parts, down to `depth`.
fn same_up_to_unrolling(one: &Term, other: &Term, depth: usize) -> bool {
    let head = |term: &Term| {
        let (program, limits) = (Program::default(), Limits { fuel: 200, size: 2000, unroll: 20 });
        let mut reduction = Reduction::new(term, &program, Strategy::WeakHead, limits);
        let normal = reduction.finish(&mut || false) == Stop::Normal && !reduction.held_back();
        normal.then(|| reduction.term())
    };
    if depth == 0 || one.alpha_eq(other) {
        return true;
    }
    let (Some(one), Some(other)) = (head(one), head(other)) else { return true };
    let same = |m: &Term, n: &Term| same_up_to_unrolling(m, n, depth - 1);
    match (one.kind(), other.kind()) {
        (Kind::Push(n, a, m), Kind::Push(q, b, p)) => a == b && same(n, q) && same(m, p),
        (Kind::Case(m, i, n), Kind::Case(p, j, q)) => i == j && same(m, p) && same(n, q),
        (Kind::Finally(m, n), Kind::Finally(p, q)) => same(m, p) && same(n, q),
        (Kind::Pop(a, x, m), Kind::Pop(b, y, p)) => {
            let common = Term::var(format!("v{depth}"));
            let open = |x: &Option<_>, m: &Term| m.substitute(x.as_deref().unwrap_or("_"), &common);
            a == b && same(&open(x, m), &open(y, p))
        }
        _ => one.alpha_eq(&other),
    }
}

/// Whether two reducts of one term can still meet. With loops, a normal form need not exist.
fn meet(one: &Term, other: &Term, loops: bool) -> bool {
    match (loops, normal_form(one), normal_form(other)) {
        (false, Some(one), Some(other)) => one.alpha_eq(&other),
        _ => same_up_to_unrolling(one, other, 8),
    }
}

#[test]
fn reduction_commutes_with_evaluation() {
    let (program, mut finished) = (Program::default(), 0);
    let evaluated = |memory: Memory, term: &Term| -> Option<(Memory, Choice)> {
        evaluate(&program, memory, term, &mut Captured::new([], 0), 200).ok()
    };
    for seed in 0..1200 {
        let mut generator = Generator::new(seed).with_finally();
        generator.loops = seed % 2 == 0;
        let (mut memory, mut reduced_memory) = (Memory::default(), Memory::default());
        for location in generator.locations.clone() {
            let stored = generator.term(6);
            reduced_memory.push(&location, random_steps(&stored, &mut generator.rng, |_| true));
            memory.push(&location, stored);
        }
        let term = generator.term(16);
        let Some((result, choice)) = evaluated(memory, &term) else { continue };
        let reduct = random_steps(&term, &mut generator.rng, |_| true);
        let (other, other_choice) = evaluated(reduced_memory, &reduct).expect("the reduct ends");
        assert_eq!(choice, other_choice, "{term} and {reduct}");
        for a in &generator.locations {
            assert_eq!(result.stack(a).count(), other.stack(a).count(), "{term} and {reduct}");
            for (m, n) in result.stack(a).zip(other.stack(a)) {
                assert!(meet(m, n, generator.loops), "{m} and {n}, from {term}");
            }
        }
        finished += 1;
    }
    assert!(finished > 400, "{finished}");
}

/// The paper's measure for affine reduction: the sizes before cases, then those after pushes.
fn measure(term: &Term) -> (usize, usize) {
    term.subterms().fold((0, 0), |(cases, pushes), subterm| match subterm.kind() {
        Kind::Case(m, ..) => (cases + m.size(), pushes),
        // Either part may come to stand before a case.
        Kind::Finally(m, n) => (cases + m.size() + n.size(), pushes),
        Kind::Push(_, _, m) => (cases, pushes + m.size()),
        _ => (cases, pushes),
    })
}

#[test]
fn affine_reduction_terminates_in_one_normal_form() {
    for seed in 0..1000 {
        let mut generator = Generator::new(seed).with_finally().open();
        let start = generator.term(24);
        let mut term = start.clone();
        while let Some(next) = random_step(&term, &mut generator.rng, Rule::is_affine) {
            assert!(measure(&next) < measure(&term), "{term} to {next}");
            term = next;
        }
        assert!(term.alpha_eq(&affine_normal_form(&start)), "{start}");
    }
}

#[test]
fn reduction_is_confluent() {
    let mut apart = 0;
    for seed in 0..1500 {
        let mut generator = Generator::new(seed).with_finally().open();
        generator.loops = seed % 2 == 0;
        let term = generator.term(20);
        let [one, other] = [(); 2].map(|()| random_steps(&term, &mut generator.rng, |_| true));
        assert!(meet(&one, &other, generator.loops), "{one} and {other}, from {term}");
        apart += usize::from(!one.alpha_eq(&other));
    }
    assert!(apart > 500, "{apart}");
}
