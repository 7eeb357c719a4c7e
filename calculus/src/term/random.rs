//! Seeded random terms for property tests. They use few names, locations and choices, so that
//! redexes, shadowing and near-captures are common.

use super::{Choice, Location, Name, Operator, Site, Term};

pub struct Generator {
    pub rng: fastrand::Rng,
    /// The names that may occur free. Pops bind `x`, `y` and `z`.
    pub free: Vec<Name>,
    pub locations: Vec<Location>,
    pub choices: Vec<Choice>,
    pub loops: bool,
    pub finally: bool,
    /// Whether to use operators, and integers for them to work on.
    pub operators: bool,
    /// Whether those include the operators for text and input.
    pub texts: bool,
    sites: u32,
}

impl Generator {
    /// Makes closed terms of the paper's six constructs, until its fields are changed.
    pub fn new(seed: u64) -> Generator {
        Generator {
            rng: fastrand::Rng::with_seed(seed),
            free: Vec::new(),
            locations: vec![Location::MAIN, Location::MAIN, Location::new("a"), Location::new("b")],
            choices: vec![Choice::Skip, Choice::Skip, Choice::Skip, Choice::TRUE, Choice::FALSE],
            loops: true,
            finally: false,
            operators: false,
            texts: false,
            sites: 0,
        }
    }

    /// Lets terms be open, in names that pops also bind.
    pub fn open(self) -> Generator {
        Generator { free: ["x", "y", "f"].map(Name::from).into(), ..self }
    }

    /// Lets terms use `finally`, for two seeds in three.
    pub fn with_finally(mut self) -> Generator {
        Generator { finally: self.rng.u8(..3) > 0, ..self }
    }

    /// A term of about `size` subterms, each with a site of its own.
    pub fn term(&mut self, size: usize) -> Term {
        self.within(size, &mut self.free.clone())
    }

    fn within(&mut self, size: usize, scope: &mut Vec<Name>) -> Term {
        let rest = size.saturating_sub(1);
        let term = match self.rng.u8(..if self.operators { 24 } else { 20 }) {
            _ if rest == 0 => self.leaf(scope),
            0..7 => {
                let argument = self.rng.usize(1..=rest.div_ceil(2));
                let location = pick(&mut self.rng, &self.locations);
                Term::push(
                    self.within(argument, scope),
                    location,
                    self.within(rest - argument, scope),
                )
            }
            7..12 => {
                let name = pick(&mut self.rng, &["x", "x", "y", "y", "z", "_"]);
                let outer = scope.len();
                scope.extend((name != "_").then(|| name.into()));
                let body = self.within(rest, scope);
                scope.truncate(outer);
                Term::pop(pick(&mut self.rng, &self.locations), name, body)
            }
            12 if self.loops => self.within(rest, scope).looped(pick(&mut self.rng, &self.choices)),
            13 | 14 if self.finally => {
                let first = self.rng.usize(rest.div_ceil(2)..=rest);
                self.within(first, scope).finally(self.within(rest - first, scope))
            }
            12..20 => {
                let first = self.rng.usize(1..=rest);
                let choice = pick(&mut self.rng, &self.choices);
                self.within(first, scope).case(choice, self.within(rest - first, scope))
            }
            _ => self.operation(rest, scope),
        };
        self.sited(term)
    }

    /// An operator after up to two pushes, which are mostly of integers.
    fn operation(&mut self, size: usize, scope: &mut Vec<Name>) -> Term {
        let on_texts = self.texts && self.rng.bool();
        let mut operators = Operator::ALL.to_vec();
        operators.retain(|operator| operator.is_on_integers() != on_texts);
        let operator = Term::var(pick(&mut self.rng, &operators).name());
        let mut term = self.sited(operator).then(self.within(size.saturating_sub(4), scope));
        for _ in 0..pick(&mut self.rng, &[0, 1, 2, 2, 2]) {
            let operand = match self.rng.u8(..6) {
                0 => self.within(4, scope),
                1 => self.within(1, scope),
                _ if on_texts && self.rng.u8(..4) > 0 => {
                    let text = Choice::Text(
                        pick(&mut self.rng, &["", "1", "a", "aa", "λ-calculus"]).into(),
                    );
                    self.sited(Term::choice(text))
                }
                _ => {
                    let number = Term::int(self.rng.i64(-2..4));
                    self.sited(number)
                }
            };
            term = Term::push(operand, Location::MAIN, self.sited(term));
        }
        term
    }

    fn leaf(&mut self, scope: &[Name]) -> Term {
        if !scope.is_empty() && self.rng.bool() {
            Term::var(pick(&mut self.rng, scope))
        } else if self.operators && self.rng.u8(..3) == 0 {
            Term::int(self.rng.i64(-2..4))
        } else {
            Term::choice(pick(&mut self.rng, &self.choices))
        }
    }

    fn sited(&mut self, term: Term) -> Term {
        self.sites += 1;
        term.at(Site { item: 0, node: self.sites - 1 })
    }
}

fn pick<T: Clone>(rng: &mut fastrand::Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())].clone()
}
