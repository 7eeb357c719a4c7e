//! Mend a location that is popped before anything is pushed to it.
//!
//! ```text
//! main = c<x>.[x].print            main = [0]c.c<x>.[x].print
//! main = { print !c }              main = { var c = 0; print !c }
//! main = [1]count.cuont<_>         main = [1]count.count<_>
//! get : ε => Int                   get : c(Int) => Int
//! ```
//!
//! Each guess is inferred, and offered only if it leaves fewer problems. A new cell is not offered
//! where the text means another thing of that name: the program would then run, and be wrong.

use fmc_calculus::term::{Choice, Kind, Location, Term};
use fmc_calculus::types::{self, Arrow, Signature, Type};
use fmc_infer::{Fault, Problem, Scheme};
use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::{self, AstNode};
use rowan::TextRange;

use super::name_as_cell::{misuses, prepend};
use crate::base::diagnostic::Code;
use crate::base::edit::{TextEdit, apply};
use crate::db::{ItemId, Snapshot, Source};
use crate::diagnostics::distance;
use crate::ide::actions::Action;
use crate::ide::actions::fixes;
use crate::ide::navigate::occurrence::{Meaning, occurrences};
use crate::resolve::{self, Target, aliases, signature_item};
use crate::typing::problems;
use crate::typing::queries::declared;
use crate::typing::typed::{self, problems_as, typed_as};

/// Each guess infers the item again.
const MAX_POPS: usize = 3;
/// How many definitions are searched for what else a name may mean.
const MAX_CALLEES: usize = 500;

struct EmptyPop<'a> {
    snapshot: &'a Snapshot,
    item: ItemId,
    source: &'a Source,
    location: &'a Location,
    /// The pop or the call, relative to the item.
    at: TextRange,
    /// The type that the item has without its signature.
    inferred: Arrow,
}

pub(super) fn fixes(
    snapshot: &Snapshot,
    item: ItemId,
    touches: &dyn Fn(TextRange) -> bool,
) -> Vec<Action> {
    let pops = problems(snapshot.db(), item).iter().filter_map(|problem| {
        let Fault::EmptyPop { location, .. } = &problem.fault else { return None };
        let at = snapshot.source(item).map.head(problem.site);
        (!location.is_main() && !location.is_stream() && touches(at)).then_some((location, at))
    });
    let mut fixes: Vec<Action> = Vec::new();
    for (location, at) in pops.take(MAX_POPS) {
        let source = snapshot.source(item);
        let shown =
            typed_as(snapshot, item, source, None, |it| it.typing.shown().checked().cloned());
        let inferred = shown.flatten().and_then(|ty| ty.as_arrow().cloned()).unwrap_or_default();
        let pop = EmptyPop { snapshot, item, source, location, at, inferred };
        let respellings = pop.respellings().into_iter().filter(|(_, edit)| pop.mends(edit));
        let may_be_new = !pop.means_something_else();
        let others = [Term::int(0), Kind::Hole.into()].into_iter().filter(|_| may_be_new);
        let mut values = others.filter_map(|other| pop.initial_value(&other));
        let guesses = respellings.chain(values.find(|(_, it)| pop.mends(it)));
        let claim = (Code::EmptyPop, at);
        let guesses =
            guesses.map(|(title, edit)| fixes::fix(snapshot, item, claim, title, vec![edit]));
        for fix in guesses.chain(may_be_new.then(|| pop.wider_signature()).flatten()) {
            if fixes.iter().all(|known| known.change != fix.change) {
                fixes.push(fix);
            }
        }
    }
    fixes
}

