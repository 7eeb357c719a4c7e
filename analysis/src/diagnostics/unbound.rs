//! Names that stand for nothing, or for two things, and what may have been meant.

use fmc_calculus::term::{Kind, Name, Operator, Term};
use fmc_syntax::{SyntaxKind, keyword};
use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{self, declared_here};
use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::db::declarations::{declarations, visible_files};
use crate::db::input::State;
use crate::db::streams::streams;
use crate::db::{Db, ItemId, Namespace, Snapshot, Source};
use crate::lower::{BUILT_IN, variables};
use crate::resolve::scope::{self, Target};

/// Past this many different names in a file, no more are compared with all that is in scope.
const MAX_SEARCHES: usize = 20;

/// An occurrence of a name that does not resolve. Its ranges are relative to its item.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Unresolved {
    pub(crate) name: Name,
    pub(crate) namespace: Namespace,
    pub(crate) range: TextRange,
    /// The nearest pop of this name before it, whose scope has ended.
    pub(crate) expired: Option<Expired>,
    /// The popped names in scope that are spelt almost the same.
    locals: Vec<Name>,
    in_block: bool,
    /// Whether it stands in a block, and the item has a cell of this name.
    is_cell: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Expired {
    pub(crate) binder: TextRange,
    /// The token that ends the scope.
    pub(crate) end: TextRange,
    pub(crate) at_semicolon: bool,
}

pub(super) fn unresolved(db: &dyn Db, item: ItemId, source: &Source) -> Vec<Unresolved> {
    let is_unresolved = |name: &str| !scope::target(db, item, name).is_resolved();
    let Some(term) = source.term() else {
        let uses = scope::uses(db, item);
        let is_used = |name: &str| uses.binary_search_by_key(&name, |(used, _)| used).is_ok();
        let found = alias_uses(source).filter(|(name, _)| is_used(name) && is_unresolved(name));
        let (namespace, expired) = (Namespace::Types, None);
        let plain = |(name, range)| Unresolved {
            name,
            namespace,
            range,
            expired,
            locals: vec![],
            in_block: false,
            is_cell: false,
        };
        return found.map(plain).collect();
    };
    let mut pops: FxHashMap<&Name, Vec<&Term>> = FxHashMap::default();
    for pop in term.subterms() {
        if let Kind::Pop(_, Some(name), _) = pop.kind() {
            pops.entry(name).or_default().push(pop);
        }
    }
    let cells = term.subterms().filter_map(|term| match term.kind() {
        Kind::Pop(cell, ..) => Some(cell.name()),
        _ => None,
    });
    let cells: FxHashSet<_> = cells.collect();
    let start = |pop: &Term| source.map.head(pop.site()).start();
    pops.values_mut().for_each(|pops| pops.sort_by_key(|pop| start(pop)));

    let free = variables(term).filter(|v| v.binder.is_none() && is_unresolved(v.name));
    let describe = |(index, variable): (usize, crate::lower::bindings::Variable)| {
        let (name, range) = (variable.name.clone(), source.map.range(variable.term.site()));
        let expired = pops.get(&name).and_then(|pops| {
            let before = pops.partition_point(|pop| start(pop) < range.start());
            expired(source, pops[..before].last()?, range.start())
        });
        let encloses = |pop: &&Term| {
            let Kind::Pop(_, _, body) = pop.kind() else { return false };
            let scope = source.map.range(pop.site()).cover(source.map.range(body.site()));
            scope.contains_range(range) && source.binder(pop).is_some()
        };
        let near = pops.iter().take(if index < MAX_SEARCHES { usize::MAX } else { 0 });
        let near = near
            .filter(|(local, pops)| distance(&name, local).is_some() && pops.iter().any(encloses));
        let mut locals: Vec<Name> = near.map(|(&local, _)| local.clone()).collect();
        locals.sort_unstable();
        let in_block = source.map.form(variable.term.site()).is_some();
        let is_cell = in_block && cells.contains(name.as_str());
        Unresolved { name, namespace: Namespace::Terms, range, expired, locals, in_block, is_cell }
    };
    // In `λx.x`, the `x` is unbound only because `λx` is no abstraction.
    let free = Vec::from_iter(free);
    let lambdas: FxHashSet<_> = free.iter().filter_map(|it| it.name.strip_prefix('λ')).collect();
    let free = free.into_iter().filter(|it| !lambdas.contains(it.name.as_str()));
    free.enumerate().map(describe).collect()
}

