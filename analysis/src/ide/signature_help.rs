//! Signature help: the parameters of the call that the cursor is in.
//!
//! ```text
//! { divide(7, $0) }        divide(n: Int, d: Int) => Int.* + ε.DivZero
//! ```

use std::ops::Range;

use fmc_calculus::term::{Choice, Kind, Location, Name, Site, Term};
use fmc_calculus::types::{Aliases, Arrow, Label, Type};
use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{SyntaxKind as K, SyntaxNode};
use rowan::TextSize;

use super::Documentation;
use super::callee::{comment_on, type_to_show};
use super::draft::Draft;
use crate::base::FileId;
use crate::db::{ItemId, Snapshot, body};
use crate::resolve::{Target, aliases};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub label: String,
    /// In bytes of the label.
    pub parameters: Vec<Range<usize>>,
    /// The argument that the cursor is in. There may be no parameter for it.
    pub active: usize,
    pub documentation: Option<Documentation>,
}

pub(super) struct Parameter {
    pub(super) name: Option<Name>,
    ty: Option<Type>,
}

impl Parameter {
    pub(super) fn placeholder(self) -> Name {
        self.name.unwrap_or(Name::new_inline("x"))
    }

    fn label(&self) -> String {
        match (&self.name, &self.ty) {
            (Some(name), Some(ty)) => format!("{name}: {}", ty.element()),
            (Some(name), None) => name.to_string(),
            (None, Some(ty)) => ty.element(),
            (None, None) => "_".into(),
        }
    }
}

/// What a definition takes from the main stack, in the order of a call's arguments.
pub(super) fn parameters(snapshot: &Snapshot, item: ItemId, ty: Option<&Type>) -> Vec<Parameter> {
    let (db, file) = (snapshot.db(), snapshot.item_file(item));
    let arrow = ty.and_then(|ty| ty.unfolded(aliases(db, file)));
    named(body(db, item).term(), arrow.as_deref())
}

/// The inputs of a type, named by the pops that a term starts with.
fn named(mut term: Option<&Term>, ty: Option<&Arrow>) -> Vec<Parameter> {
    let mut names = Vec::new();
    while let Some(kind) = term.map(Term::kind) {
        term = match kind {
            Kind::Pop(location, name, rest) => {
                names.extend(location.is_main().then(|| name.clone()));
                Some(rest)
            }
            Kind::Case(first, ..) => Some(first),
            _ => None,
        };
    }
    let types = ty.map_or(&[][..], |ty| ty.input.stack(&Location::MAIN));
    let from_top = |depth: usize| Parameter {
        name: names.get(depth).cloned().flatten(),
        ty: types.iter().rev().nth(depth).cloned(),
    };
    (0..if ty.is_some() { types.len() } else { names.len() }).rev().map(from_top).collect()
}

pub(crate) fn signature_help(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
) -> Option<SignatureHelp> {
    let draft = Draft::new(snapshot, file, offset)?;
    let mut around = draft.ancestors().take_while(|node| !matches!(node.kind(), K::Fun | K::Quote));
    let arguments = around.find(|node| node.kind() == K::Args)?;
    let commas = ast::tokens(&arguments).filter(|token| token.kind() == K::Comma);
    let active = commas.filter(|comma| comma.text_range().end() <= draft.at).count();
    let call = arguments.parent()?;
    let help = match call.kind() {
        K::Call => of_call(snapshot, &draft, &ast::Call::cast(call)?),
        K::Construct => of_constructor(&call, aliases(snapshot.db(), file)),
        _ => None,
    };
    Some(SignatureHelp { active, ..help? })
}

fn of_call(snapshot: &Snapshot, draft: &Draft, call: &ast::Call) -> Option<SignatureHelp> {
    let (name, scope) = (call.callee().name(), aliases(snapshot.db(), draft.file));
    let path = draft.path_at(call.syntax().text_range().start());
    if let Some(&(_, pop)) = draft.binders(&path).iter().find(|(bound, _)| **bound == name) {
        let ty = draft.typed(snapshot, |typed| typed.typing.value(pop))??;
        let ty = ty.unfolded(scope)?;
        return Some(help(&name, &named(function_of(&path, pop), Some(&ty)), &result(&ty)));
    }
    let Target::Definition(item) =
        crate::resolve::lookup(snapshot.db(), draft.file, crate::db::Namespace::Terms, &name)
    else {
        return None;
    };
    let help = of_definition(snapshot, &name, item);
    Some(SignatureHelp { documentation: comment_on(snapshot, item), ..help })
}

pub(super) fn of_definition(snapshot: &Snapshot, name: &str, item: ItemId) -> SignatureHelp {
    let ty = type_to_show(snapshot, item);
    let own = aliases(snapshot.db(), snapshot.item_file(item));
    let result = ty.as_ref().and_then(|ty| ty.unfolded(own)).map(|ty| result(&ty));
    help(name, &parameters(snapshot, item, ty.as_ref()), &result.unwrap_or_default())
}

