//! Selection ranges and folding ranges.

use fmc_analysis::ide::navigate::{Fold, FoldKind};
use lsp_types::*;

use crate::lsp::{Task, Workspace};

/// Each level nests in the JSON, and parsers commonly stop at a depth of 128.
const MAX_SELECTIONS: usize = 100;

pub fn selection(
    workspace: &mut Workspace,
    params: SelectionRangeParams,
) -> Task<Vec<SelectionRange>> {
    workspace.read(&params.text_document.uri, move |snapshot, file| {
        let around = |&position: &Position| {
            let offset = snapshot.offset(file, position);
            let ranges = snapshot.analysis.selection_ranges(file, offset).into_iter();
            let innermost = ranges.take(MAX_SELECTIONS).rev().fold(None, |parent, range| {
                Some(Box::new(SelectionRange { range: snapshot.range(file, range), parent }))
            });
            let range = Range::new(position, position);
            innermost.map_or(SelectionRange { range, parent: None }, |innermost| *innermost)
        };
        params.positions.iter().map(around).collect()
    })
}

pub fn folding(workspace: &mut Workspace, params: FoldingRangeParams) -> Task<Vec<FoldingRange>> {
    workspace.read(&params.text_document.uri, |snapshot, file| {
        let convert = |fold: Fold| {
            let Range { start, end } = snapshot.range(file, fold.range);
            let kind = match fold.kind {
                FoldKind::Code => None,
                FoldKind::Comment => Some(FoldingRangeKind::Comment),
                FoldKind::Imports => Some(FoldingRangeKind::Imports),
            };
            FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
        };
        snapshot.analysis.folding_ranges(file).into_iter().map(convert).collect()
    })
}
