//! Asks the solver whether a guessed type is true.

use fmc_calculus::term::{Location, Term};
use fmc_calculus::types::{Aliases, Arrow, Signature, Type};

use crate::group::Group;
use crate::{Callee, Definition, Scheme};

/// Checks types for one definition, which may call itself as `Callee::Member(0)`.
#[derive(Clone, Copy)]
pub struct Checker<'a, 'p> {
    pub definition: Definition<'a>,
    pub scope: &'a Aliases,
    pub poll: &'p dyn Fn(),
}

impl Checker<'_, '_> {
    pub fn scheme(&self, ty: &Type) -> Option<Scheme> {
        Signature::within(ty.clone(), self.scope).map(Scheme::declared)
    }

    /// Whether a type would be accepted as the signature, and makes sense as one.
    pub fn holds(&self, ty: &Type) -> bool {
        let is_sensible = !ty.parts().filter_map(Type::as_arrow).any(reverses_a_stream);
        is_sensible && self.scheme(ty).is_some_and(|scheme| self.accepts(&scheme))
    }

    pub fn accepts(&self, signature: &Scheme) -> bool {
        let callees = self.definition.callees_with(|_| Callee::Known(signature.clone()));
        self.solves(Definition { signature: Some(signature), callees: &callees, ..self.definition })
    }

    /// Whether every term of type `general` also has the type `special`.
    pub fn is_instance(&self, special: &Type, general: &Type) -> bool {
        let (Some(special), Some(general)) = (self.scheme(special), self.scheme(general)) else {
            return false;
        };
        let (term, callees) = (&Term::var("it"), &[("it".into(), Callee::Known(general))]);
        self.solves(Definition { term, signature: Some(&special), callees, ..self.definition })
    }

    fn solves(&self, definition: Definition) -> bool {
        Group::new(&[definition], self.scope, self.poll).solve(false).holds()
    }
}

/// No term pops `out` or pushes to `in`, so a type that says so would only confuse.
fn reverses_a_stream(arrow: &Arrow) -> bool {
    arrow.input.stacks.contains_key(&Location::OUT)
        || arrow.exits.values().any(|left| left.stacks.keys().any(Location::is_input))
}
