//! The lenses that run or reduce a definition or show its distribution, and their commands.
//!
//! A result shows as a message, in the lens, and as a read-only document when it is too long for those.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fmc_analysis::base::FileId;
use fmc_analysis::run::{Checks, Report, Runnable, Runner};
use lsp_types::*;
use serde_json::{Value, json};

use super::derivation;
use super::reports::{self, inert};
use crate::lsp::job::{self, Order, Wanted};
use crate::lsp::read::{Subject, read_all};
use crate::lsp::shown::Feature;
use crate::lsp::{Activity, Error, Task, Workspace, publish};

pub const RUN: &str = "fmc.evaluate";
pub const REDUCE: &str = "fmc.showReduction";
pub const DISTRIBUTE: &str = "fmc.showDistribution";
pub const STOP: &str = "fmc.stop";

/// Each may take much memory. One more stops the oldest, so that none waits for one that never ends.
const MAX_EVALUATIONS: usize = 4;

/// How often an evaluation asks whether to stop before it counts as long. A run asks every few
/// milliseconds, and a reduction at each step.
const LONG_RUN: u32 = 20;
const LONG_REDUCTION: u32 = 200;

/// The runs and reductions that are under way, oldest first.
#[derive(Clone, Default)]
pub struct Evaluations(Vec<Evaluation>);

#[derive(Clone)]
struct Evaluation {
    file: FileId,
    name: Option<String>,
    is_over: Arc<AtomicBool>,
}

impl Evaluations {
    fn start(&mut self, file: FileId, name: Option<String>) -> Arc<AtomicBool> {
        self.0.retain(|it| !it.is_over.load(Ordering::Relaxed));
        if self.0.len() == MAX_EVALUATIONS {
            self.0.remove(0).is_over.store(true, Ordering::Relaxed);
        }
        let is_over = Arc::<AtomicBool>::default();
        self.0.push(Evaluation { file, name, is_over: is_over.clone() });
        is_over
    }

    fn has(&self, file: FileId, name: &Option<String>) -> bool {
        self.0
            .iter()
            .any(|it| (it.file, &it.name) == (file, name) && !it.is_over.load(Ordering::Relaxed))
    }

    fn stop(&self, is_meant: impl Fn(&&Evaluation) -> bool) {
        self.0.iter().filter(is_meant).for_each(|it| it.is_over.store(true, Ordering::Relaxed));
    }

    pub fn stop_all_in(&self, file: FileId) {
        self.stop(|it| it.file == file);
    }
}

pub fn list(workspace: &mut Workspace, params: CodeLensParams) -> Task<Vec<CodeLens>> {
    let (uri, evaluations) = (params.text_document.uri, workspace.evaluations.clone());
    workspace.subject(&uri).read_shown(Feature::Lenses, None, move |snapshot, file| {
        let (shown, mut lenses) = (&snapshot.settings.lens, Vec::new());
        if !shown.run && !shown.reduction {
            return lenses;
        }
        for Runnable { name, range, draws } in snapshot.analysis.runnables(file) {
            let name = name.map(String::from);
            let result = snapshot.documents.get(&file).and_then(|open| open.results.get(&name));
            let run = result.map_or("▶ Run".into(), |result| format!("▶ Run: {result}"));
            let is_busy = evaluations.has(file, &name);
            let offers = [
                (is_busy, "■ Stop".into(), STOP),
                (shown.run && !is_busy, run, RUN),
                (shown.reduction, "Show reduction".into(), REDUCE),
                (shown.run && draws, "Show distribution".into(), DISTRIBUTE),
            ];
            for (_, title, command) in offers.into_iter().filter(|&(is_shown, ..)| is_shown) {
                let arguments = vec![json!(uri), json!(name)];
                let command = Some(Command::new(title, command.into(), Some(arguments)));
                lenses.push(CodeLens { range: snapshot.range(file, range), command, data: None });
            }
        }
        lenses
    })
}

