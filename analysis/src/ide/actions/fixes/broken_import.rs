//! Point an import that cannot be read at the known file that was likely meant, or remove it.
//!
//! ```text
//! import "lst.fmc"       import "list.fmc"
//! ```

use std::path::Path;

use fmc_calculus::term::Choice;
use fmc_syntax::line_end;
use rowan::{TextRange, TextSize};

use super::fix;
use super::import::importable;
use crate::base::FileId;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::db::input::State;
use crate::db::{Head, ItemId, Snapshot};
use crate::diagnostics::file::unresolved;
use crate::diagnostics::unbound::declares;
use crate::ide::actions::Action;

const MAX_FILES: usize = 5;

pub(super) fn fixes(
    snapshot: &Snapshot,
    item: ItemId,
    touches: &dyn Fn(TextRange) -> bool,
) -> Vec<Action> {
    let Head::Import(Some(missing)) = *item.head(snapshot.db()) else { return Vec::new() };
    let (code, path) = (snapshot.code_range(item), snapshot.name_range(item));
    if missing.data(snapshot.db()).state == State::Loaded || !touches(code) {
        return Vec::new();
    }
    let action = |title, edit| fix(snapshot, item, (Code::Import, path), title, vec![edit]);
    let file = snapshot.item_file(item);
    let others = candidates(snapshot, file, missing).into_iter();
    let paths = others.flat_map(|other| importable(snapshot, file, [other].into_iter()));
    let change = |new: String| {
        let quoted = Choice::Text(new.as_str().into()).to_string();
        action(format!("Import `{new}` instead"), TextEdit::replace(path, quoted))
    };
    let mut actions = Vec::from_iter(paths.take(MAX_FILES).map(change));

    let text = item.text(snapshot.db());
    let end = Some(line_end(text)).filter(|end| text[code.end().into()..].starts_with(end));
    let line = TextRange::new(code.start(), code.end() + end.map_or(0.into(), TextSize::of));
    actions.push(action("Remove this import".into(), TextEdit::delete(line)));
    actions
}

/// The files that have a similar name, or that define what the importer lacks. The likeliest is first.
fn candidates(snapshot: &Snapshot, file: FileId, missing: FileId) -> Vec<FileId> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let (wanted, imported) = (stem(snapshot.path(missing)), snapshot.imports(file));
    let lacking = snapshot.items(file).iter().flat_map(|&item| unresolved(snapshot, item));
    let lacking = Vec::from_iter(lacking.take(super::MAX_MISTAKES));
    let rank = |other: FileId| {
        let typos = strsim::osa_distance(&wanted, &stem(snapshot.path(other)));
        let undefined =
            lacking.iter().filter(|it| !declares(snapshot, other, it.namespace, &it.name)).count();
        let is_similar = typos <= wanted.chars().count().div_ceil(3);
        let depth = snapshot.path(other).iter().count();
        (is_similar || undefined < lacking.len())
            .then(|| (!is_similar, undefined, typos, depth, snapshot.path(other), other))
    };
    let others = snapshot.files().into_iter().filter(|other| !imported.contains(other));
    let mut ranked = Vec::from_iter(others.filter_map(rank));
    ranked.sort();
    ranked.into_iter().map(|(.., other)| other).collect()
}
