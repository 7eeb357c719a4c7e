//! Locations: those that hold something here, then those of the file and its imports, and streams.

use fmc_calculus::term::{Location, Name};
use fmc_calculus::types::{Memory, Type};
use fmc_infer::Typing;
use fmc_syntax::{SyntaxKind as K, keyword, lex};
use rustc_hash::FxHashSet;

use super::{Completion, CompletionKind, MAX_OF_A_SORT, Request};
use crate::base::excerpt::one_line;
use crate::db::streams::streams;
use crate::db::surroundings::InFile;
use crate::ide::callee::comment_on;
use crate::ide::draft::Draft;
use crate::ide::navigate::occurrence::{Meaning, occurrences};
use crate::lower::Surroundings;

const INPUTS: &[(&str, &str)] = &[("in", "the integers of the input"), ("rnd", "random integers")];

impl Request<'_> {
    /// For the location of a push, a pop, `!c` or `c := e`.
    pub(super) fn locations(&self, typing: &mut Typing, user: K) -> Vec<Completion> {
        let memory = self.memory(typing).unwrap_or_default();
        let streams = match user {
            K::Push => vec![location("out").detail("prints what is pushed")],
            K::Pop => self.inputs().collect(),
            _ => Vec::new(),
        };
        let others = self.written_locations().into_iter().map(|name| location(&name));
        filled(&memory).chain(others).chain(streams).collect()
    }

    /// `c<x>` for each location that holds something.
    pub(super) fn pops(&self, typing: &mut Typing) -> Vec<Completion> {
        filled(&self.memory(typing).unwrap_or_default()).map(pop).collect()
    }

    /// `c<x>` for the locations that a caller may have filled, and for the streams.
    pub(super) fn other_pops(&self) -> Vec<Completion> {
        let written = self.written_locations().into_iter().map(|name| location(&name));
        written.chain(self.inputs()).map(pop).collect()
    }

    fn inputs(&self) -> impl Iterator<Item = Completion> {
        let built_in = INPUTS.iter().map(|(name, what)| location(name).detail(what));
        self.declared_streams().chain(built_in)
    }

    pub(super) fn declared_streams(&self) -> impl Iterator<Item = Completion> {
        let snapshot = self.snapshot;
        let all = streams(snapshot.db(), self.draft.file).iter();
        all.filter(|(name, _)| self.rank(name).is_some()).take(MAX_OF_A_SORT).map(|(name, it)| {
            let code = &it.item.text(snapshot.db())[snapshot.code_range(it.item)];
            let documentation = comment_on(snapshot, it.item);
            Completion { documentation, ..location(name).detail(one_line(code, 100)) }
        })
    }

    /// The streams that a block can draw from by their names.
    pub(super) fn draws(&self) -> Vec<Completion> {
        let file = InFile(self.snapshot.db(), self.draft.file);
        let is_usable = |it: &Completion| file.draws(&it.label) && keyword(&it.label).is_none();
        self.declared_streams().filter(is_usable).collect()
    }

    /// `!c` for each location that holds something, and `c :=` at the start of a statement.
    pub(super) fn cells(&self, typing: &mut Typing) -> Vec<Completion> {
        filled(&self.memory(typing).unwrap_or_default()).flat_map(|cell| self.uses(cell)).collect()
    }

    /// The same for the cells that a caller may have declared.
    pub(super) fn other_cells(&self) -> Vec<Completion> {
        self.written_locations().iter().flat_map(|name| self.uses(location(name))).collect()
    }

    fn uses(&self, cell: Completion) -> impl Iterator<Item = Completion> + use<> {
        let around = self.draft.ancestors().nth(1).map(|node| node.kind());
        let is_statement = matches!(
            around,
            Some(K::Block | K::Branch | K::If | K::While | K::DoWhile | K::Try | K::Arm | K::Fun)
        );
        let (read, write) = (format!("!{}", cell.label), format!("{} := ", cell.label));
        let with_text =
            |text: String| Completion { label: text.trim().into(), text, ..cell.clone() };
        is_statement.then(|| with_text(write)).into_iter().chain([with_text(read)])
    }

    /// Those of this item, then those of this file and its imports. No stream is among them.
    pub(super) fn written_locations(&self) -> Vec<Name> {
        let (snapshot, draft) = (self.snapshot, self.draft);
        let near = occurrences(&draft.source).into_iter().filter_map(|each| match each.meaning {
            Meaning::Location(location, _) => Some(Name::new(location.name())),
            _ => None,
        });
        let own = snapshot.text(draft.file)[draft.word].as_ptr();
        let files = [draft.file].into_iter().chain(snapshot.imports(draft.file));
        let far = files.flat_map(|file| spelt_as_locations(snapshot.text(file)));
        let far = far.filter(|name| name.as_ptr() != own).map(Name::new);
        let mut seen = FxHashSet::default();
        let is_wanted = |name: &Name| {
            let location = Location::new(name);
            let is_stream =
                location.is_stream() || streams(snapshot.db(), draft.file).contains_key(name);
            !(location.is_main() || is_stream || Draft::is_placeholder(name))
                && self.rank(name).is_some()
        };
        near.chain(far)
            .filter(|name| seen.insert(name.clone()) && is_wanted(name))
            .take(MAX_OF_A_SORT)
            .collect()
    }
}

fn location(name: &str) -> Completion {
    Completion::new(name, CompletionKind::Location)
}

fn pop(cell: Completion) -> Completion {
    let (text, snippet) = (format!("{}<x>", cell.label), format!("{}<${{1:x}}>$0", cell.label));
    Completion { label: text.clone(), text, snippet: Some(snippet), ..cell }
}

fn filled(memory: &Memory) -> impl Iterator<Item = Completion> {
    let named = memory.stacks.iter().filter(|(a, _)| !a.is_main() && !a.is_stream());
    named.filter(|(a, _)| !Draft::is_placeholder(a.name())).map(|(a, cells)| {
        let cells = Vec::from_iter(cells.iter().map(Type::element));
        location(a.name()).detail(format!("{}({})", a.name(), cells.join(" ")))
    })
}

/// The names in `[x]a`, `a<x>`, `!a` and `a := e`. This is far quicker than parsing a whole file.
fn spelt_as_locations(text: &str) -> impl Iterator<Item = &str> {
    let mut last = [(K::End, ""); 4];
    lex(text).filter_map(move |token| {
        last = [last[1], last[2], last[3], token];
        match last {
            [.., (K::RBracket | K::Bang, _), (K::Name, name)]
            | [(K::Name, name), (K::Less, _), (K::Name | K::Underscore, _), (K::Greater, _)]
            | [_, (K::Name, name), (K::Whitespace, _), (K::ColonEq, _)]
            | [.., (K::Name, name), (K::ColonEq, _)] => Some(name),
            _ => None,
        }
    })
}
