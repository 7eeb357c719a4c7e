//! Random derivations by the paper's rules. It shares nothing with the solver but the notation of types.

use std::collections::BTreeMap;

use fastrand::Rng;
use fmc_calculus::term::{Choice, Location, Name, Term};
use fmc_calculus::types::{Arrow, Label, Memory, Type};

use super::written::parse_type;

type Sum = BTreeMap<Label, Memory>;

pub struct Deriver {
    pub rng: Rng,
    /// Whether to use loops, and so the empty sum.
    pub loops: bool,
    /// Whether to use types with `out(..)`, whose terms print where they like.
    pub streams: bool,
    context: Vec<(Name, Arrow)>,
    prints: bool,
}

/// A type without variables, as an arrow.
pub fn unfolded(ty: &Type) -> Arrow {
    match ty {
        Type::Arrow(arrow) => (**arrow).clone(),
        _ if *ty == Type::INT => Arrow::constants([Label::AnyInt]),
        _ if *ty == Type::BOOL => Arrow::constants([Label::FALSE, Label::TRUE]),
        _ => panic!("`{ty}` is not a simple type"),
    }
}

fn prints(arrow: &Arrow) -> bool {
    arrow.memories().any(|memory| memory.uncounted.contains(&Location::OUT))
}

fn push(memory: &mut Memory, location: &Location, ty: Type) {
    memory.stacks.entry(location.clone()).or_default().push(ty);
}

fn pop(memory: &mut Memory, location: &Location) -> Option<Type> {
    let ty = memory.stacks.get_mut(location)?.pop();
    memory.stacks.retain(|_, stack| !stack.is_empty());
    ty
}

/// The rule of expansion: the exits of `arrow` when it runs on `memory`.
fn expand(arrow: &Arrow, memory: &Memory) -> Option<Sum> {
    let mut frame = memory.clone();
    for (location, cells) in &arrow.input.stacks {
        for cell in cells.iter().rev() {
            pop(&mut frame, location).filter(|found| found == cell)?;
        }
    }
    let exit = |(label, left): (&Label, &Memory)| {
        let mut after = frame.clone();
        for (location, cells) in &left.stacks {
            cells.iter().for_each(|cell| push(&mut after, location, cell.clone()));
        }
        (label.clone(), after)
    };
    Some(arrow.exits.iter().map(exit).collect())
}

impl Deriver {
    pub fn new(seed: u64) -> Deriver {
        let operator = |(name, ty): (&str, &str)| (name.into(), unfolded(&parse_type(ty)));
        let operators = [
            ("+", "Int Int => Int"),
            ("<", "Int Int => Bool"),
            ("/", "Int Int => Int.* + ε.DivZero"),
        ];
        let context = operators.map(operator).into();
        Deriver { rng: Rng::with_seed(seed), loops: true, streams: false, context, prints: false }
    }

    fn location(&mut self) -> Location {
        Location::new(["", "", "", "", "a", "b"][self.rng.usize(..6)])
    }

    fn choice(&mut self) -> Choice {
        match self.rng.u8(..8) {
            0 => Choice::TRUE,
            1 => Choice::FALSE,
            2 => Choice::Named("A".into()),
            3 => Choice::Named("B".into()),
            _ => Choice::Skip,
        }
    }

    pub fn ty(&mut self, depth: usize) -> Type {
        match self.rng.u8(..if depth == 0 { 2 } else { 5 }) {
            0 => Type::INT,
            1 => Type::BOOL,
            _ => self.arrow(depth - 1).into(),
        }
    }

    pub fn memory(&mut self, depth: usize) -> Memory {
        let mut memory = Memory::default();
        for _ in 0..self.rng.usize(..5) / 2 {
            push(&mut memory, &self.location(), self.ty(depth));
        }
        memory
    }

    pub fn arrow(&mut self, depth: usize) -> Arrow {
        let mut arrow = Arrow { input: self.memory(depth), exits: Sum::new() };
        let exits = if self.loops && self.rng.u8(..20) == 0 { 0 } else { self.rng.usize(1..=2) };
        let prints = self.streams && self.rng.u8(..3) == 0;
        for _ in 0..exits {
            let mut left = self.memory(depth);
            left.uncounted.extend(prints.then_some(Location::OUT));
            arrow.exits.insert(Label::Choice(self.choice()), left);
        }
        arrow
    }

    /// A term of this type, by about `size` freely chosen rules.
    pub fn inhabit(&mut self, arrow: &Arrow, size: usize) -> Term {
        let outer = std::mem::replace(&mut self.prints, prints(arrow));
        let mut arrow = arrow.clone();
        arrow.exits.values_mut().chain([&mut arrow.input]).for_each(|m| m.uncounted.clear());
        let term = self.derive(&arrow.input, &arrow.exits, size);
        self.prints = outer;
        term
    }

    fn derive(&mut self, memory: &Memory, goal: &Sum, size: usize) -> Term {
        let Some(rest) = size.checked_sub(1) else { return self.finish(memory, goal) };
        let term = match self.rng.u8(..16) {
            0..4 => Some(self.application(memory, goal, rest)),
            4..8 => {
                let location = self.rng.choice(memory.stacks.keys()).cloned();
                location.map(|a| self.abstraction(memory, &a, |this, m| this.derive(m, goal, rest)))
            }
            8..13 => self.variable(memory, goal, rest),
            13 if self.loops && self.rng.bool() => {
                let (choice, mut inner) = (self.choice(), goal.clone());
                inner.insert(Label::Choice(choice.clone()), memory.clone());
                Some(self.derive(memory, &inner, rest).looped(choice))
            }
            13 if self.prints => {
                let ty = self.ty(1);
                Some(Term::push(self.value(&ty, 0), Location::OUT, self.derive(memory, goal, rest)))
            }
            _ => Some(self.case(memory, goal, rest)),
        };
        term.unwrap_or_else(|| self.derive(memory, goal, size))
    }