impl EmptyPop<'_> {
    fn is_better(&self, after: &[Problem]) -> bool {
        let is_error = |it: &&Problem| !matches!(it.fault, Fault::Unreachable | Fault::NeverExits);
        let is_same_pop = |it: &&Problem| matches!(&it.fault, Fault::EmptyPop { location, .. } if location == self.location);
        let before = problems(self.snapshot.db(), self.item);
        after.iter().filter(is_error).count() < before.iter().filter(is_error).count()
            && after.iter().filter(is_same_pop).count() < before.iter().filter(is_same_pop).count()
    }

    fn mends(&self, edit: &TextEdit) -> bool {
        let (snapshot, item) = (self.snapshot, self.item);
        let text = apply(item.text(snapshot.db()), std::slice::from_ref(edit));
        let source = Source::with_text(snapshot.db(), item, &text);
        let term = source.term().filter(|_| source.parse.errors.is_empty());
        term.is_some_and(|term| {
            self.is_better(&problems_as(snapshot, item, term, declared(snapshot.db(), item)))
        })
    }

    /// The locations that hold something at the pop, and are spelt almost the same.
    fn respellings(&self) -> Vec<(String, TextEdit)> {
        let mut tokens = self.source.tokens(self.at);
        let Some(written) = tokens.find(|token| {
            token.kind() == SyntaxKind::Location && token.text() == self.location.name()
        }) else {
            return Vec::new();
        };
        let memory = typed::typed(self.snapshot, self.item, |typed| {
            let state = typed.typing.before(typed.source.map.at(written.text_range().start())?)?;
            Some(typed.typing.memory(state))
        });
        let filled = memory.flatten().unwrap_or_default().stacks.into_keys();
        let near = filled.filter(|other| distance(written.text(), other.name()).is_some());
        let change = |other: Location| {
            (
                format!("Change to `{}`", other.name()),
                TextEdit::replace(written.text_range(), other.name()),
            )
        };
        near.take(3).map(change).collect()
    }

    /// `other` stands in where a type has no zero term.
    fn initial_value(&self, other: &Term) -> Option<(String, TextEdit)> {
        let (db, name) = (self.snapshot.db(), self.location.name());
        let scope = aliases(db, self.snapshot.item_file(self.item));
        let needed = self.inferred.input.stack(self.location).iter();
        let mut values =
            Vec::from_iter(needed.map(|ty| types::zero(ty, scope).unwrap_or(other.clone())));
        values.resize(values.len().max(1), other.clone());
        let body = match self.source.parse.item()? {
            ast::Item::Definition(definition) => definition.term(),
            ast::Item::Bare(bare) => bare.term(),
            _ => return None,
        };
        let (ast::Term::Block(block), [value]) = (&body, &values[..]) else {
            let pushes =
                Vec::from_iter(values.iter().map(|value| format!("[{value}]{name}"))).join(".");
            let edit = TextEdit::insert(body.syntax().text_range().start(), format!("{pushes}."));
            return Some((format!("Push `{pushes}` first"), edit));
        };
        let declaration = match value.kind() {
            Kind::Choice(choice) if *choice == Choice::FALSE => format!("var {name} = false"),
            Kind::Choice(choice) if !value.is_skip() => format!("var {name} = {choice}"),
            Kind::Hole => format!("var {name} = ?"),
            _ => format!("var {name} = `[{value}]`"),
        };
        Some((
            format!("Declare the cell `{name}`"),
            prepend(self.item.text(db), block, &declaration)?,
        ))
    }

    /// Whether the location's name stands for something that a new cell would not be.
    fn means_something_else(&self) -> bool {
        let (db, name) = (self.snapshot.db(), self.location.name());
        let declares = |source: &Source| {
            let cells = source.parse.syntax().descendants().filter_map(ast::Cell::cast);
            Vec::from_iter(cells.filter(|it| it.location().is_some_and(|it| it.text() == name)))
        };
        let misuses = |item, source: &Source| {
            let is_definition = matches!(resolve::target(db, item, name), Target::Definition(_));
            let is_assigned = || {
                let assignments = source.parse.syntax().descendants().filter_map(ast::Assign::cast);
                assignments.filter_map(|it| it.location()).any(|it| it.text() == name)
            };
            is_definition && is_assigned()
                || misuses(source).iter().any(|it| it.cell.text() == name)
        };
        // A `fun` that uses a cell of its block may be run after the block has ended.
        let has_closure = |cell: &ast::Cell| {
            let scope = cell.syntax().parent().into_iter().flat_map(|block| block.descendants());
            let functions = scope.filter(|node| node.kind() == SyntaxKind::Fun);
            let mut tokens = functions
                .flat_map(|it| it.descendants_with_tokens().filter_map(|it| it.into_token()));
            tokens.any(|token| token.kind() == SyntaxKind::Location && token.text() == name)
        };
        let in_callee = |callee: ItemId| {
            let source = Source::of(db, callee);
            let (cells, outside) =
                (declares(&source), Meaning::Location(self.location.clone(), None));
            let is_used_outside = || occurrences(&source).iter().any(|it| it.meaning == outside);
            misuses(callee, &source)
                || cells.iter().any(has_closure)
                || !cells.is_empty() && is_used_outside()
        };
        let is_declared_elsewhere = !declares(self.source).is_empty();
        let mut callees =
            callees(self.snapshot, self.item).into_iter().filter(|it| it.text(db).contains(name));
        is_declared_elsewhere || misuses(self.item, self.source) || callees.any(in_callee)
    }

    /// The signature with what the item takes from the location, and leaves on it.
    fn wider_signature(&self) -> Option<Action> {
        let (snapshot, db) = (self.snapshot, self.snapshot.db());
        let mut arrow = declared(snapshot.db(), self.item)?.signature()?.ty.as_arrow()?.clone();
        let exits = arrow.exits.iter_mut().map(|(label, it)| (it, self.inferred.exits.get(label)));
        for (memory, inferred) in exits.chain([(&mut arrow.input, Some(&self.inferred.input))]) {
            match inferred.unwrap_or(&self.inferred.input).stack(self.location) {
                [] => memory.stacks.remove(self.location),
                cells => memory.stacks.insert(self.location.clone(), cells.to_vec()),
            };
        }
        let ty = Type::from(arrow);
        let scheme =
            Scheme::declared(Signature::within(ty.clone(), aliases(db, self.item.file(db)))?);
        self.is_better(&problems_as(snapshot, self.item, self.source.term()?, Some(&scheme)))
            .then_some(())?;

        let signature = signature_item(db, self.item)?;
        let source = snapshot.source(signature);
        let ast::Item::Signature(written) = source.parse.item()? else { return None };
        let range = written.ty().syntax().text_range();
        source.tokens(range).all(|token| token.kind() != SyntaxKind::Comment).then_some(())?;
        let title = format!("Add `{}` to the signature", self.location.name());
        let edit = TextEdit::replace(snapshot.place(signature, range).range, ty.to_string());
        let fixes = (Code::EmptyPop, snapshot.place(self.item, self.at).range);
        Some(Action::fix(title, Some(fixes), vec![edit]))
    }
}

