//! One item, parsed and lowered.
//!
//! Every item keeps its term, which holds no offsets. The tree and the source map are larger and
//! seldom needed, so they are made again for the few items that someone is looking at.

use std::collections::BTreeSet;

use fmc_calculus::term::{Kind, Name, Term};
use fmc_syntax::{Parse, SyntaxKind, SyntaxNode, SyntaxToken, flat};
use rowan::{TextRange, TextSize};

use super::surroundings::InFile;
use super::{Db, ItemId};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::lower::suspects::{may_take_name, run_together};
use crate::lower::{self, Arities, Detail, Item, Lowered, SourceMap, Surroundings, variables};

/// An item with its positions, all relative to its start.
pub(crate) struct Source {
    pub(crate) parse: Parse,
    pub(crate) item: Item,
    pub(crate) map: SourceMap,
    pub(crate) errors: Vec<Diagnostic>,
}

impl Source {
    /// For one look at an item, which should not push the others out of the cache.
    pub(crate) fn of(db: &dyn Db, item: ItemId) -> Source {
        Source::with_text(db, item, item.text(db))
    }

    /// What an item would be if it had this text.
    pub(crate) fn with_text(db: &dyn Db, item: ItemId, text: &str) -> Source {
        Source::within(&InFile(db, item.file(db)), text)
    }

    pub(crate) fn within(surroundings: &dyn Surroundings, text: &str) -> Source {
        let tree = fmc_syntax::parse_flat(text);
        let Lowered { item, map, errors } = lower::item_in(&tree, surroundings, Detail::Tokens);
        Source { parse: tree.into(), item, map, errors }
    }

    pub(crate) fn term(&self) -> Option<&Term> {
        self.item.term()
    }

    /// The tokens that overlap `range`, trivia included.
    pub(crate) fn tokens(&self, range: TextRange) -> impl Iterator<Item = SyntaxToken> + use<> {
        let root = self.parse.syntax();
        let first = token_after(&root, range.start());
        // `next_token` stops at an empty node.
        std::iter::successors(first, move |token| token_after(&root, token.text_range().end()))
            .take_while(move |token| token.text_range().start() < range.end())
    }

    /// The first token from `offset` on that is not trivia.
    pub(crate) fn next_token(&self, offset: TextSize) -> Option<SyntaxToken> {
        let rest = TextRange::new(offset, TextSize::new(u32::MAX));
        self.tokens(rest).find(|token| !token.kind().is_trivia())
    }

    /// The name that a pop binds, unless expansion made it up.
    pub(crate) fn binder(&self, pop: &Term) -> Option<SyntaxToken> {
        let Kind::Pop(_, Some(name), _) = pop.kind() else { return None };
        let is_written = !self.map.is_generated(pop.site());
        is_written
            .then(|| self.tokens(self.map.head(pop.site())))?
            .find(|token| token.kind() == SyntaxKind::Binder && token.text() == name)
    }
}

/// The token that holds the byte at `offset`. Unlike `token_at_offset`, it bisects wide nodes.
pub(crate) fn token_after(root: &SyntaxNode, offset: TextSize) -> Option<SyntaxToken> {
    let is_inside = offset < root.text_range().end();
    is_inside.then(|| root.covering_element(TextRange::at(offset, 1.into())))?.into_token()
}

#[salsa::tracked(lru = 64, no_eq)]
pub(crate) fn source(db: &dyn Db, item: ItemId) -> Source {
    Source::of(db, item)
}

#[derive(PartialEq, Eq)]
pub(crate) struct Parsed {
    item: Item,
    /// The free names of a term, or the declared aliases in a type, sorted.
    pub(crate) free: Box<[Name]>,
    /// The declared streams that it pops. In a block, a definition may come to hide one.
    pub(crate) streams: Box<[Name]>,
    /// Whether there may be something to report, whatever those names stand for.
    pub(crate) is_suspect: bool,
    is_broken: bool,
    has_typed_lints: bool,
    arities: Arities,
}

#[salsa::tracked]
pub(crate) fn parsed(db: &dyn Db, item: ItemId) -> Parsed {
    let text = item.text(db);
    let tree = fmc_syntax::parse_flat(text);
    let Lowered { item, errors, map } =
        lower::item_in(&tree, &InFile(db, item.file(db)), Detail::Subterms);
    let is_broken = errors.iter().any(|error| matches!(error.code, Code::Syntax | Code::Limit));
    let (mut has_typed_lints, mut streams) = (false, BTreeSet::new());
    for term in item.term().into_iter().flat_map(Term::subterms) {
        match term.kind() {
            Kind::Hole => has_typed_lints = true,
            Kind::Pop(a, ..) if a.values().is_some() => _ = streams.insert(Name::new(a.name())),
            _ => {}
        }
    }
    let streams = streams.into_iter().collect();
    let (mut free, is_suspect) = match &item {
        Item::Definition { term, .. } | Item::Bare { term } | Item::Claim { term, .. } => {
            let variables: Vec<_> = variables(term).collect();
            let free = variables.iter().filter(|variable| variable.binder.is_none());
            let free = free.map(|variable| variable.name).collect();
            (free, lower::suspects(term, &variables).next().is_some() || may_take_name(text))
        }
        Item::Signature { ty, .. } => (lower::mentioned(ty), !run_together(ty).is_empty()),
        Item::Stream { ty, .. } => (lower::mentioned(ty), false),
        Item::Alias { alias, .. } => (lower::mentioned(&alias.body), false),
        Item::Import { .. } | Item::Blank => (Vec::new(), false),
    };
    free.sort_unstable();
    free.dedup();
    let free = free.into_iter().cloned().collect();
    let is_suspect = is_suspect || !errors.is_empty();
    Parsed { item, free, streams, is_suspect, is_broken, has_typed_lints, arities: map.arities }
}

/// Whether an item did not parse, so that its term is only a guess.
pub(crate) fn is_broken(db: &dyn Db, item: ItemId) -> bool {
    parsed(db, item).is_broken
}

/// Whether an item has a hole, which is reported although it is well typed.
pub(crate) fn has_typed_lints(db: &dyn Db, item: ItemId) -> bool {
    parsed(db, item).has_typed_lints
}

pub(crate) fn arities(db: &dyn Db, item: ItemId) -> &Arities {
    &parsed(db, item).arities
}

/// What an item says. Comments and layout leave it equal.
pub(crate) fn body(db: &dyn Db, item: ItemId) -> &Item {
    &parsed(db, item).item
}

/// Where an item's code is, without the comments around it, and the name or path that it declares.
#[salsa::tracked(returns(copy))]
pub(crate) fn extent(db: &dyn Db, item: ItemId) -> (TextRange, TextRange) {
    let (text, mut end) = (item.text(db), TextSize::new(0));
    let mut code = fmc_syntax::lex(text).filter_map(|(kind, token)| {
        end += TextSize::of(token);
        (!kind.is_trivia()).then(|| TextRange::new(end - TextSize::of(token), end))
    });
    let first = code.next().unwrap_or_default();
    let has_keyword = matches!(item.head(db), super::Head::Alias(_) | super::Head::Stream(_));
    let name =
        if has_keyword || matches!(&text[first], "type" | "import") { code.next() } else { None };
    let name = name.unwrap_or(first);
    (first.cover(code.last().unwrap_or(name)), name)
}

pub(crate) fn import_path(text: &str) -> Option<String> {
    match fmc_syntax::parse_flat(text).item()? {
        flat::Item::Import(import) => import.value().filter(|path| !path.is_empty()),
        _ => None,
    }
}