    /// Often a variable, which may be pushed at an expanded type.
    fn value(&mut self, ty: &Type, size: usize) -> Term {
        let arrow = unfolded(ty);
        let fits = |(_, known): &&(Name, Arrow)| {
            let included = |(label, left): (&Label, &Memory)| {
                arrow.exits.get(label).is_some_and(|wanted| wanted.stacks == left.stacks)
            };
            (prints(&arrow) || !prints(known))
                && expand(known, &arrow.input).is_some_and(|exits| exits.iter().all(included))
        };
        let names: Vec<_> = self.context.iter().filter(fits).map(|known| known.0.clone()).collect();
        match self.rng.choice(names) {
            Some(name) if self.rng.u8(..4) > 0 => Term::var(name),
            _ => self.inhabit(&arrow, size),
        }
    }

    fn application(&mut self, memory: &Memory, goal: &Sum, size: usize) -> Term {
        let known = self.context[self.rng.usize(..self.context.len())].1.clone();
        let wanted =
            known.input.stacks.iter().next().map(|(a, cells)| (a.clone(), cells[0].clone()));
        let (location, ty) = match self.rng.u8(..3) {
            0 => (self.location(), known.into()),
            1 if wanted.is_some() => wanted.unwrap(),
            _ => (self.location(), self.ty(2)),
        };
        let (mut after, inside) = (memory.clone(), self.rng.usize(..=size / 2));
        push(&mut after, &location, ty.clone());
        Term::push(self.value(&ty, inside), location, self.derive(&after, goal, size - inside))
    }

    fn abstraction(
        &mut self,
        memory: &Memory,
        location: &Location,
        body: impl FnOnce(&mut Self, &Memory) -> Term,
    ) -> Term {
        let (mut after, name) = (memory.clone(), format!("x{}", self.context.len() - 3));
        self.context.push((name.as_str().into(), unfolded(&pop(&mut after, location).unwrap())));
        let body = body(self, &after);
        self.context.pop();
        Term::pop(location.clone(), &name, body)
    }

    /// Runs a variable, with a case for each of its exits that the goal lacks.
    fn variable(&mut self, memory: &Memory, goal: &Sum, size: usize) -> Option<Term> {
        let usable = self.context.iter().filter(|known| self.prints || !prints(&known.1));
        let mut runs: Vec<_> =
            usable.filter_map(|(name, ty)| Some((name.clone(), expand(ty, memory)?))).collect();
        runs.retain(|run| {
            run.1.get(&Label::AnyInt).is_none_or(|m| goal.get(&Label::AnyInt) == Some(m))
        });
        let (name, exits) = self.rng.choice(runs)?;
        let mut caught: Vec<_> =
            exits.into_iter().filter(|(i, m)| goal.get(i) != Some(m)).collect();
        self.rng.shuffle(&mut caught);
        let mut term = Term::var(name);
        for (at, (label, left)) in caught.iter().enumerate() {
            let Label::Choice(choice) = label else { unreachable!() };
            let later = goal.clone().into_iter().chain(caught[at + 1..].to_vec()).collect();
            term = term.case(choice.clone(), self.derive(left, &later, size / caught.len()));
        }
        Some(term)
    }

    fn case(&mut self, memory: &Memory, goal: &Sum, size: usize) -> Term {
        let (mut inner, first) = (goal.clone(), self.rng.usize(..=size));
        let (choice, middle) = match goal.get(&Label::AnyInt) {
            Some(left) if self.rng.bool() => (Choice::Int(self.rng.i64(0..3)), left.clone()),
            _ => {
                let (choice, mut middle, location) =
                    (self.choice(), memory.clone(), self.location());
                match self.rng.u8(..3) {
                    0 => _ = pop(&mut middle, &location),
                    1 => push(&mut middle, &location, self.ty(1)),
                    _ => {}
                }
                inner.insert(Label::Choice(choice.clone()), middle.clone());
                (choice, middle)
            }
        };
        self.derive(memory, &inner, first).case(choice, self.derive(&middle, goal, size - first))
    }

    /// Pops what an exit lacks, and pushes the rest of it.
    fn finish(&mut self, memory: &Memory, goal: &Sum) -> Term {
        match self.rng.choice(goal) {
            Some((label, left)) => self.reach(memory, label, left),
            None => Term::skip().looped(Choice::Skip),
        }
    }

    fn reach(&mut self, memory: &Memory, label: &Label, left: &Memory) -> Term {
        if let Some((location, _)) =
            memory.stacks.iter().find(|(a, s)| !left.stack(a).starts_with(s))
        {
            return self
                .abstraction(memory, location, |this, after| this.reach(after, label, left));
        }
        let mut term = match label {
            Label::Choice(choice) => Term::choice(choice.clone()),
            Label::AnyInt => Term::int(self.rng.i64(0..3)),
            Label::AnyText => Term::choice(Choice::Text("a".into())),
        };
        for (location, cells) in &left.stacks {
            for cell in cells[memory.stack(location).len()..].iter().rev() {
                term = Term::push(self.value(cell, 0), location.clone(), term);
            }
        }
        term
    }
}