/// The nearest definitions that an item can reach.
fn callees(snapshot: &Snapshot, item: ItemId) -> Vec<ItemId> {
    let (mut found, mut next) = (vec![item], 0);
    while let Some(&caller) = found.get(next).filter(|_| found.len() < MAX_CALLEES) {
        for (_, target) in resolve::uses(snapshot.db(), caller) {
            if let Target::Definition(callee) = *target
                && !found.contains(&callee)
            {
                found.push(callee);
            }
        }
        next += 1;
    }
    found.split_off(1)
}

#[cfg(test)]
mod tests {
    use crate::ide::actions::fixes::check;

    #[test]
    fn a_value_of_the_needed_type_is_pushed_first() {
        check("main = $0c<x>.[x].print", &["Push `[0]c` first"], "main = [0]c.c<x>.[x].print");
        check(
            "$0c<b>.[b].not ; c<n>.[n].[1].+",
            &["Push `[0]c.[False]c` first"],
            "[0]c.[False]c.c<b>.[b].not ; c<n>.[n].[1].+",
        );
        check(
            "import \"a.fmc\"\nmain = $0bump\n--- a.fmc\nbump = { n := !n + 1 }",
            &["Push `[0]n` first"],
            "import \"a.fmc\"\nmain = [0]n.bump\n",
        );
        check("main = $0a<f>.[1].f.print", &["Push `[?]a` first"], "main = [?]a.a<f>.[1].f.print");
        check("main = $0<x>.[x]", &[], "");
        check("f = $0c<x>.[x]", &[], "");
    }

    #[test]
    fn a_block_declares_the_cell() {
        let title = ["Declare the cell `c`"];
        check("main = { print not !$0c }", &title, "main = { var c = false; print not !c }");
        check(
            "main = { -- c\r\n\tprint 1;\r\n\t$0c := 2\r\n}",
            &title,
            "main = { -- c\r\n\tvar c = 0;\r\n\tprint 1;\r\n\tc := 2\r\n}",
        );
    }

    #[test]
    fn no_cell_is_declared_where_the_text_means_another_thing() {
        check("main = { { var c = 1 }; print !$0c }", &[], "");
        check("main = { print !$0c; var c = 1 }", &[], "");
        check("c = { 1 }\nmain = { $0c := c + 1; print c }", &[], "");
        check("f(c) = { c := c + 1; c }\ng = f\nmain = { print $0g(1) }", &[], "");
        check("make = { var c = 5; fun() !c }\nmain = { let f = make; print $0f() }", &[], "");
    }

    #[test]
    fn a_misspelt_location_becomes_one_that_holds_something() {
        let titles = ["Change to `count`", "Push `[0]cuont` first"];
        check("main = [1]count.$0cuont<_>", &titles, "main = [1]count.count<_>");
        let titles = ["Change to `total`", "Declare the cell `totl`"];
        check("{ var total = 1; print !$0totl }", &titles, "{ var total = 1; print !total }");
    }

    #[test]
    fn a_signature_gains_the_location() {
        check(
            "bump : ε => ε\nbump = $0c<x>.[x].[1].+ ; <y>.[y]c",
            &["Add `c` to the signature"],
            "bump : c(Int) => c(Int)\nbump = c<x>.[x].[1].+ ; <y>.[y]c",
        );
    }
}
