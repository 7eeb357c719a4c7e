//! Everything that is reported about a file.
//!
//! Only an item that may have something to report is parsed again for its positions.

use fmc_syntax::ErrorKind;
use rowan::TextRange;

use super::input::{Head, State};
use super::scope::{self, Namespace};
use super::unbound::{self, Spellings, Unresolved};
use super::{Analysis, Db, FileId, ItemId, MAX_FILE_SIZE, Source, alias_errors, aliases, lints};
use crate::diagnostic::{Code, Diagnostic, Related};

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
    local.extend(source.errors);
    let is_cfmc = source.parse.errors.iter().any(|error| error.kind == ErrorKind::Cfmc);
    Findings { local, unresolved, is_cfmc }
}

impl Analysis {
    /// All the diagnostics of a file, in the order of their places.
    pub fn diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        let (mut found, mut spellings) =
            (Vec::from_iter(self.size_error(file)), Spellings::default());
        let mut items = self.unsettled(file);
        self.prepare(&items);
        items.retain(|&item| {
            let before = found.len();
            found.extend(self.item_diagnostics(item, &mut spellings));
            found.extend(self.type_diagnostics(item));
            // Any file may come to close a cycle of imports.
            found.len() == before && !matches!(item.head(self.db()), Head::Import(_))
        });
        self.settle(file, &items);
        found.sort_by_key(|each| (each.range.start(), each.range.end(), each.code));
        self.cfmc_error(file, &found).map_or(found, |only| vec![only])
    }

    /// In a file for another calculus, every error but the one that says so is noise.
    fn cfmc_error(&self, file: FileId, found: &[Diagnostic]) -> Option<Diagnostic> {
        found.iter().filter(|each| each.code == Code::Syntax).find_map(|error| {
            let item = self.item_at(file, error.range.start())?;
            (self.is_suspect(item) && findings(self.db(), item).is_cfmc).then(|| error.clone())
        })
    }

    /// The diagnostics of a file that need no types.
    pub fn name_diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        let spellings = &mut Spellings::default();
        let found =
            self.items(file).iter().flat_map(|&item| self.item_diagnostics(item, spellings));
        let found = Vec::from_iter(found.chain(self.size_error(file)));
        self.cfmc_error(file, &found).map_or(found, |only| vec![only])
    }

    fn size_error(&self, file: FileId) -> Option<Diagnostic> {
        (self.text(file).len() > MAX_FILE_SIZE).then(|| {
            let message = format!("this file is larger than {} MB", MAX_FILE_SIZE >> 20);
            Diagnostic::new(Code::Limit, TextRange::default(), message)
                .with_help("split it into files that import each other")
        })
    }

    /// The diagnostics of an item that need no types.
    fn item_diagnostics(&self, item: ItemId, spellings: &mut Spellings) -> Vec<Diagnostic> {
        let (db, mut found) = (self.db(), Vec::new());
        let (file, head) = (item.file(db), item.head(db));
        let is_type = matches!(head, Head::Signature(_) | Head::Alias(_));
        if self.is_suspect(item) || is_type && aliases::faults(db, item).next().is_some() {
            let Findings { local, unresolved, .. } = findings(db, item);
            found.extend(local.iter().map(|each| self.placed(item, each)));
            found.extend(
                unresolved.iter().map(|name| self.report_unresolved(item, name, spellings)),
            );
        }
        found.extend(match (head, scope::declarations(db, file).duplicates.get(&item)) {
            (&Head::Import(Some(imported)), _) => self.import_error(item, imported),
            (Head::Import(None), _) if found.is_empty() => {
                Some(self.at_name(item, Code::Import, "this path is empty".into()))
            }
            (_, Some(&first)) => Some(self.duplicate(item, first)),
            (Head::Signature(name), _) if !self.declares(file, Namespace::Terms, name) => {
                self.lone_signature(item, name)
            }
            (Head::Alias(name), _) if aliases::BUILT_IN.contains(&name.as_str()) => {
                let message = format!("`{name}` is a built-in type");
                Some(self.at_name(item, Code::Duplicate, message).with_help("use another name"))
            }
            _ => None,
        });
        found
    }

    /// The names in an item that do not resolve.
    pub(crate) fn unresolved(&self, item: ItemId) -> &[Unresolved] {
        if self.is_suspect(item) { &findings(self.db(), item).unresolved } else { &[] }
    }

    /// The syntax errors and lints of an item, relative to it.
    pub(crate) fn local_diagnostics(&self, item: ItemId) -> &[Diagnostic] {
        if self.is_suspect(item) { &findings(self.db(), item).local } else { &[] }
    }

    /// Whether an item may have a syntax error, a lint or a name that does not resolve.
    pub(crate) fn is_suspect(&self, item: ItemId) -> bool {
        scope::is_suspect(self.db(), item)
    }

    pub(crate) fn placed(&self, item: ItemId, diagnostic: &Diagnostic) -> Diagnostic {
        let related = diagnostic.related.iter().map(|r| self.related(item, r.range, &*r.message));
        let range = self.place(item, diagnostic.range).range;
        Diagnostic { range, related: related.collect(), ..diagnostic.clone() }
    }

    pub(crate) fn related(&self, item: ItemId, at: TextRange, say: impl Into<String>) -> Related {
        let place = self.place(item, at);
        Related { file: place.file, range: place.range, message: say.into() }
    }

    pub(super) fn declared_here(&self, item: ItemId, message: &str) -> Related {
        self.related(item, self.name_range(item), message)
    }

    fn at_name(&self, item: ItemId, code: Code, message: String) -> Diagnostic {
        Diagnostic::new(code, self.place(item, self.name_range(item)).range, message)
    }

    fn duplicate(&self, item: ItemId, first: ItemId) -> Diagnostic {
        let head = item.head(self.db());
        let name = head.name().map_or("", |name| name);
        let message = match head {
            Head::Signature(_) => format!("`{name}` already has a signature"),
            Head::Alias(_) => format!("the type `{name}` is already defined"),
            _ => format!("`{name}` is already defined"),
        };
        let related = vec![self.declared_here(first, "the first one, which counts")];
        Diagnostic { related, ..self.at_name(item, Code::Duplicate, message) }
    }

    fn lone_signature(&self, item: ItemId, name: &str) -> Option<Diagnostic> {
        let message = format!("`{name}` has a signature but no definition");
        let help = format!("add `{name} = …` to this file");
        // A capitalised name is a syntax error already.
        fmc_syntax::is_name(name)
            .then(|| self.at_name(item, Code::Unbound, message).with_help(help))
    }

    fn import_error(&self, item: ItemId, imported: FileId) -> Option<Diagnostic> {
        let (file, name) = (self.item_file(item), self.file_name(imported));
        let error = |message| self.at_name(item, Code::Import, message);
        let reason = match &imported.data(self.db()).state {
            State::Absent => "it has not been read",
            State::Unreadable(reason) => reason,
            State::Loaded if imported == file => {
                return Some(
                    error("this file imports itself".into()).with_help("remove this line"),
                );
            }
            State::Loaded => {
                let steps = self.import_cycle(file, imported)?;
                let message = format!("imports form a cycle: `{name}` leads back to this file");
                let related = steps.into_iter().map(|(step, to)| {
                    let from = self.file_name(self.item_file(step));
                    self.declared_here(step, &format!("`{from}` imports `{}`", self.file_name(to)))
                });
                let error = error(message).with_help("move what they share to a file of its own");
                return Some(Diagnostic { related: related.collect(), ..error });
            }
        };
        let mut help = format!("it was looked for at `{}`", self.path(imported).display());
        if self.path(imported).extension().is_none() {
            help += "; the path needs its `.fmc`";
        }
        Some(error(format!("cannot import `{name}`: {reason}")).with_help(help))
    }
}
