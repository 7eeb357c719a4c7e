//! Rename a name, a location, a choice, an alias or a type variable, or say why not.
//!
//! Each item that changes is parsed again with the new name, and every word in it must keep its
//! meaning. That one test covers capture in both directions, and keywords.

mod streams;

use fmc_calculus::term::{Choice, Kind, Location, Name};
use fmc_syntax::{SyntaxKind, is_name, lex};
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use self::streams::Renamed;
use super::occurrence::{Meaning, Occurrence, is_built_in, occurrences};
use super::search::{self, Hit, Programs, place_of, search_items, target_of, word_at};
use crate::base::FileId;
use crate::base::edit::{self, TextEdit};
use crate::db::surroundings::InFile;
use crate::db::{Head, ItemId, Namespace, Snapshot, Source};
use crate::diagnostics::file::is_suspect;
use crate::resolve::{Target, lookup};

/// The choices that keywords raise and catch.
const JUMPS: [&str; 3] = ["Break", "Continue", "Return"];

/// The word that a rename here would change.
pub(crate) fn prepare_rename(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
) -> Result<TextRange, String> {
    Ok(place_of(snapshot, &renamable(snapshot, file, offset)?).range)
}

pub(crate) fn rename(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
    new: &str,
) -> Result<Vec<(FileId, Vec<TextEdit>)>, String> {
    let (word, new) = (renamable(snapshot, file, offset)?, new.trim());
    let old = spelling(snapshot, &word);
    if old == new {
        return Ok(Vec::new());
    }
    let renamed = meaning_of(&word.at.meaning, new)?;
    let hits = search::search(snapshot, &word);
    if let Some(jump) = hits.iter().find(|hit| is_jump(old) && spelling(snapshot, hit) != old) {
        let place = describe(snapshot, jump.item, jump.at.range);
        return Err(format!(
            "`{}` {place} raises `{old}`, so it keeps its name",
            spelling(snapshot, jump)
        ));
    }
    check_clash(snapshot, &word, &hits, &renamed, new)?;
    check_entry(snapshot, &word, new)?;
    check_unparsed(snapshot, &word, &hits)?;
    let mut changes: Vec<(FileId, Vec<TextEdit>)> = Vec::new();
    for hits in hits.chunk_by(|one, other| one.item == other.item) {
        check_item(snapshot, hits, &renamed, new)?;
        let file = snapshot.item_file(hits[0].item);
        let edits = hits.iter().map(|hit| TextEdit::replace(place_of(snapshot, hit).range, new));
        match changes.last_mut() {
            Some((last, earlier)) if *last == file => earlier.extend(edits),
            _ => changes.push((file, edits.collect())),
        }
    }
    Ok(changes)
}

fn renamable(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Result<Hit, String> {
    let word = word_at(snapshot, file, offset).ok_or("there is no name here to rename")?;
    let reason = match (&word.at.meaning, target_of(snapshot, &word)) {
        _ if file == FileId::PRELUDE => "is in the prelude",
        (Meaning::Global(_, name), _) if matches!(name.as_str(), "Int" | "Bool") => "is built in",
        (Meaning::Global(..), Target::Definition(item)) => match snapshot.item_file(item) {
            FileId::PRELUDE => "is in the prelude",
            _ => return Ok(word),
        },
        (Meaning::Global(..), Target::Operator) => "is built in",
        (Meaning::Global(..), Target::Unbound) => "is not defined",
        (Meaning::Global(..), Target::Ambiguous(_)) => "is imported from two files",
        (Meaning::Location(location, _), _) if location.is_main() => "is the main stack",
        (Meaning::Location(location, _), _) if location.is_stream() => "is a stream",
        (Meaning::Choice(choice), _) if is_built_in(choice) => "is built in",
        (Meaning::Choice(Choice::Named(name)), _) if name != spelling(snapshot, &word) => {
            if is_jump(name) { "is a keyword" } else { "is not spelt as a choice" }
        }
        (Meaning::Choice(Choice::Int(_) | Choice::Text(_)), _) => "is a literal",
        (Meaning::Path, _) => "is a path",
        _ => return Ok(word),
    };
    Err(format!("`{}` {reason}, so it cannot be renamed", spelling(snapshot, &word)))
}

fn spelling<'a>(snapshot: &'a Snapshot, hit: &Hit) -> &'a str {
    &hit.item.text(snapshot.db())[hit.at.range]
}

/// "on line 3 of `main.fmc`"
fn describe(snapshot: &Snapshot, item: ItemId, range: TextRange) -> String {
    let (line, file) = (snapshot.line_number(item, range.start()), snapshot.item_file(item));
    format!("on line {line} of `{}`", snapshot.file_name(file))
}

