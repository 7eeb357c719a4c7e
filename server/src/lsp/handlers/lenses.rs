//! The lenses that run or reduce a definition, and their commands.
//!
//! A result shows as a message, in the lens, and as a read-only document when it is too long for those.

use std::{panic, thread};

use fmc_analysis::run::{Checks, Report, Runnable};
use serde_json::{Value, json};
use tokio::sync::{Semaphore, oneshot};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::disk;
use crate::lsp::work::{internal_error, refusal};
use crate::lsp::{Server, publish};

pub const RUN: &str = "fmc.evaluate";
pub const REDUCE: &str = "fmc.showReduction";

pub async fn list(server: &Server, params: CodeLensParams) -> Result<Vec<CodeLens>> {
    let uri = params.text_document.uri.clone();
    let request = server.read(&params.text_document.uri, move |snapshot, file| {
        let (shown, mut lenses) = (&snapshot.settings.lens, Vec::new());
        if !shown.run && !shown.reduction {
            return lenses;
        }
        for Runnable { name, range } in snapshot.analysis.runnables(file) {
            let name = name.map(String::from);
            let result = snapshot.documents.get(&file).and_then(|open| open.results.get(&name));
            let run = result.map_or("▶ Run".into(), |result| format!("▶ Run: {result}"));
            let offers =
                [(shown.run, run, RUN), (shown.reduction, "Show reduction".into(), REDUCE)];
            for (_, title, command) in offers.into_iter().filter(|&(is_shown, ..)| is_shown) {
                let arguments = vec![json!(uri), json!(name)];
                let command = Some(Command::new(title, command.into(), Some(arguments)));
                lenses.push(CodeLens { range: snapshot.range(file, range), command, data: None });
            }
        }
        lenses
    });
    request.await
}

pub async fn execute(server: &Server, params: ExecuteCommandParams) -> Result<Value> {
    let is_run = match params.command.as_str() {
        RUN => true,
        REDUCE => false,
        other => return Err(Error::invalid_params(format!("there is no command `{other}`"))),
    };
    let (uri, name) = arguments(params.arguments).ok_or_else(|| {
        Error::invalid_params("the arguments must be a URI and, unless for the entry, a name")
    })?;
    let subject = server.subject(&uri);
    // Typing on does not fail the command: it takes the text as it is once linking gets through.
    let wanted = name.clone();
    let link = server.read_while(
        || true,
        move |it| it.analysis.runner(subject.file, wanted.as_deref(), Checks::Unchecked),
    );
    let runner =
        link.await?.map_err(|it| refusal(format!("Nothing was evaluated: {}", it.reason)))?;

    let settings = server.workspace().settings.evaluate.clone();
    let _progress = server.progress(if is_run { "Running" } else { "Reducing" });
    let report = apart(move |cancelled| match is_run {
        true => runner.report_run(settings.fuel, &settings.input, cancelled),
        false => runner.report_reduction(settings.unroll, cancelled),
    });
    let report = report.await?;
    if is_run && server.is_current(subject) {
        server.workspace().set_result(subject.file, name.clone(), inert(&report.summary));
        publish::refresh::<request::CodeLensRefresh>(server, "codeLens");
    }
    let answer =
        json!({ "summary": report.summary, "text": report.text, "failed": report.has_failed });
    tokio::spawn(show(server.clone(), name, if is_run { "output" } else { "reduction" }, report));
    Ok(answer)
}

fn arguments(mut arguments: Vec<Value>) -> Option<(Url, Option<String>)> {
    arguments.resize(2, Value::Null);
    serde_json::from_value(arguments.into()).ok()
}

/// Works on a thread of its own, so that it holds up no request. Dropping the future cancels it.
async fn apart(
    work: impl FnOnce(&mut dyn FnMut() -> bool) -> Report + Send + 'static,
) -> Result<Report> {
    /// Each evaluation may take much memory.
    static AT_ONCE: Semaphore = Semaphore::const_new(2);
    let (turn, (sender, outcome)) = (AT_ONCE.acquire().await, oneshot::channel());
    let thread = thread::Builder::new().stack_size(crate::STACK_SIZE).spawn(move || {
        let work = panic::AssertUnwindSafe(|| work(&mut || sender.is_closed()));
        let report = panic::catch_unwind(work).map_err(|panic| internal_error(&*panic));
        _ = (sender.send(report), turn);
    });
    thread.map_err(|error| refusal(format!("cannot start a thread: {error}")))?;
    outcome.await.unwrap_or(Err(Error::internal_error()))
}

async fn show(server: Server, name: Option<String>, kind: &str, report: Report) {
    let mut message =
        format!("{} {}", name.as_deref().unwrap_or("The term"), inert(&report.summary));
    let file = report.is_abridged.then(|| disk::cache::file(&format!("{kind}.txt"), &report.text));
    if let Some(Ok(path)) = file {
        let can_show = server.workspace().client.has("/window/showDocument/support");
        let is_shown = match Url::from_file_path(&path) {
            Ok(uri) if can_show => {
                let (external, take_focus) = (Some(false), Some(true));
                let params = ShowDocumentParams { uri, external, take_focus, selection: None };
                server.client.show_document(params).await == Ok(true)
            }
            _ => false,
        };
        if is_shown {
            return;
        }
        message += &format!(". The whole {kind} is in {}", path.display());
    }
    server.tell(if report.has_failed { MessageType::WARNING } else { MessageType::INFO }, message);
}

/// A program's text, such that an editor makes no link or icon of it.
fn inert(text: &str) -> String {
    text.replace("](", "] (").replace("$(", "$ (").replace(char::is_control, " ")
}
