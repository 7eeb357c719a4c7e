//! The definitions, aliases, streams and bare terms of a file, or of all files by a query.

use rowan::TextRange;

use crate::base::FileId;
use crate::base::excerpt::one_line;
use crate::db::{Head, ItemId, Snapshot};
use crate::resolve::signature_item;

/// How many symbols a query yields at most. The editor asks again as the query grows.
const MAX_FOUND: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    pub file: FileId,
    /// All its code, with its signature if that is directly above.
    pub range: TextRange,
    pub name_range: TextRange,
    /// The type in its signature.
    pub detail: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Definition,
    Alias,
    Stream,
    /// A bare term, named by how it starts.
    Term,
}

pub(crate) fn document_symbols(snapshot: &Snapshot, file: FileId) -> Vec<Symbol> {
    snapshot.items(file).iter().filter_map(|&item| self::symbol(snapshot, item)).collect()
}

/// The symbols whose names have the letters of `query` in order, best first.
pub(crate) fn workspace_symbols(snapshot: &Snapshot, query: &str) -> Vec<Symbol> {
    let query = query.trim().to_lowercase();
    let items = snapshot.files().into_iter().flat_map(|file| snapshot.items(file));
    let mut found = Vec::from_iter(items.filter_map(|&item| match item.head(snapshot.db()) {
        Head::Definition(name) | Head::Alias(name) | Head::Stream(name) => {
            Some((closeness(&query, &name.to_lowercase())?, name, item))
        }
        _ => None,
    }));
    found.sort_by_key(|&(rank, name, _)| (rank, name.len(), name));
    found
        .into_iter()
        .take(MAX_FOUND)
        .filter_map(|(.., item)| self::symbol(snapshot, item))
        .collect()
}

pub(super) fn symbol(snapshot: &Snapshot, item: ItemId) -> Option<Symbol> {
    let code = |item: ItemId| &item.text(snapshot.db())[snapshot.code_range(item)];
    let (kind, name) = match item.head(snapshot.db()) {
        Head::Definition(name) => (SymbolKind::Definition, name.to_string()),
        Head::Alias(name) => (SymbolKind::Alias, name.to_string()),
        Head::Stream(name) => (SymbolKind::Stream, name.to_string()),
        Head::Bare | Head::Claim => (SymbolKind::Term, one_line(code(item), 40)),
        Head::Signature(_) | Head::Import(_) | Head::Blank => return None,
    };
    let whole = |item| snapshot.place(item, snapshot.code_range(item)).range;
    let signature = signature_item(snapshot.db(), item);
    let above =
        signature.filter(|&s| snapshot.item_range(s).end() == snapshot.item_range(item).start());
    let typed = if kind == SymbolKind::Stream { Some(item) } else { signature };
    let ty = typed.and_then(|typed| code(typed).split_once(':'));
    Some(Symbol {
        name,
        kind,
        file: snapshot.item_file(item),
        range: whole(above.unwrap_or(item)).cover(whole(item)),
        name_range: snapshot.place(item, snapshot.name_range(item)).range,
        detail: ty.map(|(_, ty)| one_line(ty, 100)),
    })
}

/// Whether a name starts with a query (0), holds it (1), or has its letters in order (2).
pub(crate) fn closeness(query: &str, name: &str) -> Option<u8> {
    let mut letters = name.chars();
    match name.find(query) {
        Some(0) => Some(0),
        Some(_) => Some(1),
        None => query.chars().all(|wanted| letters.any(|letter| letter == wanted)).then_some(2),
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::fixture::Fixture;

    #[test]
    fn a_file_lists_its_items_even_when_they_are_broken() {
        let text = "import \"a.fmc\"\n-- Doc.\ntype T = =>\nf : Int -- in\n  => T\nf = [(\n\
                    g(x) = { x } -- end\n[1].g -- one\n  ; f\n";
        let fixture = Fixture::new(text);
        let symbols = fixture.analysis().document_symbols(fixture.file);
        let shown = symbols.iter().map(|s| (&*s.name, &text[s.name_range], &text[s.range]));
        assert_eq!(
            Vec::from_iter(shown),
            [
                ("T", "T", "type T = =>"),
                ("f", "f", "f : Int -- in\n  => T\nf = [("),
                ("g", "g", "g(x) = { x }"),
                ("[1].g ; f", "[", "[1].g -- one\n  ; f"),
            ]
        );
        assert_eq!(symbols[1].detail.as_deref(), Some("Int => T"));
    }

    #[test]
    fn a_query_finds_the_closest_names_first() {
        let fixture = Fixture::new(
            "isSorted = *\nsmoother = *\nother = *\n--- a.fmc\nsort = *\ntype Sorts = =>",
        );
        let found = fixture.analysis().workspace_symbols("Sor");
        let names: Vec<_> = found.iter().map(|symbol| &symbol.name).collect();
        assert_eq!(names, ["sort", "Sorts", "isSorted", "smoother"]);
    }
}
