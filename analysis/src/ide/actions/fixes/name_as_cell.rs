//! A name that is used as if it were a cell. It becomes one if it is assigned, and else loses its `!`.
//!
//! ```text
//! { let t = 1; t := t + 1 }        { var t = 1; t := !t + 1 }
//! f(t) = { t := t + 1 }            f(t) = { var t = t; t := !t + 1 }
//! { let t = 1; print !t }          { let t = 1; print t }
//! ```

use fmc_calculus::term::{Kind, Location};
use fmc_calculus::types::Type;
use fmc_infer::Fault;
use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{SyntaxKind as K, SyntaxNode, SyntaxToken, line_end};
use rowan::TextRange;

use crate::base::diagnostic::Code;
use crate::base::edit::{TextEdit, apply};
use crate::db::{ItemId, Snapshot, Source, token_after};
use crate::ide::actions::Action;
use crate::ide::actions::edit::refusal::MAX_SUBTERMS;
use crate::ide::actions::edit::sugar::is_in_core;
use crate::ide::actions::refactor::typed::count_errors;
use crate::ide::navigate::occurrence::{Meaning, Role, occurrences};
use crate::typing::queries::declared;
use crate::typing::typed::{problems_as, typed_as};
use crate::typing::{Tree, problems};

/// The `t` of `t := e` or `!t`, where `t` is a name and no `var t` is around.
pub(super) struct Misuse {
    pub cell: SyntaxToken,
    binder: SyntaxToken,
}

impl Misuse {
    fn is_assignment(&self) -> bool {
        self.cell.parent().is_some_and(|node| node.kind() == K::Assign)
    }
}

pub(super) fn misuses(source: &Source) -> Vec<Misuse> {
    let Some(tree) = source.term().map(Tree::new) else { return Vec::new() };
    let undeclared = occurrences(source)
        .into_iter()
        .filter(|it| matches!(it.meaning, Meaning::Location(_, None)));
    let misuse = |range: TextRange| {
        let cell = token_after(&source.parse.syntax(), range.start())?;
        cell.parent().filter(|node| matches!(node.kind(), K::Assign | K::Deref))?;
        let pops = tree.ancestors(source.map.at(range.start())?);
        let mut pops =
            pops.filter(|it| matches!(it.kind(), Kind::Pop(_, Some(x), _) if x == cell.text()));
        let binder = pops.find_map(|pop| source.binder(pop))?;
        Some(Misuse { cell, binder })
    };
    undeclared.filter_map(|it| misuse(it.range)).collect()
}

pub(super) fn fixes(
    snapshot: &Snapshot,
    item: ItemId,
    touches: &dyn Fn(TextRange) -> bool,
) -> Vec<Action> {
    let (db, text) = (snapshot.db(), item.text(snapshot.db()));
    if !text.contains(":=") && !text.contains('!') {
        return Vec::new();
    }
    let source = snapshot.source(item);
    let is_small = source.term().is_some_and(|term| term.size() <= MAX_SUBTERMS);
    let all = if is_small { misuses(source) } else { Vec::new() };
    // The diagnostic of `!t` starts at the `!`.
    let own = |it: &Misuse| {
        let start = it.cell.parent().map_or(it.cell.text_range(), |node| node.text_range()).start();
        it.cell.text_range().cover_offset(start)
    };
    let Some(here) = all.iter().find(|it| touches(own(it))) else { return Vec::new() };
    let name = here.cell.text();
    let is_assigned = all.iter().any(|it| it.binder == here.binder && it.is_assignment());
    let candidates = match is_assigned {
        true => Vec::from_iter(into_cell(source, text, &here.binder)),
        false => without_bang(&here.cell),
    };

    let pops = problems(db, item).iter().filter(|it| matches!(it.fault, Fault::EmptyPop { .. }));
    let shown = pops
        .map(|it| source.map.head(it.site))
        .find(|at| at.contains_range(here.cell.text_range()));
    let fixes = shown.map(|range| (Code::EmptyPop, snapshot.place(item, range).range));
    let is_sound = |edits: &[TextEdit]| {
        let after = Source::with_text(db, item, &apply(text, edits));
        let errors = |term| count_errors(&problems_as(snapshot, item, term, declared(db, item)));
        // Where the mistake is an error already, the fix must leave fewer.
        let allowed = count_errors(problems(db, item)).saturating_sub(shown.is_some().into());
        after.parse.errors.len() <= source.parse.errors.len()
            && after.term().is_some_and(|term| errors(term) <= allowed)
            && !(is_assigned && lets_cell_escape(snapshot, item, &after, name))
    };
    let action = |(title, mut edits): (String, Vec<TextEdit>)| {
        edits.iter_mut().for_each(|edit| edit.range = snapshot.place(item, edit.range).range);
        Action::fix(title, fixes, edits)
    };
    candidates.into_iter().filter(|(_, edits)| is_sound(edits)).map(action).collect()
}

/// Whether a function that the item gives out would use the cell after its block has ended.
fn lets_cell_escape(snapshot: &Snapshot, item: ItemId, after: &Source, name: &str) -> bool {
    let location = Location::new(name);
    let mentions = |ty: &Type| ty.memories().any(|memory| memory.stacks.contains_key(&location));
    let shown =
        typed_as(snapshot, item, after, None, |it| it.typing.shown().checked().map(mentions));
    shown.flatten().unwrap_or(false)
}

