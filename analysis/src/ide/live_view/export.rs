//! A reduction sequence as plain text, and as LaTeX.

use fmc_calculus::latex;
use fmc_calculus::reduce::Step;
use fmc_calculus::term::Term;

use super::Exploration;

impl Exploration {
    /// Each term, with the step that led to it.
    fn sequence(&self) -> impl Iterator<Item = (&Term, Option<&Step>)> {
        let terms = self.history.iter().map(|(term, _)| term).chain([&self.term]);
        terms.zip([None].into_iter().chain(self.history.iter().map(|(_, step)| Some(step))))
    }

    pub fn as_text(&self) -> String {
        let line = |(term, step): (&Term, Option<&Step>)| match step {
            None => format!("   {term}\n"),
            Some(step) => format!("→  {term}  -- {step}\n"),
        };
        self.sequence().map(line).collect()
    }

    /// The macros, and then a line for each term.
    pub fn as_latex(&self) -> String {
        let lines = self.sequence().map(|(term, step)| latex::reduct(step, term) + "\n");
        [latex::MACROS.to_owned()].into_iter().chain(lines).collect()
    }
}