/// The files in which a word can be written with its meaning.
fn files_in_reach(snapshot: &Snapshot, word: &Hit, hits: &[Hit]) -> Vec<FileId> {
    match (&word.at.meaning, target_of(snapshot, word)) {
        (_, Target::Definition(item)) => {
            let home = snapshot.item_file(item);
            let sees = |&file: &FileId| file == home || snapshot.imports(file).contains(&home);
            snapshot.files().into_iter().filter(sees).collect()
        }
        (Meaning::Location(..) | Meaning::Choice(_), _) => {
            let mut programs = Programs::new(snapshot);
            hits.iter().flat_map(|hit| programs.around(snapshot.item_file(hit.item))).collect()
        }
        _ => vec![snapshot.item_file(word.item)],
    }
}

/// Refuses a new name that already means something where it would be seen.
fn check_clash(
    snapshot: &Snapshot,
    word: &Hit,
    hits: &[Hit],
    renamed: &Meaning,
    new: &str,
) -> Result<(), String> {
    let first_use = |meaning: &Meaning, file| {
        // A word is resolved in the file of its item.
        let at = Occurrence { meaning: meaning.clone(), ..word.at };
        let word = Hit { item: *snapshot.items(file).first()?, at };
        let hit = search_items(snapshot, &word, snapshot.items(file).iter().copied())
            .into_iter()
            .next()?;
        Some(describe(snapshot, hit.item, hit.at.range))
    };
    let files = files_in_reach(snapshot, word, hits);
    streams::check_clash(snapshot, word, &files, new)?;
    let (namespace, old, home) = match (&word.at.meaning, target_of(snapshot, word)) {
        (Meaning::Global(namespace, old), Target::Definition(item)) => {
            (*namespace, old, snapshot.item_file(item))
        }
        (Meaning::Local(_), _) => return Ok(()),
        (Meaning::TypeVariable(_), _) => {
            let at = Occurrence { meaning: renamed.clone(), ..word.at };
            let Some(hit) = search::search(snapshot, &Hit { at, ..*word }).pop() else {
                return Ok(());
            };
            let place = describe(snapshot, hit.item, hit.at.range);
            return Err(format!("`{new}` is already in use {place}"));
        }
        _ => {
            let place = files.into_iter().find_map(|file| first_use(renamed, file));
            return place.map_or(Ok(()), |place| Err(format!("`{new}` is already in use {place}")));
        }
    };
    let edited: FxHashSet<_> = hits.iter().map(|hit| snapshot.item_file(hit.item)).collect();
    for file in files {
        if let Target::Ambiguous(_) = lookup(snapshot.db(), file, namespace, old)
            && let Some(place) = first_use(&word.at.meaning, file)
        {
            return Err(format!("`{old}` {place} may mean this one or another"));
        }
        let rival = match lookup(snapshot.db(), file, namespace, new) {
            Target::Definition(rival) if snapshot.item_file(rival) != FileId::PRELUDE => {
                Some(rival)
            }
            Target::Ambiguous(rivals) => rivals.first().copied(),
            _ => None,
        };
        // A file's own definition hides an imported one, and two imported ones clash.
        let is_own = rival.is_some_and(|rival| snapshot.item_file(rival) == file);
        if let Some(rival) = rival.filter(|_| edited.contains(&file) && (is_own || file != home)) {
            let place = describe(snapshot, rival, snapshot.name_range(rival));
            return Err(format!("`{new}` is already defined {place}"));
        }
        if !is_own && let Some(place) = first_use(renamed, file) {
            return Err(format!("this would capture the `{new}` {place}"));
        }
    }
    Ok(())
}

/// Refuses to change what a file runs: `main` is the entry, and without one a bare term is.
fn check_entry(snapshot: &Snapshot, word: &Hit, new: &str) -> Result<(), String> {
    let Target::Definition(item) = target_of(snapshot, word) else { return Ok(()) };
    let is_bare = |item: &&ItemId| *item.head(snapshot.db()) == Head::Bare;
    let Some(&bare) = snapshot.items(snapshot.item_file(item)).iter().rfind(is_bare) else {
        return Ok(());
    };
    let place = describe(snapshot, bare, snapshot.code_range(bare));
    match (spelling(snapshot, word), new) {
        (_, "main") => {
            Err(format!("`main` is the entry, so it would run in place of the term {place}"))
        }
        ("main", _) => {
            Err(format!("`main` is the entry, so the term {place} would run in its place"))
        }
        _ => Ok(()),
    }
}

/// Refuses while the old name stands in a piece that did not parse, where its meaning is unknown.
fn check_unparsed(snapshot: &Snapshot, word: &Hit, hits: &[Hit]) -> Result<(), String> {
    let (db, old) = (snapshot.db(), spelling(snapshot, word));
    let is_local = matches!(word.at.meaning, Meaning::Local(_) | Meaning::TypeVariable(_));
    let items =
        files_in_reach(snapshot, word, hits).into_iter().flat_map(|file| snapshot.items(file));
    let items = items.filter(|&&item| !is_local || item == word.item);
    for &item in items.filter(|&&item| is_suspect(snapshot, item) && item.text(db).contains(old)) {
        let tree = fmc_syntax::parse_item(item.text(db)).syntax();
        let lost =
            tree.descendants_with_tokens().filter_map(|each| each.into_token()).find(|token| {
                let is_lost = |kind| matches!(kind, SyntaxKind::Error | SyntaxKind::Skipped);
                token.text() == old && token.parent().is_some_and(|node| is_lost(node.kind()))
            });
        if let Some(token) = lost {
            let place = describe(snapshot, item, token.text_range());
            return Err(format!("the `{old}` {place} is in a syntax error; mend that first"));
        }
    }
    Ok(())
}