/// The `fun` in `let f = fun(x) e`, given the pop of `f` on a path.
fn function_of<'t>(path: &[&'t Term], pop: Site) -> Option<&'t Term> {
    let around = path.windows(2).find(|pair| pair[1].site() == pop)?[0];
    let Kind::Case(value, ..) = around.kind() else { return None };
    let last = if let Kind::Case(_, Choice::Skip, last) = value.kind() { last } else { value };
    match last.kind() {
        Kind::Push(function, _, rest) if rest.is_skip() => Some(function),
        _ => None,
    }
}

/// A constructor is known by the first alias that has it as an exit.
fn of_constructor(construct: &SyntaxNode, scope: &Aliases) -> Option<SignatureHelp> {
    let name = construct.first_token()?;
    let label = Label::Choice(Choice::Named(name.text().into()));
    scope.iter().find_map(|(alias_name, alias)| {
        let carried = alias.body.as_arrow()?.exits.get(&label)?.stack(&Location::MAIN);
        let fields = carried.iter().rev().map(|ty| Parameter { name: None, ty: Some(ty.clone()) });
        let made = Type::Alias(
            alias_name.clone(),
            alias.parameters.iter().cloned().map(Type::Var).collect(),
        );
        Some(help(name.text(), &Vec::from_iter(fields), &format!(" => {made}")))
    })
}

/// A type without the inputs that are written as arguments.
fn result(ty: &Arrow) -> String {
    let mut rest = ty.clone();
    rest.input.stacks.remove(&Location::MAIN);
    let is_all_given = rest.input.is_empty();
    let printed = format!(" {}", Type::from(rest));
    if is_all_given { printed.replacen(" ε", "", 1) } else { printed }
}

fn help(name: &str, parameters: &[Parameter], result: &str) -> SignatureHelp {
    let (mut label, mut ranges) = (format!("{name}("), Vec::new());
    for parameter in parameters {
        label += if ranges.is_empty() { "" } else { ", " };
        let start = label.len();
        label += &parameter.label();
        ranges.push(start..label.len());
    }
    SignatureHelp {
        label: format!("{label}){result}"),
        parameters: ranges,
        active: 0,
        documentation: None,
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::fixture::Fixture;

    /// The active parameter is between `«` and `»`.
    #[track_caller]
    fn check(fixture: &str, expected: &str) {
        let fixture = Fixture::new(fixture);
        let help = fixture.analysis().signature_help(fixture.file, fixture.offset());
        let shown = help.map(|mut help| {
            if let Some(active) = help.parameters.get(help.active) {
                help.label.insert(active.end, '»');
                help.label.insert(active.start, '«');
            }
            help.label
                + &help.documentation.map_or(String::new(), |text| format!(" -- {}", text.plain))
        });
        assert_eq!(shown.unwrap_or_default(), expected);
    }

    #[test]
    fn the_argument_at_the_cursor_is_marked() {
        let check = |call, expected| {
            let f = "f(n, b) = { if b then n + 1 else throw Err }";
            check(&format!("main = {{ {call}\n\n{f}"), &format!("f({expected}) => Int.* + ε.Err"));
        };
        check("f($0) }", "«n: Int», b: Bool");
        check("f(1$0, true) }", "«n: Int», b: Bool");
        check("f(dup(1, 2), $0", "n: Int, «b: Bool»");
        check("f(1,\n  $0", "n: Int, «b: Bool»");
        check("f(\"a,$0\" }", "«n: Int», b: Bool");
        check("f(1, true, $0) }", "n: Int, b: Bool");
    }

    #[test]
    fn only_between_the_parentheses_of_a_call() {
        check("{ dup(1)$0 }", "");
        check("{ dup$0(1) }", "");
        check("{ nowhere($0) }", "");
        check("{ dup(fun(x) $0) }", "");
        check("{ swap(1, drop($0)) }", "drop(«t») => ε -- Discards the top of the stack.");
    }

    #[test]
    fn a_core_definition_shows_its_pops_and_its_locations() {
        check(
            "import \"a.fmc\"\n{ add($0) }\n--- a.fmc\n-- Adds.\nadd : Int Bool c(Int) => c(Int)\n\
             add = c<x>.<n>.([n].[x].+ ; <y>.[y]c.drop)",
            "add(«Bool», n: Int) c(Int) => c(Int) -- Adds.",
        );
    }

    #[test]
    fn a_definition_with_errors_still_has_names() {
        check("f(a, b) = { 1 + true }\n{ f(1, $0) }", "f(a, «b»)");
    }

    #[test]
    fn a_local_function_and_a_constructor() {
        check("{ print 1; let dup = fun(n) n + 1; dup($0) }", "dup(«n: Int») => Int");
        check("f : (Int => Bool) => Bool\nf(g) = { g($0) }", "g(«Int») => Bool");
        check(
            "type List(t) = => .Nil + List(t) t.Cons\n{ Cons(1, $0) }",
            "Cons(t, «List(t)») => List(t)",
        );
    }
}
