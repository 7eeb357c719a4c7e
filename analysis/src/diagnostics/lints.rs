//! What is wrong in a term whatever its free names stand for: misused streams and unused names.

use fmc_calculus::term::{Kind, Term};
use fmc_syntax::SyntaxToken;
use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Code, Diagnostic, Severity};
use crate::db::Source;
use crate::lower::{Form, Suspect, suspects, variables};

pub(super) fn lints(source: &Source) -> Vec<Diagnostic> {
    let Some(term) = source.term() else { return Vec::new() };
    let variables: Vec<_> = variables(term).collect();
    // The use of a name may be in the piece that did not parse.
    let is_whole = source.errors.iter().all(|e| e.severity != Severity::Error);
    let read = term.subterms().filter_map(|term| match term.kind() {
        Kind::Pop(cell, ..) if source.map.form(term.site()) == Some(Form::Deref) => {
            Some(cell.name())
        }
        _ => None,
    });
    let read: FxHashSet<_> = read.collect();
    let report = |(term, suspect): (&Term, Suspect)| {
        let head = source.map.head(term.site());
        Some(match suspect {
            Suspect::PushToInput(stream)
                if stream.values().is_some() && source.map.form(term.site()).is_some() =>
            {
                let name = stream.name();
                Diagnostic::new(Code::Stream, head, format!("`{name}` is a stream, not a cell"))
                    .with_help(format!("`{name}` alone draws from it, as in `let x = {name}`"))
            }
            Suspect::PushToInput(stream) => {
                let name = stream.name();
                let message =
                    format!("`{name}` is an input stream, so nothing can be pushed to it");
                Diagnostic::new(Code::Stream, head, message)
                    .with_help(format!("`{name}<x>` reads from it, and `[x]out` prints"))
            }
            Suspect::PopFromOutput => {
                let message = "`out` is the output stream, so nothing can be popped from it";
                Diagnostic::new(Code::Stream, head, message)
                    .with_help("`[x]out` prints, and `in<x>` reads")
            }
            Suspect::Unused => {
                let binder = source.binder(term).filter(|_| is_whole)?;
                unused(&binder, read.contains(binder.text()))
            }
        })
    };
    let mut found: Vec<_> = suspects(term, &variables).filter_map(report).collect();
    // A block form may expand to several steps on one stream.
    let mut seen = FxHashSet::default();
    found.retain(|diagnostic| seen.insert((diagnostic.code, diagnostic.range)));
    found
}

fn unused(binder: &SyntaxToken, is_read_as_cell: bool) -> Diagnostic {
    let (name, range) = (binder.text(), binder.text_range());
    let help = match is_read_as_cell {
        true => format!("`!{name}` reads a cell, which is not this name; negation is `not`"),
        false => format!("write `_` to discard the value, or `_{name}` to keep its name"),
    };
    Diagnostic::new(Code::Unused, range, format!("`{name}` is never used")).with_help(help)
}
