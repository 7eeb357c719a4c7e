//! `fmc/distribution`, as `docs/protocol.md` describes it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fmc_analysis::run::distribution::{Limits, Probability, weight};
use lsp_types::TextDocumentIdentifier;
use serde::{Deserialize, Serialize};

use super::lenses::link;
use crate::lsp::{Activity, Error, Task, Workspace};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    text_document: TextDocumentIdentifier,
    definition: Option<String>,
    depth: Option<u64>,
}

#[derive(Serialize)]
pub struct Distribution {
    outcomes: Vec<Outcome>,
    open: Mass,
}

#[derive(Serialize)]
struct Outcome {
    #[serde(flatten)]
    mass: Mass,
    output: Vec<String>,
    state: String,
}

#[derive(Serialize)]
struct Mass {
    probability: String,
    weight: f64,
}

fn mass(probability: &Probability) -> Mass {
    Mass { probability: probability.to_string(), weight: weight(probability) }
}

pub fn distribution(workspace: &mut Workspace, params: Params) -> Task<Distribution> {
    let Params { text_document, definition, depth } = params;
    let limits = Limits { depth: depth.unwrap_or(Limits::default().depth), ..Limits::default() };
    link(workspace.subject(&text_document.uri), definition).and_then(move |workspace, runner| {
        let input = workspace.settings.evaluate.input.0.clone();
        let is_cancelled = Arc::<AtomicBool>::default();
        let flag = is_cancelled.clone();
        let cancel = Arc::new(move || flag.store(true, Ordering::Relaxed));
        let work = Task::work(Activity::Running, cancel, move || {
            let cancelled = &mut || is_cancelled.load(Ordering::Relaxed);
            let found =
                runner.distribution_on(limits, &input, cancelled).map_err(Error::refusal)?;
            let open = mass(&found.open());
            let outcomes = found.outcomes.into_iter().map(|it| Outcome {
                mass: mass(&it.probability),
                output: it.output,
                state: it.state.to_string(),
            });
            Ok(Distribution { outcomes: outcomes.collect(), open })
        });
        work.flatten()
    })
}
