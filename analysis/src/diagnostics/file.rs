//! Everything that is reported about a file.
//!
//! Only an item that may have something to report is parsed again for its positions.

use fmc_syntax::ErrorKind;
use rowan::TextRange;

use super::blocks::causes::Report;
use super::blocks::{self, Interface};
use super::conflict::conflicts;
use super::look_alike::look_alikes;
use super::typed::{faults, has_findings};
use super::unbound::{self, Spellings, Unresolved, declares, report_unresolved};
use super::{alias_errors, lints, misreading};
use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic, Related, Severity};
use crate::db::declarations::declarations;
use crate::db::input::{Head, State};
use crate::db::{self, Db, ItemId, MAX_FILE_SIZE, Namespace, Snapshot, Source};
use crate::resolve::calls::{settle, unsettled};
use crate::resolve::imports::import_cycle;
use crate::resolve::{self, aliases, scope};
use crate::typing::Exported;
use crate::typing::queries::{self, Doubt, prepare};

/// What is wrong within an item, relative to its start.
#[derive(PartialEq, Eq)]
struct Findings {
    local: Vec<Diagnostic>,
    unresolved: Vec<Unresolved>,
    is_cfmc: bool,
}

#[salsa::tracked]
fn findings(db: &dyn Db, item: ItemId) -> Findings {
    let source = Source::of(db, item);
    let unresolved = unbound::unresolved(db, item, &source);
    let mut local = lints::lints(&source);
    // A name that is used too late has had its diagnostic.
    let expired = unresolved.iter().filter_map(|name| Some(name.expired?.binder));
    let expired: rustc_hash::FxHashSet<_> = expired.collect();
    local.retain(|lint| !(lint.code == Code::Unused && expired.contains(&lint.range)));
    local.extend(alias_errors::errors(db, item, &source));
    local.extend(misreading::names(&source));
    local.extend(source.errors);
    let is_cfmc = source.parse.errors.iter().any(|error| error.kind == ErrorKind::Cfmc);
    Findings { local, unresolved, is_cfmc }
}

/// All the diagnostics of a file, in the order of their places.
pub(crate) fn diagnostics(snapshot: &Snapshot, file: FileId) -> Vec<Diagnostic> {
    let (mut found, mut spellings) =
        (Vec::from_iter(size_error(snapshot, file)), Spellings::default());
    let mut items = unsettled::<Exported>(snapshot, file);
    items.extend(unsettled::<Interface>(snapshot, file));
    let positions = &file.data(snapshot.db()).positions;
    items.sort_by_cached_key(|item| positions[item]);
    items.dedup();
    blocks::prepare(snapshot, &items);
    let mut report = Report::new(snapshot);
    items.retain(|&item| {
        let mut own = item_diagnostics(snapshot, item, &mut spellings);
        let (typed, warnings) = (faults(snapshot, item), blocks::warnings(snapshot.db(), item));
        let is_sound = own.is_empty() && typed.is_empty() && warnings.is_empty();
        if !is_sound {
            // Lowering finds the same captured choices, where they are written in the arm.
            let start = snapshot.item_range(item).start();
            let told = warnings.iter().map(|it| (it.diagnostic.code, it.diagnostic.range + start));
            let told = rustc_hash::FxHashSet::from_iter(told);
            own.retain(|it| !told.contains(&(it.code, it.range)));
            own.extend(report.add(item, typed));
            super::messages::explain_infinite_type(snapshot, item, &mut own);
            misreading::name_the_cause(snapshot, item, &mut own);
            found.extend(own);
        }
        // Any file may come to close a cycle of imports, or to define a free name of a claim.
        is_sound && !matches!(item.head(snapshot.db()), Head::Import(_) | Head::Claim)
    });
    settle::<Exported>(snapshot, file, &items);
    settle::<Interface>(snapshot, file, &items);
    found.extend(report.finish());
    found.extend(look_alikes(snapshot, file));
    found.sort_by_key(|each| (each.range.start(), each.range.end(), each.code));
    without_noise(snapshot, file, found)
}

