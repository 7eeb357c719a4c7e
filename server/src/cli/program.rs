//! The program that `run`, `reduce` and the debugger start from, and the report of a failed run.

use std::path::Path;

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{Code, Diagnostic, Related, Severity};
use fmc_analysis::lower::Form;
use fmc_analysis::run::{Linked, Located};
use fmc_calculus::machine::{Cause, Failure, StreamError};
use fmc_calculus::term::{Kind, Site, Term};

use super::input::Input;
use super::sources::{Origin, Sources};
use super::{Fatal, Status, snippet, terminal};
use crate::disk;

pub struct Loaded {
    pub sources: Sources,
    pub linked: Linked,
    pub entry: Term,
}

/// Why there is no program.
pub enum Refusal {
    /// A sentence.
    Message(String),
    /// Reports in colour, and whether the program could run in spite of them.
    Errors { reports: Vec<String>, could_run: bool },
}

impl Loaded {
    /// Reads the one source of a command. If it gives no program, says why, and gives the status.
    pub(super) fn from_input(
        input: &Input,
        checked: bool,
    ) -> Result<Result<Loaded, Status>, Fatal> {
        let sources = input.read();
        match (sources.status(false), sources.named.len()) {
            (Status::Fine, 1) => {}
            (Status::Fine, count) => {
                let advice = "name the one with the entry, and let it `import` the others";
                return Err(Fatal(format!("{count} sources were given: {advice}")));
            }
            (status, _) => return Ok(Err(status)),
        }
        Ok(Loaded::new(sources, checked).map_err(|refusal| {
            match refusal {
                Refusal::Message(message) => terminal::error(&message),
                Refusal::Errors { reports, could_run } => {
                    reports.iter().for_each(|report| terminal::eprint_styled(report));
                    if could_run {
                        terminal::eprint_styled("Nothing was run. `--unchecked` runs it anyway.\n");
                    }
                }
            }
            Status::Errors
        }))
    }

    pub fn from_path(path: &Path, checked: bool) -> Result<Loaded, Refusal> {
        let contents = disk::read_regular(path).map_err(|error| {
            Refusal::Message(format!("cannot read `{}`: {}", path.display(), disk::cause(&error)))
        })?;
        let mut sources = Sources::default();
        sources.add(Origin::File(path.into()), || Ok(contents));
        sources.add_imports();
        Loaded::new(sources, checked)
    }

    /// Unless `checked`, only the errors that leave the term itself in doubt count.
    fn new(sources: Sources, checked: bool) -> Result<Loaded, Refusal> {
        let file = sources.named[0].file;
        let linked = sources.analysis().program(file);
        let program = &linked.program;
        let has_hole = |term: &Term| term.subterms().any(|part| matches!(part.kind(), Kind::Hole));
        let obscures = |error: &Diagnostic| match error.code {
            Code::Syntax | Code::Import | Code::Duplicate => true,
            // A limit of the parser leaves a hole. One of the type checker leaves the term whole.
            Code::Limit => {
                program.entry.as_ref().is_none_or(has_hole)
                    || program.definitions.values().any(has_hole)
            }
            _ => false,
        };
        let mut errors = sources.errors();
        errors.retain(|(_, it)| checked || obscures(it));
        if !errors.is_empty() {
            let could_run = program.entry.is_some() && !errors.iter().any(|(_, it)| obscures(it));
            let reports = errors.iter().map(|(file, it)| snippet::render(&sources, *file, it));
            return Err(Refusal::Errors { reports: reports.collect(), could_run });
        }
        match program.entry.clone() {
            Some(entry) => Ok(Loaded { sources, linked, entry }),
            None => Err(Refusal::Message(format!(
                "`{}` has no entry: define `main`, or end it with a bare term",
                sources.name(file)
            ))),
        }
    }

    pub fn locate(&self, site: Site) -> Option<Located> {
        self.sources.analysis().locate(&self.linked, site)
    }

    pub fn is_in_prelude(&self, site: Site) -> bool {
        let item = self.linked.item(site);
        item.is_some_and(|item| self.sources.analysis().item_file(item) == FileId::PRELUDE)
    }

    /// What went wrong, in the words of the block form that failed, if it is one.
    pub fn explain(&self, failure: &Failure) -> String {
        let form = self.locate(failure.site).and_then(|place| place.form);
        match (&failure.cause, form) {
            (Cause::EmptyPop(c), Some(form @ (Form::Deref | Form::Assign))) if !c.is_main() => {
                let verb = if form == Form::Deref { "read" } else { "assigned" };
                format!("`{0}` is {verb} before any `var {0}`", c.name())
            }
            (Cause::EmptyPop(a), Some(form)) if a.is_main() => {
                format!("this {} needs a value, but the main stack is empty", form.noun())
            }
            (cause, _) => cause.to_string(),
        }
    }

    /// The failure at its place, in colour. One in the prelude is shown at the call.
    pub fn report(&self, failure: &Failure, help: Option<&str>) -> String {
        let code = match failure.cause {
            Cause::EmptyPop(_) | Cause::MissingOperand(_) => Code::EmptyPop,
            Cause::Unbound(_) => Code::Unbound,
            Cause::Hole => Code::Hole,
            Cause::NotAnInteger(..) | Cause::OperandLeftValues(_) => Code::TypeMismatch,
            Cause::Stream(StreamError::TooLarge(_)) => Code::Limit,
            Cause::WrongWay(_) | Cause::Stream(_) => Code::Stream,
            Cause::OutOfFuel | Cause::OutOfMemory(_) | Cause::Cancelled => Code::Limit,
        };
        let place = [failure.site, self.entry.site()].into_iter().find_map(|at| self.locate(at));
        let mut place = place.expect("the entry is written somewhere");
        let mut related = Vec::new();
        if place.file == FileId::PRELUDE
            && let Some(call) = failure.call.and_then(|call| self.locate(call))
        {
            let message = "in the prelude, here".into();
            related.push(Related { file: place.file, range: place.head, message });
            place = call;
        }
        let diagnostic = Diagnostic {
            severity: Severity::Error,
            help: help.map(String::from),
            related,
            ..Diagnostic::new(code, place.head, self.explain(failure))
        };
        snippet::render(&self.sources, place.file, &diagnostic)
    }
}
