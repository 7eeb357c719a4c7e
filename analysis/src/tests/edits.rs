//! No series of edits leaves a trace.

use std::path::Path;

use fastrand::Rng;
use rowan::{TextRange, TextSize};

use super::fixture::Fixture;
use crate::base::FileId;
use crate::db::Host;

const FILES: [&str; 3] = ["main.fmc", "a.fmc", "b.fmc"];

const LINES: &[&str] = &[
    "import \"a.fmc\"\n",
    "import \"b.fmc\"\n",
    "import \"main.fmc\"\n",
    "type T(t) = => .None + t.Some\n",
    "type L = => .Nil + L T(Int).Cons\n",
    "f : Int => Int\n",
    "g : T(Int) => L\n",
    "f = <x>.[x].[1].+\n",
    "f(n) = { if n < 1 then throw Err else n * h(n - 1) }\n",
    "g = <o>.(o ; None -> [Nil]\n  ; Some -> <_>.[Nil])\n",
    "h = f.dup.mul\n",
    "h = <x>.[x]c ; [x].f\n",
    "mul = drop\n",
    "twice = <k>.(k ; k)\n",
    "main = [1].[h].twice.print ; Err -> *\n",
    "[2].f\n",
    "data L = Nil | Cons(Int, L)\n",
    "twice(k) = { var c = 0; k(); k() }\n",
    "h(n) = { var c = n; twice(fun() print !c); f(n); !c }\n",
    "g(l) = { case l of { Cons(n, _) -> h(n) } }\n",
    "stream c : Bool\n",
    "stream h : L\n",
    "data L = Nil | Other\n",
    "k = { print h }\n",
    "k : c(..) => ε\n",
    "-- λ\n",
    "\r\n",
];

const SLIPS: &[&str] = &[
    "", "", "f", "h", ".", ";", " ", "\n", "(", ")", "[", "]", "<", "=", ":", "\"", "--", "é", "?",
];

fn random_edit(rng: &mut Rng, text: &str) -> (TextRange, &'static str) {
    let at = text.floor_char_boundary(rng.usize(..=text.len()));
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let end = text[at..].find('\n').map_or(text.len(), |end| at + end + 1);
    let (range, inserted) = match rng.u8(..10) {
        _ if text.len() > 300 => (start..end, ""),
        0..4 => (start..start, LINES[rng.usize(..LINES.len())]),
        4..7 => (start..end, LINES[rng.usize(..LINES.len())]),
        _ => (at..text.ceil_char_boundary(at + rng.usize(..3)), SLIPS[rng.usize(..SLIPS.len())]),
    };
    (TextRange::new(size(range.start), size(range.end)), inserted)
}

fn size(offset: usize) -> TextSize {
    offset.try_into().unwrap()
}

/// A host in which the files have the same ids as in any other from here.
fn host_with(texts: &[Option<String>]) -> Host {
    let mut host = Host::default();
    let files = FILES.map(|name| host.file(Path::new(name)));
    for (file, text) in files.into_iter().zip(texts) {
        text.iter().for_each(|text| host.set_text(file, text));
    }
    host
}

fn answers(host: &mut Host, file: FileId, offset: TextSize) -> String {
    for missing in host.wanted() {
        host.set_unreadable(missing, "there is no such file");
    }
    let analysis = host.analysis();
    format!(
        "{:#?}",
        (
            analysis.diagnostics(file),
            analysis.hover(file, offset),
            analysis.types(file),
            analysis.definition(file, offset),
            analysis.semantic_tokens(file, None),
        )
    )
}

#[test]
fn after_any_edits_the_answers_are_those_of_a_fresh_host() {
    let rng = &mut Rng::with_seed(1);
    let mut texts = [None, None, None];
    let mut host = host_with(&texts);
    for _ in 0..2000 {
        let (index, asked) = (rng.usize(..FILES.len()), rng.usize(..FILES.len()));
        let file = host.file(Path::new(FILES[index]));
        let text = texts[index].get_or_insert_with(String::new);
        let (range, inserted) = random_edit(rng, text);
        text.replace_range(std::ops::Range::<usize>::from(range), inserted);
        match rng.u8(..60) {
            0 => {
                texts[index] = None;
                host.remove(file);
            }
            1..10 => host.set_text(file, text),
            _ => host.edit(file, range, inserted),
        }
        // Some revisions go unasked, so that memos of several ages meet.
        if let Some(text) = texts[asked].as_ref().filter(|_| rng.u8(..3) == 0) {
            let file = host.file(Path::new(FILES[asked]));
            let offset = size(text.floor_char_boundary(rng.usize(..=text.len())));
            let fresh = answers(&mut host_with(&texts), file, offset);
            assert_eq!(answers(&mut host, file, offset), fresh, "{texts:#?}");
        }
    }
}

#[test]
fn the_inputs_of_deleted_items_are_used_again() {
    let mut fixture = Fixture::new("");
    let mut inputs = rustc_hash::FxHashSet::default();
    for round in 0..50 {
        let text: String = (0..round % 5).map(|n| format!("f{round}x{n} = *\n")).collect();
        fixture.host.set_text(fixture.file, &text);
        inputs.extend(fixture.analysis().items(fixture.file).iter().copied());
        fixture.host.remove(fixture.file);
    }
    assert_eq!(inputs.len(), 4);
}
