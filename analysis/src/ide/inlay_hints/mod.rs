//! Inlay hints.
//!
//! ```text
//! half«: Int => Int» = <n«: Int»>.[n]      «Int»
//!   .[2]./                                 «Int»
//! ```

mod lines;
#[cfg(test)]
mod tests;

use fmc_calculus::term::{Kind, Term};
use fmc_calculus::types::Type;
use fmc_infer::{Fault, Shown};
use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{SyntaxKind as K, SyntaxToken};
use rowan::{TextRange, TextSize};

use self::lines::Lines;
use crate::base::FileId;
use crate::base::edit::TextEdit;
use crate::db::{ItemId, Snapshot, Source};
use crate::diagnostics::file::is_well_typed;
use crate::lower::variables;
use crate::resolve::{Target, signature_item, target};
use crate::typing::queries::declared;
use crate::typing::shown::item_type;
use crate::typing::typed::typed_as;
use crate::typing::{Doubt, Typed, problems, scheme};

/// Some editors ask for a whole file, and could not show more.
pub(super) const MAX_HINTS: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub kind: HintKind,
    pub text: String,
    /// Writes an answer into the file. A signature is found on request, since it must suit the callers.
    pub edit: Option<TextEdit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    /// The type of a definition without a signature.
    Definition,
    /// The type of a popped name.
    Name,
    /// The memory at the end of a line, in a term of several lines.
    Memory,
    /// The result of a claim that has no right side.
    Answer,
}

/// Which kinds are wanted.
#[derive(Clone, Copy, Debug)]
pub struct HintKinds {
    pub definitions: bool,
    pub names: bool,
    pub memory: bool,
}

/// The hints in a range, in order. Items outside it are looked at only if they are called.
pub(crate) fn inlay_hints(
    snapshot: &Snapshot,
    file: FileId,
    range: TextRange,
    kinds: HintKinds,
) -> Vec<Hint> {
    let mut hints = Vec::new();
    for &item in snapshot.items_in(file, range) {
        let whole = snapshot.item_range(item);
        let code = snapshot.place(item, snapshot.code_range(item)).range;
        if hints.len() >= MAX_HINTS {
            break;
        } else if code.intersect(range).is_none() {
            continue;
        }
        let start = range.start().max(whole.start()) - whole.start();
        let wanted = TextRange::new(start, range.end().min(whole.end()) - whole.start());
        let found = hints_in(snapshot, item, wanted, kinds).into_iter();
        let found = found.filter(|hint| wanted.contains_inclusive(hint.offset));
        hints.extend(found.map(|hint| Hint { offset: hint.offset + whole.start(), ..hint }));
    }
    hints.sort_by_key(|hint| hint.offset);
    hints.truncate(MAX_HINTS);
    hints
}

/// `wanted` and the offsets of the hints are relative to the item.
fn hints_in(snapshot: &Snapshot, item: ItemId, wanted: TextRange, kinds: HintKinds) -> Vec<Hint> {
    let source = Source::of(snapshot.db(), item);
    let Some(term) = source.term() else { return Vec::new() };
    let mut hints = Vec::new();
    // Such a type misleads without the conditions that hover gives.
    if matches!(item_type(snapshot.db(), item).shown, Shown::Conditional { .. }) {
        return hints;
    }
    hints.extend(kinds.definitions.then(|| definition_hint(snapshot, item, &source)).flatten());
    if kinds.names || kinds.memory {
        typed_as(snapshot, item, &source, declared(snapshot.db(), item), |typed| {
            let Some(wanted) = wanted.intersect(before_faults(snapshot, item, &source, term))
            else {
                return;
            };
            hints.extend(kinds.names.then(|| names(typed, wanted)).into_iter().flatten());
            let text = item.text(snapshot.db());
            hints.extend(kinds.memory.then(|| memories(typed, text, wanted)).into_iter().flatten());
        });
    }
    hints
}

fn definition_hint(snapshot: &Snapshot, item: ItemId, source: &Source) -> Option<Hint> {
    let ast::Item::Definition(definition) = source.parse.item()? else { return None };
    if signature_item(snapshot.db(), item).is_some() || !is_well_typed(snapshot, item) {
        return None;
    }
    let found = Some(item_type(snapshot.db(), item)).filter(|found| found.doubt == Doubt::None)?;
    let name = definition.name()?;
    let head = definition.params().map_or(name.text_range(), |it| it.syntax().text_range());
    let text = found.ty()?.to_string();
    Some(Hint { offset: head.end(), kind: HintKind::Definition, text, edit: None })
}

/// The part of an item up to its first hole or error. After that, the memory is a guess.
fn before_faults(snapshot: &Snapshot, item: ItemId, source: &Source, term: &Term) -> TextRange {
    let db = snapshot.db();
    let holes = term.subterms().filter(|term| *term.kind() == Kind::Hole).map(Term::site);
    let vague = variables(term).filter(|it| it.binder.is_none()).filter(|it| {
        match *target(db, item, it.name) {
            Target::Definition(callee) => scheme(db, callee).is_vague(),
            ref other => !other.is_resolved(),
        }
    });
    let errors = problems(db, item).iter().filter(|problem| {
        problem.fault.is_fatal() && !matches!(problem.fault, Fault::Unhandled { .. })
    });
    let sites = holes.chain(vague.map(|it| it.term.site())).chain(errors.map(|it| it.site));
    let first = sites.map(|site| source.map.head(site).start()).min();
    TextRange::up_to(first.unwrap_or(TextSize::new(u32::MAX)))
}

fn names(typed: &mut Typed, wanted: TextRange) -> Vec<Hint> {
    let source = typed.source;
    let pops = typed.tree.root.subterms();
    let pops = pops.filter(|pop| source.map.head(pop.site()).intersect(wanted).is_some());
    let hint = |pop: &Term| {
        let offset = source.binder(pop)?.text_range().end();
        let ty = typed.typing.value(pop.site()).filter(|ty| *ty != Type::Unknown)?;
        Some(Hint { offset, kind: HintKind::Name, text: ty.to_string(), edit: None })
    };
    pops.filter_map(hint).take(MAX_HINTS).collect()
}

fn memories(typed: &mut Typed, text: &str, wanted: TextRange) -> Vec<Hint> {
    let source = typed.source;
    let body = match source.parse.item() {
        Some(ast::Item::Definition(definition)) => definition.term().syntax().text_range(),
        Some(item) => item.syntax().text_range(),
        None => return Vec::new(),
    };
    let breaks = ['\n', '\r'];
    let Some(wanted) = wanted.intersect(body).filter(|_| text[body].contains(breaks)) else {
        return Vec::new();
    };
    let lines = Lines::new(typed);
    let from = wanted.start().checked_sub(1.into()).unwrap_or_default();
    let code =
        source.tokens(TextRange::new(from, wanted.end())).filter(|it| !it.kind().is_trivia());
    let hint = |last: SyntaxToken| {
        let offset = last.text_range().end();
        let mut gap =
            fmc_syntax::lex(&text[offset.into()..]).take_while(|(kind, _)| kind.is_trivia());
        let ends_line = gap.any(|(kind, text)| kind == K::Comment || text.contains(breaks));
        (offset <= wanted.end() && (ends_line || offset == body.end())).then_some(())?;
        let start = text[..offset.into()].rfind(breaks).map_or(0, |end| end + 1);
        let text = lines.memory(typed, TextSize::of(&text[..start]), &last)?;
        Some(Hint { offset, kind: HintKind::Memory, text, edit: None })
    };
    code.filter_map(hint).take(MAX_HINTS).collect()
}
