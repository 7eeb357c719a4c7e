//! The derivation of the term at a position: as data, and as a report that the editor opens.

use fmc_analysis::base::FileId;
use fmc_analysis::ide::derivation::{Derived, Options};
use lsp_types::*;
use serde::Serialize;
use serde_json::{Value, json};

use super::reports;
use crate::derivation::Node;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Error, Task, Workspace};

pub const SHOW: &str = "fmc.showDerivation";
/// Editors keep `source` actions out of their light bulbs.
pub const KIND: CodeActionKind = CodeActionKind::new("source.fmc.derivation");

/// Each level nests twice in JSON, and some readers of that stop at 1,000.
const MAX_HEIGHT: usize = 400;

/// The reply to `fmc/derivation`.
#[derive(Serialize)]
pub struct Reply {
    definition: Option<String>,
    derivation: Option<Node>,
    problem: Option<String>,
}

pub fn request(
    workspace: &mut Workspace,
    params: TextDocumentPositionParams,
) -> Task<Option<Reply>> {
    workspace.read_at(params, |snapshot, file, offset| {
        let (name, derived) = snapshot.analysis.derivation_at(file, offset, &Options::default())?;
        let node = derived.and_then(|it| match it.height() {
            ..=MAX_HEIGHT => Ok(Node::from(it.steps())),
            _ => Err(format!(
                "the derivation is more than {MAX_HEIGHT} steps high, too many to draw"
            )),
        });
        let problem = node.as_ref().err().map(|why| sentence(why));
        Some(Reply { definition: name.map(String::from), derivation: node.ok(), problem })
    })
}

pub fn show(workspace: &mut Workspace, arguments: Vec<Value>) -> Task<Value> {
    let Ok((uri, position)) = serde_json::from_value(arguments.into()) else {
        return Task::done(Err(Error::invalid_params(
            "the arguments must be a URI and a position",
        )));
    };
    let place = TextDocumentPositionParams::new(TextDocumentIdentifier::new(uri), position);
    let found = workspace.read_at(place, |snapshot, file, offset| {
        let found = snapshot.analysis.derivation_at(file, offset, &Options::default());
        let (name, derived) = found.ok_or("there is no term at the cursor")?;
        derived.map(|derived| report(name.as_deref(), &derived))
    });
    found.map(|workspace, found| {
        let (failed, (summary, text)) =
            (found.is_err(), found.unwrap_or_else(|why| (sentence(&why), String::new())));
        reports::show(workspace, &summary, "derivation", (!failed).then_some(&text), failed);
        json!({ "summary": summary, "text": text, "failed": failed })
    })
}

/// The action that runs the command, if there is a term at the position.
pub fn action(snapshot: &Snapshot, file: FileId, uri: &Url, at: Position) -> Option<CodeAction> {
    let title = String::from("Show derivation");
    snapshot.analysis.may_derive(file, snapshot.offset(file, at)).then(|| CodeAction {
        command: Some(Command::new(title.clone(), SHOW.into(), Some(vec![json!(uri), json!(at)]))),
        title,
        kind: Some(KIND),
        ..Default::default()
    })
}

fn report(name: Option<&str>, derived: &Derived) -> (String, String) {
    let tree = derived.text();
    let steps = match tree.lines().count() {
        1 => "1 step".into(),
        count => format!("{count} steps"),
    };
    let summary = format!("{} has a derivation of {steps}", name.unwrap_or("The term"));
    let text = format!("{summary}. Under each rule and its conclusion are its premises.\n\n{tree}");
    (summary, text)
}

fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).chain(['.']).collect()
}
