//! The subterms that may deserve a lint, found without positions so that every item can be asked.

use fmc_calculus::term::{Kind, Location, Term};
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
    let used: FxHashSet<_> = variables.iter().filter_map(|v| Some(v.binder?.site())).collect();
    term.subterms().filter_map(move |term| {
        let suspect = match term.kind() {
            Kind::Push(_, location, _) if location.is_stream() && *location != Location::OUT => {
                Suspect::PushToInput(location)
            }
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
