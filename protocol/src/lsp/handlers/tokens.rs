//! Semantic tokens: of a range, of a document, or what has changed since they were last sent.

use std::sync::Arc;

use fmc_analysis::TextRange;
use fmc_analysis::base::FileId;
use fmc_analysis::ide::semantic_tokens::{KINDS, MODIFIERS};
use lsp_types::*;

use crate::lsp::read::Subject;
use crate::lsp::shown::Feature;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Task, Workspace};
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

pub fn range(workspace: &mut Workspace, params: SemanticTokensRangeParams) -> Task<SemanticTokens> {
    tokens(workspace.subject(&params.text_document.uri), Some(params.range))
}

pub fn full(workspace: &mut Workspace, params: SemanticTokensParams) -> Task<SemanticTokens> {
    renew(workspace.subject(&params.text_document.uri)).map(|_, (_, new)| new.whole())
}

pub fn delta(
    workspace: &mut Workspace,
    params: SemanticTokensDeltaParams,
) -> Task<SemanticTokensFullDeltaResult> {
    renew(workspace.subject(&params.text_document.uri)).map(move |_, (old, new)| {
        match old.filter(|old| old.id.to_string() == params.previous_result_id) {
            None => new.whole().into(),
            Some(old) => {
                let edits = vec![difference(&old.tokens, &new.tokens)];
                SemanticTokensDelta { result_id: Some(new.id.to_string()), edits }.into()
            }
        }
    })
}

fn tokens(subject: Subject, range: Option<Range>) -> Task<SemanticTokens> {
    subject.read_shown(Feature::Tokens, range, move |snapshot, file| {
        let range = range.map(|range| snapshot.text_range(file, range));
        SemanticTokens { result_id: None, data: encode(snapshot, file, range) }
    })
}

/// What was sent last, and what is to be sent now.
fn renew(subject: Subject) -> Task<(Option<Sent>, Sent)> {
    tokens(subject, None).map(move |workspace, tokens| {
        let new = Sent { id: workspace.fresh_number(), tokens: tokens.data.into() };
        let is_open = workspace.document(subject.file).is_some();
        let old = is_open.then(|| workspace.tokens.insert(subject.file, new.clone()));
        (old.flatten(), new)
    })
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
