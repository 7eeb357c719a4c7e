//! What completion and signature help say of a definition.

use fmc_calculus::types::Type;

use super::Page;
use crate::db::{ItemId, Snapshot};
use crate::resolve::signature_item;
use crate::typing::Doubt;
use crate::typing::shown::item_type;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Documentation {
    pub markdown: String,
    pub plain: String,
}

/// Its signature or its inferred type, unless errors make that a guess.
pub(super) fn type_to_show(snapshot: &Snapshot, item: ItemId) -> Option<Type> {
    let found = item_type(snapshot.db(), item);
    found.ty().filter(|_| found.doubt != Doubt::Error).cloned()
}

/// The comments above its signature and above itself.
pub(super) fn comment_on(snapshot: &Snapshot, item: ItemId) -> Option<Documentation> {
    let mut page = Page::default();
    for item in signature_item(snapshot.db(), item).into_iter().chain([item]) {
        // Not `source`: a list of names would push the item at the cursor out of that cache.
        let parse = fmc_syntax::parse_item(item.text(snapshot.db()));
        page.comment(&parse.item().and_then(|item| item.doc()).unwrap_or_default());
    }
    let Page { markdown, plain } = page;
    (!plain.is_empty()).then_some(Documentation { markdown, plain })
}