/// Refuses if any word of the item that holds `hits` would change its meaning.
fn check_item(
    snapshot: &Snapshot,
    hits: &[Hit],
    renamed: &Meaning,
    new: &str,
) -> Result<(), String> {
    let (item, text) = (hits[0].item, hits[0].item.text(snapshot.db()));
    let edits: Vec<_> = hits.iter().map(|hit| TextEdit::replace(hit.at.range, new)).collect();
    let old = Source::of(snapshot.db(), item);
    let new_text = edit::apply(text, &edits);
    let file = InFile(snapshot.db(), snapshot.item_file(item));
    let edited = Source::within(&Renamed { file, old: &hits[0].at.meaning, new }, &new_text);
    let (before, after) = (occurrences(&old), occurrences(&edited));
    let is_kind_kept = std::mem::discriminant(&old.item) == std::mem::discriminant(&edited.item);
    let here = || describe(snapshot, item, hits[0].at.range);
    // In column 1, a word such as `type` starts another item.
    let is_split = fmc_syntax::split(&new_text).len() > fmc_syntax::split(text).len();
    let has_new_errors = edited.errors.len() > old.errors.len();
    if before.len() != after.len() || has_new_errors || is_split || !is_kind_kept {
        return Err(format!("`{new}` would be read as a keyword {}", here()));
    }
    let index = |all: &[Occurrence], at: TextRange| {
        all.partition_point(|each| each.range.start() < at.start())
    };
    for (was, is) in before.iter().zip(&after) {
        let is_hit = hits.binary_search_by_key(&was.range.start(), |h| h.at.range.start()).is_ok();
        let is_kept = match (&was.meaning, &is.meaning) {
            (&Meaning::Local(was), &Meaning::Local(is)) => index(&before, was) == index(&after, is),
            (Meaning::Location(..), Meaning::Location(..)) => true,
            (was, is) => is == if is_hit { renamed } else { was },
        };
        let place = || describe(snapshot, item, was.range);
        match is.meaning {
            _ if is_kept => {}
            Meaning::Local(binder) if is_hit => {
                let (name, binder) = (&text[was.range], before[index(&after, binder)].range);
                let (place, binder) = (place(), describe(snapshot, item, binder));
                return Err(format!(
                    "the `{name}` {place} would be captured by the `{new}` {binder}"
                ));
            }
            Meaning::Local(_) => {
                return Err(format!("this would capture the `{new}` {}", place()));
            }
            _ => return Err(format!("`{new}` would be read as a keyword {}", place())),
        }
    }
    // A loop or a function in a block catches these without naming them.
    let jumps = |source: &Source| {
        let terms = source.term().into_iter().flat_map(|term| term.subterms());
        terms.filter(|term| matches!(term.kind(), Kind::Case(_, Choice::Named(_), _))).count()
    };
    if jumps(&old) != jumps(&edited) {
        return Err(format!("this would change what the block {} catches", here()));
    }
    Ok(())
}

fn is_jump(name: &str) -> bool {
    JUMPS.contains(&name)
}

/// What a word would mean under a new name, if it can have that name.
fn meaning_of(old: &Meaning, new: &str) -> Result<Meaning, String> {
    let name = Name::from(new);
    let is_capitalised =
        lex(new).eq([(SyntaxKind::Upper, new)]) && new.starts_with(char::is_uppercase);
    let (choice, location) = (Choice::Named(name.clone()), Location::new(new));
    let problem = match old {
        Meaning::Choice(_) | Meaning::Global(Namespace::Types, _) if !is_capitalised => {
            "must be one word that starts with a capital letter"
        }
        Meaning::Choice(_) if is_built_in(&choice) => "is built in",
        Meaning::Choice(_) if new == "Int" => "stands for every integer in a type",
        Meaning::Choice(_) => return Ok(Meaning::Choice(choice)),
        Meaning::Global(Namespace::Types, _) if matches!(new, "Int" | "Bool") => "is built in",
        Meaning::Global(Namespace::Types, _) => return Ok(Meaning::Global(Namespace::Types, name)),
        _ if !is_name(new) => "must be one word that starts with a lower-case letter or `_`",
        Meaning::Global(..) => return Ok(Meaning::Global(Namespace::Terms, name)),
        Meaning::Location(..) if location.is_main() => "is the main stack",
        Meaning::Location(..) if location.is_stream() => "is a stream",
        Meaning::Location(..) => return Ok(Meaning::Location(location, None)),
        Meaning::TypeVariable(_) => return Ok(Meaning::TypeVariable(name)),
        Meaning::Local(_) | Meaning::Path => return Ok(old.clone()),
    };
    Err(format!("the new name `{new}` {problem}"))
}

#[cfg(test)]
mod tests;
