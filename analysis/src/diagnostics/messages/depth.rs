//! Paths that meet with stacks of different depths.

use fmc_calculus::term::{Choice, Kind, Location, Site, Term};
use fmc_calculus::types::Label;
use fmc_infer::{Depths, Meeting};
use rowan::TextRange;

use super::{Note, Wording, choice, code, number, stack, values};
use crate::base::diagnostic::Code;
use crate::lower::{Form, Role};

struct Branch {
    name: String,
    range: TextRange,
    depth: usize,
}

impl Wording<'_> {
    pub(super) fn depth(
        &self,
        site: Site,
        other: Site,
        meeting: Meeting,
        label: &Label,
        location: &Location,
        depths: Depths,
    ) -> Note {
        match meeting {
            Meeting::Loop(looped) => self.loop_depth(site, looped, location, depths),
            Meeting::Signature => self.declared_depth(site, label, location, depths),
            Meeting::Case(_) | Meeting::Exit => self.branches(site, other, label, location, depths),
        }
    }

    fn loop_depth(&self, site: Site, looped: Site, location: &Location, depths: Depths) -> Note {
        let (place, gap) = (stack(location), depths.found.abs_diff(depths.expected));
        let (grows, plural) = (depths.found > depths.expected, if gap == 1 { "" } else { "s" });
        let looped = if self.tree.get(looped).is_some() { looped } else { site };
        let subject =
            self.written_name(looped).map_or("this loop".into(), |it| format!("the loop in {it}"));
        let change = if grows { "more" } else { "fewer" };
        let message = match depths.comparable {
            true => format!(
                "each round of {subject} leaves {gap} {change} value{plural} on {place} than it starts with"
            ),
            false => format!("{subject} starts and repeats on different memories"),
        };
        let help = match self.map.form(looped) {
            Some(Form::While | Form::DoWhile) if grows && location.is_main() => {
                "a statement in its body has a value: use it, or discard it with `let _ = …`"
            }
            _ => "a loop must repeat with each stack as deep as it was at the start",
        };
        let note = Note::new(Code::LoopMismatch, self.spot(looped), message).help(help);
        let culprit = self.leftover(looped).filter(|_| grows && location.is_main());
        match (culprit, self.spot(site)) {
            (Some(statement), _) => note.label(statement, "this leaves a value"),
            (None, end) if end == note.diagnostic.range => note,
            (None, end) => note.label(end, "it repeats after this"),
        }
    }

    /// The first statement in a block's loop that is plainly just a value.
    fn leftover(&self, looped: Site) -> Option<TextRange> {
        let is_value = |term: &&Term| {
            use Form::*;
            let form = self.map.form(term.site());
            matches!(form, Some(Constant | Local | Construct | Operator | Deref | Read | Sample))
        };
        let mut sequences =
            self.tree.get(looped)?.subterms().filter_map(|term| match term.kind() {
                Kind::Case(first, ..) if self.map.form(term.site()) == Some(Form::Block) => {
                    Some(first)
                }
                _ => None,
            });
        sequences.find(is_value).map(|term| self.map.range(term.site()))
    }

    fn declared_depth(
        &self,
        site: Site,
        label: &Label,
        location: &Location,
        depths: Depths,
    ) -> Note {
        let (place, whole) = (stack(location), self.whole());
        let on =
            if *label == Label::SKIP { String::new() } else { format!(" with {}", choice(label)) };
        let (message, says) = match depths.comparable {
            true => (
                format!(
                    "{whole} ends here{on} and leaves {} on {place}, but its signature says {}",
                    values(depths.found),
                    number(depths.expected)
                ),
                format!("this promises {} on {place}{on}", values(depths.expected)),
            ),
            false => (
                format!("{whole} ends here{on} on another memory than its signature says"),
                "a memory variable stands for any memory, so no other one fits it".into(),
            ),
        };
        let note = Note::new(Code::TypeMismatch, self.spot(site), message).on_signature(says);
        let inputs =
            self.signature.and_then(|it| it.ty.as_arrow()).map(|it| it.input.stack(location));
        match self.map.arities.parameters.zip(inputs) {
            Some((named, inputs)) if location.is_main() && named < inputs.len() => {
                note.help(format!(
                    "the signature takes {}, but the parameters name {}",
                    values(inputs.len()),
                    number(named)
                ))
            }
            _ if depths.comparable && !location.is_main() && depths.expected == 0 => {
                note.help(format!("a cell that stays is an output too: `{}(…)`", location.name()))
            }
            _ => note,
        }
    }

    fn branches(
        &self,
        site: Site,
        other: Site,
        label: &Label,
        location: &Location,
        depths: Depths,
    ) -> Note {
        let place = stack(location);
        let fork = self.tree.ancestors(site).find(|term| self.tree.contains(term.site(), other));
        let Some(fork) = fork.filter(|_| site != other) else {
            let message = format!(
                "{} can leave {} on {place} here, or {}",
                self.subject(site),
                values(depths.found),
                number(depths.expected)
            );
            let help = "the terms that it runs must leave each stack equally deep";
            return Note::new(Code::BranchMismatch, self.spot(site), message).help(help);
        };
        let mut pair = [(other, depths.expected), (site, depths.found)];
        if matches!(fork.kind(), Kind::Case(_, _, arm) if self.tree.contains(arm.site(), other)) {
            pair.reverse();
        }
        let [first, second] = pair.map(|(end, depth)| self.branch(fork, end, label, depth));
        let form = self.map.form(fork.site());
        let is_if = form == Some(Form::If) && self.map.role(fork.site()) == Role::Else;
        let (a, b) = (&first.name, &second.name);
        let message = if !depths.comparable {
            format!("{a} and {b} end on different memories")
        } else if is_if && location.is_main() && first.depth.abs_diff(second.depth) == 1 {
            "this `if` leaves a value in one branch only".into()
        } else if a == b {
            format!(
                "{a} leaves {} on {place} here, but {} earlier",
                values(second.depth),
                number(first.depth)
            )
        } else {
            format!(
                "{a} leaves {} on {place}, but {b} leaves {}",
                values(first.depth),
                number(second.depth)
            )
        };
        let help = match form {
            Some(_) if location.is_main() => {
                "give every path a value, or discard one with `let _ = …`"
            }
            _ => "paths that meet must leave each stack equally deep",
        };
        let range = if is_if { self.spot(fork.site()) } else { second.range };
        let mut note = Note::new(Code::BranchMismatch, range, message).help(help);
        for Branch { name, range, depth } in [first, second] {
            note = match depths.comparable {
                true => note.label(range, format!("{name} leaves {}", values(depth))),
                false => note.label(range, format!("{name} ends here")),
            };
        }
        note
    }

    /// Names the path that goes from where two paths part to `end`.
    fn branch(&self, fork: &Term, end: Site, label: &Label, depth: usize) -> Branch {
        let around = self.tree.ancestors(end).take_while(|term| term.site() != fork.site());
        let outermost = around.chain([fork]).filter_map(|term| match term.kind() {
            Kind::Case(_, choice, arm) if *choice != Choice::Skip => {
                let is_written = self.map.form(term.site()) != Some(Form::Var);
                (is_written && self.tree.contains(arm.site(), end)).then_some((
                    term.site(),
                    choice,
                    arm,
                ))
            }
            _ => None,
        });
        let has_arms = matches!(fork.kind(), Kind::Case(_, choice, _) if *choice != Choice::Skip);
        let fork_form = self.map.form(fork.site());
        // The cases of one form are siblings. Those of a form inside it say nothing of this fork.
        let is_sibling = |case: Site| {
            fork_form.is_none()
                || self.map.range(case).start() == self.map.range(fork.site()).start()
                    && self.map.form(case) == fork_form
        };
        let case =
            outermost.last().filter(|case| *label == Label::SKIP && has_arms && is_sibling(case.0));
        let Some((case, raised, arm)) = case else {
            let name = match (self.map.form(end), fork_form) {
                (Some(form @ (Form::Return | Form::Break | Form::Continue)), _) => {
                    form.noun().into()
                }
                _ if *label != Label::SKIP => choice(label),
                (_, Some(Form::Try)) => "the body of `try`".into(),
                (_, Some(Form::Return)) => "the end of the function".into(),
                _ => self.written_name(end).unwrap_or_else(|| "the normal path".into()),
            };
            return Branch { name, range: self.spot(end), depth };
        };
        let name = match (self.map.form(case), self.map.role(case)) {
            (Some(Form::If), Role::Then) => "`then`".into(),
            (Some(Form::If), _) if self.map.role(arm.site()) == Role::Implicit => {
                "the missing `else`".into()
            }
            (Some(Form::If), _) => "`else`".into(),
            (Some(Form::While | Form::DoWhile), Role::Else) => "the end of the loop".into(),
            (Some(Form::While | Form::DoWhile), Role::Then) => "the body of the loop".into(),
            (Some(Form::While | Form::DoWhile | Form::Return), _) => {
                code(raised.to_string().to_lowercase())
            }
            (Some(Form::Try), _) => code(format_args!("catch {raised}")),
            _ => code(raised),
        };
        let is_jump = |term: &&Term| {
            matches!(term.kind(), Kind::Choice(it) if it == raised)
                && !self.map.is_generated(term.site())
        };
        let mut arm = arm;
        while let (Kind::Pop(_, _, body), Some(Form::Case | Form::Try), Role::Written) =
            (arm.kind(), self.map.form(arm.site()), self.map.role(arm.site()))
        {
            arm = body;
        }
        let range = match self.map.range(arm.site()) {
            // Expansion added this case, for a jump that was written.
            _ if self.map.role(case) == Role::Glue => {
                let jump = self.tree.get(case).and_then(|case| case.subterms().find(is_jump));
                self.spot(jump.map_or(case, Term::site))
            }
            _ if self.map.role(arm.site()) == Role::Glue && arm.is_skip() => self.spot(case),
            range if range.is_empty() || self.text[range].contains(['\n', '\r']) => {
                self.spot(if self.map.is_generated(case) { end } else { case })
            }
            range => range,
        };
        Branch { name, range, depth }
    }
}
