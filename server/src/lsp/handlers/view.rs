//! The live view's requests, `fmc/memory` and `fmc/reduction`, as `docs/live-view.md` describes them.

use fmc_analysis::base::FileId;
use fmc_analysis::ide::live_view::{Excerpt, Exploration, Move, Point, Stack};
use fmc_calculus::types::Type;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::lsp::Server;
use crate::lsp::snapshot::Snapshot;

/// How many characters of an earlier term are sent. An export has them all.
const HISTORY_WIDTH: usize = 400;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ReductionParams {
    text_document: TextDocumentIdentifier,
    range: Range,
    #[serde(default)]
    moves: Vec<Value>,
    export: Option<Format>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Text,
    Latex,
}

impl Server {
    pub(in crate::lsp) async fn memory(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<Value>> {
        let request = |snapshot: &Snapshot, file, offset| {
            Some(point(snapshot, file, snapshot.analysis.memory_view(file, offset)?))
        };
        self.read_at(params, request).await
    }

    pub(in crate::lsp) async fn reduction(&self, params: ReductionParams) -> Result<Option<Value>> {
        let ReductionParams { text_document, range, moves, export } = params;
        let moves = moves.iter().map(parse_move).collect::<Result<Vec<_>>>()?;
        let request = move |snapshot: &Snapshot, file| {
            let found = snapshot.analysis.explore(file, snapshot.text_range(file, range), &moves);
            let found = found.map_err(Error::invalid_params)?;
            Ok(found.map(|found| exploration(snapshot, file, found, export)))
        };
        self.read(&text_document.uri, request).await?
    }
}

fn point(snapshot: &Snapshot, file: FileId, it: Point) -> Value {
    let excerpt =
        |it: &Excerpt| json!({ "text": it.text, "range": snapshot.range(file, it.range) });
    let cells = |types: &[Type]| Value::from_iter(types.iter().map(|ty| ty.element().to_string()));
    let stack = |it: &Stack| {
        json!({
            "location": if it.location.is_main() { "λ" } else { it.location.name() },
            "kept": cells(&it.kept),
            "pushed": cells(&it.pushed),
            "popped": cells(&it.popped),
        })
    };
    let choices = it
        .choices
        .iter()
        .map(|(choice, caught)| json!({ "choice": choice.to_string(), "caught": caught }));
    json!({
        "definition": it.definition.as_deref(),
        "step": it.step.as_ref().map(excerpt),
        "stacks": it.stacks.as_ref().map(|stacks| Value::from_iter(stacks.iter().map(stack))),
        "base": it.base.as_ref().map(|name| format!("..{name}")),
        "choices": choices.collect::<Value>(),
        "cases": it.cases.iter().map(excerpt).collect::<Value>(),
    })
}

fn parse_move(given: &Value) -> Result<Move> {
    match usize::deserialize(given) {
        Ok(index) => Ok(Move::Contract(index)),
        Err(_) if given == "normalise" => Ok(Move::Normalise),
        Err(_) => Err(Error::invalid_params(format!(
            "a move is the index of a redex or \"normalise\", not {given}"
        ))),
    }
}

fn exploration(
    snapshot: &Snapshot,
    file: FileId,
    it: Exploration,
    export: Option<Format>,
) -> Value {
    let history = it.history.iter().map(
        |(term, step)| json!({ "term": term.abridged(HISTORY_WIDTH), "rule": step.to_string() }),
    );
    let redexes = it.redexes.iter().map(|redex| {
        json!({
            "rule": redex.step.to_string(),
            "text": redex.excerpt,
            "start": redex.extent.start,
            "end": redex.extent.end,
            "mark": redex.mark,
        })
    });
    let export = export.map(|format| match format {
        Format::Text => it.as_text(),
        Format::Latex => it.as_latex(),
    });
    json!({
        "range": snapshot.range(file, it.range),
        "history": history.collect::<Value>(),
        "term": it.text,
        "redexes": redexes.collect::<Value>(),
        "note": it.note,
        "edit": it.edits.map(|edits| snapshot.workspace_edit([(file, edits)])),
        "export": export,
    })
}
