//! The warnings for values that reach a `case` with no arm for them, here or in a callee.

use fmc_calculus::term::Choice;
use fmc_calculus::types::Label;

use super::arms::{Case, Gap};
use super::checker::Checker;
use super::constructors::nearest;
use super::effects::{Action, Frame, Key};
use super::graph::{Fact, Node, Origin};
use super::{Fix, Warning};
use crate::base::diagnostic::Code;
use crate::base::edit::TextEdit;
use crate::resolve;

/// A message names this many of the arms that are missing.
const MAX_NAMED: usize = 4;

pub(super) fn is_named(choice: &Choice) -> bool {
    matches!(choice, Choice::Named(_))
}

/// What a value is, if a fact says that it is a constant and no constructor.
pub(super) fn plain_noun(fact: &Fact) -> Option<&'static str> {
    match fact {
        Fact::Int | Fact::Made(Choice::Int(_), _) => Some("an integer"),
        Fact::Made(Choice::Text(_), _) => Some("a text"),
        _ => None,
    }
}

impl Checker<'_> {
    pub fn report_gaps(&mut self, case: &Case, gaps: Vec<Gap>) {
        let (Origin { item, head, .. }, mut missing) = (case.origin, Vec::new());
        let lacks = if case.end.is_some() {
            "this `case` has no arm for"
        } else {
            "this `let` does not match"
        };
        let with_arms = |warning: Warning, gaps: &[Gap]| {
            let Some(end) = case.end else { return warning };
            let title = match gaps {
                [only] => format!("Add an arm for {}", super::code(&only.written[0])),
                _ => "Add the missing arms".into(),
            };
            let arms =
                String::from_iter(gaps.iter().map(|gap| format!(", {} -> ?", gap.written[0])));
            warning.with_fix(Fix::Edit(title, vec![TextEdit::insert(end, arms)]))
        };
        for gap in gaps {
            let Gap { choice, written } = &gap;
            match self.first_frame(case.context, &Key::Choice(choice.clone())) {
                Some(&Frame { action: Action::Capture(catcher), origin: at, .. }) => {
                    let fate = self.fate(choice, catcher, at).replace("this", "the outer");
                    let message = format!("{lacks} `{}`, so {fate}", written[0]);
                    let help = "a value that no arm matches leaves as a choice: add the arm here";
                    let warning = Warning::new(Code::CapturedChoice, head, message, help);
                    let warning = with_arms(warning, std::slice::from_ref(&gap));
                    self.warn(item, warning.about(choice).see(at, "it is caught here"));
                }
                None if self.is_declared_exit(case, choice) => {
                    self.graph.add(case.effect, Fact::Throws(choice.clone(), None), case.origin);
                }
                _ => missing.push(gap),
            }
        }
        if missing.is_empty() {
            return;
        }
        let named = missing.iter().take(MAX_NAMED).map(|gap| match &*gap.written[0] {
            "_" => "the other integers".into(),
            written => super::code(written),
        });
        let mut named = Vec::from_iter(named).join(" or ");
        if missing.len() > MAX_NAMED {
            named += &format!(", and {} more", missing.len() - MAX_NAMED);
        }
        let help = match case.end {
            Some(_) => "add the arm; if that value cannot come, `throw` there",
            None => "use a `case`, with an arm for it",
        };
        let warning = with_arms(
            Warning::new(Code::MissingArm, head, format!("{lacks} {named}"), help),
            &missing,
        );
        self.warn(item, missing.iter().fold(warning, |warning, gap| warning.about(&gap.choice)));
    }

    /// Whether the signature of a definition says that it may end with this choice.
    fn is_declared_exit(&self, case: &Case, choice: &Choice) -> bool {
        let signature = resolve::signature(self.db, case.origin.item);
        let arrow = signature.and_then(|it| it.ty.unfolded(&it.aliases));
        arrow.is_some_and(|arrow| arrow.exits.contains_key(&Label::Choice(choice.clone())))
    }

    /// Warns of a constant that reaches a `case` whose arms are all for constructors.
    pub fn not_data(&mut self, case: Origin, noun: &str, from: Origin) {
        let message = match case.owner.map(|owner| self.name_of(owner)) {
            Some(owner) => {
                format!("this can give {noun} to a `case` in {owner} that takes constructors")
            }
            None => format!("this takes constructors, but can be given {noun}"),
        };
        let help = "put the value in a constructor where it is made, as in `Some(n)`";
        self.warn(
            case.item,
            Warning::mismatch(case.head, message, help).see(from, "it comes from here"),
        );
    }

    /// Compares the values of a class with the `case`s that they meet in callees.
    pub fn check_examined(&mut self, class: Node) {
        let (mut found, mut plain) = (Vec::new(), Vec::new());
        let facts = self.graph.facts(class);
        // Most `case`s that a value meets have the same arms, and so leave the same values out.
        let (mut last, mut strays): (&[Choice], Vec<_>) = Default::default();
        for (fact, call) in facts {
            let (Fact::Examined(arms), Some(owner)) = (fact, call.owner) else { continue };
            if **arms != *last && self.graph.spend(facts.len()) {
                let is_stray = |(fact, _): &&(Fact, Origin)| match fact {
                    Fact::Made(label, _) => arms.binary_search(label).is_err(),
                    _ => *fact == Fact::Int,
                };
                (last, strays) = (arms, facts.iter().filter(is_stray).collect());
            }
            if !self.graph.spend(strays.len() + arms.len()) {
                return;
            }
            let takes_data = arms.iter().all(is_named);
            for (fact, made) in strays.iter().copied() {
                if takes_data && !made.is_same_call(*call) {
                    plain.extend(plain_noun(fact).map(|noun| (*call, noun, *made)));
                }
                if let Fact::Made(label, _) = fact
                    && !made.is_same_call(*call)
                    && !self.misspellings.contains(label)
                    && std::mem::discriminant(label) == std::mem::discriminant(&arms[0])
                {
                    found.push((
                        label.clone(),
                        *made,
                        owner,
                        *call,
                        nearest(label, &**arms).cloned(),
                    ));
                }
            }
        }
        plain.into_iter().for_each(|(call, noun, made)| self.not_data(call, noun, made));
        for (label, made, owner, call, near) in found {
            let declared = self.constructors(made.item);
            match near.filter(|_| made.is_written() && !declared.is_declared(&label)) {
                Some(meant) => self.misspelt(&label, made, &meant),
                None => {
                    let message = format!(
                        "this can give `{label}` to a `case` in {} that has no arm for it",
                        self.name_of(owner)
                    );
                    let warning = Warning::new(
                        Code::MissingArm,
                        call.head,
                        message,
                        "add the arm there, or give another value",
                    );
                    let warning = warning.about(&label).see(call, "the `case` is here");
                    self.warn(call.item, warning.see(made, format!("`{label}` comes from here")));
                }
            }
        }
    }
}
