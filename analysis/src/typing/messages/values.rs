//! Values that do not fit, and types that cannot be finite.

use fmc_calculus::term::{Kind, Location, Name, Site};
use fmc_calculus::types::{Meeting, Memory, Type};

use super::{Note, Wording, code};
use crate::diagnostic::Code;

impl Wording<'_> {
    pub(super) fn mismatch(
        &self,
        site: Site,
        found: &Type,
        expected: &Type,
        origin: Site,
        meeting: Option<Meeting>,
    ) -> Note {
        let (found, expected) = (code(found), code(expected));
        let message = match (meeting, self.written_name(site)) {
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
        let mut note = Note::new(Code::TypeMismatch, self.spot(site), message);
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
        let (verb, side) =
            if *stream == Location::OUT { ("prints to", "output") } else { ("reads", "input") };
        let message =
            format!("how often this {verb} `{name}` differs from what its declared type says");
        Note::new(Code::Stream, self.spot(site), message)
            .help(format!("`{name}(..)` in the {side} of a type allows any number"))
            .on_signature(format!("a type that does not mention `{name}` may not use it"))
    }

    pub(super) fn cyclic(&self, site: Site) -> Note {
        let subject = self.written_name(site).unwrap_or_else(|| "this value".into());
        let message = format!("a type for {subject} would have to contain itself");
        Note::new(Code::InfiniteType, self.spot(site), message).help(
            "a term may not be given itself, on a stack or through a cell; for recursive data, \
             declare a recursive alias and use it in a signature",
        )
    }

    pub(super) fn growing(&self, site: Site) -> Note {
        let subject = self.written_name(site).unwrap_or_else(|| "this term".into());
        let message = format!("a type for {subject} would grow with each round, without end");
        Note::new(Code::InfiniteType, self.spot(site), message)
            .help("each round must take and leave as many values as the one before")
    }
}
