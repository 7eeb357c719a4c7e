//! How well the inputs of a type suit a memory. It only orders suggestions, so it compares the types
//! that are shown, and spares an inference of the item for each of them.

use fmc_calculus::term::Location;
use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Type};

/// Aliases may be recursive, so types are compared only this far down.
const DEPTH: usize = 4;

/// Best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// It asks for types, and they are there.
    Exact,
    /// It takes any values, and there are enough.
    Generic,
    NeedsNothing,
    /// It needs more than is known to be there.
    Possible,
    No,
}

pub(super) struct Here<'a> {
    pub(super) memory: Memory,
    /// Whether nothing lies below the memory, as in `main` or under a signature.
    pub(super) is_closed: bool,
    /// In a block, the arguments follow the name, so only the other locations count.
    pub(super) has_arguments: bool,
    pub(super) aliases: &'a Aliases,
}

impl Here<'_> {
    pub(super) fn fit(&self, ty: &Type) -> Fit {
        let Some(arrow) = ty.unfolded(self.aliases) else { return Fit::Possible };
        let counts = |a: &Location| !a.is_stream() && (self.has_arguments || !a.is_main());
        let mut fits = Vec::new();
        for (location, needed) in arrow.input.stacks.iter().filter(|(a, _)| counts(a)) {
            let mut found = self.memory.stack(location).iter().rev();
            fits.extend(needed.iter().rev().map(|needed| match found.next() {
                Some(found) => self.value(found, needed, DEPTH),
                None if self.is_closed => Fit::No,
                None => Fit::Possible,
            }));
        }
        match fits.iter().max() {
            None => Fit::NeedsNothing,
            Some(Fit::Generic) if fits.contains(&Fit::Exact) => Fit::Exact,
            Some(&worst) => worst,
        }
    }

    fn value(&self, found: &Type, needed: &Type, depth: usize) -> Fit {
        if matches!(needed, Type::Var(_) | Type::Unknown) || depth == 0 {
            return Fit::Generic;
        }
        let (Some(found), Some(needed)) =
            (found.unfolded(self.aliases), needed.unfolded(self.aliases))
        else {
            return Fit::Possible;
        };
        let exit = |(label, left): (&Label, &Memory)| {
            let family = || needed.exits.get(&label.family()?);
            let Some(wanted) = needed.exits.get(label).or_else(family) else { return Fit::No };
            let (left, wanted_left) = (left.stack(&Location::MAIN), wanted.stack(&Location::MAIN));
            let takes = |arrow: &Arrow| arrow.input.stack(&Location::MAIN).len();
            let has_same_effect = left.len() + takes(&needed) == wanted_left.len() + takes(&found);
            let mut cells = left.iter().rev().zip(wanted_left.iter().rev());
            let clashes = wanted.base == needed.input.base && !has_same_effect
                || cells.any(|(left, wanted)| self.value(left, wanted, depth - 1) == Fit::No);
            if clashes { Fit::No } else { Fit::Exact }
        };
        found.exits.iter().map(exit).max().unwrap_or(Fit::Exact)
    }
}
