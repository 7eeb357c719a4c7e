//! Rewrites that come from types. Each is also the quick fix of its diagnostic, where it has one.

pub(crate) mod arms;
pub(crate) mod breakage;
mod candidates;
pub(crate) mod dead_case;
pub(crate) mod hole;
pub(crate) mod signature;

use fmc_calculus::term::Term;
use fmc_infer::{Fault, Problem};
use rowan::TextRange;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::edit::{self, TextEdit};
use crate::db::{ItemId, Snapshot, Source};
use crate::diagnostics::typed::type_diagnostics;
use crate::ide::actions::Action;
use crate::ide::actions::edit::context::Context;
use crate::ide::actions::edit::refusal::{MAX_SUBTERMS, Refusal};
use crate::typing::Typed;
use crate::typing::queries::declared;
use crate::typing::typed::{self, problems_as};

/// The first type diagnostic of an item that is `wanted`. Its range is in the file.
fn mended(
    snapshot: &Snapshot,
    item: ItemId,
    wanted: impl Fn(&Diagnostic) -> bool,
) -> Option<(Code, TextRange)> {
    type_diagnostics(snapshot, item).into_iter().find(wanted).map(|it| (it.code, it.range))
}

impl Context<'_> {
    /// Types the item again to look inside it, unless it is too large.
    pub(crate) fn typed<T>(
        &self,
        look: impl FnOnce(&mut Typed) -> Option<T>,
    ) -> Result<T, Refusal> {
        if self.concrete.root.size() > MAX_SUBTERMS {
            return Err(Refusal::Typing);
        }
        typed::typed(self.snapshot, self.item, look).flatten().ok_or(Refusal::Unsound)
    }

    /// An action as the fix of a diagnostic with this code that starts in `range`, if there is one.
    fn fixing(&self, action: Action, code: Code, range: TextRange) -> Action {
        let range = self.snapshot.place(self.item, range).range;
        let wanted = |it: &Diagnostic| it.code == code && range.contains(it.range.start());
        Action { fixes: mended(self.snapshot, self.item, wanted), ..action }
    }

    /// The item after `edits`, if it then has no more of some faults than it has now.
    fn no_worse(&self, edits: &[TextEdit], counts: impl Fn(&Fault) -> bool) -> Option<Source> {
        let count = |term: &Term| {
            let signature = declared(self.snapshot.db(), self.item);
            let problems = problems_as(self.snapshot, self.item, term, signature);
            problems.iter().filter(|Problem { fault, .. }| counts(fault)).count()
        };
        let text = edit::apply(self.text, edits);
        let after = Source::with_text(self.snapshot.db(), self.item, &text);
        let faults = count(after.term()?);
        let is_no_worse = after.errors.len() <= self.source.errors.len()
            && (faults == 0 || faults <= count(&self.concrete.root));
        is_no_worse.then_some(after)
    }
}

fn is_error(fault: &Fault) -> bool {
    !matches!(fault, Fault::Unreachable | Fault::NeverExits)
}

pub(crate) fn count_errors(problems: &[Problem]) -> usize {
    problems.iter().filter(|it| is_error(&it.fault)).count()
}
