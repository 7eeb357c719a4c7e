//! Numbers that disagree: of a function's results, and of its arguments.

use super::checker::Checker;
use super::graph::{Fact, Facts, Node, Origin, Part};
use super::{Fix, Warning, counted};
use crate::base::diagnostic::Code;

/// The facts of one kind, each as its number.
fn numbers(facts: &[(Fact, Origin)], number: fn(&Fact) -> Option<usize>) -> Vec<(usize, Origin)> {
    facts.iter().filter_map(|(fact, origin)| Some((number(fact)?, *origin))).collect()
}

fn gives(facts: &[(Fact, Origin)]) -> Vec<(usize, Origin)> {
    numbers(facts, |fact| if let Fact::Gives(count) = fact { Some(*count) } else { None })
}

impl Checker<'_> {
    /// Compares the `fun`s of a class with its calls.
    pub fn check_calls(&mut self, class: Node) {
        let facts = self.graph.facts(class);
        if !facts.iter().any(|(fact, _)| matches!(fact, Fact::Fun(_))) {
            return;
        }
        let calls = numbers(facts, |fact| if let Fact::Called(n) = fact { Some(*n) } else { None });
        let funs = numbers(facts, |fact| if let Fact::Fun(n) = fact { Some(*n) } else { None });
        for &(given, call) in &calls {
            if !self.graph.spend(funs.len()) {
                return;
            }
            let mut wrong = funs.iter().filter(|it| it.0 != given && !it.1.is_same_call(call));
            if call.is_written() && funs.iter().all(|fun| fun.0 != given) {
                wrong.next().inspect(|&&fun| self.miscounted_closure(fun, (given, call), false));
            } else {
                wrong.for_each(|&fun| self.miscounted_closure(fun, (given, call), true));
            }
        }
    }

    fn miscounted_closure(&mut self, fun: (usize, Origin), call: (usize, Origin), at_fun: bool) {
        let (takes, given) = (counted(fun.0, "argument"), call.0);
        let gets = if given == 0 { "none".into() } else { given.to_string() };
        let (here, warning) = if at_fun {
            let subject = match fun.1.is_written() {
                true => "this `fun`".into(),
                false => format!("the `fun` from {}", self.quote(fun.1)),
            };
            let caller = call
                .1
                .owner
                .map_or("is called".into(), |owner| format!("{} calls it", self.name_of(owner)));
            let message = format!("{subject} takes {takes}, but {caller} with {gets}");
            let help = "give it one parameter for each argument; `_` discards one";
            let warning = Warning::new(Code::ArgumentCount, fun.1.head, message, help);
            (fun.1, warning.see(call.1, "it is called here"))
        } else {
            let subject = match self.text(call.1.item, call.1.head).starts_with('(') {
                true => "this function".into(),
                false => self.quote(call.1),
            };
            let message = format!("{subject} takes {takes}, but gets {gets}");
            let help = "a function takes all its arguments at once, one for each parameter";
            let warning = Warning::new(Code::ArgumentCount, call.1.head, message, help);
            (call.1, warning.see(fun.1, "the `fun` is here"))
        };
        self.warn(here.item, warning);
    }

    /// Compares what a function gives with what its callers expect.
    pub fn check_counts(&mut self, class: Node) {
        let facts = self.graph.facts(class);
        let mut counts = facts.iter().filter_map(|(fact, _)| match fact {
            Fact::Gives(count) | Fact::Wants(count) => Some(count),
            _ => None,
        });
        let first = counts.next();
        if counts.all(|it| Some(it) == first) || facts.iter().any(|it| it.0 == Fact::Uncounted) {
            return;
        }
        let wants = numbers(facts, |fact| if let Fact::Wants(n) = fact { Some(*n) } else { None });
        let mut gives = gives(facts);
        if gives.is_empty() {
            // What gives a value to one caller gives it to all.
            gives.extend(wants.iter().find(|want| want.0 == 1));
        }
        // Inference reports a function whose paths disagree.
        let is_mixed = gives.iter().any(|it| it.0 != gives[0].0);
        for &(wanted, caller) in &wants {
            if !self.graph.spend(gives.len()) {
                return;
            }
            let mut wrong = gives.iter().filter(|it| it.0 != wanted && !it.1.is_same_call(caller));
            if !caller.is_written() {
                wrong.for_each(|&(_, end)| self.miscounted_result(wanted, end, Some(caller)));
            } else if !is_mixed && wrong.next().is_some() {
                self.miscounted_result(wanted, caller, None);
            }
        }
    }

    /// With a `caller`, the place ends a closure that is given to it.
    fn miscounted_result(&mut self, wanted: usize, place: Origin, caller: Option<Origin>) {
        let by = caller.and_then(|it| it.owner).map(|owner| self.name_of(owner));
        let mut warning = if wanted == 0 {
            let message = match by {
                Some(by) => format!("this value is not used: {by} expects none"),
                None => "this value is not used".into(),
            };
            let written = self.text(place.item, place.range);
            let help = if self.funs_alone.contains(&(place.item, place.range)) {
                format!("a name alone is only pushed: to run it, write `{written}()`")
            } else if let Some((cell, _)) =
                written.strip_prefix('!').and_then(|it| it.split_once(" == "))
            {
                format!("`==` compares: to assign, write `{cell} := …`")
            } else {
                "it stays on the stack, where a later step takes it for its own: use it, or discard \
                 it with `let _ = …`".into()
            };
            Warning::new(Code::UnusedValue, place.range, message, help).with_fix(Fix::Discard)
        } else {
            let message = match by {
                Some(by) => format!("this gives no value, but {by} needs one"),
                None => "this gives no value, but one is needed here".into(),
            };
            let help = "`print`, `:=`, a loop, an `if` with no `else`, and a function that ends \
                        with one of these, have no value";
            Warning::new(Code::NoValue, place.range, message, help)
        };
        if let Some(caller) = caller {
            warning = warning.see(caller, "it is called here");
        }
        self.warn(place.item, warning);
    }

    /// A callback that ends one path of a function must give what the other paths give. This notes
    /// that as an expectation, so that a caller's closure is held to it.
    pub fn expect_of_callbacks(&mut self, class: Node) {
        let facts = Facts::from(self.graph.facts(class));
        if facts.iter().any(|(fact, _)| matches!(fact, Fact::Fun(_))) {
            return;
        }
        let Some((Fact::Called(arity), call)) =
            facts.iter().find(|it| matches!(it.0, Fact::Called(_)))
        else {
            return;
        };
        let count = self.graph.part(class, Part::Count(*arity));
        if let [(given, _), others @ ..] = &gives(self.graph.facts(count))[..]
            && others.iter().all(|other| other.0 == *given)
        {
            self.graph.add(count, Fact::Wants(*given), *call);
        }
    }
}
