//! The paper's zero terms: every type has an inhabitant.

use super::{Aliases, Arrow, Label, Memory, Type};
use crate::term::{Choice, Term};

/// No zero term needs to be nested deeper, short of a recursive alias without a base case.
const MAX_DEPTH: usize = 64;
const MAX_STEPS: usize = 100_000;

/// A term that discards the inputs of `ty` and ends on one of its exits with zero terms. A type
/// variable, or a memory variable that differs from the input's, has none.
pub fn zero(ty: &Type, aliases: &Aliases) -> Option<Term> {
    Zero { aliases, unfolding: Vec::new(), steps: 0 }.of(ty)
}

struct Zero<'a> {
    aliases: &'a Aliases,
    unfolding: Vec<Type>,
    steps: usize,
}

impl Zero<'_> {
    fn of(&mut self, ty: &Type) -> Option<Term> {
        self.steps += 1;
        match ty {
            _ if self.steps > MAX_STEPS => None,
            Type::Arrow(arrow) => crate::deep(|| self.arrow(arrow)),
            _ if *ty == Type::INT => Some(Term::int(0)),
            _ if *ty == Type::BOOL => Some(Term::choice(Choice::FALSE)),
            _ if self.unfolding.contains(ty) || self.unfolding.len() > MAX_DEPTH => None,
            Type::Alias(name, arguments) => {
                let body = self.aliases.get(name)?.unfold(arguments)?;
                self.steps += body.parts().count() / 16;
                self.unfolding.push(ty.clone());
                let term = self.of(&body);
                self.unfolding.pop();
                term
            }
            Type::Var(_) | Type::Unknown => None,
        }
    }

    fn arrow(&mut self, arrow: &Arrow) -> Option<Term> {
        if arrow.exits.is_empty() {
            // The paper loops over the inputs; by expansion, looping over none has the same type.
            return Some(Term::skip().looped(Choice::Skip));
        }
        let mut exits = arrow.printed_exits();
        exits.retain(|(_, memory)| memory.base == arrow.input.base);
        exits.sort_by_key(|(label, memory)| (**label != Label::SKIP, memory.cells().count()));
        let mut term = exits.into_iter().find_map(|(label, memory)| self.exit(label, memory))?;
        for (location, cells) in arrow.input.stacks.iter().rev() {
            term = cells.iter().fold(term, |body, _| Term::pop(location.clone(), "_", body));
        }
        Some(term)
    }

    fn exit(&mut self, label: &Label, memory: &Memory) -> Option<Term> {
        let mut term = match label {
            Label::Choice(choice) => Term::choice(choice.clone()),
            Label::AnyInt => Term::int(0),
            Label::AnyText => Term::choice(Choice::Text("".into())),
        };
        for (location, cells) in &memory.stacks {
            for cell in cells.iter().rev() {
                term = Term::push(self.of(cell)?, location.clone(), term);
            }
        }
        Some(term)
    }
}
