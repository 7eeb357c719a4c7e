//! Values that do not fit.

use fmc_calculus::term::{Kind, Location, Name, Operator, Site};
use fmc_calculus::types::{Aliases, Label, Memory, Type};
use fmc_infer::Meeting;

use super::{Note, Wording, choice, code};
use crate::base::diagnostic::Code;

/// A type of at most this many constants is spoken of as those constants.
const MAX_LISTED: usize = 4;

/// A value of some type: `"a"` reads better than `ε => ε."a"`.
fn value(ty: &Type) -> String {
    let constants = ty.as_arrow().filter(|it| it.memories().all(Memory::is_empty));
    match constants.map(|it| &it.exits) {
        Some(exits)
            if (1..=MAX_LISTED).contains(&exits.len()) && !exits.contains_key(&Label::SKIP) =>
        {
            Vec::from_iter(exits.keys().map(choice)).join(" or ")
        }
        _ => code(ty),
    }
}

/// A location that a term uses, although the type that it should have does not.
fn undeclared<'a>(found: &'a Type, expected: &Type) -> Option<&'a Location> {
    let allowed = Vec::from_iter(expected.as_arrow()?.memories().flat_map(Memory::locations));
    let mut used = found.as_arrow()?.memories().flat_map(Memory::locations);
    used.find(|location| !location.is_main() && !allowed.contains(location))
}

/// Whether `found` would do for `expected` if inclusion applied inside types, as subtyping does.
fn is_included(found: &Type, expected: &Type) -> bool {
    let all_included = |found: &Memory, expected: &Memory| {
        let depths = |memory: &Memory| Vec::from_iter(memory.stacks.values().map(Vec::len));
        found.stacks.keys().eq(expected.stacks.keys())
            && depths(found) == depths(expected)
            && found.cells().zip(expected.cells()).all(|(one, other)| is_included(one, other))
    };
    if let (Type::Alias(one, arguments), Type::Alias(other, others)) = (found, expected)
        && one == other
    {
        return arguments.iter().zip(others).all(|(one, other)| is_included(one, other));
    }
    let [Some(one), Some(other)] = [found, expected].map(|ty| ty.unfolded(&Aliases::new())) else {
        return found == expected;
    };
    let has_exit = |(label, left): (&Label, &Memory)| {
        let any_int = || other.exits.get(&Label::AnyInt).filter(|_| label.is_int());
        other.exits.get(label).or_else(any_int).is_some_and(|known| all_included(left, known))
    };
    all_included(&other.input, &one.input) && one.exits.iter().all(has_exit)
}

