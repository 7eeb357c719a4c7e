//! The live view's requests, `fmc/memory` and `fmc/reduction`, as `docs/protocol.md` describes them.

use fmc_analysis::base::FileId;
use fmc_analysis::ide::live_view::{self, Exploration, Move, Point};
use fmc_calculus::types::Type;
use lsp_types::*;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Error, Result, Task, Workspace};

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

/// The reply to `fmc/memory`.
#[derive(Serialize)]
pub struct Memory {
    definition: Option<String>,
    step: Option<Excerpt>,
    stacks: Option<Vec<Stack>>,
    base: Option<String>,
    choices: Vec<Choice>,
    cases: Vec<Excerpt>,
}

#[derive(Serialize)]
struct Excerpt {
    text: String,
    range: Range,
}

#[derive(Serialize)]
struct Stack {
    location: String,
    kept: Vec<String>,
    pushed: Vec<String>,
    popped: Vec<String>,
}

#[derive(Serialize)]
struct Choice {
    choice: String,
    caught: bool,
}

/// The reply to `fmc/reduction`.
#[derive(Serialize)]
pub struct Reduction {
    range: Range,
    history: Vec<Earlier>,
    term: String,
    redexes: Vec<Redex>,
    note: Option<String>,
    edit: Option<WorkspaceEdit>,
    export: Option<String>,
}

/// A term, and the rule that led on from it.
#[derive(Serialize)]
struct Earlier {
    term: String,
    rule: String,
}

#[derive(Serialize)]
struct Redex {
    rule: String,
    text: String,
    start: usize,
    end: usize,
    mark: usize,
}

pub fn memory(
    workspace: &mut Workspace,
    params: TextDocumentPositionParams,
) -> Task<Option<Memory>> {
    workspace.read_at(params, |snapshot, file, offset| {
        Some(point(snapshot, file, snapshot.analysis.memory_view(file, offset)?))
    })
}

pub fn reduction(workspace: &mut Workspace, params: ReductionParams) -> Task<Option<Reduction>> {
    let ReductionParams { text_document, range, moves, export } = params;
    let request = workspace.read(&text_document.uri, move |snapshot, file| {
        let moves = moves.iter().map(parse_move).collect::<Result<Vec<_>>>()?;
        let found = snapshot.analysis.explore(file, snapshot.text_range(file, range), &moves);
        let found = found.map_err(Error::invalid_params)?;
        Ok(found.map(|found| exploration(snapshot, file, found, export)))
    });
    request.flatten()
}

fn point(snapshot: &Snapshot, file: FileId, it: Point) -> Memory {
    let excerpt =
        |it: live_view::Excerpt| Excerpt { text: it.text, range: snapshot.range(file, it.range) };
    let cells = |types: &[Type]| types.iter().map(|ty| ty.element().to_string()).collect();
    let stack = |it: &live_view::Stack| Stack {
        location: if it.location.is_main() { "λ" } else { it.location.name() }.into(),
        kept: cells(&it.kept),
        pushed: cells(&it.pushed),
        popped: cells(&it.popped),
    };
    let choices = it
        .choices
        .iter()
        .map(|(choice, caught)| Choice { choice: choice.to_string(), caught: *caught });
    Memory {
        definition: it.definition.map(String::from),
        step: it.step.map(excerpt),
        stacks: it.stacks.map(|stacks| stacks.iter().map(stack).collect()),
        base: it.base.map(|name| format!("..{name}")),
        choices: choices.collect(),
        cases: it.cases.into_iter().map(excerpt).collect(),
    }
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
) -> Reduction {
    let export = export.map(|format| match format {
        Format::Text => it.as_text(),
        Format::Latex => it.as_latex(),
    });
    let history = it
        .history
        .iter()
        .map(|(term, step)| Earlier { term: term.abridged(HISTORY_WIDTH), rule: step.to_string() });
    let redexes = it.redexes.into_iter().map(|redex| Redex {
        rule: redex.step.to_string(),
        text: redex.excerpt,
        start: redex.extent.start,
        end: redex.extent.end,
        mark: redex.mark,
    });
    Reduction {
        range: snapshot.range(file, it.range),
        history: history.collect(),
        term: it.text,
        redexes: redexes.collect(),
        note: it.note,
        edit: it.edits.map(|edits| snapshot.workspace_edit([(file, edits)])),
        export,
    }
}
