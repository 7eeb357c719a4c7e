//! Completion: what belongs at the cursor, likeliest first.

mod choices;
mod fit;
mod keywords;
mod locations;
mod names;
#[cfg(test)]
mod tests;
mod types;

use fmc_calculus::term::{Choice, Term};
use fmc_syntax::SyntaxKind as K;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::Documentation;
use super::actions::fixes::import::importable;
use super::draft::Draft;
use super::navigate::closeness;
use crate::base::FileId;
use crate::db::Snapshot;
use crate::typing::Typed;

/// How many suggestions there are of each sort at most. The editor asks again as the word grows.
const MAX_OF_A_SORT: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// The word or path that the cursor is in, which may be empty.
    pub range: TextRange,
    /// Likeliest first. Each has the letters before the cursor, in order.
    pub items: Vec<Completion>,
    /// Whether these are the files to import. They are chosen from the files that the host knows.
    pub are_paths: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// What to type to find it.
    pub filter: String,
    pub text: String,
    /// The text with tab stops, as in `f(${1:x})$0`.
    pub snippet: Option<String>,
    /// Its type, or else a few words.
    pub detail: Option<String>,
    /// The comment above it.
    pub documentation: Option<Documentation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Local,
    Definition,
    Operator,
    Location,
    /// A choice that can arrive at the case that is being written.
    Case,
    Choice,
    Keyword,
    Type,
    TypeVariable,
    File,
}

impl Completion {
    fn new(label: impl ToString, kind: CompletionKind) -> Completion {
        let label = label.to_string();
        let (filter, text) = (label.clone(), label.clone());
        Completion { label, kind, filter, text, snippet: None, detail: None, documentation: None }
    }

    fn detail(self, detail: impl ToString) -> Completion {
        Completion { detail: Some(detail.to_string()), ..self }
    }
}

/// `head(${1:x}, ${2:y})`
fn applied(head: &str, parameters: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let stops = (1..).zip(parameters).map(|(n, name)| format!("${{{n}:{}}}", name.as_ref()));
    let head = head.replace('\\', "\\\\").replace('$', "\\$");
    format!("{head}({})", Vec::from_iter(stops).join(", "))
}

struct Request<'a> {
    snapshot: &'a Snapshot,
    draft: &'a Draft,
    /// The way down to the placeholder, if it is in a term.
    path: Vec<&'a Term>,
    /// The word up to the cursor, in lower case.
    typed: String,
}

