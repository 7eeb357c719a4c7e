//! What is worth saying of a term that is well typed: dead code and holes.

use fmc_calculus::term::{Choice, Kind, Site, Term};
use fmc_calculus::types::Label;

use super::{Note, Wording, code, number};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::lower::{Form, Role};
use crate::typing::Typed;

/// Later holes of an item are reported without their memory, which may be as large as the item.
const MAX_HOLES: usize = 200;

impl Wording<'_> {
    pub(super) fn unreachable(&self, site: Site) -> Option<Note> {
        let Kind::Case(before, awaited, arm) = self.kind(site) else { return None };
        let (name, head) = (code(awaited), self.spot(site));
        let (range, message) = match (self.map.form(site), self.map.role(site), awaited) {
            (Some(Form::Block), ..) => {
                (head, "this statement never runs: the one before it never ends normally".into())
            }
            (Some(Form::Try), Role::Written, _) => {
                (head, format!("this `catch` never runs: nothing in the `try` throws {name}"))
            }
            (Some(Form::Case), Role::Written, _) => {
                (head, format!("this arm never runs: the value is never {name}"))
            }
            (None, Role::Written, Choice::Skip) => {
                let message = "this never runs: what comes before it never ends with `*`";
                (head.cover(self.spot(arm.site())), message.into())
            }
            (None, Role::Written, _) => {
                (head, format!("this case never runs: nothing before it ends with {name}"))
            }
            _ => return None,
        };
        let note = Note::new(Code::Unreachable, range, message);
        let is_core = self.map.form(site).is_none() && *awaited != Choice::Skip;
        Some(match is_core && leaves_value(before, awaited) {
            true => {
                note.help("a value on the stack is not a choice until it is run: add `; <x>.x`")
            }
            false => note,
        })
    }

    /// The message and help for a call in a block with too few or too many arguments.
    pub(super) fn arguments(&self, call: Site, takes: usize, gets: usize) -> (String, String) {
        let (name, plural) = (&self.text[self.map.head(call)], if takes == 1 { "" } else { "s" });
        let message =
            format!("{} takes {takes} argument{plural}, but gets {}", code(name), number(gets));
        let calls = &self.map.arities.calls;
        let written =
            calls.binary_search_by_key(&call.node, |it| it.site.node).map(|at| &calls[at]);
        let is_alone = !self.text[self.map.head(call).end().into()..].trim_start().starts_with('(');
        let help = if gets > takes {
            "what it does not take stays on the stack".into()
        } else if is_alone {
            let list = ["", "x", "x, y", "x, y, z"].get(takes).unwrap_or(&"…");
            format!(
                "a definition alone is run; to pass it as a value, write `fun({list}) {name}({list})`"
            )
        } else if written.is_ok_and(|call| call.arguments < takes) {
            "add the missing arguments".into()
        } else {
            "each argument must leave a value".into()
        };
        (message, help)
    }

    pub(super) fn never_exits(&self, site: Site) -> Option<Note> {
        let Kind::Loop(_, repeat) = self.kind(site) else { return None };
        let why = match self.map.form(site) {
            Some(_) => "its condition is never false, and nothing breaks out".into(),
            None => format!("its body can end with no choice but {}", code(repeat)),
        };
        Some(Note::new(Code::NeverExits, self.spot(site), format!("this loop never exits: {why}")))
    }
}

/// Whether the step before some cases seems to push what they wait for.
fn leaves_value(mut term: &Term, awaited: &Choice) -> bool {
    // Only the first case of a row is told, so that this never walks the row.
    loop {
        term = match term.kind() {
            Kind::Push(value, location, rest) if rest.is_skip() => {
                let is_other = matches!(value.kind(), Kind::Choice(it) if it != awaited);
                return location.is_main() && !is_other;
            }
            Kind::Push(_, _, last) | Kind::Case(_, Choice::Skip, last) => last,
            Kind::Pop(_, Some(x), last) if *last.kind() == Kind::Var(x.clone()) => return false,
            Kind::Pop(_, _, last) => last,
            Kind::Var(_) => return [Choice::TRUE, Choice::FALSE].contains(awaited),
            _ => return false,
        }
    }
}

pub(in crate::diagnostics) fn lints(typed: &mut Typed) -> Vec<Diagnostic> {
    let map = &typed.source.map;
    let holes = typed.tree.root.subterms().filter(|term| *term.kind() == Kind::Hole);
    let holes = holes.map(|hole| hole.site()).filter(|&site| !map.is_generated(site));
    let mut found = Vec::new();
    for (index, site) in holes.enumerate() {
        let message = if index < MAX_HOLES { hole(typed, site) } else { None };
        found.push(Diagnostic::new(
            Code::Hole,
            map.range(site),
            message.unwrap_or("a hole".into()),
        ));
    }
    found
}

fn hole(typed: &mut Typed, site: Site) -> Option<String> {
    let Some(state) = typed.typing.before(site) else {
        let ty = code(typed.typing.value(site)?);
        let push = typed.tree.ancestors(site).nth(1)?.site();
        let state = typed.typing.before(push)?;
        let memory = code(typed.typing.memory(state).as_output());
        return Some(format!("a hole for a value of type {ty}; the memory here is {memory}"));
    };
    let memory = code(typed.typing.memory(state).as_output());
    let owed = typed.typing.arrivals().find(|it| it.site == site && it.label == Label::SKIP);
    Some(match owed.map(|it| code(typed.typing.memory(it.state).as_output())) {
        Some(owed) if owed != memory => {
            format!("a hole: the memory here is {memory}, and it must leave {owed}")
        }
        _ => format!("a hole: the memory here is {memory}"),
    })
}
