//! Every rewrite keeps the type, or says that it does not: what was shown before it is accepted as the
//! signature after it.

use std::collections::BTreeSet;

use fastrand::Rng;
use fmc_calculus::types::{Signature, Type};
use fmc_infer::{Scheme, Shown};

use super::programs::{LIBRARY, ROUND, actions, assert_every_kind, closed, program};
use super::random::Gaps;
use crate::Analysis;
use crate::base::FileId;
use crate::base::diagnostic::Severity;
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
        if action.title.ends_with("(`f` would get a new error)") {
            continue;
        }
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

/// Terms that pass their input on, under signatures that need it to be widened on the way.
#[test]
fn a_title_warns_exactly_where_an_error_appears() {
    let steps = [
        "<x>.[x]",
        "w",
        "same",
        "*",
        "<x>.[x].w",
        "[1].<_>",
        "dup.drop",
        "<x>.[x].<y>.[y]",
        "{ `w` }",
    ];
    let types = ["(ε => ε.2) => Int", "Int => Int", "(ε => ε.2 + ε.3) => Int"];
    let library = "w : Int => Int\nw = *\nsame = <x>.[x]\n";
    let is_clean = |text: &str| {
        let fixture = Fixture::new(text);
        fixture.analysis().diagnostics(fixture.file).iter().all(|it| it.severity != Severity::Error)
    };
    let (mut warned, mut kept) = (0, 0);
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let term = Vec::from_iter((0..rng.usize(1..3)).map(|_| steps[rng.usize(..steps.len())]))
            .join(" ; ");
        let ty = types[rng.usize(..types.len())];
        // The signature is on the definition, or on its caller.
        let signed = if rng.bool() { format!("f : {ty}") } else { format!("g : {ty}\ng = f") };
        let text = format!("f = {term}\n{signed}\n{library}");
        let fixture = Fixture::new(&text);
        for action in actions(&mut rng, &fixture, 30).iter().filter(|_| is_clean(&text)) {
            let (after, warns) = (fixture.after(action), action.title.ends_with("new error)"));
            assert_eq!(is_clean(&after), !warns, "{}:\n{text}\n{after}", action.title);
            *(if warns { &mut warned } else { &mut kept }) += 1;
        }
    }
    assert!(warned > 5 && kept > 50, "{warned} {kept}");
}
