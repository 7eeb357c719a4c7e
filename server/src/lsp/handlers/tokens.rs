//! Semantic tokens: of a range, of a document, or what has changed since they were last sent.

use std::sync::Arc;

use fmc_analysis::TextRange;
use fmc_analysis::base::FileId;
use fmc_analysis::ide::semantic_tokens::{KINDS, MODIFIERS};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::Server;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::work::Subject;
use crate::text::Place;

/// How many numbers stand for one token.
const STRIDE: u32 = 5;

/// The tokens that a document's client holds.
#[derive(Clone)]
pub struct Sent {
    id: u64,
    tokens: Arc<[SemanticToken]>,
}

pub fn offered() -> SemanticTokensOptions {
    let legend = SemanticTokensLegend {
        token_types: KINDS.iter().map(|kind| SemanticTokenType::new(kind)).collect(),
        token_modifiers: MODIFIERS.iter().map(|it| SemanticTokenModifier::new(it)).collect(),
    };
    let full = Some(SemanticTokensFullOptions::Delta { delta: Some(true) });
    SemanticTokensOptions { legend, range: Some(true), full, ..Default::default() }
}

pub async fn range(server: &Server, params: SemanticTokensRangeParams) -> Result<SemanticTokens> {
    let request = server.read(&params.text_document.uri, move |snapshot, file| {
        encode(snapshot, file, Some(snapshot.text_range(file, params.range)))
    });
    Ok(SemanticTokens { result_id: None, data: request.await? })
}

pub async fn full(server: &Server, params: SemanticTokensParams) -> Result<SemanticTokens> {
    let (_, new) = renew(server, server.subject(&params.text_document.uri)).await?;
    Ok(new.whole())
}

pub async fn delta(
    server: &Server,
    params: SemanticTokensDeltaParams,
) -> Result<SemanticTokensFullDeltaResult> {
    let (old, new) = renew(server, server.subject(&params.text_document.uri)).await?;
    Ok(match old.filter(|old| old.id.to_string() == params.previous_result_id) {
        None => new.whole().into(),
        Some(old) => {
            let edits = vec![difference(&old.tokens, &new.tokens)];
            SemanticTokensDelta { result_id: Some(new.id.to_string()), edits }.into()
        }
    })
}

/// What was sent last, and what is to be sent now.
async fn renew(server: &Server, subject: Subject) -> Result<(Option<Sent>, Sent)> {
    let tokens = server.read_subject(subject, |snapshot, file| encode(snapshot, file, None).into());
    let tokens = tokens.await?;
    let mut workspace = server.workspace();
    let new = Sent { id: workspace.fresh_number(), tokens };
    let is_open = workspace.document(subject.file).is_some();
    let old = is_open.then(|| workspace.tokens.insert(subject.file, new.clone()));
    Ok((old.flatten(), new))
}

impl Sent {
    fn whole(&self) -> SemanticTokens {
        SemanticTokens { result_id: Some(self.id.to_string()), data: self.tokens.to_vec() }
    }
}

fn difference(old: &[SemanticToken], new: &[SemanticToken]) -> SemanticTokensEdit {
    let before = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let (old, new) = (&old[before..], &new[before..]);
    let after = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    SemanticTokensEdit {
        start: before as u32 * STRIDE,
        delete_count: (old.len() - after) as u32 * STRIDE,
        data: Some(new[..new.len() - after].to_vec()),
    }
}

/// Each token is placed from the one before it, in one pass over the text.
fn encode(snapshot: &Snapshot, file: FileId, range: Option<TextRange>) -> Vec<SemanticToken> {
    let (text, unit) = (snapshot.analysis.text(file), snapshot.client.unit);
    let mut previous = None;
    let tokens = snapshot.analysis.semantic_tokens(file, range).into_iter().map(|token| {
        let start = token.range.start();
        let Place { line, column } = match previous.replace(start) {
            Some(previous) => Place::after(&text[TextRange::new(previous, start)], unit),
            None => snapshot.text(file).place(start, unit),
        };
        SemanticToken {
            delta_line: line,
            delta_start: column,
            length: Place::after(&text[token.range], unit).column,
            token_type: token.kind as u32,
            token_modifiers_bitset: token.modifiers.into(),
        }
    });
    tokens.collect()
}
