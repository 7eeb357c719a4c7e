//! Import a known file that defines an unbound name.
//!
//! ```text
//!                        import "lists.fmc"
//!
//! main = length          main = length
//! ```

use fmc_calculus::term::Choice;
use fmc_syntax::{SyntaxKind, lex, line_end};
use rowan::TextSize;

use crate::base::FileId;
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::base::path::relative;
use crate::db::{Head, ItemId, Snapshot};
use crate::diagnostics::Unresolved;
use crate::diagnostics::unbound::declares;
use crate::ide::actions::Action;
use crate::resolve::imports::leads_to;
use crate::resolve::{Target, target};

const MAX_FILES: usize = 5;

pub(super) fn fixes(snapshot: &Snapshot, item: ItemId, name: &Unresolved) -> Vec<Action> {
    if *target(snapshot.db(), item, &name.name) != Target::Unbound {
        return Vec::new();
    }
    let file = snapshot.item_file(item);
    let holders = snapshot.files().into_iter();
    let holders = holders.filter(|&other| declares(snapshot, other, name.namespace, &name.name));
    let holders = holders.filter(|&other| !hides_built_in(snapshot, file, other));
    let fix = |path: String| {
        let title = format!("Import `{}` from `{path}`", name.name);
        let edit = insertion(snapshot, file, &format!("import {}", Choice::Text(path.into())));
        Action::fix(
            title,
            Some((Code::Unbound, snapshot.place(item, name.range).range)),
            vec![edit],
        )
    };
    importable(snapshot, file, holders).take(MAX_FILES).map(fix).collect()
}

/// Whether importing `other` would give another meaning to a built-in name that `file` uses.
fn hides_built_in(snapshot: &Snapshot, file: FileId, other: FileId) -> bool {
    let db = snapshot.db();
    let is_built_in = |target: &Target| match *target {
        Target::Definition(item) => snapshot.item_file(item) == FileId::PRELUDE,
        _ => *target == Target::Operator,
    };
    snapshot.items(file).iter().any(|&item| {
        let mut used =
            crate::resolve::uses(db, item).iter().filter(|(_, target)| is_built_in(target));
        used.any(|(name, _)| declares(snapshot, other, item.head(db).uses(), name))
    })
}

/// The paths by which a file can import others without making a cycle, nearest first.
pub(crate) fn importable(
    snapshot: &Snapshot,
    file: FileId,
    others: impl Iterator<Item = FileId>,
) -> impl Iterator<Item = String> {
    let path =
        |other| Some((relative(snapshot.path(file).parent()?, snapshot.path(other))?, other));
    let mut paths = Vec::from_iter(others.filter_map(path));
    paths.sort_by_cached_key(|(path, _)| (path.matches('/').count(), path.clone()));
    paths
        .into_iter()
        .filter(move |&(_, other)| !leads_to(snapshot, other, file))
        .map(|(path, _)| path)
}

/// Adds a line after the last import, else under the comment that heads the file.
fn insertion(snapshot: &Snapshot, file: FileId, line: &str) -> TextEdit {
    let (text, end) = (snapshot.text(file), line_end(snapshot.text(file)));
    let after = |offset: TextSize| match text[..offset.into()].ends_with(['\n', '\r']) {
        true => TextEdit::insert(offset, format!("{line}{end}")),
        false => TextEdit::insert(offset, format!("{end}{line}")),
    };
    let is_import = |item: &&ItemId| matches!(item.head(snapshot.db()), Head::Import(_));
    if let Some(&last) = snapshot.items(file).iter().rfind(is_import) {
        return after(snapshot.item_range(last).end());
    }
    let bom = text.len() - text.trim_start_matches('\u{feff}').len();
    let (mut at, mut code) = (bom, bom);
    for (kind, token) in lex(&text[bom..]).take_while(|(kind, _)| kind.is_trivia()) {
        if kind == SyntaxKind::Whitespace && token.matches(end).count() > 1 {
            at = code + token.rfind(end).map_or(0, |last| last + end.len());
        }
        code += token.len();
    }
    // An indented term would be read as the rest of the import.
    if code > bom && !text[..code].ends_with(['\n', '\r']) {
        return after(TextSize::of(text));
    }
    TextEdit::insert(TextSize::of(&text[..at]), format!("{line}{end}{end}"))
}

#[cfg(test)]
mod tests {
    use crate::ide::actions::fixes::check;

    #[test]
    fn the_import_goes_where_a_person_would_put_it() {
        let check = |before: &str, after: &str| {
            let fixture = format!("{before}--- a.fmc\nzebra = *\n--- b.fmc\n");
            check(&fixture, &["Import `zebra` from `a.fmc`"], after);
        };
        check("-- Doc.\nf = $0zebra\n", "import \"a.fmc\"\n\n-- Doc.\nf = zebra\n");
        check(
            "\u{feff}-- Title.\r\n\r\n-- Doc.\r\nf = $0zebra\r\n",
            "\u{feff}-- Title.\r\n\r\nimport \"a.fmc\"\r\n\r\n-- Doc.\r\nf = zebra\r\n",
        );
        check(
            "import \"b.fmc\" -- b\n$0zebra\n",
            "import \"b.fmc\" -- b\nimport \"a.fmc\"\nzebra\n",
        );
        check("  $0zebra\n", "  zebra\nimport \"a.fmc\"\n");
    }

    #[test]
    fn an_import_that_would_change_another_name_is_not_offered() {
        check("main = $0zebra.dup\n--- a.fmc\nzebra = [1]\ndup = [2]\n", &[], "");
    }

    #[test]
    fn the_nearest_file_is_first_and_no_cycle_is_made() {
        check(
            "--- app/main.fmc\ntype T = $0Box\n--- lib/a.fmc\ntype Box = =>\n--- app/b.fmc\ntype Box = =>\n\
             --- app/c.fmc\nimport \"main.fmc\"\ntype Box = =>\n",
            &["Import `Box` from `b.fmc`", "Import `Box` from `../lib/a.fmc`"],
            "import \"b.fmc\"\n\ntype T = Box\n",
        );
    }
}