/// The aliases that a written type names.
pub(super) fn alias_uses(source: &Source) -> impl Iterator<Item = (Name, TextRange)> + use<> {
    let nodes = source.parse.syntax().descendants();
    let names = nodes.filter(|node| node.kind() == SyntaxKind::AliasType);
    names.filter_map(|node| node.first_token()).map(|name| (name.text().into(), name.text_range()))
}

fn expired(source: &Source, pop: &Term, used_at: TextSize) -> Option<Expired> {
    let binder = source.binder(pop)?;
    let scope = binder.parent_ancestors().find(|node| {
        use SyntaxKind::*;
        !matches!(node.kind(), Pop | Params | Let)
    })?;
    // A pop that is in no chain has nothing in its scope.
    let (end, is_core) = match (scope.kind(), binder.parent()?) {
        (SyntaxKind::Chain, _) => (source.next_token(scope.text_range().end())?, true),
        (_, pop) if pop.kind() == SyntaxKind::Pop => {
            (source.next_token(pop.text_range().end())?, true)
        }
        _ => (scope.last_token()?, false),
    };
    let at_semicolon = is_core && end.kind() == SyntaxKind::Semi;
    let expired = Expired { binder: binder.text_range(), end: end.text_range(), at_semicolon };
    (expired.end.end() <= used_at).then_some(expired)
}

/// How many slips of the finger lie between two names, if few enough for one to mean the other.
pub(crate) fn distance(written: &str, meant: &str) -> Option<usize> {
    let length = written.chars().count();
    let allowed = if length < 3 { 0 } else { (length / 3).min(3) };
    if length > 100 || length.abs_diff(meant.chars().count()) > allowed.max(1) || written == meant {
        return None;
    }
    // A slip takes away at most one kind of letter, and brings at most one.
    let letters = |name: &str| name.bytes().fold(0u32, |set, byte| set | 1 << (byte % 32));
    let differing = (letters(written) ^ letters(meant)).count_ones() as usize;
    if differing > 2 * allowed.max(1) && written.is_ascii() && meant.is_ascii() {
        return None;
    }
    if written.to_lowercase() == meant.to_lowercase() {
        return Some(0);
    }
    let distance = strsim::osa_distance(written, meant);
    // Of two letters, one may be missing from a longer name; any other slip is another name.
    let is_short_for = length == 2 && distance == 1 && meant.chars().count() == 3;
    (distance <= allowed || is_short_for).then_some(distance)
}

/// A keyword hides a name in a block, but these four mean what the prelude's names do.
fn is_usable_in_block(name: &str) -> bool {
    matches!(name, "print" | "read" | "sample" | "not") || keyword(name).is_none()
}

/// The global names near each misspelt one, kept for the length of a request.
#[derive(Default)]
pub(crate) struct Spellings(FxHashMap<Name, Vec<Name>>);

/// What a name may be a misspelling of, likeliest first.
pub(crate) fn suggestions(
    snapshot: &Snapshot,
    file: FileId,
    unresolved: &Unresolved,
    known: &mut Spellings,
) -> Vec<Name> {
    let Unresolved { name, namespace, locals, .. } = unresolved;
    if known.0.len() < MAX_SEARCHES && !known.0.contains_key(name) {
        let declared = |file| declarations(snapshot.db(), file).names(*namespace).keys();
        let declared = visible_files(snapshot.db(), file).flat_map(declared);
        let built_in = match namespace {
            Namespace::Terms => &[Operator::Multiply.name()][..],
            Namespace::Types => &BUILT_IN,
        };
        let drawn = streams(snapshot.db(), file).keys().filter(|_| unresolved.in_block);
        let names = declared.chain(drawn).map(Name::as_str).chain(built_in.iter().copied());
        let mut near: Vec<_> = names.filter_map(|n| Some((distance(name, n)?, n))).collect();
        near.sort_unstable();
        near.dedup();
        known.0.insert(name.clone(), near.iter().take(3).map(|&(_, n)| n.into()).collect());
    }
    let globals = known.0.get(name).into_iter().flatten().filter(|n| !locals.contains(n));
    let mut near: Vec<Name> = locals.iter().chain(globals).cloned().collect();
    near.retain(|near| !unresolved.in_block || is_usable_in_block(near));
    near.sort_by_key(|near| distance(name, near));
    near.truncate(3);
    near
}

