//! Writes the inferred type of a definition as its signature.
//!
//! `inc = [1].+` gains the line `inc : Int => Int`.

use fmc_calculus::term::Kind;
use fmc_calculus::types::{Signature, Type};
use fmc_infer::{Scheme, Shown};
use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};

use super::breakage::{self, Breakage};
use super::{candidates, count_errors, is_error, mended};
use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::base::edit::TextEdit;
use crate::db::{self, ItemId, Namespace, Snapshot};
use crate::diagnostics::file::is_well_typed;
use crate::ide::actions::edit::concrete::comments;
use crate::ide::actions::edit::context::excerpt;
use crate::ide::actions::edit::pieces::Piece;
use crate::ide::actions::edit::refusal::{MAX_SUBTERMS, Refusal};
use crate::ide::actions::edit::splice::splice;
use crate::ide::actions::{Action, ActionKind};
use crate::resolve::{self, Target, lookup};
use crate::typing::scheme;
use crate::typing::shown::item_type;
use crate::typing::typed::{problems_as, typed_as};

const KIND: ActionKind = ActionKind::Signature;
/// How many characters of the type a title quotes.
const EXCERPT: usize = 60;

pub(crate) fn offer(snapshot: &Snapshot, file: FileId, range: TextRange) -> Option<Action> {
    let (db, here) = (snapshot.db(), snapshot.item_at(file, range.start())?);
    let name = here.head(db).name()?;
    let Target::Definition(item) = lookup(snapshot.db(), file, Namespace::Terms, name) else {
        return None;
    };
    let touches = |part| snapshot.place(here, part).range.intersect(range).is_some();
    let is_on_name = here == item && touches(snapshot.name_range(item));
    let Some(signature) = resolve::signature_item(db, item) else {
        return is_on_name.then(|| insert(snapshot, item))?;
    };
    let is_on_signature = here == signature && touches(snapshot.code_range(signature));
    let is_here = |it: &Diagnostic| {
        it.severity == Severity::Error
            && it.code != Code::Limit
            && it.range.intersect(range).is_some()
    };
    let fixes = (here == item).then(|| mended(snapshot, item, is_here)).flatten();
    if !is_on_name && !is_on_signature && fixes.is_none() {
        return None;
    }
    update(snapshot, item, signature, fixes)
}

fn insert(snapshot: &Snapshot, item: ItemId) -> Option<Action> {
    if snapshot.source(item).term()?.size() > MAX_SUBTERMS {
        return Action::new(KIND, "Insert the signature".into(), Err(Refusal::Typing));
    }
    let (ty, edit, breakage) = insertion(snapshot, item)?;
    let title = title("Insert the signature", &ty) + &breakage.note(snapshot, item);
    Action::new(KIND, title, Ok(vec![edit]))
}

/// What accepting the inlay hint of the definition at `offset` writes, or why it writes nothing.
pub(crate) fn for_hint(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
) -> Option<Result<TextEdit, String>> {
    let (db, item) = (snapshot.db(), snapshot.item_at(file, offset)?);
    let is_first =
        lookup(db, file, Namespace::Terms, item.head(db).name()?) == Target::Definition(item);
    if !is_first || resolve::signature_item(db, item).is_some() {
        return None;
    }
    let (_, edit, breakage) = insertion(snapshot, item)?;
    Some(match breakage {
        Breakage::None => Ok(edit),
        _ => Err(format!("This is not inserted as a signature{}.", breakage.note(snapshot, item))),
    })
}

/// The signature for a definition that has none, the edit that writes it, and what that breaks.
fn insertion(snapshot: &Snapshot, item: ItemId) -> Option<(Type, TextEdit, Breakage)> {
    let Shown::Checked(ty) = &item_type(snapshot.db(), item).shown else { return None };
    if !is_complete(snapshot, item) {
        return None;
    }
    let (ty, breakage) = for_callers(snapshot, item, ty);
    let at = snapshot.place(item, snapshot.code_range(item)).range.start();
    let (name, newline) = (item.head(snapshot.db()).name()?, newline(snapshot, item));
    let line = format!("{name} :{}{newline}", written(name, &ty, newline));
    Some((ty, TextEdit::insert(at, line), breakage))
}

