//! Core terms. Blocks, and the way back from a subterm to its text, are for `fmc-analysis`.

use std::str::FromStr;

use fmc_syntax::SyntaxKind;
use fmc_syntax::ast::ChoiceValue;
use fmc_syntax::flat::{self, View};

use super::{SyntaxError, location, parse};
use crate::deep;
use crate::term::{Choice, Kind, Term};

impl FromStr for Term {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Term, SyntaxError> {
        match parse(text)?.item() {
            Some(flat::Item::Bare(bare)) => term(&bare.term()),
            _ => Err(SyntaxError::new(0..text.len(), "expected a term", None)),
        }
    }
}

fn term(written: &flat::Term) -> Result<Term, SyntaxError> {
    let node = written.syntax();
    deep(|| match written {
        flat::Term::Seq(seq) => seq.cases().try_fold(term(&seq.first())?, |first, case| {
            let arm = term(&case.term())?;
            Ok(match case.label() {
                Some(label) => first.case(choice(label.value()), arm),
                None if case.finally().is_some() => Kind::Finally(first, arm).into(),
                None => first.then(arm),
            })
        }),
        flat::Term::Chain(_) => {
            let steps = Vec::from_iter(node.children().filter_map(flat::Term::cast));
            let chain = steps.iter().try_rfold(None, |rest, first| step(first, rest).map(Some))?;
            Ok(chain.unwrap_or_else(Term::skip))
        }
        flat::Term::Push(_) | flat::Term::Pop(_) => step(written, None),
        flat::Term::Loop(looped) => {
            let repeat = |body: Term, it: flat::Repeat| body.looped(choice(it.label().value()));
            Ok(looped.repeats().fold(term(&looped.body())?, repeat))
        }
        flat::Term::Paren(paren) => or_skip(paren.term()),
        flat::Term::Var(var) => Ok(Term::var(var.name())),
        flat::Term::Choice(written) => Ok(Term::choice(choice(written.value()))),
        flat::Term::Hole(_) | flat::Term::Error(_) => Ok(Kind::Hole.into()),
        flat::Term::Block(_) => Err(SyntaxError::new(
            node.text_range(),
            "a block is not a term of the calculus",
            Some("`fmc expand` gives the term that it stands for"),
        )),
    })
}

/// One step of a chain, in front of the rest.
fn step(first: &flat::Term, rest: Option<Term>) -> Result<Term, SyntaxError> {
    Ok(match (first, rest) {
        (flat::Term::Push(push), rest) => {
            let argument = or_skip(push.argument())?;
            Term::push(argument, location(push.location()), rest.unwrap_or_else(Term::skip))
        }
        (flat::Term::Pop(pop), rest) => {
            let binder = pop.binders().find(|it| it.kind() == SyntaxKind::Binder);
            let name = binder.map_or("_", |binder| binder.text());
            Term::pop(location(pop.location()), name, rest.unwrap_or_else(Term::skip))
        }
        (atom, Some(rest)) => term(atom)?.then(rest),
        (atom, None) => term(atom)?,
    })
}

fn or_skip(written: Option<flat::Term>) -> Result<Term, SyntaxError> {
    written.map_or_else(|| Ok(Term::skip()), |written| term(&written))
}

fn choice(value: Option<ChoiceValue>) -> Choice {
    value.expect("the parser reports a choice that has no value").into()
}