pub(super) fn report_unresolved(
    snapshot: &Snapshot,
    item: ItemId,
    unresolved: &Unresolved,
    spellings: &mut Spellings,
) -> Diagnostic {
    let (file, name) = (snapshot.item_file(item), &unresolved.name);
    let range = snapshot.place(item, unresolved.range).range;
    if let Target::Ambiguous(definitions) = scope::target(snapshot.db(), item, name) {
        let from = |at: usize| snapshot.file_name(snapshot.item_file(definitions[at]));
        let message = format!("`{name}` is imported from both `{}` and `{}`", from(0), from(1));
        let related = definitions.iter().map(|&each| declared_here(snapshot, each, "defined here"));
        let diagnostic = Diagnostic::new(Code::Duplicate, range, message)
            .with_help(format!("rename one of them, or define `{name}` in this file"));
        return Diagnostic { related: related.collect(), ..diagnostic };
    }
    if let Some(binder) = name.strip_prefix('λ').filter(|it| fmc_syntax::is_name(it)) {
        let message = format!("`{name}` is read as a name: there is no `λ` in a term");
        return Diagnostic::new(Code::Unbound, range, message)
            .with_help(format!("an abstraction is written as a pop: `<{binder}>.M`"));
    }
    if streams(snapshot.db(), file).contains_key(name) && unresolved.expired.is_none() {
        let help = match unresolved.in_block {
            true => format!("`{name}` alone draws from it, without parentheses"),
            false => format!("`{name}<x>` draws from it"),
        };
        let message = format!("`{name}` is a stream, not a definition");
        return Diagnostic::new(Code::Unbound, range, message).with_help(help);
    }
    if unresolved.is_cell {
        return Diagnostic::new(Code::Unbound, range, format!("`{name}` is a cell, not a name"))
            .with_help(format!("read it with `!{name}`"));
    }
    if let Some(Expired { binder, end, at_semicolon }) = unresolved.expired {
        let (message, help) = match at_semicolon {
            true => (
                format!("`{name}` is not in scope here: a `;` ended its scope"),
                format!("`.` binds tighter than `;`, so write `<{name}>.(M ; N)`"),
            ),
            false => (
                format!("`{name}` is not in scope here: its scope has ended"),
                format!("bind `{name}` further out, around this use"),
            ),
        };
        let related = vec![
            file::related(snapshot, item, binder, format!("`{name}` is bound here")),
            file::related(snapshot, item, end, "its scope ends here"),
        ];
        let diagnostic = Diagnostic::new(Code::Unbound, range, message).with_help(help);
        return Diagnostic { related, ..diagnostic };
    }
    let message = match unresolved.namespace {
        Namespace::Terms => format!("`{name}` is not defined"),
        Namespace::Types => format!("the type `{name}` is not defined"),
    };
    let help = advice(snapshot, file, unresolved, spellings);
    Diagnostic { help, ..Diagnostic::new(Code::Unbound, range, message) }
}

fn advice(
    snapshot: &Snapshot,
    file: FileId,
    name: &Unresolved,
    spellings: &mut Spellings,
) -> Option<String> {
    let db = snapshot.db();
    let written = &name.name;
    if declarations(db, file).signatures.contains_key(written) {
        return Some(format!("it has a signature, but no line `{written} = …`"));
    }
    if let Some(meant) = suggestions(snapshot, file, name, spellings).first() {
        return Some(format!("did you mean `{meant}`?"));
    }
    if let Some(choice) = [("true", "True"), ("false", "False"), ("skip", "*")]
        .into_iter()
        .find_map(|(word, choice)| (word == written).then_some(choice))
    {
        return Some(format!("write `{choice}`"));
    }
    if matches!(written.as_str(), "String" | "Str" | "Text") {
        return Some("each text is a choice of its own: write a type variable, like `t`".into());
    }
    if matches!(written.as_str(), "Unit" | "Void") {
        return Some("write `ε` for no value".into());
    }
    if written.contains(|c| matches!(c, '\u{300}'..='\u{36f}')) {
        return Some(
            "its accent is a separate character here, as after some pastes: retype it".into(),
        );
    }
    if matches!(written.as_str(), "new" | "otherwise") {
        return Some(format!("`{written}` belongs to cFMC, and is not part of this calculus"));
    }
    let imports = file.data(db).outline.imports(db);
    if let Some(&unread) = imports.iter().find(|file| file.data(db).state != State::Loaded) {
        return Some(format!("it may be in `{}`, which was not read", snapshot.file_name(unread)));
    }
    let indirect = imports.iter().flat_map(|import| import.data(db).outline.imports(db));
    let holds = |&&file: &&FileId| declares(snapshot, file, name.namespace, written);
    let holder = snapshot.file_name(*indirect.take(1000).find(holds)?);
    Some(format!("it is in `{holder}`; imports are not passed on, so import that here too"))
}

pub(crate) fn declares(
    snapshot: &Snapshot,
    file: FileId,
    namespace: Namespace,
    name: &str,
) -> bool {
    declarations(snapshot.db(), file).names(namespace).contains_key(name)
}
