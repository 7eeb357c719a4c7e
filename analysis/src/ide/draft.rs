//! The item at the cursor, as it would be with a name in place of the word that is being typed.
//!
//! Half-typed text seldom parses, and what follows an unfinished line may belong to the next item. With
//! the placeholder it does parse, and the tree says what belongs there. As an unbound name, it is
//! typed as a hole.

use fmc_calculus::term::{Kind, Name, Site, Term};
use fmc_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken, lex};
use rowan::{TextRange, TextSize};

use crate::base::FileId;
use crate::db::{ItemId, Snapshot, Source, token_after};
use crate::typing::queries::declared;
use crate::typing::typed::typed_as;
use crate::typing::{Tree, Typed};

const PLACEHOLDER: &str = "placeholder′0";

pub(crate) struct Draft {
    pub(crate) file: FileId,
    /// The item of the file that this is a draft of, unless it is a new one.
    pub(crate) item: Option<ItemId>,
    /// The item that the cursor is in, whose scope the draft has in any case.
    host: ItemId,
    pub(crate) source: Source,
    /// The token with the placeholder. In a comment, text or a number, there is more to it.
    pub(crate) token: SyntaxToken,
    /// Where the placeholder starts in the draft.
    pub(crate) at: TextSize,
    /// The word in the file that it replaces.
    pub(crate) word: TextRange,
}

/// Whether the placeholder, which is read as a name, is a whole pattern or stands for a capitalised one.
fn wants_constructor(placeholder: &SyntaxToken, word: &str) -> bool {
    let around = Vec::from_iter(placeholder.parent_ancestors().take(2).map(|node| node.kind()));
    placeholder.text() == PLACEHOLDER
        && (around == [K::Pattern, K::Clause]
            || around[0] == K::Pattern && word.starts_with(char::is_uppercase))
}

impl Draft {
    pub(crate) fn new(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<Draft> {
        let (text, here) = (snapshot.text(file), snapshot.item_at(file, offset)?);
        let own = snapshot.item_range(here);
        let offset = TextSize::of(&text[..text.floor_char_boundary(offset.into())]);
        let word = word_at(&text[own], offset - own.start()) + own.start();
        // The lines above an item are its own only while they hold no code.
        let above =
            own.start().checked_sub(1.into()).and_then(|before| snapshot.item_at(file, before));
        let start = above.map_or(own.start(), |above| snapshot.item_range(above).start());
        let before = &text[TextRange::new(start, word.start())];
        let lines = [before, PLACEHOLDER, &text[TextRange::new(word.end(), own.end())]].concat();
        let at = TextSize::of(before);
        let piece = fmc_syntax::split(&lines).into_iter().find(|piece| piece.contains(at))?;

        let mut source = Source::with_text(snapshot.db(), here, &lines[piece]);
        let at = at - piece.start();
        let mut token = token_after(&source.parse.syntax(), at)?;
        if wants_constructor(&token, &text[word]) {
            let mut capitalised = lines[piece].to_owned();
            capitalised[usize::from(at)..][..1].make_ascii_uppercase();
            source = Source::with_text(snapshot.db(), here, &capitalised);
            token = token_after(&source.parse.syntax(), at)?;
        }
        let item = snapshot.item_at(file, start + piece.start()).filter(|&item| {
            let head = fmc_syntax::head;
            head(item.text(snapshot.db())) == head(&lines[piece])
        });
        Some(Draft { file, item, host: here, source, token, at, word })
    }

    /// Looks at its types, if it is a term.
    pub(crate) fn typed<T>(
        &self,
        snapshot: &Snapshot,
        action: impl FnOnce(&mut Typed) -> T,
    ) -> Option<T> {
        let signature = self.item.and_then(|item| declared(snapshot.db(), item));
        typed_as(snapshot, self.item.unwrap_or(self.host), &self.source, signature, action)
    }

    /// Whether the placeholder is a token by itself.
    pub(crate) fn is_at_word(&self) -> bool {
        self.token.text().eq_ignore_ascii_case(PLACEHOLDER)
    }

    /// As a choice, it has a capital letter.
    pub(crate) fn is_placeholder(name: &str) -> bool {
        name.contains(&PLACEHOLDER[1..])
    }

    pub(crate) fn ancestors(&self) -> impl Iterator<Item = SyntaxNode> + use<> {
        self.token.parent_ancestors()
    }

    /// The last token before the placeholder, trivia aside.
    pub(crate) fn previous(&self) -> Option<SyntaxToken> {
        token_before(&self.source, self.token.text_range().start())
    }

    pub(crate) fn starts_line(&self) -> bool {
        let start = self.previous().map_or(0.into(), |token| token.text_range().end());
        self.source
            .tokens(TextRange::new(start, self.at))
            .any(|gap| gap.text().contains(['\n', '\r']))
    }

    pub(crate) fn next_kind(&self) -> Option<K> {
        self.source.next_token(self.token.text_range().end()).map(|token| token.kind())
    }

    pub(crate) fn is_in_block(&self) -> bool {
        let around = self.ancestors().find(|node| matches!(node.kind(), K::Block | K::Quote));
        around.is_some_and(|node| node.kind() == K::Block)
    }

    /// The way down to the subterm that the token at `offset` stands for.
    pub(crate) fn path_at(&self, offset: TextSize) -> Vec<&Term> {
        let found = self.source.term().zip(self.source.map.at(offset));
        found.map_or_else(Vec::new, |(term, site)| Tree::new(term).path(site))
    }

    /// The written pops that the end of a path is under, nearest first. Some may be shadowed.
    pub(crate) fn binders<'t>(&self, path: &[&'t Term]) -> Vec<(&'t Name, Site)> {
        let binder = |pop: &&'t Term| match pop.kind() {
            Kind::Pop(_, Some(name), _) if !self.source.map.is_generated(pop.site()) => {
                Some((name, pop.site()))
            }
            _ => None,
        };
        path.iter().rev().skip(1).filter_map(binder).collect()
    }
}

/// The name or choice that the cursor is in or just after, else nothing at the cursor.
fn word_at(text: &str, offset: TextSize) -> TextRange {
    let mut end = TextSize::new(0);
    let token = lex(text).find(|(_, token)| {
        end += TextSize::of(*token);
        end >= offset
    });
    match token {
        Some((K::Name | K::Upper | K::Underscore, word)) if end - TextSize::of(word) < offset => {
            TextRange::new(end - TextSize::of(word), end)
        }
        _ => {
            // A word that starts at the cursor would fuse with the placeholder.
            let next = lex(&text[offset.into()..]).next();
            let next = next.filter(|(kind, _)| matches!(kind, K::Name | K::Upper | K::Underscore));
            TextRange::at(offset, next.map_or(0.into(), |(_, word)| TextSize::of(word)))
        }
    }
}

/// The last token that ends by `offset`, trivia aside.
pub(crate) fn token_before(source: &Source, mut offset: TextSize) -> Option<SyntaxToken> {
    let root = source.parse.syntax();
    loop {
        let token = token_after(&root, offset.checked_sub(1.into())?)?;
        if !token.kind().is_trivia() {
            return Some(token);
        }
        offset = token.text_range().start();
    }
}
