//! Which queries an edit runs.

use std::sync::{Arc, Mutex};

use rowan::{TextRange, TextSize};
use salsa::plumbing::AsId;
use salsa::{Database as _, DatabaseKeyIndex, Event, EventKind, Storage};

use super::fixture::Fixture;
use crate::db::Host;
use crate::ide::HintKinds;

const PROGRAM: &str = "import \"a.fmc\"\n\
    step = [1].+\n\
    twice = step.step\n\
    signed : Int => Int\n\
    signed = twice\n\
    even(n) = { n == 0 or odd(n - 1) }\n\
    odd(n) = { n != 0 and even(n - 1) }\n\
    main = zero.signed.even.print\n";

/// A checked program, and the queries that have run since.
struct Watched {
    fixture: Fixture,
    log: Arc<Mutex<Vec<DatabaseKeyIndex>>>,
}

impl Watched {
    /// The program, and a chain of `more` definitions that it does not use.
    fn new(more: usize) -> Watched {
        let log = Arc::<Mutex<Vec<_>>>::default();
        let writer = log.clone();
        let host = Host::with_storage(Storage::new(Some(Box::new(move |event: Event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                writer.lock().unwrap().push(database_key);
            }
        }))));
        let chain: String = (0..more).map(|n| format!("f{} = f{n}.[1].+\n", n + 1)).collect();
        let text = format!("{PROGRAM}f0 = *\n{chain}--- a.fmc\nzero = [1].[1].-\n");
        let mut watched = Watched { fixture: Fixture::with_host(host, &text), log };
        watched.check();
        watched.executed();
        watched
    }

    fn check(&self) {
        let analysis = self.fixture.analysis();
        analysis.files().into_iter().for_each(|file| assert_eq!(analysis.diagnostics(file), []));
    }

    fn edit(&mut self, old: &str, new: &str) {
        let host = &mut self.fixture.host;
        let files = host.analysis().files();
        let (file, at) =
            files.into_iter().find_map(|it| Some((it, host.text(it).find(old)?))).unwrap();
        host.edit(file, TextRange::at(at.try_into().unwrap(), TextSize::of(old)), new);
        self.check();
    }

    /// Each query that ran since the last call, with the name of its item.
    fn executed(&mut self) -> Vec<(String, String)> {
        let analysis = self.fixture.analysis();
        let items = Vec::from_iter(analysis.files().into_iter().flat_map(|it| analysis.items(it)));
        let describe = |key: DatabaseKeyIndex| {
            let item = items.iter().find(|item| item.as_id() == key.key_index());
            let name = item.and_then(|item| item.head(analysis.db()).name());
            let query = analysis.0.ingredient_debug_name(key.ingredient_index());
            (query.into(), name.map_or(String::new(), ToString::to_string))
        };
        let mut all = Vec::from_iter(self.log.lock().unwrap().drain(..).map(describe));
        all.sort();
        all
    }

    /// The items that were parsed, and the first members of the groups that were inferred.
    fn work(&mut self) -> [String; 2] {
        let all = self.executed();
        ["parsed", "inferred"].map(|wanted| {
            let items = all.iter().filter(|(query, _)| query == wanted);
            Vec::from_iter(items.map(|(_, item)| item.as_str())).join(" ")
        })
    }
}

#[track_caller]
fn check(old: &str, new: &str, parsed: &str, inferred: &str) {
    let [few, many] = [1, 100].map(|more| {
        let mut watched = Watched::new(more);
        watched.edit(old, new);
        let count = watched.log.lock().unwrap().len();
        assert_eq!(watched.work(), [parsed, inferred]);
        count
    });
    assert_eq!(few, many, "the number of queries depends on the size of the file");
}

#[test]
fn an_edit_that_keeps_a_scheme_parses_and_infers_its_definition_alone() {
    check("[1].+", "[2].+", "step", "step");
    check("step.step", "step.step.step", "twice", "twice");
    check("[1].[1].-", "[2].[2].-", "zero", "zero");
    check("= twice", "= step", "signed", "signed");
}

#[test]
fn a_comment_or_a_blank_line_infers_nothing() {
    check("twice =", "-- A comment.\ntwice =", "twice", "");
    check("step =", "\n\nstep =", "step", "");
    check("step.step", "step -- once\n  .step", "twice", "");
}

#[test]
fn a_recursive_group_is_inferred_once() {
    check("n != 0", "n > 0", "odd", "even");
}

#[test]
fn a_new_scheme_reaches_callers_as_far_as_a_signature() {
    check("[1].+", "<x>.[x]", "step", "signed step twice");
}

#[test]
fn hints_look_only_at_their_range() {
    let mut watched = Watched::new(100);
    let at = TextSize::try_from(PROGRAM.find("step.step").unwrap()).unwrap();
    let kinds = HintKinds { definitions: true, names: true, memory: true };
    watched.fixture.analysis().inlay_hints(watched.fixture.file, TextRange::empty(at), kinds);
    let executed = watched.executed();
    assert!(executed.contains(&("item_type".into(), "twice".into())), "{executed:?}");
    assert!(
        executed.iter().all(|(_, item)| ["twice", "step", ""].contains(&&**item)),
        "{executed:?}"
    );
}

#[test]
fn a_choice_is_traced_through_a_chain_without_typing_each_link_again() {
    let link = |n| format!("f{n}(x) = {{ if x == {n} then throw E{n} else f{}(x) }}\n", n - 1);
    let text = format!("f0(_) = {{ throw E0 }}\n{}", String::from_iter((1..6).map(link)));
    let mut watched = Watched::new(0);
    let handled = "catch E1 1 catch E2 2 catch E3 3 catch E4 4 catch E5 5";
    let text = format!("{text}main = {{ print (try f5(read) {handled}) }}\n");
    watched.fixture.host.set_text(watched.fixture.file, &text);
    let found = watched.fixture.analysis().diagnostics(watched.fixture.file);
    let [unhandled] = &found[..] else { panic!("{found:?}") };
    let way = Vec::from_iter(unhandled.related.iter().map(|it| &text[it.range]));
    assert_eq!(way, ["f4", "f3", "f2", "f1", "f0", "throw E0"]);
    let typed = watched.executed().into_iter().filter(|(query, _)| query == "escapes");
    assert_eq!(Vec::from_iter(typed.map(|(_, item)| item)), ["f0"]);
}

#[test]
fn a_new_definition_leaves_the_colours_of_the_others() {
    let mut watched = Watched::new(10);
    let file = watched.fixture.file;
    watched.fixture.analysis().semantic_tokens(file, None);
    let text = format!("{}\nadded = step\n", watched.fixture.analysis().text(file).trim_end());
    watched.fixture.host.set_text(file, &text);
    watched.executed();
    watched.fixture.analysis().semantic_tokens(file, None);
    let coloured = watched.executed().into_iter().filter(|(query, _)| query == "tokens");
    let items = Vec::from_iter(coloured.map(|(_, item)| item));
    assert!(items.contains(&"added".into()) && !items.contains(&"twice".into()), "{items:?}");
}
