//! Fills a hole with the paper's zero term of the type that is needed there.
//!
//! Under `f : Int => Bool`, `f = ?` becomes `f = <_>.[False]`, and `{ 1 + ? }` becomes `{ 1 + 0 }`.

use fmc_calculus::term::{Choice, Kind, Location, Site, Term};
use fmc_calculus::types::{Arrow, Label, Memory, Type, zero};
use fmc_syntax::{SyntaxKind as K, SyntaxNode};

use super::is_error;
use crate::base::diagnostic::Code;
use crate::db::{Source, token_after};
use crate::ide::actions::edit::concrete::Written;
use crate::ide::actions::edit::context::{Context, excerpt};
use crate::ide::actions::edit::refusal::Edits;
use crate::ide::actions::edit::selection::append;
use crate::ide::actions::edit::sugar::{constant, is_in_core, value_of};
use crate::ide::actions::{Action, ActionKind};
use crate::typing::Typed;
use crate::typing::queries::declared;
use crate::typing::typed::typed_as;

const KIND: ActionKind = ActionKind::FillHole;
const EXCERPT: usize = 40;
/// Each attempt types the item again.
const ATTEMPTS: usize = 5;

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    let before = cx.range.start().checked_sub(1.into()).filter(|_| cx.range.is_empty());
    let before = before.and_then(|at| token_after(&cx.source.parse.syntax(), at)?.parent());
    let node = cx.nodes().take(1).chain(before).find(|node| node.kind() == K::Hole)?;
    let range = node.text_range();
    let hole = cx.concrete.at(cx.source.map.at(range.start())?)?;
    let zeros = cx.typed(|typed| {
        let types = needed(typed, hole.term.site(), is_operand(&node)).into_iter();
        Some(Vec::from_iter(types.filter_map(|ty| zero(&concrete(ty), typed.aliases))))
    });
    let zeros = match zeros {
        Ok(zeros) => zeros,
        Err(why) => return cx.action(KIND, "Fill the hole".into(), Err(why)),
    };
    // A divisor may have to be other than 0.
    let one = Term::push(Term::int(1), Location::MAIN, Term::skip());
    let ones = zeros.first().and_then(|zero| match zero.as_int() {
        Some(0) => Some(Term::int(1)),
        _ => value_of(zero).filter(|it| it.as_int() == Some(0)).map(|_| one),
    });
    let fillings = zeros.into_iter().take(ATTEMPTS).chain(ones).filter_map(|term| {
        let (text, edits) = match is_in_core(&node) {
            true => (term.to_string(), in_core(cx, hole, &term).ok()?),
            false => {
                let text = expression(&term).unwrap_or_else(|| format!("`{term}`"));
                (text.replace('`', ""), cx.write(range, text))
            }
        };
        Some((inputs(cx, &cx.no_worse(&edits, is_error)?), text, edits))
    });
    // The hole gives what follows it needs, and does not ask the caller for it.
    let (_, text, edits) = fillings.min_by_key(|(inputs, ..)| *inputs)?;
    let title = format!("Fill the hole with {}", excerpt(&text, EXCERPT));
    Some(cx.fixing(cx.action(KIND, title, Ok(edits))?, Code::Hole, range))
}

/// How many values the item takes, if no signature says so.
fn inputs(cx: &Context, source: &Source) -> Option<usize> {
    let count =
        |typed: &mut Typed| Some(typed.typing.shown().checked()?.as_arrow()?.input.cells().count());
    let is_open = declared(cx.snapshot.db(), cx.item).is_none();
    is_open.then(|| typed_as(cx.snapshot, cx.item, source, None, count)?)?
}

