//! Words that look the same and are not, such as `Café` with its accent as one character or as two.
//!
//! Unicode gives each word a *skeleton*, which is equal for words that a reader may confuse.

use fmc_syntax::SyntaxKind;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic, Related};
use crate::db::Snapshot;
use crate::db::declarations::visible_files;

/// A file with more of these gets a warning for the first ones.
const MAX_WARNINGS: usize = 100;

struct Word<'a> {
    text: &'a str,
    file: FileId,
    /// Where it is first written in that file.
    range: TextRange,
}

/// A warning for each word of a file that looks like another there, in its imports or in the prelude.
pub(super) fn look_alikes(snapshot: &Snapshot, file: FileId) -> Vec<Diagnostic> {
    let files = Vec::from_iter(visible_files(snapshot.db(), file));
    // This runs at each edit, so most files must be let off without being read as words.
    if !files.iter().any(|&file| has_unusual_letter(snapshot.text(file))) {
        return Vec::new();
    }
    let mut groups: FxHashMap<String, Vec<Word>> = FxHashMap::default();
    for word in files.into_iter().flat_map(|file| words(snapshot, file)) {
        let group = groups.entry(skeleton(word.text)).or_default();
        if group.len() < MAX_WARNINGS {
            group.push(word);
        }
    }
    let mut found = Vec::new();
    for group in groups.values() {
        for (index, word) in group.iter().enumerate().filter(|(_, word)| word.file == file) {
            // Of two spellings in this file, the later one is reported, unless it is plain ASCII.
            let is_blamed = |&(at, other): &(usize, &Word)| match other.file == file {
                true => !word.text.is_ascii() && (other.text.is_ascii() || at < index),
                false => true,
            };
            let mut others = group.iter().enumerate().filter(is_blamed).map(|(_, other)| other);
            let differs = |other: &&Word| !unusual(word.text).eq(unusual(other.text));
            found.extend(others.find(differs).map(|other| warning(word, other)));
        }
    }
    found.sort_by_key(|warning| warning.range.start());
    found.truncate(MAX_WARNINGS);
    found
}

/// Mathematicians tell `α` from `a` and `ν` from `v`. Nobody can tell omicron from `o`.
fn is_greek(c: char) -> bool {
    matches!(c, 'α'..='ω') && c != 'ο'
}

fn unusual(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&c| !c.is_ascii() && !is_greek(c))
}

fn has_unusual_letter(text: &str) -> bool {
    const CHUNK: usize = 64;
    let is_in_word = |c: char| c.is_alphabetic() || fmc_syntax::is_name(&format!("a{c}"));
    let chunks = text.as_bytes().chunks(CHUNK).zip((0..).step_by(CHUNK));
    !text.is_ascii()
        && chunks.filter(|(chunk, _)| !chunk.is_ascii()).any(|(_, start)| {
            let range = text.ceil_char_boundary(start)..text.ceil_char_boundary(start + CHUNK);
            unusual(&text[range]).any(is_in_word)
        })
}

fn skeleton(word: &str) -> String {
    let mut skeleton = String::from_iter(unicode_security::skeleton(word));
    skeleton.extend(word.chars().filter(|&c| is_greek(c)));
    skeleton
}

/// The different names and texts of a file, in order.
fn words(snapshot: &Snapshot, file: FileId) -> impl Iterator<Item = Word<'_>> {
    let (mut end, mut seen) = (TextSize::new(0), rustc_hash::FxHashSet::default());
    fmc_syntax::lex(snapshot.text(file)).filter_map(move |(kind, text)| {
        let range = TextRange::at(end, TextSize::of(text));
        end = range.end();
        let is_word = matches!(kind, SyntaxKind::Name | SyntaxKind::Upper | SyntaxKind::Text);
        (is_word && seen.insert(text)).then_some(Word { text, file, range })
    })
}

fn warning(word: &Word, other: &Word) -> Diagnostic {
    let message = format!("`{}` looks like `{}`, but is another word", word.text, other.text);
    let help = format!(
        "this one is `{}` and that one `{}`: copy one over the other, or rename one",
        word.text.escape_default(),
        other.text.escape_default()
    );
    let related = Related { file: other.file, range: other.range, message: "the other".into() };
    let warning = Diagnostic::new(Code::LookAlike, word.range, message);
    Diagnostic { related: vec![related], ..warning.with_help(help.replace("\\\"", "\"")) }
}
