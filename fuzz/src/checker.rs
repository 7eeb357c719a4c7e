use std::path::Path;

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{Code, Diagnostic, Severity};
use fmc_analysis::base::edit::apply;
use fmc_analysis::db::Host;
use fmc_analysis::ide::HintKinds;
use fmc_analysis::ide::actions::ActionKind;
use fmc_analysis::{Analysis, TextRange};
use fmc_calculus::machine::{Captured, Cause};
use fmc_calculus::term::Choice;

use crate::assert_within;
use crate::places;

/// Every request is answered, an edit leaves no trace, and a program without errors keeps the
/// promises of its types.
pub fn checker(text: &str) {
    let (mut host, file) = open(text);
    let (analysis, mut place) = (host.analysis(), places(text));
    let found = analysis.diagnostics(file);
    for diagnostic in &found {
        assert_within(text, diagnostic.range);
        diagnostic.related.iter().for_each(|it| assert_within(analysis.text(it.file), it.range));
    }
    let types = analysis.types(file);
    for range in found.first().map(|it| it.range).into_iter().chain([place()]) {
        ask(&analysis, file, range, &found);
    }
    if found.iter().all(|it| matches!(it.code, Code::Unused | Code::Unreachable)) {
        run(&analysis, file);
        let signatures = types.iter().filter(|(_, ty)| !ty.contains(" -- where"));
        if let Some((Some(name), ty)) = signatures.clone().next_back() {
            let errors = errors(&format!("{text}\n{name} : {ty}\n"));
            let is_excused = |it: &Diagnostic| matches!(it.code, Code::Duplicate | Code::Limit);
            assert!(errors.iter().all(is_excused), "`{name} : {ty}` is refused: {errors:?}");
        }
    }
    drop(analysis);

    host.edit(file, place(), &text[place()]);
    answer_imports(&mut host);
    let (fresh, _) = open(host.text(file));
    let answers = |host: &Host| (host.analysis().diagnostics(file), host.analysis().types(file));
    assert_eq!(answers(&host), answers(&fresh), "after an edit to {:?}", host.text(file));
}

fn open(text: &str) -> (Host, FileId) {
    let mut host = Host::default();
    let file = host.file(Path::new("main.fmc"));
    host.set_text(file, text);
    answer_imports(&mut host);
    (host, file)
}

fn answer_imports(host: &mut Host) {
    host.wanted().into_iter().for_each(|file| host.set_unreadable(file, "there is no such file"));
}

fn errors(text: &str) -> Vec<Diagnostic> {
    let (host, file) = open(text);
    let mut found = host.analysis().diagnostics(file);
    found.retain(|diagnostic| diagnostic.severity == Severity::Error);
    found
}

/// What an editor asks as the cursor moves. No action may break a text that parses.
fn ask(analysis: &Analysis, file: FileId, range: TextRange, found: &[Diagnostic]) {
    let (text, cursor) = (analysis.text(file), range.start());
    analysis.hover(file, cursor).inspect(|hover| assert_within(text, hover.range));
    analysis.point(file, cursor);
    analysis.completions(file, cursor);
    analysis.signature_help(file, cursor);
    analysis.highlights(file, cursor);
    analysis.semantic_tokens(file, Some(range));
    analysis.inlay_hints(file, range, HintKinds { definitions: true, names: true, memory: true });

    let parses = found.iter().all(|it| !matches!(it.code, Code::Syntax | Code::Limit));
    for action in analysis.actions(file, range, &ActionKind::all()) {
        let edited = apply(text, &analysis.action_edits(file, &action).unwrap_or_default());
        let is_whole = |item| fmc_syntax::parse_flat(&edited[item]).errors.is_empty();
        let still_parses = || fmc_syntax::split(&edited).into_iter().all(is_whole);
        assert!(!parses || still_parses(), "{:?} at {range:?} gives {edited:?}", action.title);
    }
}

/// A well-typed entry does not get stuck, and ends with `*` if it ends.
fn run(analysis: &Analysis, file: FileId) {
    let program = analysis.program(file).program;
    let Some(entry) = &program.entry else { return };
    let (streams, limits) =
        (&mut Captured::new([0, 3], 1), fmc_vm::Limits { fuel: 200, memory: 1 << 20 });
    match fmc_vm::run(&program, entry, streams, limits, &mut || false).map_err(|it| it.cause) {
        Ok((_, choice)) => assert_eq!(choice, Choice::Skip),
        Err(
            Cause::OutOfFuel | Cause::OutOfMemory(_) | Cause::TextTooLong(_) | Cause::Stream(_),
        ) => {}
        Err(cause) => panic!("a well-typed program is stuck: {cause}"),
    }
}
