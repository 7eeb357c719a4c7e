//! Choices: those that still need a case, those that a case waits for, and all that are written.

use fmc_calculus::term::{Choice, Kind, Location};
use fmc_calculus::types::{Label, Memory};
use fmc_infer::{Meeting, Typing};
use fmc_syntax::SyntaxKind as K;
use rustc_hash::FxHashSet;

use super::{Completion, CompletionKind, MAX_OF_A_SORT, Request, applied};
use crate::ide::actions::fixes::spelling::written_choices;
use crate::typing::Typed;

impl Request<'_> {
    /// The choices that reach the case or loop that is being written, unhandled ones first. `around`
    /// is the node whose label the placeholder is, or `Seq` if it is a term.
    pub(super) fn cases(&self, typed: &mut Typed, around: K) -> Vec<Completion> {
        let draft = self.draft;
        let at = match (around, draft.previous()) {
            (K::Seq, Some(semicolon)) if semicolon.kind() == K::Semi => {
                semicolon.text_range().start()
            }
            (K::Seq, _) => return Vec::new(),
            _ => draft.at,
        };
        let Some(&case) = draft.path_at(at).last() else { return Vec::new() };
        let (Kind::Case(left, ..) | Kind::Loop(left, _)) = case.kind() else { return Vec::new() };
        let Some(arrow) = typed.subterm(left.site()) else { return Vec::new() };

        let later = FxHashSet::from_iter(
            typed.typing.waiting(case.site()).map(|(choice, _)| choice.clone()),
        );
        let mut found = Vec::new();
        for (label, memory) in arrow.printed_exits() {
            match label {
                Label::Choice(Choice::Skip) if around != K::Repeat => {}
                Label::Choice(choice) => {
                    found.push((later.contains(choice), self.case(choice, memory, around)));
                }
                Label::AnyInt | Label::AnyText => {}
            }
        }
        found.sort_by_key(|(is_handled, _)| *is_handled);
        let described = found.into_iter().map(|(is_handled, mut case)| {
            case.detail
                .iter_mut()
                .filter(|_| is_handled)
                .for_each(|it| *it += ", handled further on");
            case
        });
        described.collect()
    }

    fn case(&self, choice: &Choice, memory: &Memory, around: K) -> Completion {
        let mut case = Completion::new(choice, CompletionKind::Case);
        case.detail = Some(format!("{}.{choice}", memory.as_output()));
        let is_catch = self.draft.previous().is_some_and(|token| token.kind() == K::CatchKw);
        if around == K::Repeat || matches!(self.draft.next_kind(), Some(K::Arrow | K::LParen)) {
            return case;
        }
        let end = if is_catch { " " } else { " -> " };
        let carried = memory.stack(&Location::MAIN).len();
        if matches!(around, K::Arm | K::Pattern) && carried > 0 {
            let name =
                |n: usize| ["x", "y", "z"].get(n).map_or(format!("x{n}"), |name| (*name).into());
            case.snippet = Some(format!("{}{end}$0", applied(&case.label, (0..carried).map(name))));
        }
        Completion { text: format!("{choice}{end}"), ..case }
    }

    /// Where a name could be bound or a value matched. A short word in lower case is a new name.
    pub(super) fn patterns(&self) -> Vec<Completion> {
        let word = &self.snapshot.text(self.draft.file)[self.draft.word];
        let is_name = word.starts_with(|c: char| !c.is_uppercase());
        let constants =
            ["true", "false"].into_iter().filter(|it| word.len() != 1 && it.starts_with(word));
        let constants = constants.map(|word| Completion::new(word, CompletionKind::Keyword));
        let choices = if is_name { Vec::new() } else { self.choices() };
        choices.into_iter().chain(constants).collect()
    }

    /// The choices that the cases and loops around the cursor wait for.
    pub(super) fn awaited(&self, typing: &Typing) -> Vec<Completion> {
        let waiting = self.path.last().into_iter().flat_map(|term| typing.waiting(term.site()));
        let is_written = |meeting| match meeting {
            Meeting::Case(site) | Meeting::Loop(site) => !self.draft.source.map.is_generated(site),
            _ => false,
        };
        let named = waiting
            .filter(|&(choice, meeting)| matches!(choice, Choice::Named(_)) && is_written(meeting));
        let completion =
            |(choice, _)| Completion::new(choice, CompletionKind::Choice).detail("has a case here");
        named.take(MAX_OF_A_SORT).map(completion).collect()
    }

    /// The choices that are written in this file and its imports.
    pub(super) fn choices(&self) -> Vec<Completion> {
        let (snapshot, draft) = (self.snapshot, self.draft);
        let own = snapshot.text(draft.file)[draft.word].as_ptr();
        let mut seen = FxHashSet::default();
        // The word that is being typed is no evidence of a choice.
        let written = written_choices(snapshot, draft.file).filter(|word| word.as_ptr() != own);
        let matching = written.filter(|word| seen.insert(*word) && self.rank(word).is_some());
        let completion = |word| Completion::new(word, CompletionKind::Choice);
        matching.take(MAX_OF_A_SORT).map(completion).collect()
    }
}
