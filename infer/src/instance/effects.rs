//! What a definition accepts beyond its shown type, in which the given functions are pure.
//!
//! Each effect is tried: it is added to the type of one parameter and to that of the definition, and
//! the result is checked as a signature.

use fmc_calculus::term::{Choice, Location};
use fmc_calculus::types::{Aliases, Arrow, Label, Memory, Type};

use super::check::Checker;
use crate::Definition;

/// Only this many function parameters are tried.
const MAX_TRIED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Cells,
    Print,
    Throw,
}

/// The effects that each function on the main stack may have, although `shown` does not say so.
/// With each comes its depth in that stack.
pub fn further_effects(
    definition: Definition,
    shown: &Type,
    scope: &Aliases,
    poll: &dyn Fn(),
) -> Vec<(usize, Vec<Effect>)> {
    let checker = Checker { definition, scope, poll };
    let Some(whole) = shown.as_arrow() else { return Vec::new() };
    let inputs = whole.input.stack(&Location::MAIN).iter().rev().enumerate();
    let functions = inputs.filter_map(|(depth, ty)| Some((depth, as_function(ty, scope)?)));
    let effects_of = |(depth, function): (usize, Arrow)| {
        let is_accepted = |&effect: &Effect| {
            !effect.is_allowed_by(&function)
                && checker.holds(&effect.add_to_parameter(whole, depth, &function, scope))
        };
        let all = [Effect::Cells, Effect::Print, Effect::Throw];
        let effects = Vec::from_iter(all.into_iter().filter(is_accepted));
        (!effects.is_empty()).then_some((depth, effects))
    };
    functions.take(MAX_TRIED).filter_map(effects_of).collect()
}

fn as_function(ty: &Type, scope: &Aliases) -> Option<Arrow> {
    let arrow = ty.unfolded(scope).filter(|arrow| arrow.exits.contains_key(&Label::SKIP))?;
    Some(Arrow::clone(&arrow))
}

impl Effect {
    fn is_allowed_by(self, function: &Arrow) -> bool {
        // A memory variable stands for every location, and for the streams.
        let runs_on_any_memory = function.input.base.is_some();
        let prints = function.memories().any(|left| left.uncounted.contains(&Location::OUT));
        match self {
            Effect::Cells => runs_on_any_memory,
            Effect::Print => runs_on_any_memory || prints,
            Effect::Throw => false,
        }
    }

    fn add_to_parameter(
        self,
        whole: &Arrow,
        depth: usize,
        function: &Arrow,
        scope: &Aliases,
    ) -> Type {
        let (mut whole, mut function) = (whole.clone(), function.clone());
        self.add_to(&mut function, scope);
        let inputs = whole.input.stacks.entry(Location::MAIN).or_default();
        let at = inputs.len() - 1 - depth;
        inputs[at] = function.into();
        self.add_to(&mut whole, scope);
        whole.into()
    }

    /// Gives the effect to a function, and to the functions that it returns.
    fn add_to(self, arrow: &mut Arrow, scope: &Aliases) {
        let results = arrow.exits.values_mut().filter_map(|it| it.stacks.get_mut(&Location::MAIN));
        for result in results.flatten().filter(|result| result.as_arrow().is_some()) {
            if let Some(mut function) = as_function(result, scope) {
                self.add_to(&mut function, scope);
                *result = function.into();
            }
        }
        // No program can write these two names, so they clash with none.
        let (cell, exception) = (Location::new("a cell"), Choice::Named("an exception".into()));
        match self {
            Effect::Cells => {
                let memories = [&mut arrow.input].into_iter().chain(arrow.exits.values_mut());
                memories.for_each(|memory| _ = memory.stacks.insert(cell.clone(), vec![Type::INT]));
            }
            Effect::Print => {
                arrow.exits.values_mut().for_each(|left| uncount(left, &Location::OUT))
            }
            Effect::Throw => {
                let mut left = arrow.input.clone();
                left.stacks.retain(|location, _| !location.is_main() && !location.is_stream());
                left.uncounted.clear();
                arrow.exits.insert(Label::Choice(exception), left);
                stop_counting(arrow);
            }
        }
    }
}

/// An exception may come before or after any use of a stream.
fn stop_counting(arrow: &mut Arrow) {
    let mentioned = arrow.memories().flat_map(Memory::locations);
    for stream in Vec::from_iter(mentioned.filter(|location| location.is_stream()).cloned()) {
        match stream == Location::OUT {
            true => arrow.exits.values_mut().for_each(|left| uncount(left, &stream)),
            false => uncount(&mut arrow.input, &stream),
        }
    }
}

fn uncount(memory: &mut Memory, stream: &Location) {
    memory.stacks.remove(stream);
    memory.uncounted.insert(stream.clone());
}
