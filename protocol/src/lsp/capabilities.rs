//! What the client can do, and what we offer it.

use lsp_types::*;
use serde_json::Value;

use super::documents::Folder;
use super::handlers::{completion, derivation, lenses, moves, tokens};
use super::shown::Feature;
use crate::text::Unit;

/// The client's capabilities.
#[derive(Debug, Default)]
pub struct Capabilities {
    declared: Value,
    /// What the `character` of a position counts.
    pub unit: Unit,
}

impl Capabilities {
    pub fn new(declared: Value) -> Capabilities {
        let encodings = declared["general"]["positionEncodings"].as_array();
        let mut known = encodings.into_iter().flatten().filter_map(|offered| {
            let mut units = [Unit::Utf8, Unit::Utf16, Unit::Char].into_iter();
            units.find(|&unit| offered == encoding(unit).as_str())
        });
        let unit = known.next().unwrap_or_default();
        Capabilities { declared, unit }
    }

    /// Whether the capability at a path such as `/window/workDoneProgress` is there and not false.
    pub fn has(&self, path: &str) -> bool {
        !matches!(self.declared.pointer(path), None | Some(Value::Null | Value::Bool(false)))
    }

    /// Whether the list at a path holds `item`.
    pub fn lists(&self, path: &str, item: &str) -> bool {
        let list = self.declared.pointer(path).and_then(Value::as_array);
        list.is_some_and(|list| list.iter().any(|listed| listed == item))
    }

    /// A client that could not be told of a change in an import is pushed its diagnostics instead.
    pub fn pulls_diagnostics(&self) -> bool {
        self.refreshes(Feature::Diagnostics)
    }

    /// Whether it can be told to ask for a feature again.
    pub fn refreshes(&self, feature: Feature) -> bool {
        match feature {
            Feature::Lenses => self.has("/workspace/codeLens/refreshSupport"),
            Feature::Hints => self.has("/workspace/inlayHint/refreshSupport"),
            Feature::Tokens => self.has("/workspace/semanticTokens/refreshSupport"),
            // The protocol has the first name, and clients that are built on lsp-types the second.
            Feature::Diagnostics => {
                self.has("/textDocument/diagnostic")
                    && (self.has("/workspace/diagnostics/refreshSupport")
                        || self.has("/workspace/diagnostic/refreshSupport"))
            }
        }
    }
}

fn encoding(unit: Unit) -> PositionEncodingKind {
    match unit {
        Unit::Utf8 => PositionEncodingKind::UTF8,
        Unit::Utf16 => PositionEncodingKind::UTF16,
        Unit::Char => PositionEncodingKind::UTF32,
    }
}

pub fn offered(client: &Capabilities, roots: &[Folder]) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let diagnostics = DiagnosticServerCapabilities::Options(DiagnosticOptions {
        identifier: Some("fmc".into()),
        inter_file_dependencies: true,
        ..Default::default()
    });
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![
            CodeActionKind::QUICKFIX,
            CodeActionKind::REFACTOR_REWRITE,
            CodeActionKind::REFACTOR_INLINE,
            CodeActionKind::REFACTOR_EXTRACT,
            derivation::KIND,
        ]),
        resolve_provider: Some(true),
        ..Default::default()
    };
    let hints = InlayHintOptions { resolve_provider: Some(true), ..Default::default() };
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let commands =
        [lenses::RUN, lenses::REDUCE, lenses::DISTRIBUTE, lenses::STOP, derivation::SHOW]
            .map(String::from)
            .into();
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(encoding(client.unit)),
        text_document_sync: Some(sync.into()),
        diagnostic_provider: client.pulls_diagnostics().then_some(diagnostics),
        hover_provider: Some(true.into()),
        code_action_provider: Some(actions.into()),
        completion_provider: Some(completion::offered()),
        signature_help_provider: Some(completion::offered_help()),
        inlay_hint_provider: Some(OneOf::Right(InlayHintServerCapabilities::Options(hints))),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(rename)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        folding_range_provider: Some(true.into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
        semantic_tokens_provider: Some(tokens::offered().into()),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: Some(moves::offered(roots)),
        }),
        ..Default::default()
    }
}