/// Declares the cell where the name is bound, and reads it at each use of the name.
fn into_cell(source: &Source, text: &str, binder: &SyntaxToken) -> Option<(String, Vec<TextEdit>)> {
    let (name, around) = (binder.text(), binder.parent()?);
    let mut edits = Vec::new();
    let local = Meaning::Local(binder.text_range());
    for used in
        occurrences(source).into_iter().filter(|it| it.meaning == local && it.role == Role::Use)
    {
        let node = token_after(&source.parse.syntax(), used.range.start())?.parent()?;
        // A cell can be neither called nor named in a core term.
        if is_in_core(&node) || node.parent()?.kind() == K::Call {
            return None;
        }
        edits.push(TextEdit::insert(used.range.start(), "!"));
    }
    if around.kind() == K::Let {
        edits.insert(0, TextEdit::replace(around.first_token()?.text_range(), "var"));
    } else {
        let mut owners = around.ancestors();
        let owner = owners.find(|it| !matches!(it.kind(), K::Params | K::Pattern))?;
        // The scope of a pop, or of a pattern after `let`, is not one expression.
        let body = owner.last_child().filter(|_| !matches!(owner.kind(), K::Pop | K::Let))?;
        let declaration = format!("var {name} = {name}");
        match ast::Block::cast(body.clone()) {
            Some(block) => edits.insert(0, prepend(text, &block, &declaration)?),
            None if is_in_core(&body) => return None,
            None => {
                edits.insert(
                    0,
                    TextEdit::insert(body.text_range().start(), format!("{{ {declaration}; ")),
                );
                edits.push(TextEdit::insert(body.text_range().end(), " }"));
            }
        }
    }
    Some((format!("Make `{name}` a cell"), edits))
}

/// In many languages `!` negates, so for a boolean that is the likelier meaning.
fn without_bang(cell: &SyntaxToken) -> Vec<(String, Vec<TextEdit>)> {
    let Some(read) = cell.parent() else { return Vec::new() };
    let binds_tighter = |node: &SyntaxNode| {
        let is_logical = |token: SyntaxToken| matches!(token.kind(), K::AndKw | K::OrKw | K::NotKw);
        matches!(node.kind(), K::Binary | K::Unary) && !ast::tokens(node).any(is_logical)
    };
    let negation = match read.parent().is_some_and(|parent| binds_tighter(&parent)) {
        true => format!("(not {})", cell.text()),
        false => format!("not {}", cell.text()),
    };
    let change = |new: String| {
        (format!("Change to `{new}`"), vec![TextEdit::replace(read.text_range(), new)])
    };
    [negation, cell.text().into()].map(change).into()
}

/// Makes `statement` the first of a block, on a line of its own if the next is.
pub(super) fn prepend(text: &str, block: &ast::Block, statement: &str) -> Option<TextEdit> {
    let first = block.statements().next()?.syntax().text_range().start();
    let before = &text[TextRange::new(block.syntax().text_range().start(), first)];
    let gap = match before.rsplit_once(['\n', '\r']) {
        Some((_, indent)) => format!("{}{indent}", line_end(before)),
        None => " ".into(),
    };
    Some(TextEdit::insert(first, format!("{statement};{gap}")))
}

#[cfg(test)]
mod tests {
    use crate::ide::actions::fixes::check;

    const TITLE: [&str; 1] = ["Make `t` a cell"];

    #[test]
    fn a_let_that_is_assigned_becomes_the_cell() {
        check(
            "{ let t = 1; t$0 := t + 41; print t }",
            &TITLE,
            "{ var t = 1; t := !t + 41; print !t }",
        );
        check(
            "{ let t = 1; print !$0t; t := 2; let t = t; print t }",
            &TITLE,
            "{ var t = 1; print !t; t := 2; let t = !t; print t }",
        );
    }

    #[test]
    fn a_parameter_or_a_field_is_copied_to_a_cell() {
        check("f(t) = { $0t := t + 1; t }", &TITLE, "f(t) = { var t = t; t := !t + 1; !t }");
        check(
            "{ case Some(1) of { Some(t) -> $0t := t + 1 } }",
            &TITLE,
            "{ case Some(1) of { Some(t) -> { var t = t; t := !t + 1 } } }",
        );
    }

    #[test]
    fn a_name_that_no_cell_can_stand_for_gets_no_fix() {
        check("{ let t = fun() 1; $0t := fun() 2; print t() }", &[], "");
        check("{ let t = 1; $0t := 2; `[t].print` }", &[], "");
        check("counter = { let t = 0; fun() { $0t := t + 1; t } }", &[], "");
    }

    #[test]
    fn a_name_that_is_only_read_loses_its_bang() {
        check("{ let t = 1; print !$0t }", &["Change to `t`"], "{ let t = 1; print t }");
        let titles = ["Change to `not t`", "Change to `t`"];
        check("{ let t = read < 1; print $0!t }", &titles, "{ let t = read < 1; print not t }");
    }
}
