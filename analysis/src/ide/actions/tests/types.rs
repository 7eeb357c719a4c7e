//! Every rewrite keeps the type: what was shown before it is accepted as the signature after it.

use std::collections::BTreeSet;

use fastrand::Rng;
use fmc_calculus::types::{Signature, Type};
use fmc_infer::{Scheme, Shown};

use super::programs::{LIBRARY, ROUND, actions, assert_every_kind, closed, program};
use super::random::Gaps;
use crate::Analysis;
use crate::base::FileId;
use crate::db::{ItemId, Namespace};
use crate::diagnostics::file::is_well_typed;
use crate::ide::actions::ActionKind;
use crate::resolve::{Target, aliases, lookup};
use crate::tests::fixture::Fixture;
use crate::typing::queries::declared;
use crate::typing::shown::item_type;
use crate::typing::typed::problems_as;

fn f(analysis: &Analysis, file: FileId) -> ItemId {
    let Target::Definition(item) = lookup(analysis.db(), file, Namespace::Terms, "f") else {
        panic!("`f` has gone")
    };
    item
}

fn type_of_f(fixture: &Fixture) -> Option<Signature> {
    let analysis = fixture.analysis();
    let item = f(&analysis, fixture.file);
    let Shown::Checked(ty) = &item_type(analysis.db(), item).shown else { return None };
    Signature::within(ty.clone(), aliases(analysis.db(), fixture.file))
}

/// Checks the actions of a file that is `text` and then `rest`, and gives their kinds.
fn check_types(rng: &mut Rng, text: &str, rest: &str, tries: usize) -> Vec<ActionKind> {
    let mut fixture = Fixture::new(&format!("{text}{rest}"));
    let Some(before) = type_of_f(&fixture) else { return Vec::new() };
    let actions = actions(rng, &fixture, tries);
    let results = Vec::from_iter(actions.iter().map(|action| fixture.after(action)));
    for (action, new) in actions.iter().zip(results) {
        let report = format!("{}, at {}:\n{text}\n{new}", action.title, before.ty);
        fixture.host.set_text(fixture.file, &new);
        let (analysis, scheme) = (fixture.analysis(), Scheme::declared(before.clone()));
        let item = f(&analysis, fixture.file);
        assert!(is_well_typed(&analysis, item), "{report}");
        // What fills a hole gives its own type to the variables that it meets.
        if action.kind == ActionKind::FillHole
            && before.ty.parts().any(|it| matches!(it, Type::Var(_)))
        {
            continue;
        }
        let problems =
            problems_as(&analysis, item, analysis.source(item).term().unwrap(), Some(&scheme));
        assert!(problems.iter().all(|it| !it.fault.is_fatal()), "{report}\n{problems:?}");
        if action.kind == ActionKind::Signature {
            assert_eq!(declared(analysis.db(), item), Some(&scheme), "{report}");
        }
    }
    actions.iter().map(|action| action.kind).collect()
}

#[test]
fn in_programs_with_blocks_and_imports() {
    let mut kinds = BTreeSet::new();
    for seed in (0..ROUND).chain(4 * ROUND..4 * ROUND + ROUND / 2) {
        let (mut rng, text) = program(seed);
        kinds.extend(check_types(&mut rng, &text, LIBRARY, 8));
    }
    assert_every_kind(&kinds);
}

#[test]
fn in_closed_terms() {
    let mut checked = 0;
    for seed in 0..60 {
        let (mut rng, text) = closed(seed, Gaps::Plain);
        checked += check_types(&mut rng, &text, "", 8).len();
    }
    assert!(checked > 100, "{checked}");
}
