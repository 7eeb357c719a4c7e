//! Hover: a type in a code block, and below it the memory, the exits, the comment and termination.

mod items;
mod subterms;
#[cfg(test)]
mod tests;

use fmc_syntax::{SyntaxKind, SyntaxToken};
use rowan::{TextRange, TextSize};

use self::items::{
    describe_alias, describe_as_written, describe_definition, describe_import, describe_stream,
    describe_type,
};
use self::subterms::describe_subterm;
use super::Page;
use crate::base::FileId;
use crate::db::streams::streams;
use crate::db::{Head, ItemId, Snapshot, token_after};
use crate::resolve::Target;
use crate::typing::typed;

/// A sum that is wider than this has one exit a line.
const WIDTH: usize = 72;
/// A list of locations or exits stops here.
const MAX_LISTED: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub markdown: String,
    /// The same, for a client that shows no Markdown.
    pub plain: String,
}

/// Describes the token at an offset, or else the one that ends there.
pub(crate) fn hover(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Option<Hover> {
    let item = snapshot.item_at(file, offset)?;
    let offset = offset - snapshot.item_range(item).start();
    let root = snapshot.source(item).parse.syntax();
    let code_at = |at| token_after(&root, at).filter(|token| !token.kind().is_trivia());
    let token = code_at(offset).or_else(|| code_at(offset.checked_sub(1.into())?))?;
    let mut page = Page::default();
    let range = describe_token(snapshot, &mut page, item, &token)?;
    let Page { markdown, plain } = page;
    Some(Hover { range: snapshot.place(item, range).range, markdown, plain })
}

/// Gives the range of what it has described.
fn describe_token(
    snapshot: &Snapshot,
    page: &mut Page,
    item: ItemId,
    token: &SyntaxToken,
) -> Option<TextRange> {
    let is_header = token.parent().is_some_and(|node| node.kind() == SyntaxKind::Definition);
    match item.head(snapshot.db()) {
        _ if token.kind() == SyntaxKind::TypeName => {
            describe_type(snapshot, page, item, token.text())?
        }
        Head::Stream(_) => describe_stream(snapshot, page, item),
        _ if token.kind() == SyntaxKind::Location
            && let Some(stream) =
                streams(snapshot.db(), snapshot.item_file(item)).get(token.text()) =>
        {
            describe_stream(snapshot, page, stream.item)
        }
        Head::Alias(_) => describe_alias(snapshot, page, item),
        Head::Signature(name) => match crate::resolve::lookup(
            snapshot.db(),
            snapshot.item_file(item),
            crate::db::Namespace::Terms,
            name,
        ) {
            Target::Definition(definition)
                if snapshot.item_file(definition) == snapshot.item_file(item) =>
            {
                describe_definition(snapshot, page, definition);
            }
            _ => describe_as_written(snapshot, page, item),
        },
        Head::Import(imported) => describe_import(snapshot, page, item, (*imported)?),
        Head::Definition(_) if is_header => describe_definition(snapshot, page, item),
        Head::Definition(_) | Head::Bare | Head::Claim => {
            let site = snapshot.source(item).map.at(token.text_range().start())?;
            return typed::typed(snapshot, item, |typed| {
                describe_subterm(snapshot, page, item, typed, site, token)
            })?;
        }
        Head::Blank => return None,
    }
    Some(token.text_range())
}

/// `name : ty`, or the type alone.
fn declaration(name: Option<&str>, ty: &fmc_calculus::types::Type) -> String {
    match name {
        Some(name) => format!("{name} : {}", ty.wrapped(WIDTH.saturating_sub(name.len() + 3))),
        None => ty.wrapped(WIDTH),
    }
}

/// Lists the first of `entries`, and says how many more there are.
fn list<T>(page: &mut Page, entries: Vec<T>, mut write: impl FnMut(&mut Page, T)) {
    let more = entries.len().saturating_sub(MAX_LISTED);
    entries.into_iter().take(MAX_LISTED).for_each(|entry| write(page.entry(), entry));
    if more > 0 {
        page.entry().text(&format!("and {more} more"));
    }
}