/// The types that would fit, with one exit each.
fn needed(typed: &mut Typed, hole: Site, is_operand: bool) -> Vec<Type> {
    let typing = &mut typed.typing;
    let Some(start) = typing.before(hole) else { return Vec::from_iter(typing.value(hole)) };
    let ends: Vec<_> = typing.arrivals().filter(|it| it.site == hole).collect();
    let mut types = Vec::new();
    for end in ends {
        let (mut input, mut output) = (typing.memory(start), typing.memory(end.state));
        let wanted = output.stack(&Location::MAIN).to_vec();
        for (location, taken) in &mut input.stacks {
            let Some(left) = output.stacks.get_mut(location) else { continue };
            let same = taken.iter().zip(&*left).take_while(|(one, other)| one == other).count();
            taken.drain(..same);
            left.drain(..same);
        }
        // Nothing may tie the memory after it to the one before, so it may have to push the top.
        let is_loose = end.label == Label::SKIP && input.cells().chain(output.cells()).count() == 0;
        if is_operand && end.label == Label::SKIP {
            types.push(pushing(&[wanted.last().cloned().unwrap_or(Type::INT)]));
        }
        types.push(Arrow { input, exits: [(end.label, output)].into() });
        if is_loose && !is_operand {
            types.extend((0..wanted.len()).rev().take(ATTEMPTS).map(|at| pushing(&wanted[at..])));
        }
    }
    if types.is_empty() {
        types.push(Arrow::default());
    }
    types.into_iter().map(Type::from).collect()
}

fn pushing(values: &[Type]) -> Arrow {
    let left = Memory { stacks: [(Location::MAIN, values.to_vec())].into(), ..Memory::default() };
    Arrow { input: Memory::default(), exits: [(Label::SKIP, left)].into() }
}

/// Whether an expression must give a value.
fn is_operand(node: &SyntaxNode) -> bool {
    let Some(parent) = node.parent().filter(|_| !is_in_core(node)) else { return false };
    let (is_first, is_last) = (node.prev_sibling().is_none(), node.next_sibling().is_none());
    match parent.kind() {
        K::Block => is_last && is_operand(&parent),
        K::Branch | K::Match => is_first || is_operand(&parent),
        K::If | K::Arm | K::Clause | K::Try => is_operand(&parent),
        K::While => is_first,
        K::DoWhile => is_last,
        K::Fun => false,
        _ => true,
    }
}

/// An instance without variables. Where they are those of a signature, it will not be accepted.
fn concrete(mut ty: Type) -> Type {
    fn replace(ty: &mut Type) {
        if let Type::Var(_) | Type::Unknown = ty {
            *ty = Type::INT;
        } else if let Some(arrow) = ty.as_arrow_mut() {
            arrow.input.base = None;
            arrow.exits.values_mut().for_each(|memory| memory.base = None);
        }
        ty.children_mut().for_each(|part| fmc_calculus::deep(|| replace(part)));
    }
    replace(&mut ty);
    ty
}

/// `?.M` becomes one chain.
fn in_core(cx: &Context, hole: &Written, term: &Term) -> Edits {
    match cx.concrete.call(hole) {
        Some(call) => cx.replace(call, &append(term, &cx.concrete.children(call)[1].term)),
        None => cx.replace(hole, term),
    }
}

/// The form of a block for a term that only makes data, or throws it.
fn expression(term: &Term) -> Option<String> {
    match (value_of(term), data(term)?) {
        (Some(value), _) => datum(value),
        (None, (values, Choice::Skip)) if values.is_empty() => Some("{}".into()),
        (None, (_, Choice::Skip)) => None,
        (None, (values, choice)) => Some(format!("throw {}", applied(choice, values.into_iter())?)),
    }
}

/// The values that a term pushes, and the choice that it then ends with.
fn data(mut term: &Term) -> Option<(Vec<&Term>, &Choice)> {
    let mut values = Vec::new();
    loop {
        match term.kind() {
            Kind::Choice(choice) => return Some((values, choice)),
            Kind::Push(value, location, rest) if location.is_main() => {
                values.push(value);
                term = rest;
            }
            _ => return None,
        }
    }
}

/// A constructor pushes its first argument last.
fn datum(value: &Term) -> Option<String> {
    match data(value)? {
        (values, choice) if values.is_empty() => constant(choice),
        (values, choice @ Choice::Named(_)) => applied(choice, values.into_iter().rev()),
        _ => None,
    }
}

fn applied<'a>(choice: &Choice, values: impl Iterator<Item = &'a Term>) -> Option<String> {
    let values: Vec<_> = values.map(datum).collect::<Option<_>>()?;
    let arguments = if values.is_empty() { "".into() } else { format!("({})", values.join(", ")) };
    Some(format!("{choice}{arguments}"))
}
