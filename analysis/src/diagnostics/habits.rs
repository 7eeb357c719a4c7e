//! Where the call notation of blocks hides the stack: types that list arguments from left to right.

use fmc_calculus::term::{Location, Term};
use fmc_calculus::types::{Memory, Signature};
use fmc_infer::Scheme;

use crate::db::{Db, ItemId, Source};
use crate::lower::Form;
use crate::typing::typed::with_definition;

/// Each guess types the item again, so only this many aliases are tried.
const MAX_GUESSES: usize = 8;

/// How to mend a signature that fails only because it, or an alias in it, is written backwards.
pub(super) fn backwards(
    db: &dyn Db,
    item: ItemId,
    source: &Source,
    signature: &Signature,
) -> Option<String> {
    let term = source.term()?;
    let has = |forms: &[Form]| {
        term.subterms()
            .filter_map(|it| source.map.form(it.site()))
            .any(|form| forms.contains(&form))
    };
    let holds = |guess: &Signature| guess != signature && checks(db, item, term, guess);

    let mut guess = signature.clone();
    if let (Some(arrow), true) = (guess.ty.as_arrow_mut(), has(&[Form::Parameters])) {
        reverse(&mut arrow.input);
        if holds(&guess) {
            return Some(format!(
                "a type lists inputs as they are popped, so the last parameter comes first: `{}`",
                guess.ty
            ));
        }
    }
    let tried = if has(&[Form::Case, Form::Construct]) { MAX_GUESSES } else { 0 };
    signature.aliases.keys().take(tried).find_map(|name| {
        let mut guess = signature.clone();
        let arrow = guess.aliases.get_mut(name)?.body.as_arrow_mut()?;
        arrow.exits.values_mut().for_each(reverse);
        holds(&guess).then(|| {
            format!(
                "a constructor's first argument is on top, so `{name}` must list it last: `{}`",
                guess.aliases[name].body
            )
        })
    })
}

fn reverse(memory: &mut Memory) {
    memory.stacks.get_mut(&Location::MAIN).into_iter().for_each(|stack| stack.reverse());
}

fn checks(db: &dyn Db, item: ItemId, term: &Term, signature: &Signature) -> bool {
    let scheme = Scheme::declared(signature.clone());
    with_definition(db, item, term, Some(&scheme), |definition, poll| {
        let inferred = fmc_infer::infer_in(&[definition], &signature.aliases, poll);
        inferred.iter().flat_map(|it| &it.problems).all(|problem| !problem.fault.is_fatal())
    })
}