pub(crate) fn completions(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Completions {
    let Some(draft) = Draft::new(snapshot, file, offset) else { return Completions::default() };
    if draft.ancestors().any(|node| node.kind() == K::Import) {
        return import_paths(snapshot, &draft, offset).unwrap_or_default();
    }
    // After a `#` in column 1, only a claim can follow.
    let before = snapshot.text(file)[..draft.word.start().into()].strip_suffix('#');
    if before.is_some_and(|before| before.is_empty() || before.ends_with(['\n', '\r'])) {
        let word = |word: &str| Completion::new(&word[1..], CompletionKind::Keyword);
        let items = fmc_syntax::CLAIM_WORDS.map(word).into();
        return Completions { range: draft.word, items, ..Completions::default() };
    }
    if !draft.is_at_word() {
        return Completions::default();
    }
    let typed = TextRange::new(draft.word.start(), offset.min(draft.word.end()));
    let typed = snapshot.text(file)[typed].to_lowercase();
    let request = Request { snapshot, draft: &draft, path: draft.path_at(draft.at), typed };
    let (mut items, mut seen) = (request.suggestions(), FxHashSet::default());
    items.retain(|item| request.rank(&item.filter).is_some() && seen.insert(item.label.clone()));
    // A hole can end with any choice that a case waits for, even the placeholder.
    items.retain(|item| !Draft::is_placeholder(&item.label));
    Completions { range: draft.word, items, are_paths: false }
}

fn import_paths(snapshot: &Snapshot, draft: &Draft, offset: TextSize) -> Option<Completions> {
    let quoted = Some(draft.token.text_range()).filter(|_| draft.token.kind() == K::Text)?;
    let start = draft.word.start() - (draft.at - quoted.start());
    let (_, written) = fmc_syntax::lex(&snapshot.text(draft.file)[start.into()..]).next()?;
    let is_closed = written.len() > 1 && written.ends_with('"');
    let end = start + TextSize::of(written) - TextSize::from(u32::from(is_closed));
    let range = TextRange::new(start + TextSize::of('"'), end);
    let typed = snapshot.text(draft.file).get(range.start().into()..offset.into())?.to_lowercase();

    let imported = snapshot.imports(draft.file);
    let others = snapshot.files().into_iter().filter(|other| !imported.contains(other));
    let paths = importable(snapshot, draft.file, others);
    let paths = paths.filter(|path| closeness(&typed, &path.to_lowercase()).is_some());
    let completion = |path: String| {
        let quoted = Choice::Text(path.as_str().into()).to_string();
        let text = quoted[1..quoted.len() - usize::from(is_closed)].to_owned();
        Completion { text, ..Completion::new(path, CompletionKind::File) }
    };
    let items = paths.take(MAX_OF_A_SORT).map(completion).collect();
    Some(Completions { range, items, are_paths: true })
}

impl Request<'_> {
    /// How well a name matches what is typed, if it does. Less is better.
    fn rank(&self, name: &str) -> Option<u8> {
        closeness(&self.typed, &name.to_lowercase())
    }

    fn suggestions(&self) -> Vec<Completion> {
        let draft = self.draft;
        let kinds = Vec::from_iter(draft.ancestors().map(|node| node.kind()));
        if draft.token.kind() == K::Binder && matches!(kinds[0], K::Pattern | K::Let) {
            return self.patterns();
        }
        if matches!(draft.token.kind(), K::ItemName | K::Binder)
            || kinds.contains(&K::Params)
            || matches!(kinds[0], K::Alias | K::Stream | K::Cell)
        {
            return Vec::new();
        }
        if kinds.contains(&K::Assumption) || kinds.contains(&K::Ascription) {
            return self.in_type();
        }
        draft
            .typed(self.snapshot, |typed| self.in_term(typed, &kinds))
            .unwrap_or_else(|| self.in_type())
    }

    fn in_term(&self, typed: &mut Typed, kinds: &[K]) -> Vec<Completion> {
        let draft = self.draft;
        if draft.token.kind() == K::Location {
            return self.locations(&mut typed.typing, kinds[0]);
        }
        match kinds {
            [K::Label, K::Throw, ..] => [self.awaited(&typed.typing), self.choices()].concat(),
            [K::Label, around, ..] => [self.cases(typed, *around), self.choices()].concat(),
            _ if draft.is_in_block() => {
                let continuations = self.continuations();
                // On a new line, it is as likely that a `;` was forgotten.
                if continuations.is_some() && !draft.starts_line() {
                    return continuations.unwrap_or_default();
                }
                let (locals, globals) = self.names(&mut typed.typing);
                let (cells, forms) = (self.cells(&mut typed.typing), self.forms());
                let first = continuations.unwrap_or_default();
                [
                    first,
                    locals,
                    cells,
                    self.draws(),
                    forms,
                    globals,
                    self.choices(),
                    self.other_cells(),
                ]
                .concat()
            }
            _ => {
                let items =
                    if draft.previous().is_none() { self.item_starts() } else { Vec::new() };
                let (cases, pops) = (self.cases(typed, K::Seq), self.pops(&mut typed.typing));
                let (locals, globals) = self.names(&mut typed.typing);
                let (awaited, other_pops) = (self.awaited(&typed.typing), self.other_pops());
                [
                    items,
                    cases,
                    locals,
                    pops,
                    globals,
                    awaited,
                    self.choices(),
                    other_pops,
                    self.cleanup(),
                ]
                .concat()
            }
        }
    }
}