impl Wording<'_> {
    pub(super) fn mismatch(
        &self,
        site: Site,
        found: &Type,
        expected: &Type,
        origin: Site,
        meeting: Option<Meeting>,
    ) -> Note {
        let is_narrower = found != expected && is_included(found, expected);
        let help = match is_narrower {
            true => Some(
                "a value gains choices only as it is pushed, never on a stack or inside another \
                 type: pop it and push it again, or declare both types alike"
                    .into(),
            ),
            false => self.misfit(site, found, expected, meeting),
        };
        let (found, expected) = (value(found), value(expected));
        let mut message = match (meeting, self.written_name(site)) {
            (Some(Meeting::Signature), _) => {
                format!("{} leaves {found} here, but its signature says {expected}", self.whole())
            }
            (Some(Meeting::Loop(_)), _) => {
                format!("the loop repeats here with {found}, but starts with {expected}")
            }
            (Some(_), _) => format!("this path leaves {found}, but another leaves {expected}"),
            (None, Some(name)) if self.tree.get(site).is_some_and(|_| self.is_run(site)) => {
                format!("{name} takes {expected}, but is given {found}")
            }
            (None, _) => format!("{} is {found}, but {expected} is needed", self.subject(site)),
        };
        if is_narrower {
            message += ", and here the two types must be equal";
        }
        let mut note = Note::new(Code::TypeMismatch, self.spot(site), message);
        note.diagnostic.help = help;
        if self.tree.get(origin).is_some_and(|term| term.site() != self.tree.root.site())
            && self.spot(origin) != note.diagnostic.range
        {
            note = note.label(self.spot(origin), format!("{found} comes from here"));
        }
        match meeting {
            Some(Meeting::Signature) => note.on_signature(format!("this promises {expected}")),
            _ => note,
        }
    }

    fn misfit(
        &self,
        site: Site,
        found: &Type,
        expected: &Type,
        meeting: Option<Meeting>,
    ) -> Option<String> {
        if let Some(location) = undeclared(found, expected) {
            return Some(format!(
                "it uses `{}`, which the declared type does not mention: add it there, or remove \
                 the signature",
                location.name()
            ));
        }
        let variable = [found, expected].into_iter().find_map(|ty| match ty {
            Type::Var(name) => self.signature.map(|_| name),
            _ => None,
        });
        let is_permuted = matches!(
            (found, expected, meeting),
            (Type::Var(_), Type::Var(_), Some(Meeting::Signature))
        );
        Some(match (variable.map(Name::as_str), self.kind(site)) {
            (Some("int"), _) => "`int` is a type variable; the integers are `Int`".into(),
            (Some("bool"), _) => "`bool` is a type variable; the booleans are `Bool`".into(),
            (_, Kind::Pop(stream, ..)) if stream.values().is_some() && meeting.is_none() => {
                format!("`{}` is declared to hold `{}`", stream.name(), Type::yielded_by(stream))
            }
            (Some(name), Kind::Pop(stream, ..)) if stream.is_stream() => {
                format!("`{}` holds only integers, so write `Int` for `{name}`", stream.name())
            }
            (Some(_), _) if is_permuted => {
                "inputs are listed as popped, outputs as pushed: `t u => u t` changes nothing"
                    .into()
            }
            (Some(name), _) => format!("`{name}` is a type variable, so it may be any type"),
            (_, Kind::Var(name))
                if meeting.is_none()
                    && let Some(help) =
                        Operator::named(name).and_then(|it| about_text(it, found)) =>
            {
                help.into()
            }
            (_, Kind::Var(name)) if meeting.is_none() && Operator::named(name).is_some() => {
                match self.map.form(site) {
                    Some(_) => {
                        "operators take only integers; examine other values with `if` or `case`"
                    }
                    None => {
                        "operators take only integers; run other values, and catch their choices"
                    }
                }
                .into()
            }
            _ => return None,
        })
    }

    /// Whether a subterm is run where it stands, and not pushed.
    fn is_run(&self, site: Site) -> bool {
        self.tree.owner(site) != Some(site) || self.tree.root.site() == site
    }

    pub(super) fn runs_variable(&self, site: Site, name: &Name) -> Note {
        let message = format!(
            "{} runs a value of type `{name}`, which the signature lets be anything",
            self.subject(site)
        );
        let help = match (self.kind(site), self.map.form(site)) {
            (Kind::Var(local), None) if self.tree.binder(site).is_some() => {
                format!(
                    "to push it, write `[{local}]`; to run it, give it a type like `(Int => Int)`"
                )
            }
            _ => "give it a type that says how it runs, like `Bool` or `(Int => Int)`".into(),
        };
        Note::new(Code::TypeMismatch, self.spot(site), message)
            .help(help)
            .on_signature(format!("`{name}` is a type variable here"))
    }

    pub(super) fn wrong_memory(&self, site: Site, needs: &Memory) -> Note {
        let (subject, needs) = (self.subject(site), code(needs.as_output()));
        let message = format!("{subject} runs only on {needs}, which is not the memory here");
        Note::new(Code::TypeMismatch, self.spot(site), message)
            .help("a memory variable stands for one whole memory; without it, a type runs on any deeper one")
            .on_signature("the memory variable is declared here")
    }

    pub(super) fn stream(&self, site: Site, stream: &Location) -> Note {
        let name = stream.name();
        let (verb, side) = match stream.values() {
            Some(_) => ("draws", "input"),
            None if stream.is_input() => ("reads", "input"),
            None => ("prints", "output"),
        };
        let note = |message: String| Note::new(Code::Stream, self.spot(site), message);
        let declared = self.signature.and_then(|signature| signature.ty.as_arrow());
        if declared.is_some_and(|ty| ty.memories().all(|it| it.locations().all(|l| l != stream))) {
            return note(format!(
                "{} {verb} here, but its signature has no `{name}`",
                self.whole()
            ))
            .help(format!("add `{name}(..)` to the {side} of the signature"))
            .on_signature(format!("this does not mention `{name}`"));
        }
        note(format!("{} {verb} another number of values here than is declared", self.whole()))
            .help(format!("`{name}(..)` in the {side} of a type allows any number"))
            .on_signature(format!("this counts the uses of `{name}`"))
    }
}

/// What to do about a wrong operand, where it or the operator has to do with text.
fn about_text(operator: Operator, found: &Type) -> Option<&'static str> {
    let is_text = match found {
        Type::Alias(name, _) => name == "Text",
        _ => found
            .as_arrow()
            .is_some_and(|it| it.exits.keys().any(|it| it.family() == Some(Label::AnyText))),
    };
    Some(match operator {
        Operator::Join => {
            "`++` joins texts and integers; turn another value into a text with `if` or `case`"
        }
        Operator::SameText => "a pattern that is a text is compared only with texts",
        Operator::Add if is_text => "texts are joined with `++`",
        Operator::Equal | Operator::NotEqual if is_text => "texts are compared with `equals(a, b)`",
        _ => return None,
    })
}
