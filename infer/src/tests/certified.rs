//! Each type that inference accepts has a derivation that the checker accepts, and no other is.

use fastrand::Rng;
use fmc_calculus::derivation::{Derivation, Environment, Rule, check};
use fmc_calculus::term::{Choice, Location, Term};
use fmc_calculus::testing::parse;
use fmc_calculus::types::{Label, Type};

use super::file::File;
use super::samples::{arbitrary, derived, extract, for_seeds};
use super::written::parse_type;
use crate::{NoDerivation, derive};

fn environment(file: &File) -> Environment {
    let mut environment = Environment { aliases: file.aliases.clone(), ..Environment::default() };
    environment
        .program
        .definitions
        .extend(file.items.iter().map(|it| (it.name.clone(), it.term.clone())));
    environment
}

#[test]
fn a_term_built_by_the_rules_gets_a_derivation() {
    for_seeds(200, &[("paper", 60)], |seed, tally| {
        let ((term, arrow), mut split) = (derived(seed, true), File::default());
        let (rest, ty) = (extract(&term, &mut Rng::with_seed(seed), &mut split), Type::from(arrow));
        for (term, file) in [(&term, &File::default()), (&rest, &split)] {
            match derive(term, Some(&ty), &mut environment(file), &|| {}) {
                Ok(found) if found.nodes().all(|it| it.rule.addition().is_none()) => {
                    tally.note("paper")
                }
                Ok(_) => {}
                Err(why) => tally.fail(file, format!("{term} : {ty}\n{why}")),
            }
        }
    });
}

#[test]
fn the_shown_type_of_nearly_any_accepted_term_gets_one() {
    // A few terms with dead code or with recursion through `finally` get none.
    for_seeds(600, &[("derived", 490)], |seed, tally| {
        let file = arbitrary(seed, true);
        if file.items.iter().all(|item| item.is_typed()) {
            let (term, ty) = (&file.last().term, file.shown(file.last()).checked().cloned());
            match derive(term, ty.as_ref(), &mut environment(&file), &|| {}) {
                Ok(_) => tally.note("derived"),
                Err(NoDerivation::DeadCode) => tally.note("dead code"),
                Err(_) => tally.note("none found"),
            }
        }
    });
}

#[test]
fn dead_code_that_ends_at_two_depths_has_none() {
    let term = parse("[A ; B -> *].<f>.([1].f ; A -> <_> ; (f ; A -> [1]) ; <_>)");
    let found = derive(&term, Some(&parse_type("ε => ε")), &mut Environment::default(), &|| {});
    assert!(matches!(found, Err(NoDerivation::DeadCode)), "{found:?}");
}

fn nth<'a>(node: &'a mut Derivation, index: &mut usize) -> Option<&'a mut Derivation> {
    if *index == 0 {
        return Some(node);
    }
    *index -= 1;
    node.premises.iter_mut().find_map(|premise| nth(premise, index))
}

#[test]
fn a_derivation_with_one_step_changed_is_refused() {
    for_seeds(200, &[("refused", 700)], |seed, tally| {
        let ((term, arrow), rng) = (derived(seed, true), &mut Rng::with_seed(seed));
        let mut environment = Environment::default();
        let Ok(sound) = derive(&term, Some(&arrow.into()), &mut environment, &|| {}) else {
            return;
        };
        for change in 0..4 {
            let mut changed = sound.clone();
            // A change to the conclusion alone can give another true judgement.
            let Some(node) = nth(&mut changed, &mut rng.usize(1..sound.nodes().count().max(2)))
            else {
                continue;
            };
            let Some(mut arrow) = node.ty.unfolded(&environment.aliases).map(|it| (*it).clone())
            else {
                continue;
            };
            match change {
                0 => node.rule = if node.rule == Rule::Case { Rule::Push } else { Rule::Case },
                1 => node.term = Term::choice(Choice::Named("Changed".into())),
                2 => arrow.input.stacks.entry(Location::new("z")).or_default().push(Type::INT),
                _ => {
                    _ = arrow
                        .exits
                        .insert(Label::Choice(Choice::Named("Changed".into())), arrow.input.clone())
                }
            }
            let is_unused = change >= 2 && matches!(node.rule, Rule::Expansion | Rule::Inclusion);
            node.ty = arrow.into();
            match check(&changed, &environment) {
                Err(_) => tally.note("refused"),
                // A value that is printed on an uncounted stream may have any type that it has.
                Ok(()) if is_unused && !environment.uncounted.is_empty() => {}
                Ok(()) => tally.fail(&File::default(), format!("change {change} of {term}")),
            }
        }
    });
}
