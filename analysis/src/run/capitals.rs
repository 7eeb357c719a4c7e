//! The paper writes `M` and `N` for any terms, but here they are choices.

use std::collections::BTreeSet;

use fmc_calculus::term::{Choice, Kind, Name, Term};

/// What to tell someone whose term looks as if it came from the paper.
pub fn remark_on_capitals(term: &Term) -> Option<String> {
    let name = metavariable(term)?;
    let lower = name.to_lowercase();
    Some(format!("capitals are choices, so `{name}` ends the term; for any term, write `{lower}`"))
}

/// A choice that was probably meant as the paper's name for any term, as in `N ; M`.
fn metavariable(term: &Term) -> Option<&Name> {
    let labels = term.subterms().filter_map(|part| match part.kind() {
        Kind::Case(_, choice, _) | Kind::Loop(_, choice) => letter(choice),
        _ => None,
    });
    let awaited: BTreeSet<_> = labels.collect();
    term.subterms().find_map(|part| {
        // The paper's letters for terms, or any letter that would skip what is written after it.
        let name = match part.kind() {
            Kind::Choice(choice) => {
                letter(choice).filter(|it| it.starts_with(['M', 'N', 'P', 'Q']))
            }
            Kind::Case(first, Choice::Skip, _) if let Kind::Choice(choice) = first.kind() => {
                letter(choice)
            }
            _ => None,
        };
        name.filter(|name| !awaited.contains(name))
    })
}

/// A name of one letter, perhaps with an index or primes.
fn letter(choice: &Choice) -> Option<&Name> {
    let Choice::Named(name) = choice else { return None };
    name.chars().skip(1).all(|char| !char.is_alphabetic()).then_some(name)
}
