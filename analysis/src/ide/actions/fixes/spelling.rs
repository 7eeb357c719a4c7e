//! Mend a misspelt name or choice.
//!
//! ```text
//! [1].pritn              [1].print
//! f ; Eror -> g          f ; Error -> g
//! ```

use fmc_calculus::term::{Choice, Name};
use fmc_syntax::{SyntaxKind, keyword, lex, parse_flat};
use rowan::TextSize;

use crate::base::FileId;
use crate::base::diagnostic::Code;
use crate::base::edit::{TextEdit, apply};
use crate::db::{ItemId, Namespace, Snapshot, token_after};
use crate::diagnostics::unbound::suggestions;
use crate::diagnostics::{Unresolved, distance};
use crate::ide::actions::Action;
use crate::ide::actions::fixes;
use crate::ide::navigate::occurrence::is_built_in;
use crate::resolve::{Target, target};

pub(super) fn of_name(snapshot: &Snapshot, item: ItemId, name: &Unresolved) -> Vec<Action> {
    if *target(snapshot.db(), item, &name.name) != Target::Unbound {
        return Vec::new();
    }
    let file = snapshot.item_file(item);
    let mut meant: Vec<&str> = Vec::new();
    if name.namespace == Namespace::Terms {
        let is_meant = |choice: &&str| choice.to_lowercase() == name.name.to_lowercase();
        meant.extend(written_choices(snapshot, file).find(is_meant));
    }
    let names = suggestions(snapshot, file, name, &mut Default::default());
    meant.extend(names.iter().map(|name| name.as_str()));
    // In a block, `print` is a keyword with a syntax of its own.
    let parses = |new: &str| {
        let text = apply(item.text(snapshot.db()), &[TextEdit::replace(name.range, new)]);
        parse_flat(&text).errors.len() <= snapshot.source(item).parse.errors.len()
    };
    meant.retain(|new| keyword(new).is_none() || parses(new));
    let fix = |new: &str| {
        let edits = vec![TextEdit::replace(name.range, new)];
        fixes::fix(snapshot, item, (Code::Unbound, name.range), format!("Change to `{new}`"), edits)
    };
    meant.into_iter().map(fix).collect()
}

/// Choices are not declared, so a misspelt one is written only once, and is close to another.
pub(super) fn of_choice(snapshot: &Snapshot, file: FileId, offset: TextSize) -> Vec<Action> {
    let word = snapshot.item_at(file, offset).and_then(|item| {
        let (root, cursor) =
            (snapshot.source(item).parse.syntax(), offset - snapshot.item_range(item).start());
        let sides = [Some(cursor), cursor.checked_sub(1.into())].into_iter().flatten();
        let word = sides
            .filter_map(|side| token_after(&root, side))
            .find(|it| it.kind() == SyntaxKind::Upper)?;
        let is_choice = matches!(word.parent()?.kind(), SyntaxKind::Choice | SyntaxKind::Label);
        let name = Name::new(word.text());
        (is_choice && !is_built_in(&Choice::Named(name.clone())))
            .then(|| (name, snapshot.place(item, word.text_range()).range))
    });
    let Some((written, range)) = word else { return Vec::new() };
    if written_choices(snapshot, file).filter(|&choice| choice == written).nth(1).is_some() {
        return Vec::new();
    }
    let near = written_choices(snapshot, file)
        .filter_map(|other| Some((distance(&written, other)?, other)));
    let near = std::collections::BTreeSet::from_iter(near);
    let fix = |(_, new): (usize, &str)| {
        Action::fix(format!("Change to `{new}`"), None, vec![TextEdit::replace(range, new)])
    };
    near.into_iter().take(3).map(fix).collect()
}

/// The built-in choices, and each choice that is written in a file and its imports.
pub(crate) fn written_choices(snapshot: &Snapshot, file: FileId) -> impl Iterator<Item = &str> {
    let files = [file].into_iter().chain(snapshot.imports(file));
    let in_item = move |file, item: ItemId| {
        // A constructor may have the name of its type. In a type, a choice follows the `.` of an exit,
        // and in a `data` it follows the `=` or a `|`.
        let is_type = item.head(snapshot.db()).uses() == Namespace::Types;
        let text = &snapshot.text(file)[snapshot.item_range(item)];
        let mut tokens = lex(text).filter(|(kind, _)| !kind.is_trivia()).peekable();
        let is_data = tokens.peek().is_some_and(|(_, word)| *word == "data");
        let mut previous = "";
        tokens.filter_map(move |(kind, word)| {
            let before = std::mem::replace(&mut previous, word);
            let is_choice = !is_type || before == "." || is_data && matches!(before, "=" | "|");
            (kind == SyntaxKind::Upper && is_choice).then_some(word)
        })
    };
    let words = files.flat_map(move |file| {
        snapshot.items(file).iter().flat_map(move |&item| in_item(file, item))
    });
    let words = words.filter(|word| !matches!(*word, "Int" | "⊤" | "⊥"));
    ["True", "False", "DivZero"].into_iter().chain(words)
}

#[cfg(test)]
mod tests {
    use crate::ide::actions::fixes::check;

    #[test]
    fn a_name_becomes_a_near_one_that_is_in_scope() {
        check("[1].pri$0tn", &["Change to `print`"], "[1].print");
        check(
            "f(total) = { $0totl + total }",
            &["Change to `total`"],
            "f(total) = { total + total }",
        );
        check("f = (<total>.total).$0totl", &[], "");
        check("type T = $0Bol", &["Change to `Bool`"], "type T = Bool");
    }

    #[test]
    fn a_keyword_is_offered_in_a_block_only_where_it_can_stand() {
        check("f = { $0pritn(1) }", &["Change to `print`"], "f = { print (1) }");
        check("f = { `$0adn` }", &["Change to `and`"], "f = { `and` }");
        check("f = { $0pritn }", &[], "");
        check("f = { $0adn(1) }", &[], "");
        check("true = 1\nf = { $0ture }", &[], "");
    }

    #[test]
    fn a_name_becomes_the_choice_that_it_spells() {
        check("[$0true]", &["Change to `True`"], "[True]");
        check("$0none ; None -> *", &["Change to `None`"], "None ; None -> *");
    }

    #[test]
    fn a_choice_that_is_written_once_becomes_a_near_one() {
        let imported = "--- a.fmc\nf = Error\n";
        check(
            &format!("import \"a.fmc\"\n$0Eror ; f\n{imported}"),
            &["Change to `Error`"],
            "import \"a.fmc\"\nError ; f\n",
        );
        check("[$0Ture]", &["Change to `True`"], "[True]");
        check("Eror ; Error -> * ; $0Eror -> *", &[], "");
    }
}
