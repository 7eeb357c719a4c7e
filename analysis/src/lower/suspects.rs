//! The subterms that may deserve a lint, found without positions so that every item can be asked.

use fmc_calculus::term::{Kind, Location, Name, Term};
use fmc_calculus::types::Type;
use rustc_hash::FxHashSet;

use super::bindings::Variable;

pub(crate) enum Suspect<'a> {
    PushToInput(&'a Location),
    PopFromOutput,
    Unused,
}

/// The subterms that may deserve a diagnostic. `variables` are those of `term`.
pub(crate) fn suspects<'a>(
    term: &'a Term,
    variables: &[Variable],
) -> impl Iterator<Item = (&'a Term, Suspect<'a>)> + use<'a> {
    let mut used = FxHashSet::with_capacity_and_hasher(variables.len(), Default::default());
    used.extend(variables.iter().filter_map(|it| Some(it.binder?.site())));
    term.subterms().filter_map(move |term| {
        let suspect = match term.kind() {
            Kind::Push(_, location, _) if location.is_input() => Suspect::PushToInput(location),
            Kind::Pop(location, ..) if *location == Location::OUT => Suspect::PopFromOutput,
            Kind::Pop(_, Some(name), _)
                if !name.starts_with('_') && !used.contains(&term.site()) =>
            {
                Suspect::Unused
            }
            _ => return None,
        };
        Some((term, suspect))
    })
}

/// The type variables that look like several without spaces, as the paper prints `ττ`.
pub(crate) fn run_together(ty: &Type) -> Vec<&Name> {
    let variables =
        || ty.parts().filter_map(|part| if let Type::Var(name) = part { Some(name) } else { None });
    let is_letter = |name: &&Name| name.chars().nth(1).is_none();
    if variables().all(|name| is_letter(&name)) {
        return Vec::new();
    }
    let letters: FxHashSet<_> = variables().filter(is_letter).flat_map(|it| it.chars()).collect();
    let is_variable = |c: char| matches!(c, 'α'..='ω') || letters.contains(&c);
    variables().filter(|name| !is_letter(name) && name.chars().all(is_variable)).collect()
}

/// Whether a term's text may use the name of the integers or of the main stack for something else.
pub(crate) fn may_take_name(text: &str) -> bool {
    text.contains("Int") || text.contains('λ')
}