/// If not, a file has at most warnings. This is told without the check of its blocks, which only warns.
pub(crate) fn may_have_errors(snapshot: &Snapshot, file: FileId) -> bool {
    let (db, items) = (snapshot.db(), snapshot.items(file));
    prepare(snapshot, items);
    items.iter().any(|&item| *item.head(db) == Head::Claim || has_findings(db, item))
        || name_diagnostics(snapshot, file).iter().any(|it| it.severity == Severity::Error)
}

/// In a half-merged file, or one for another calculus, all but the error that says so is noise.
fn without_noise(snapshot: &Snapshot, file: FileId, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if found.iter().all(|each| each.code != Code::Syntax) {
        return found;
    }
    let conflicts = conflicts(snapshot.text(file));
    if !conflicts.is_empty() {
        return conflicts;
    }
    cfmc_error(snapshot, file, &found).map_or(found, |only| vec![only])
}

fn cfmc_error(snapshot: &Snapshot, file: FileId, found: &[Diagnostic]) -> Option<Diagnostic> {
    found.iter().filter(|each| each.code == Code::Syntax).find_map(|error| {
        let item = snapshot.item_at(file, error.range.start())?;
        (is_suspect(snapshot, item) && findings(snapshot.db(), item).is_cfmc).then(|| error.clone())
    })
}

/// The diagnostics of a file that need no types.
pub(crate) fn name_diagnostics(snapshot: &Snapshot, file: FileId) -> Vec<Diagnostic> {
    let spellings = &mut Spellings::default();
    let found =
        snapshot.items(file).iter().flat_map(|&item| item_diagnostics(snapshot, item, spellings));
    let found = Vec::from_iter(found.chain(size_error(snapshot, file)));
    without_noise(snapshot, file, found)
}

fn size_error(snapshot: &Snapshot, file: FileId) -> Option<Diagnostic> {
    (snapshot.text(file).len() > MAX_FILE_SIZE).then(|| {
        let message = format!("this file is larger than {} MB", MAX_FILE_SIZE >> 20);
        Diagnostic::new(Code::Limit, TextRange::default(), message)
            .with_help("split it into files that import each other")
    })
}

/// The diagnostics of an item that need no types.
fn item_diagnostics(
    snapshot: &Snapshot,
    item: ItemId,
    spellings: &mut Spellings,
) -> Vec<Diagnostic> {
    let (db, mut found) = (snapshot.db(), Vec::new());
    let (file, head) = (item.file(db), item.head(db));
    let is_type = matches!(head, Head::Signature(_) | Head::Alias(_) | Head::Stream(_));
    if is_suspect(snapshot, item) || is_type && aliases::faults(db, item).next().is_some() {
        let Findings { local, unresolved, .. } = findings(db, item);
        found.extend(local.iter().map(|each| placed(snapshot, item, each)));
        found.extend(
            unresolved.iter().map(|name| report_unresolved(snapshot, item, name, spellings)),
        );
    }
    found.extend(match (head, declarations(db, file).duplicates.get(&item)) {
        (&Head::Import(Some(imported)), _) => import_error(snapshot, item, imported),
        (Head::Import(None), _) if found.is_empty() => {
            Some(at_name(snapshot, item, Code::Import, "this path is empty".into()))
        }
        (_, Some(&first)) => Some(duplicate(snapshot, item, first)),
        (Head::Signature(name), _) if !declares(snapshot, file, Namespace::Terms, name) => {
            lone_signature(snapshot, item, name)
        }
        (Head::Stream(name), _) => super::streams::error(snapshot, item, name),
        (Head::Alias(name), _) if crate::lower::BUILT_IN.contains(&name.as_str()) => {
            let message = format!("`{name}` is a built-in type");
            Some(at_name(snapshot, item, Code::Duplicate, message).with_help("use another name"))
        }
        _ => None,
    });
    found
}

/// The names in an item that do not resolve.
pub(crate) fn unresolved(snapshot: &Snapshot, item: ItemId) -> &[Unresolved] {
    if is_suspect(snapshot, item) { &findings(snapshot.db(), item).unresolved } else { &[] }
}

/// The syntax errors and lints of an item, relative to it.
pub(crate) fn local_diagnostics(snapshot: &Snapshot, item: ItemId) -> &[Diagnostic] {
    if is_suspect(snapshot, item) { &findings(snapshot.db(), item).local } else { &[] }
}