fn update(
    snapshot: &Snapshot,
    item: ItemId,
    signature: ItemId,
    fixes: Option<(Code, TextRange)>,
) -> Option<Action> {
    let (db, source) = (snapshot.db(), snapshot.source(item));
    let term = source.term()?;
    if term.size() > MAX_SUBTERMS {
        return Action::new(KIND, "Update the signature".into(), Err(Refusal::Typing));
    }
    let shown = typed_as(snapshot, item, source, None, |typed| typed.typing.shown().clone())?;
    let Shown::Checked(ty) = shown else { return None };
    let is_written = |ty: &Type| {
        let is_same = resolve::signature(db, item).is_some_and(|old| shape(&old.ty) == shape(ty));
        is_same && is_well_typed(snapshot, item)
    };
    if !is_complete(snapshot, item) || is_written(&ty) {
        return None;
    }
    let (ty, breakage) = for_callers(snapshot, item, &ty);
    if is_written(&ty) {
        return None;
    }
    let (text, newline) = (signature.text(db), newline(snapshot, item));
    let colon = snapshot.source(signature).next_token(snapshot.name_range(signature).end())?;
    let range = TextRange::new(colon.text_range().end(), snapshot.code_range(signature).end());
    let new = Piece::New(written(item.head(db).name()?, &ty, newline));
    let mut edits = splice(text, &comments(text), newline, range, &[new]);
    edits.iter_mut().for_each(|edit| edit.range = snapshot.place(signature, edit.range).range);
    // No signature lets the entry take input, or end with another choice.
    let is_mended =
        || problems_as(snapshot, item, term, None).iter().all(|it| !is_error(&it.fault));
    let title = title("Update the signature to", &ty) + &breakage.note(snapshot, item);
    Some(Action { fixes: fixes.filter(|_| is_mended()), ..Action::new(KIND, title, Ok(edits))? })
}

fn title(verb: &str, ty: &Type) -> String {
    format!("{verb} {}", excerpt(&ty.to_string(), EXCERPT))
}

/// A type of the item that every caller accepts, else the shown one and what it breaks.
fn for_callers(snapshot: &Snapshot, item: ItemId, shown: &Type) -> (Type, Breakage) {
    let db = snapshot.db();
    let aliases = resolve::aliases(db, item.file(db));
    let as_scheme = |ty: &Type| Signature::within(ty.clone(), aliases).map(Scheme::declared);
    let breakage =
        as_scheme(shown).map_or(Breakage::None, |it| breakage::of_scheme(snapshot, item, it));
    let is_accepted = |ty: &Type| {
        let (Some(scheme), Some(term)) = (as_scheme(ty), db::body(db, item).term()) else {
            return false;
        };
        count_errors(&problems_as(snapshot, item, term, Some(&scheme))) == 0
            && breakage::of_scheme(snapshot, item, scheme) == Breakage::None
    };
    let wider =
        matches!(breakage, Breakage::In(_)).then(|| candidates::wider(snapshot, item, shown));
    match wider.into_iter().flatten().find(is_accepted) {
        Some(wider) => (wider, Breakage::None),
        None => (shown.clone(), breakage),
    }
}

/// Whether no hole or error, here or in a callee, makes the inferred type a guess.
fn is_complete(snapshot: &Snapshot, item: ItemId) -> bool {
    let (db, source) = (snapshot.db(), snapshot.source(item));
    let is_known = |(_, target): &(_, Target)| match *target {
        Target::Definition(callee) if callee != item => {
            scheme(db, callee).is_known() && !scheme(db, callee).is_vague()
        }
        _ => target.is_resolved(),
    };
    !db::is_broken(db, item)
        && source.term().is_some_and(|term| term.subterms().all(|it| *it.kind() != Kind::Hole))
        && resolve::uses(db, item).iter().all(is_known)
}

fn newline(snapshot: &Snapshot, item: ItemId) -> &'static str {
    fmc_syntax::line_end(snapshot.text(snapshot.item_file(item)))
}

/// What follows the colon, as the formatter lays it out.
fn written(name: &str, ty: &Type, newline: &str) -> String {
    let line = format!("{name} : {ty}");
    let tidy = fmc_syntax::format_item(&line, true).unwrap_or(line);
    tidy.trim_end()[name.len() + " :".len()..].replace('\n', newline)
}

/// The text of a type, with its lower-case names numbered.
fn shape(ty: &Type) -> Vec<String> {
    let (text, mut numbers) = (ty.to_string(), rustc_hash::FxHashMap::default());
    let tokens = fmc_syntax::lex(&text).map(|(kind, token)| {
        let next = numbers.len();
        match kind {
            SyntaxKind::Name => format!("#{}", numbers.entry(token).or_insert(next)),
            _ => token.into(),
        }
    });
    tokens.collect()
}
