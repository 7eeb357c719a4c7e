//! A failure of the machine, in the words of the source and at its place there.

use fmc_calculus::machine::{Cause, Failure, StreamError};

use super::Runner;
use crate::base::FileId;
use crate::base::diagnostic::{Code, Diagnostic, Related, Severity};
use crate::lower::Form;

/// What went wrong in a subterm that `form` made, as a sentence.
pub(super) fn sentence(cause: &Cause, form: Option<Form>) -> String {
    match (cause, form) {
        (Cause::EmptyPop(c), Some(form @ (Form::Deref | Form::Assign))) if !c.is_main() => {
            let verb = if form == Form::Deref { "read" } else { "assigned" };
            format!("`{0}` is {verb} before any `var {0}`", c.name())
        }
        (Cause::EmptyPop(a), Some(form)) if a.is_main() => {
            format!("this {} needs a value, but the main stack is empty", form.noun())
        }
        _ => cause.to_string(),
    }
}

impl Runner {
    pub fn explain(&self, failure: &Failure) -> String {
        sentence(&failure.cause, self.locate(failure.site).and_then(|place| place.form))
    }

    /// The failure at its place. One in the prelude is shown at the call.
    pub fn diagnose(&self, failure: &Failure) -> (FileId, Diagnostic) {
        let code = match failure.cause {
            Cause::EmptyPop(_) | Cause::MissingOperand(_) => Code::EmptyPop,
            Cause::Unbound(_) => Code::Unbound,
            Cause::Hole => Code::Hole,
            Cause::NotAnInteger(..) | Cause::OperandLeftValues(_) => Code::TypeMismatch,
            Cause::Stream(StreamError::TooLarge(_)) => Code::Limit,
            Cause::WrongWay(_) | Cause::Stream(_) => Code::Stream,
            Cause::OutOfFuel | Cause::OutOfMemory(_) | Cause::TextTooLong(_) | Cause::Cancelled => {
                Code::Limit
            }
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
        let help = matches!(failure.cause, Cause::OutOfMemory(_))
            .then(|| "look for a recursion or a pushing loop that never ends".into());
        let plain = Diagnostic::new(code, place.head, self.explain(failure));
        (place.file, Diagnostic { severity: Severity::Error, help, related, ..plain })
    }
}