/// Whether an item may have a syntax error, a lint or a name that does not resolve.
pub(crate) fn is_suspect(snapshot: &Snapshot, item: ItemId) -> bool {
    scope::is_suspect(snapshot.db(), item)
}

pub(crate) fn placed(snapshot: &Snapshot, item: ItemId, diagnostic: &Diagnostic) -> Diagnostic {
    let related =
        diagnostic.related.iter().map(|r| self::related(snapshot, item, r.range, &*r.message));
    let range = snapshot.place(item, diagnostic.range).range;
    Diagnostic { range, related: related.collect(), ..diagnostic.clone() }
}

pub(crate) fn related(
    snapshot: &Snapshot,
    item: ItemId,
    at: TextRange,
    say: impl Into<String>,
) -> Related {
    let place = snapshot.place(item, at);
    Related { file: place.file, range: place.range, message: say.into() }
}

pub(super) fn declared_here(snapshot: &Snapshot, item: ItemId, message: &str) -> Related {
    self::related(snapshot, item, snapshot.name_range(item), message)
}

fn at_name(snapshot: &Snapshot, item: ItemId, code: Code, message: String) -> Diagnostic {
    Diagnostic::new(code, snapshot.place(item, snapshot.name_range(item)).range, message)
}

fn duplicate(snapshot: &Snapshot, item: ItemId, first: ItemId) -> Diagnostic {
    let head = item.head(snapshot.db());
    let name = head.name().map_or("", |name| name);
    let message = match head {
        Head::Signature(_) => format!("`{name}` already has a signature"),
        Head::Alias(_) => format!("the type `{name}` is already defined"),
        Head::Stream(_) => format!("the stream `{name}` is already declared"),
        _ => format!("`{name}` is already defined"),
    };
    let related = vec![declared_here(snapshot, first, "the first one, which counts")];
    Diagnostic { related, ..at_name(snapshot, item, Code::Duplicate, message) }
}

fn lone_signature(snapshot: &Snapshot, item: ItemId, name: &str) -> Option<Diagnostic> {
    let message = format!("`{name}` has a signature but no definition");
    let help = format!("add `{name} = …` to this file");
    // A capitalised name is a syntax error already.
    fmc_syntax::is_name(name)
        .then(|| at_name(snapshot, item, Code::Unbound, message).with_help(help))
}

fn import_error(snapshot: &Snapshot, item: ItemId, imported: FileId) -> Option<Diagnostic> {
    let (file, name) = (snapshot.item_file(item), snapshot.file_name(imported));
    let error = |message| at_name(snapshot, item, Code::Import, message);
    let reason = match &imported.data(snapshot.db()).state {
        State::Absent => "it has not been read",
        State::Unreadable(reason) => reason,
        State::Loaded if imported == file => {
            return Some(error("this file imports itself".into()).with_help("remove this line"));
        }
        State::Loaded => {
            let steps = import_cycle(snapshot, file, imported)?;
            let message = format!("imports form a cycle: `{name}` leads back to this file");
            let related = steps.into_iter().map(|(step, to)| {
                let from = snapshot.file_name(snapshot.item_file(step));
                declared_here(
                    snapshot,
                    step,
                    &format!("`{from}` imports `{}`", snapshot.file_name(to)),
                )
            });
            let error = error(message).with_help("move what they share to a file of its own");
            return Some(Diagnostic { related: related.collect(), ..error });
        }
    };
    let mut help = format!("it was looked for at `{}`", snapshot.path(imported).display());
    if snapshot.path(imported).extension().is_none() {
        help += "; the path needs its `.fmc`";
    }
    Some(error(format!("cannot import `{name}`: {reason}")).with_help(help))
}

/// Whether an item parses, and has no error that leaves it without a type.
pub(crate) fn is_well_typed(snapshot: &Snapshot, item: ItemId) -> bool {
    let db = snapshot.db();
    db::body(db, item).term().is_some()
        && local_diagnostics(snapshot, item).iter().all(|it| it.severity != Severity::Error)
        && resolve::uses(db, item).iter().all(|(_, target)| target.is_resolved())
        && queries::doubt(db, item) != Doubt::Error
        && queries::problems(db, item).iter().all(|problem| !problem.fault.is_fatal())
}
