//! Running a definition or a popped term.

use fmc_calculus::term::{Kind, Name, Term};

use super::Compiler;
use crate::code::{MAIN, Op, Register, Slot};
use crate::exits::Exits;
use crate::value::Value;

/// The most subterms of a definition that is compiled in place of a call.
const MOST_INLINED: usize = if cfg!(test) { 6 } else { 48 };
const MOST_PARAMETERS: usize = 8;
/// With more handlers than this to look through, a call is not made a tail call.
const MOST_EXAMINED: usize = 64;

/// The pops from the main stack that a definition starts with.
fn parameters(body: &Term) -> impl Iterator<Item = &Term> {
    let pops = std::iter::successors(Some(body), |term| term.children().next());
    pops.take_while(|term| matches!(term.kind(), Kind::Pop(a, ..) if a.is_main()))
        .take(MOST_PARAMETERS)
}

impl<'a> Compiler<'a> {
    /// Starts with one `Pop` for each parameter. A caller that holds arguments skips as many.
    pub(super) fn definition(&mut self, body: &'a Term) {
        for (pop, to) in parameters(body).zip(0..) {
            self.origin.site = pop.site();
            self.claim(to);
            self.emit(Op::Pop { to, stack: MAIN, by: None });
            self.unit.held.0.insert(0, (MAIN, Slot::Register(to)));
        }
        self.term(body);
    }

    pub(super) fn call(&mut self, name: &'a Name, body: &'a Term) {
        let calls = |callee| self.program.definitions.contains_key::<Name>(callee);
        if body.size() <= MOST_INLINED && !body.free_variables().any(calls) {
            let scope = std::mem::take(&mut self.unit.scope);
            self.origin.call = Some(self.origin.site);
            self.term(body);
            (self.unit.scope, self.origin.call) = (scope, None);
            return;
        }
        let tail = self.passes_through(&self.exits[name]);
        let live = if tail { 0 } else { self.unit.handlers.live() };
        let passed =
            self.unit.held.positions(MAIN).count().min(parameters(body).count()) as Register;
        let arguments = (live..live + passed).map(|to| (to, self.unit.held.pop(MAIN))).collect();
        self.spill();
        self.assign(arguments);
        let target = passed;
        let at = self.emit(if tail { Op::Repeat { target } } else { Op::Call { target, live } });
        self.calls.push((at, name));
        if !tail {
            self.resume();
        }
    }

    /// Runs the value of a local name.
    pub(super) fn run(&mut self, slot: Slot) {
        match slot {
            Slot::Constant(value) if value.is_choice() => self.exit(value),
            Slot::Truth(from) => self.test(from),
            _ => {
                self.spill();
                let from = self.in_register(slot);
                if self.passes_through(&Exits::ANY) {
                    self.emit(Op::TailRun { from });
                } else {
                    self.emit(Op::Run { from, live: self.unit.handlers.live() });
                    self.resume();
                }
            }
        }
    }

    /// The two instructions that a call comes back to.
    fn resume(&mut self) {
        self.jump_unknown();
        self.exit(Value::SKIP);
    }

    /// Whether each of the exits would get past all handlers and come out as itself.
    fn passes_through(&self, exits: &Exits) -> bool {
        let (handlers, labels) = (&self.unit.handlers, &self.code.labels);
        let returns = |choice: Value| {
            let (mut count, mut current) = (handlers.waiting.len(), choice);
            for _ in 0..MOST_EXAMINED {
                let Some((index, handler)) = handlers.among(count, current) else {
                    return Some(current);
                };
                let Kind::Choice(next) = handler.next.kind() else { break };
                (count, current) = (index, labels.find(next)?);
            }
            None
        };
        handlers.catch_all.is_empty()
            && handlers.by_choice.len() <= MOST_EXAMINED
            && handlers.by_choice.keys().all(|&choice| {
                labels.choice(choice).is_some_and(|choice| !exits.contains(&choice))
                    || returns(choice) == Some(choice)
            })
    }
}
