//! Every outcome with its probability, as bars.

use fmc_calculus::machine::{Captured, Cause, StreamError};

use super::{Report, brief};
use crate::run::Runner;
use crate::run::distribution::{Distribution, Limits, Stop};

impl Runner {
    /// The distribution on this input, or a sentence that says why there is none.
    pub fn distribution_on(
        &self,
        limits: Limits,
        input: &[i64],
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<Distribution, String> {
        let mut input = Captured::new(input.iter().copied(), 0);
        self.distribution(limits, &mut input, cancelled).map_err(|stop| {
            let (_, error) = self.diagnose_stop(&stop);
            let lacks_input = matches!(&stop, Stop::Failed(failure)
                if failure.cause == Cause::Stream(StreamError::EndOfInput));
            match error.help {
                _ if lacks_input => error.message + " (the setting `fmc.evaluate.input` gives it)",
                Some(help) => format!("{} ({help})", error.message),
                None => error.message,
            }
        })
    }

    pub fn report_distribution(
        &self,
        input: &[i64],
        cancelled: &mut dyn FnMut() -> bool,
    ) -> Report {
        let found = match self.distribution_on(Limits::default(), input, cancelled) {
            Ok(found) => found,
            Err(reason) => {
                let summary = format!("stopped: {reason}");
                let text = format!("{summary}\n");
                return Report { summary, text, is_abridged: false, has_failed: true };
            }
        };
        let open = found
            .why_open("`fmc run --all --depth` follows more", "`fmc run --all --fuel` gives more");
        let outcomes = match &found.outcomes[..] {
            [only] => format!("has 1 outcome, {}", brief(&only.label()).0),
            all => format!("has {} outcomes", all.len()),
        };
        let summary = if open.is_empty() { outcomes } else { outcomes + ", and runs still open" };
        let mut text = format!("Distribution of {}\n\n{}\n", self.subject, found.bars().join("\n"));
        text.extend(open.iter().map(|why| format!("\n{why}.\n")));
        Report { summary, text, is_abridged: true, has_failed: false }
    }
}
