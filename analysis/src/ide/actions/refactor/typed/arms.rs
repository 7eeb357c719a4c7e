//! Adds an arm, with a hole, for each choice of a value that has none.
//!
//! `case o of { None -> 0 }` gains `Some(_) -> ?`, and `o ; None -> [0]` gains `; Some -> <_>.?`.

use fmc_calculus::term::{Choice, Kind, Location, Site};
use fmc_calculus::types::{Arrow, Label};
use fmc_infer::{Fault, Meeting};
use fmc_syntax::ast::{self, AstNode};
use fmc_syntax::{SyntaxKind as K, SyntaxNode};
use rowan::{TextRange, TextSize};

use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::ide::actions::edit::concrete::{Shape, Written};
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::sugar::{constant, term_of};
use crate::ide::actions::{Action, ActionKind};
use crate::lower::{Form, Role};
use crate::typing::Typed;

const KIND: ActionKind = ActionKind::MissingArms;

/// A choice, and how many values it carries.
type Arm = (Choice, usize);

pub(crate) fn offer(cx: &Context) -> Option<Action> {
    in_block(cx).or_else(|| in_core(cx))
}

fn in_block(cx: &Context) -> Option<Action> {
    let is_body = |node: &SyntaxNode| {
        node.parent().is_some_and(|arm| arm.kind() == K::Clause) && node.next_sibling().is_none()
    };
    let case = cx.nodes().take_while(|node| !is_body(node)).find_map(ast::Match::cast)?;
    let last = cx.concrete.get(term_of(cx.source, case.syntax())?)?;
    let (tested, given) =
        examined(cx, last, |it| cx.source.map.role(it.term.site()) == Role::Written)?;
    let action = action(cx, tested, &given, |arms| write_arms(cx, &case, arms))?;
    let whole = case.syntax().text_range();
    if let Some(error) = cx.source.errors.iter().find(|it| whole.contains_range(it.range))
        && given.is_empty()
    {
        let fixes = Some((error.code, cx.snapshot.place(cx.item, error.range).range));
        return Some(Action { fixes, ..action });
    }
    Some(cx.fixing(action, Code::UnhandledChoice, case.scrutinee().syntax().text_range()))
}

fn in_core(cx: &Context) -> Option<Action> {
    let is_arm = |it: &Written| {
        it.shape == Shape::Case { dotted: false }
            && !matches!(it.term.kind(), Kind::Case(_, Choice::Skip, _))
    };
    // The diagnostic is on the name that is run.
    let on_arm = cx.touched.iter().copied().find(|it| is_arm(it));
    let name = cx.touched.iter().find(|it| matches!(it.term.kind(), Kind::Var(_)));
    let mut last = on_arm.or_else(|| cx.concrete.ancestors(name?).find(|it| is_arm(it)))?;
    while let Some(next) = cx.concrete.parent(last).filter(|it| is_arm(it) && !last.is_enclosed()) {
        last = next;
    }
    let (tested, given) = examined(cx, last, is_arm)?;
    if on_arm.is_none() && name?.term.site() != tested {
        return None;
    }
    let action = action(cx, tested, &given, |arms| {
        let line = own_line(cx, cx.source.map.head(last.term.site()).start());
        let case = |(choice, values): &Arm| {
            format!("{}; {choice} -> {}?", line.as_deref().unwrap_or(" "), "<_>.".repeat(*values))
        };
        let end = last.range.end();
        let at = if line.is_some() { past_comment(cx, end) } else { end };
        Some(vec![TextEdit::insert(at, arms.iter().map(case).collect::<String>())])
    })?;
    Some(cx.fixing(action, Code::UnhandledChoice, cx.source.map.range(tested)))
}

/// The name that is run just before the cases that end with `last`, and their choices.
fn examined<'a>(
    cx: &Context<'a>,
    mut last: &'a Written,
    is_arm: impl Fn(&Written) -> bool,
) -> Option<(Site, Vec<&'a Choice>)> {
    let mut given = Vec::new();
    while let Kind::Case(_, choice, _) = last.term.kind()
        && is_arm(last)
    {
        given.push(choice);
        last = cx.concrete.children(last)[0];
    }
    loop {
        match last.term.kind() {
            Kind::Var(_) => return Some((last.term.site(), given)),
            Kind::Push(..) | Kind::Pop(..) | Kind::Case(_, Choice::Skip, _) => {
                last = cx.concrete.children(last)[1];
            }
            _ => return None,
        }
    }
}

fn action(
    cx: &Context,
    tested: Site,
    given: &[&Choice],
    write: impl Fn(&[Arm]) -> Option<Vec<TextEdit>>,
) -> Option<Action> {
    let mut arms = match cx.typed(|typed| missing(typed, tested, given)) {
        Ok(arms) => arms,
        Err(why) => return cx.action(KIND, "Add the missing arms".into(), Err(why)),
    };
    arms.sort_by_key(|&(_, values)| values);
    let title = match &arms[..] {
        [(only, _)] => format!("Add the missing arm for `{only}`"),
        [(one, _), (other, _)] => format!("Add the missing arms for `{one}` and `{other}`"),
        _ => format!("Add the {} missing arms", arms.len()),
    };
    let is_dead = |fault: &Fault| *fault == Fault::Unreachable;
    // A `case` with no arms has more code that looks dead once it has some.
    let edits =
        write(&arms).filter(|edits| given.is_empty() || cx.no_worse(edits, is_dead).is_some())?;
    cx.action(KIND, title, Ok(edits))
}