pub fn execute(workspace: &mut Workspace, params: ExecuteCommandParams) -> Task<Value> {
    let invalid = |cause: &str| Task::done(Err(Error::invalid_params(cause)));
    let wanted = match params.command.as_str() {
        RUN => Some(Wanted::Output),
        REDUCE => Some(Wanted::Reduction),
        DISTRIBUTE => Some(Wanted::Distribution),
        STOP => None,
        derivation::SHOW => return derivation::show(workspace, params.arguments),
        other => return invalid(&format!("there is no command `{other}`")),
    };
    let Some((uri, name)) = arguments(params.arguments) else {
        return invalid("the arguments must be a URI and, unless for the entry, a name");
    };
    let subject = workspace.subject(&uri);
    match wanted {
        Some(wanted) => evaluate(subject, name, wanted),
        None => {
            workspace.evaluations.stop(|it| it.file == subject.file && it.name == name);
            Task::done(Ok(Value::Null))
        }
    }
}

fn arguments(mut arguments: Vec<Value>) -> Option<(Url, Option<String>)> {
    arguments.resize(2, Value::Null);
    serde_json::from_value(arguments.into()).ok()
}

/// Typing on does not fail this: it takes the text as it is once linking gets through.
pub(super) fn link(subject: Subject, name: Option<String>) -> Task<Runner> {
    let link = read_all(move |snapshot| {
        let runner = snapshot.analysis.runner(subject.file, name.as_deref(), Checks::Unchecked);
        runner.map_err(|it| Error::refusal(format!("Nothing was evaluated: {}", it.reason)))
    });
    link.flatten()
}

fn evaluate(subject: Subject, name: Option<String>, wanted: Wanted) -> Task<Value> {
    link(subject, name.clone()).and_then(move |workspace, runner| {
        // Else a change from before the run would later clear its result.
        publish::take_in_changes(workspace);
        let is_over = workspace.evaluations.start(subject.file, name.clone());
        let settings = workspace.settings.evaluate.clone();
        let (order, stop) = (Order { name, wanted, settings }, is_over.clone());
        let cancel = Arc::new(move || stop.store(true, Ordering::Relaxed));
        let (activity, long) = match wanted {
            Wanted::Output | Wanted::Distribution => (Activity::Running, LONG_RUN),
            Wanted::Reduction => (Activity::Reducing, LONG_REDUCTION),
        };
        let mut patience = workspace.hands_out_jobs.then_some(long);
        let evaluation = Task::work(activity, cancel, move || {
            let report = order.carry_out(&runner, &mut || {
                patience = patience.map(|left| left.saturating_sub(1));
                patience == Some(0) || is_over.load(Ordering::Relaxed)
            });
            let attempt = Attempt { subject, order, is_over, report };
            let was_stopped = (patience != Some(0)).then(|| attempt.end());
            (attempt, was_stopped)
        });
        evaluation.map(|workspace, (attempt, was_stopped)| {
            if let Some(was_stopped) = was_stopped {
                return attempt.conclude(workspace, was_stopped);
            }
            workspace.refresh_lenses();
            workspace.long_attempt = Some(attempt);
            Value::Null
        })
    })
}

/// An evaluation as far as it has got.
pub struct Attempt {
    subject: Subject,
    order: Order,
    is_over: Arc<AtomicBool>,
    pub report: Report,
}

impl Attempt {
    pub fn job(&self, workspace: &Workspace) -> String {
        job::write(&workspace.host.analysis(), self.subject.file, self.order.clone())
    }

    pub fn is_stopped(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    /// Returns whether it had been stopped.
    pub fn end(&self) -> bool {
        self.is_over.swap(true, Ordering::Relaxed)
    }

    /// Shows the report, and gives the result of the command.
    pub fn conclude(self, workspace: &mut Workspace, was_stopped: bool) -> Value {
        let Attempt { subject, order: Order { name, wanted, .. }, report, .. } = self;
        if wanted == Wanted::Output && !was_stopped && workspace.is_current(subject) {
            if let Some(document) = workspace.document_mut(subject.file) {
                document.results.insert(name.clone(), inert(&report.summary));
            }
            workspace.refresh_lenses();
        }
        let kind = match wanted {
            Wanted::Output => "output",
            Wanted::Reduction => "reduction",
            Wanted::Distribution => "distribution",
        };
        show(workspace, name, kind, &report);
        json!({ "summary": report.summary, "text": report.text, "failed": report.has_failed })
    }
}

fn show(workspace: &mut Workspace, name: Option<String>, kind: &str, report: &Report) {
    let summary = format!("{} {}", name.as_deref().unwrap_or("The term"), report.summary);
    let whole = report.is_abridged.then_some(&*report.text);
    reports::show(workspace, &summary, kind, whole, report.has_failed);
}
