//! Tries each style of guessing, until the types that it gives hold as signatures.

use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Signature, Type};

use super::guess::{Choices, Guessed, Instance, Style};
use crate::group::{Group, Solved};
use crate::read::{Names, Reader, Widen};
use crate::solver::{Flags, Records};
use crate::{Callee, Definition, Fault, Scheme};

/// How many guesses may use up their work before the search ends.
const MAX_SPENT: usize = 2;

/// A group solved and made concrete, with a type for each member, and the names in the last.
pub struct Candidate<'p> {
    pub solved: Solved<'p>,
    pub style: Style,
    pub names: Names,
    pub types: Vec<Type>,
}

/// What a guess at the frames of functions has added that the term did not ask for.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Oddity {
    inputs: usize,
    /// The cells of named locations in the types of functions, such as a loop's own counter.
    stored: usize,
}

pub struct Search<'g, 'p> {
    group: &'g Group<'g, 'p>,
    scope: &'g Aliases,
    refused: Vec<Vec<Type>>,
    /// Whether a guess has made a type contain itself.
    cyclic: bool,
}

impl<'g, 'p> Search<'g, 'p> {
    pub fn new(group: &'g Group<'g, 'p>, scope: &'g Aliases) -> Self {
        Search { group, scope, refused: Vec::new(), cyclic: false }
    }

    /// `first` is the group as it is solved before any guess.
    pub fn best(&mut self, mut first: Solved<'p>) -> Option<Candidate<'p>> {
        let (uncounted, record) = (first.solver.uncounted, first.solver.records.is_some());
        let (needed, counted) = (first.inputs(), self.group.streams() - uncounted);
        let aliases =
            first.solver.data_aliases(self.scope, |body| !body.exits.contains_key(&Label::SKIP));
        let (mut spare, mut best) = (Some(first), None::<(Oddity, Candidate)>);
        let (mut guessed, mut named_data, mut spent) = (Guessed::Functions, false, 0);
        for style in Style::ALL {
            if guessed == Guessed::Nothing || style.merge_first && best.is_some() {
                break;
            }
            // An alias may not fit after all, and a guess may leave a stream that cannot be counted.
            for (names, counts) in [(true, true), (true, false), (false, true), (false, false)] {
                if !names && !named_data || !counts && !counted.any() {
                    continue;
                }
                let uncounted = if counts { uncounted } else { uncounted | counted };
                let walk = || self.group.walk(uncounted, None, record.then(Records::default));
                let mut solved = spare.take().unwrap_or_else(walk);
                let mut instance =
                    Instance::new(&mut solved.solver, &solved.roots, style, self.scope);
                guessed = instance.choose(if names { &aliases } else { &[] });
                named_data |= instance.named_data;
                let inputs = solved.inputs().saturating_sub(needed);
                spent += usize::from(solved.solver.gave_up);
                if spent > MAX_SPENT || solved.solver.is_exhausted() {
                    return best.map(|best| best.1);
                }
                let widenings = [Widen::Everywhere, Widen::Results, Widen::Nowhere];
                let Some(candidate) = self.read(solved, style, widenings) else { continue };
                let oddity = Oddity { inputs, stored: candidate.types.iter().map(stored).sum() };
                if guessed != Guessed::Functions || oddity == Oddity::default() {
                    return Some(candidate);
                } else if best.as_ref().is_none_or(|best| oddity < best.0) {
                    best = Some((oddity, candidate));
                }
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// To say that a list must be `Nil` is true, but is not what its author means.
    pub fn misleads(&self, candidate: &Candidate) -> bool {
        candidate.style.choices == Choices::One && self.cyclic
    }

    /// With no guess at all: the given values that are run never end.
    pub fn least(&mut self, mut solved: Solved<'p>) -> Option<Candidate<'p>> {
        Instance::new(&mut solved.solver, &solved.roots, Style::PLAIN, self.scope).close_rest();
        self.read(solved, Style::PLAIN, [Widen::Everywhere, Widen::Nowhere, Widen::Least])
    }

    /// The first reading of a solution that holds.
    fn read(
        &mut self,
        mut solved: Solved<'p>,
        style: Style,
        ways: [Widen; 3],
    ) -> Option<Candidate<'p>> {
        solved.solver.check_finite(&solved.roots, self.group.scope);
        if !solved.holds() {
            self.cyclic |= solved.solver.problems.iter().any(|p| p.fault == Fault::Cyclic);
            return None;
        }
        for widen in ways {
            let (mut types, mut names) = (Vec::new(), Names::default());
            for &root in &solved.roots {
                let mut reader =
                    Reader::new(&mut solved.solver, Names::widening(widen), self.scope);
                reader.survey(root);
                types.push(reader.term(root).into());
                names = reader.names;
            }
            if !self.refused.contains(&types) && self.holds(&types) {
                return Some(Candidate { solved, style, names, types });
            }
            self.refused.push(types);
        }
        None
    }

    fn schemes(&self, types: &[Type]) -> Option<Vec<Scheme>> {
        types
            .iter()
            .map(|ty| Signature::within(ty.clone(), self.scope).map(Scheme::declared))
            .collect()
    }

    fn holds(&self, types: &[Type]) -> bool {
        if types.iter().flat_map(Type::parts).filter_map(Type::as_arrow).any(is_backwards) {
            return false;
        }
        let Some(schemes) = self.schemes(types) else { return false };
        self.group.members.iter().zip(&schemes).all(|(member, scheme)| {
            let callees = member.callees_with(|index| Callee::Known(schemes[index].clone()));
            let signed = [Definition { signature: Some(scheme), callees: &callees, ..*member }];
            Group::new(&signed, self.group.scope, self.group.poll).solve(false).holds()
        })
    }
}

fn stored(ty: &Type) -> usize {
    let inner = ty.parts().skip(1).filter_map(Type::as_arrow).flat_map(Arrow::memories);
    let stacks = inner.flat_map(|memory| &memory.stacks);
    stacks.filter(|(at, _)| !at.is_main() && !at.is_stream()).map(|(_, cells)| cells.len()).sum()
}

/// No term pops `out` or pushes to `in`, so a type that says so would only confuse.
fn is_backwards(arrow: &Arrow) -> bool {
    let streams = |memory: &Memory| memory.stacks.keys().collect::<Flags>();
    (streams(&arrow.input) - Flags::INPUTS).any()
        || arrow.exits.values().any(|left| (streams(left) & Flags::INPUTS).any())
}
