//! Choices that leave a definition, and pops that go below its start.

use fmc_calculus::term::{Choice, Kind, Location, Site};
use fmc_calculus::types::{Label, Memory};
use fmc_infer::Boundary;

use super::{Note, Wording, choice, code, is_condition, stack, values};
use crate::base::diagnostic::{Code, Severity};
use crate::lower::{Form, Role};

impl Wording<'_> {
    pub(super) fn unhandled(
        &self,
        site: Site,
        label: &Label,
        memory: &Memory,
        boundary: Boundary,
    ) -> Note {
        let (name, whole) = (choice(label), self.whole());
        let mut payload = Memory { stacks: memory.stacks.clone(), ..Memory::default() };
        payload.stacks.retain(|location, _| !location.is_stream());
        let carrying = if payload.is_empty() {
            String::new()
        } else {
            format!(", carrying {}", code(payload.as_output()))
        };
        let form = self.map.form(site);
        let is_local = self.tree.binder(site).is_some();
        let runs_value = !matches!(label, Label::Choice(_)) || label.is_int() && is_local;
        let (message, mend) = match (form, self.map.role(site), label) {
            (Some(Form::Case | Form::Pattern), Role::Test, Label::AnyInt) => (
                "this can be any integer, and a `case` has arms for only some".into(),
                "add an arm `_ -> …` for the others".into(),
            ),
            (Some(Form::Case | Form::Pattern), Role::Test, Label::AnyText) => (
                "this can be any text, and a `case` has arms for only some".into(),
                "add an arm `_ -> …` for the others".into(),
            ),
            (Some(Form::Case), Role::Test, _) => {
                (format!("this `case` has no arm for {name}"), "add that arm".into())
            }
            (Some(Form::Pattern), Role::Test, _) => (
                format!("the value here can be {name}, and then no pattern matches"),
                "examine it with a `case` that has an arm for that".into(),
            ),
            (Some(_), Role::Test, _) => (
                format!("this condition can be {name}, which is neither `true` nor `false`"),
                "compare it with something, or examine it with `case`".into(),
            ),
            (_, _, &Label::SKIP) => (
                format!(
                    "{whole} can end here with `*`{carrying}, but its signature has no such exit"
                ),
                "end with one of its choices".into(),
            ),
            (_, _, Label::Choice(raised)) if !runs_value => {
                let message = match boundary {
                    Boundary::Entry => {
                        format!("{name} is not handled: it can leave {whole}{carrying}")
                    }
                    Boundary::Signature => format!(
                        "{name} is not handled: it can leave {whole}{carrying}, but is not in its signature"
                    ),
                };
                let is_literal = matches!(self.kind(site), Kind::Choice(_))
                    && (label.is_bool() || matches!(raised, Choice::Int(_) | Choice::Text(_)));
                let mend = match form {
                    Some(Form::Operator) => format!(
                        "catch it with `try … catch {raised} …`; no test of the divisor rules it out"
                    ),
                    Some(_) => format!("catch it with `try … catch {raised} …`"),
                    None if is_literal => format!("to push it as a value, write `[{raised}]`"),
                    None => format!("add a case `; {raised} -> …`"),
                };
                (message, mend)
            }
            _ => (
                format!(
                    "{} runs {}, which then leaves {whole} as a choice",
                    self.subject(site),
                    if label.is_int() { "an integer" } else { "a text" }
                ),
                match self.kind(site) {
                    _ if form.is_some() => {
                        format!(
                            "{} stands where a function or a boolean belongs",
                            if label.is_int() { "a number" } else { "a text" }
                        )
                    }
                    Kind::Var(name) if is_local => format!("to push the value, write `[{name}]`"),
                    _ => "a name alone runs its value: to push it, write `[x]`".into(),
                },
            ),
        };
        let note = Note::new(Code::UnhandledChoice, self.spot(site), message);
        match boundary {
            Boundary::Entry => self.at_entry(note.help(mend)),
            Boundary::Signature if is_condition(self.map, site) || runs_value => note.help(mend),
            Boundary::Signature => note
                .help(format!("{mend}, or add the exit to the signature"))
                .on_signature(format!("this signature has no exit for {name}")),
        }
    }

    pub(super) fn empty_pop(
        &self,
        site: Site,
        location: &Location,
        (needs, has): (usize, usize),
        boundary: Boundary,
    ) -> Note {
        let (place, whole, cell) = (stack(location), self.whole(), location.name());
        let (form, role) = (self.map.form(site), self.map.role(site));
        let binder = || code(&self.text[self.map.head(site)]);
        let mut help = match boundary {
            _ if matches!(form, Some(Form::Deref | Form::Assign)) && self.binds(site, cell) => {
                match form {
                    Some(Form::Deref) => {
                        format!(
                            "`{cell}` is a name, not a cell, so it needs no `!`; negation is `not`"
                        )
                    }
                    _ => format!("a name cannot change: make it a cell with `var {cell} = …;`"),
                }
            }
            Boundary::Entry if location.is_main() => {
                format!("{whole} starts on empty stacks, so push what it needs first")
            }
            Boundary::Entry if form.is_some() => format!("declare it first: `var {cell} = …;`"),
            Boundary::Entry => format!(
                "{whole} starts on empty stacks, so push first: `[…]{cell}`; to draw at random, \
                 declare `stream {cell} : …` in the file that pops it"
            ),
            Boundary::Signature if location.is_main() => {
                "push what it needs first, or add an input to the signature".into()
            }
            Boundary::Signature if form.is_some() => {
                format!("declare it first, or add `{cell}(…)` to both sides of the signature")
            }
            Boundary::Signature => {
                format!("push to it first, or add `{cell}(…)` to the signature's input")
            }
        };
        let message = match (self.written_name(site), form, role) {
            (_, Some(Form::Deref), _) => format!("{place} is read before any `var {cell}`"),
            (_, Some(Form::Assign), Role::Fetch) => {
                format!("{place} is assigned before any `var {cell}`")
            }
            (_, Some(Form::Var), Role::Fetch) => {
                help = "leave the cell there: the end of its block pops it".into();
                format!("{place} is already empty at the end of its block")
            }
            (Some(_), Some(Form::Call), _) if location.is_main() => {
                let message;
                (message, help) = self.arguments(site, needs, has);
                message
            }
            (Some(name), Some(Form::Call), _) if has == 0 => {
                if self.tree.binder(site).is_some() {
                    help = "a cell ends with the block of its `var`, and a `fun` does not keep it"
                        .into();
                }
                format!("{name} uses the cell {place}, but no `var {cell}` is around this call")
            }
            (Some(name), Some(Form::Operator), _) => {
                help = "a statement, or a call that returns nothing, is no operand".into();
                format!("an operand of {name} leaves no value")
            }
            (_, Some(Form::Parameters), _) => {
                help = match boundary {
                    Boundary::Entry => {
                        "the entry takes no parameters; `read` gets a number from the input"
                    }
                    Boundary::Signature => "give the signature one input for each parameter",
                }
                .into();
                format!("nothing provides the parameter {}", binder())
            }
            (_, Some(Form::Case | Form::Try), Role::Written) => {
                help = "name only as many values as it is made with".into();
                format!("this choice carries no value for {}", binder())
            }
            (_, Some(form), Role::Written | Role::Value | Role::Test)
                if matches!(self.kind(site), Kind::Pop(..)) =>
            {
                help = "a statement, or a call that returns nothing, has no value".into();
                match role {
                    Role::Written => format!("the expression for {} leaves no value", binder()),
                    _ => format!("this leaves no value, but the {} needs one", form.noun()),
                }
            }
            _ if matches!(self.kind(site), Kind::Pop(..)) => {
                format!("this pops {place}, which is empty here")
            }
            _ => {
                let holds =
                    if has == 0 { "is empty here".into() } else { format!("holds only {has}") };
                format!(
                    "{} takes {} from {place}, which {holds}",
                    self.subject(site),
                    values(needs)
                )
            }
        };
        let note = Note::new(Code::EmptyPop, self.spot(site), message).help(help);
        match boundary {
            Boundary::Entry => self.at_entry(note),
            Boundary::Signature => {
                note.on_signature(format!("this is all that {whole} starts with"))
            }
        }
    }

    /// Whether a pop around a site binds this name.
    fn binds(&self, site: Site, name: &str) -> bool {
        let pops = self.tree.ancestors(site).filter(|term| !self.map.is_generated(term.site()));
        pops.map(|term| term.kind())
            .any(|kind| matches!(kind, Kind::Pop(_, Some(x), _) if x == name))
    }

    /// A bare term is often written just to see its type.
    fn at_entry(&self, mut note: Note) -> Note {
        if self.name.is_none() {
            note.diagnostic.severity = Severity::Warning;
        }
        note
    }
}
