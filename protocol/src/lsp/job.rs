//! An evaluation with all that it needs, so that a host without threads can do it somewhere else.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use fmc_analysis::Analysis;
use fmc_analysis::base::FileId;
use fmc_analysis::run::{Checks, Report, Runner};
use serde::{Deserialize, Serialize};

use super::settings::Evaluate;
use crate::files::{self, Files, Memory};

/// What a lens asks for.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Order {
    /// `None` for the entry.
    pub name: Option<String>,
    pub wanted: Wanted,
    pub settings: Evaluate,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Wanted {
    Output,
    Reduction,
    Distribution,
}

impl Order {
    pub fn carry_out(&self, runner: &Runner, is_stopped: &mut dyn FnMut() -> bool) -> Report {
        let Evaluate { fuel, input, unroll } = &self.settings;
        match self.wanted {
            Wanted::Output => runner.report_run(*fuel, &input.0, is_stopped),
            Wanted::Reduction => runner.report_reduction(*unroll, is_stopped),
            Wanted::Distribution => runner.report_distribution(&input.0, is_stopped),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Job {
    order: Order,
    /// `None` for the prelude.
    file: Option<PathBuf>,
    texts: BTreeMap<PathBuf, String>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Report")]
struct Fields {
    summary: String,
    text: String,
    is_abridged: bool,
    has_failed: bool,
}

#[derive(Serialize, Deserialize)]
struct Outcome(#[serde(with = "Fields")] Report);

/// Jobs and outcomes are texts, since JavaScript would round their numbers.
pub(super) fn write(analysis: &Analysis, file: FileId, order: Order) -> String {
    let file = Some(file).filter(|&file| file != FileId::PRELUDE);
    let (mut pending, mut texts) = (Vec::from_iter(file), BTreeMap::new());
    while let Some(file) = pending.pop() {
        if texts.insert(analysis.path(file).into(), analysis.text(file).into()).is_none() {
            pending.extend(analysis.imports(file));
        }
    }
    let job = Job { order, file: file.map(|file| analysis.path(file).into()), texts };
    serde_json::to_string(&job).unwrap_or_default()
}

/// Does a job to its end, and gives the outcome for [`Session::finish_job`](super::Session::finish_job).
pub fn run(job: &[u8]) -> Result<String, String> {
    let Job { order, file, texts } = serde_json::from_slice(job).map_err(|it| it.to_string())?;
    let memory = Memory::default();
    texts.into_iter().for_each(|(path, text)| memory.set(&path, Some(text)));
    let files: Arc<dyn Files> = Arc::new(memory);
    let (mut host, mut main) = (files::host(&files), FileId::PRELUDE);
    if let Some(path) = file {
        main = host.file(&path);
        host.set_text(main, &files.read(&path)?);
    }
    files::read_imports(&mut host, &*files);
    let runner = host.analysis().runner(main, order.name.as_deref(), Checks::Unchecked);
    let report = order.carry_out(&runner.map_err(|it| it.reason)?, &mut || false);
    serde_json::to_string(&Outcome(report)).map_err(|it| it.to_string())
}

pub(super) fn read(outcome: &str) -> Result<Report, String> {
    serde_json::from_str(outcome).map(|Outcome(report)| report).map_err(|it| it.to_string())
}
