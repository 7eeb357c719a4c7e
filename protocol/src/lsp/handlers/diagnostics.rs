//! Diagnostics in the protocol's form, and the request that pulls them.

use std::collections::HashMap;

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::{self, Code, Severity};
use lsp_types::*;
use serde_json::json;

use crate::lsp::shown::{Feature, digest};
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Error, Task, Workspace};
use crate::{manual, uri};

pub fn pull(
    workspace: &mut Workspace,
    params: DocumentDiagnosticParams,
) -> Task<DocumentDiagnosticReport> {
    let found = workspace.subject(&params.text_document.uri).read_shown(
        Feature::Diagnostics,
        None,
        |snapshot, file| of_file(snapshot, file, snapshot.client.pulls_diagnostics()),
    );
    found.then(move |_, found| {
        Task::done(match found {
            Ok(items) => Ok(report(items, params.previous_result_id.as_deref())),
            Err(error) if error.code == Error::CONTENT_MODIFIED => Err(Error {
                code: Error::SERVER_CANCELLED,
                data: Some(json!({ "retriggerRequest": true })),
                ..error
            }),
            Err(error) => Err(error),
        })
    })
}

fn report(items: Vec<Diagnostic>, previous: Option<&str>) -> DocumentDiagnosticReport {
    let result_id = format!("{:x}", digest(&items));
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

pub fn of_file(snapshot: &Snapshot, file: FileId, can_be_told: bool) -> Vec<Diagnostic> {
    let ignored = &snapshot.settings.diagnostics.ignore;
    let found = {
        // A cancelled check poisons the lock, which is held all the same.
        let _turn = snapshot.documents.get(&file).map(|document| document.checking.lock());
        snapshot.analysis.code_diagnostics(file)
    };
    let known = snapshot.claims(file, can_be_told);
    let found = snapshot.analysis.with_failed_claims(file, found, known).into_iter();
    let shown = found.filter(|found| !ignored.iter().any(|code| code == found.code.name()));
    let takes_links =
        snapshot.client.has("/textDocument/publishDiagnostics/codeDescriptionSupport");
    let mut links = HashMap::new();
    let converted = shown.map(|found| {
        let code = found.code;
        let link = links
            .entry(code)
            .or_insert_with(|| takes_links.then(|| explanation(snapshot, code))?);
        Diagnostic { code_description: link.clone(), ..convert(snapshot, file, found) }
    });
    converted.collect()
}

/// A link to what the manual says of a code.
fn explanation(snapshot: &Snapshot, code: Code) -> Option<CodeDescription> {
    let page = format!("# {}\n\n{}\n", code.name(), manual::section(code).join("\n"));
    let path = snapshot.files.show(&format!("{}.md", code.name()), &page)?;
    Some(CodeDescription { href: uri::of(&path)? })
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
