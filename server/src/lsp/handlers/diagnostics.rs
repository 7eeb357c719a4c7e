//! Diagnostics in the protocol's form, and the request that pulls them.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{self, Code, Severity};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use crate::disk;
use crate::lsp::Server;
use crate::lsp::snapshot::Snapshot;
use crate::manual;

pub async fn pull(
    server: &Server,
    params: DocumentDiagnosticParams,
) -> Result<DocumentDiagnosticReportResult> {
    let previous = params.previous_result_id;
    let report = server.read(&params.text_document.uri, move |snapshot, file| {
        report(of_file(snapshot, file), previous.as_deref())
    });
    report.await.map(Into::into).map_err(|error| match error.code {
        ErrorCode::ContentModified => Error {
            code: ErrorCode::ServerError(error_codes::SERVER_CANCELLED),
            data: Some(json!({ "retriggerRequest": true })),
            ..error
        },
        _ => error,
    })
}

fn report(items: Vec<Diagnostic>, previous: Option<&str>) -> DocumentDiagnosticReport {
    let mut hasher = DefaultHasher::new();
    serde_json::to_vec(&items).unwrap_or_default().hash(&mut hasher);
    let result_id = format!("{:x}", hasher.finish());
    if previous == Some(&result_id) {
        return DocumentDiagnosticReport::Unchanged(RelatedUnchangedDocumentDiagnosticReport {
            related_documents: None,
            unchanged_document_diagnostic_report: UnchangedDocumentDiagnosticReport { result_id },
        });
    }
    let full = FullDocumentDiagnosticReport { result_id: Some(result_id), items };
    DocumentDiagnosticReport::Full(RelatedFullDocumentDiagnosticReport {
        related_documents: None,
        full_document_diagnostic_report: full,
    })
}

pub fn of_file(snapshot: &Snapshot, file: FileId) -> Vec<Diagnostic> {
    let ignored = &snapshot.settings.diagnostics.ignore;
    let found = snapshot.analysis.diagnostics(file).into_iter();
    let shown = found.filter(|found| !ignored.iter().any(|code| code == found.code.name()));
    let takes_links =
        snapshot.client.has("/textDocument/publishDiagnostics/codeDescriptionSupport");
    let mut links = HashMap::new();
    let converted = shown.map(|found| {
        let code = found.code;
        let link = links.entry(code).or_insert_with(|| takes_links.then(|| explanation(code))?);
        Diagnostic { code_description: link.clone(), ..convert(snapshot, file, found) }
    });
    converted.collect()
}

/// A link to what the manual says of a code.
fn explanation(code: Code) -> Option<CodeDescription> {
    let page = format!("# {}\n\n{}\n", code.name(), manual::section(code).join("\n"));
    let path = disk::cache::file(&format!("{}.md", code.name()), &page).ok()?;
    Some(CodeDescription { href: Url::from_file_path(path).ok()? })
}

fn convert(snapshot: &Snapshot, file: FileId, found: diagnostic::Diagnostic) -> Diagnostic {
    snapshot.analysis.check_cancelled();
    let message = crate::message_with_help(&found);
    let related = found.related.into_iter().filter_map(|related| {
        let location = snapshot.location(related.file, related.range)?;
        Some(DiagnosticRelatedInformation { location, message: related.message })
    });
    let is_dead = matches!(found.code, Code::Unused | Code::Unreachable);
    Diagnostic {
        range: snapshot.range(file, found.range),
        severity: Some(match found.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(code(found.code)),
        source: Some("fmc".into()),
        message,
        related_information: Some(related.collect::<Vec<_>>()).filter(|all| !all.is_empty()),
        tags: is_dead.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

pub fn code(code: Code) -> NumberOrString {
    NumberOrString::String(code.name().into())
}