/// Of a value that a caller gives, only the arms tell: it is taken for the one alias that has them.
fn missing(typed: &mut Typed, tested: Site, given: &[&Choice]) -> Option<Vec<Arm>> {
    // A choice that a later case or a `catch` waits for has its arm there. The arm of a `case`
    // further out catches it too, but only by accident.
    let is_meant = |meeting| !matches!(meeting, Meeting::Case(at) if typed.source.map.form(at) == Some(Form::Case));
    let waiting = typed.typing.waiting(tested).filter(|&(_, meeting)| is_meant(meeting));
    let handled = Vec::from_iter(waiting.map(|(choice, _)| choice.clone()));
    let lacking = |arrow: &Arrow| {
        let taken = arrow.input.stack(&Location::MAIN).len();
        let arms = arrow.printed_exits().into_iter().filter_map(|(label, left)| match label {
            Label::Choice(choice) if !given.contains(&choice) && !handled.contains(choice) => {
                Some((choice.clone(), left.stack(&Location::MAIN).len().saturating_sub(taken)))
            }
            _ => None,
        });
        Some(Vec::from_iter(arms))
            .filter(|arms| !arms.is_empty() && !arrow.exits.contains_key(&Label::SKIP))
    };
    typed.subterm(tested).as_ref().and_then(lacking).or_else(|| {
        let has_all = |arrow: &&Arrow| {
            given.iter().all(|&choice| arrow.exits.contains_key(&Label::Choice(choice.clone())))
        };
        let all = typed.aliases.values().filter_map(|alias| alias.body.as_arrow());
        let mut fitting = all.filter(|arrow| arrow.input.is_empty()).filter(has_all);
        let only = fitting.next().filter(|_| fitting.next().is_none() && !given.is_empty());
        only.and_then(lacking)
    })
}

fn write_arms(cx: &Context, case: &ast::Match, arms: &[Arm]) -> Option<Vec<TextEdit>> {
    let brace = |kind| ast::tokens(case.syntax()).find(|token| token.kind() == kind);
    let (open, close) = (brace(K::LBrace)?.text_range(), brace(K::RBrace)?.text_range());
    let capitals = case.arms().any(|arm| {
        arm.pattern().syntax().text().char_at(0.into()).is_some_and(|c| !c.is_lowercase())
    });
    let arms = arms.iter().map(|(choice, values)| match values {
        0 if !capitals => format!("{} -> ?", constant(choice).unwrap_or_default()),
        0 => format!("{choice} -> ?"),
        _ => format!("{choice}({}) -> ?", vec!["_"; *values].join(", ")),
    });
    let arms: Vec<_> = arms.collect();
    let Some(last) = case.arms().last().map(|arm| arm.syntax().text_range()) else {
        let inside = TextRange::new(open.end(), close.start());
        let line = own_line(cx, close.start());
        let text = match &line {
            Some(line) => format!("{line}  {}{line}", arms.join(&format!(",{line}  "))),
            None => format!(" {} ", arms.join(", ")),
        };
        return Some(cx.write(inside, text));
    };
    let comma = ast::tokens(case.syntax()).filter(|token| token.kind() == K::Comma).last();
    let comma = comma.map(|it| it.text_range().end()).filter(|&end| end > last.end());
    let (line, end) = (own_line(cx, last.start()), comma.unwrap_or(last.end()));
    let (gap, at) = line.as_deref().map_or((" ", end), |line| (line, past_comment(cx, end)));
    let added = format!("{gap}{}", arms.join(&format!(",{gap}")));
    Some(match comma {
        Some(_) => vec![TextEdit::insert(at, added + ",")],
        None if at == end => vec![TextEdit::insert(end, format!(",{added}"))],
        None => vec![TextEdit::insert(end, ","), TextEdit::insert(at, added)],
    })
}

/// If `offset` is the first code of its line, what starts another such line.
fn own_line(cx: &Context, offset: TextSize) -> Option<String> {
    let indent = cx.indent(offset);
    let before = cx.text[..offset.into()].strip_suffix(indent)?;
    before.ends_with(['\n', '\r']).then(|| format!("{}{indent}", cx.newline))
}

/// The end of a comment that follows `offset` on its line, else `offset`.
fn past_comment(cx: &Context, offset: TextSize) -> TextSize {
    let comments = &cx.concrete.comments;
    let next = comments.get(comments.partition_point(|comment| comment.start() < offset));
    let follows = |comment: &&TextRange| {
        cx.text[TextRange::new(offset, comment.start())].trim_matches([' ', '\t']).is_empty()
    };
    next.filter(follows).map_or(offset, |comment| comment.end())
}
