//! Completion and signature help.

use fmc_analysis::base::FileId;
use fmc_analysis::ide::{self, Completion, CompletionKind, Completions};
use fmc_analysis::{TextRange, TextSize};
use lsp_types::*;

use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Task, Workspace};

/// `]` and `;` are not among them: they often end a line, and Enter would then accept a suggestion.
const TRIGGERS: [&str; 6] = [".", " ", "!", "^", "\"", "/"];

pub fn offered() -> CompletionOptions {
    let trigger_characters = Some(TRIGGERS.map(String::from).into());
    CompletionOptions { trigger_characters, ..Default::default() }
}

pub fn offered_help() -> SignatureHelpOptions {
    let trigger_characters = Some(vec!["(".into(), ",".into()]);
    SignatureHelpOptions { trigger_characters, ..Default::default() }
}

pub fn list(workspace: &mut Workspace, params: CompletionParams) -> Task<CompletionList> {
    let context =
        params.context.filter(|it| it.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
    let trigger = context.and_then(|it| it.trigger_character?.chars().next());
    let request = move |snapshot: &Snapshot, file, offset: TextSize| {
        let before = snapshot.analysis.text(file)[..offset.into()].trim_end();
        let may_start_case = before.ends_with([';', '{', ',']) || before.ends_with("catch");
        let mut found = match trigger {
            Some(' ') if !may_start_case => Completions::default(),
            _ => snapshot.analysis.completions(file, offset),
        };
        if found.are_paths {
            super::paths::add_from_folder(snapshot, file, offset, &mut found);
        }
        // A list that nobody asked for opens only if it is likely to be wanted.
        match trigger {
            Some(' ') => found.items.retain(|item| item.kind == CompletionKind::Case),
            Some('"' | '/') => found.items.retain(|item| item.kind == CompletionKind::File),
            _ => {}
        }
        (found.are_paths, convert(snapshot, file, offset, found))
    };
    let place = params.text_document_position;
    let items =
        workspace.read_at(place.clone(), request).and_then(move |workspace, found| match found {
            (true, _) => workspace.search_at(place, request).map(|_, (_, items)| items),
            (false, items) => Task::done(Ok(items)),
        });
    // What is left out, and the order, depend on the letters typed so far.
    items.map(|_, items| CompletionList { is_incomplete: !items.is_empty(), items })
}

fn convert(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
    found: Completions,
) -> Vec<CompletionItem> {
    let can =
        |what| snapshot.client.has(&format!("/textDocument/completion/completionItem/{what}"));
    let (has_snippets, has_both_ranges) = (can("snippetSupport"), can("insertReplaceSupport"));
    let has_label_details = can("labelDetailsSupport");
    let replace = snapshot.range(file, found.range);
    let typed =
        TextRange::new(found.range.start(), offset.clamp(found.range.start(), found.range.end()));
    let insert = if found.are_paths { replace } else { snapshot.range(file, typed) };
    let item = |(index, completion): (usize, Completion)| {
        let Completion { label, kind, filter, text, snippet, detail, documentation } = completion;
        // Neovim inserts plain text only as far as its first space.
        let whole =
            || text.contains(' ').then(|| text.replace('\\', "\\\\").replace('$', "\\$") + "$0");
        let snippet = snippet.or_else(whole).filter(|_| has_snippets);
        let insert_text_format = snippet.as_ref().map(|_| InsertTextFormat::SNIPPET);
        let new_text = snippet.unwrap_or(text);
        let description = detail.clone().filter(|_| has_label_details);
        CompletionItem {
            filter_text: (filter != label).then_some(filter),
            label,
            label_details: description
                .map(|it| CompletionItemLabelDetails { detail: None, description: Some(it) }),
            kind: Some(item_kind(kind)),
            detail,
            documentation: documentation
                .map(|it| markup(snapshot, "completion/completionItem", it)),
            sort_text: Some(format!("{index:04}")),
            insert_text_format,
            text_edit: Some(match has_both_ranges && insert != replace {
                true => InsertReplaceEdit { new_text, insert, replace }.into(),
                false => TextEdit { new_text, range: insert }.into(),
            }),
            ..Default::default()
        }
    };
    found.items.into_iter().enumerate().map(item).collect()
}

fn markup(snapshot: &Snapshot, capability: &str, text: ide::Documentation) -> Documentation {
    let formats = format!("/textDocument/{capability}/documentationFormat");
    match snapshot.client.lists(&formats, "markdown") {
        true => Documentation::MarkupContent(MarkupContent {
            kind: MarkupKind::Markdown,
            value: text.markdown,
        }),
        false => Documentation::String(text.plain),
    }
}

fn item_kind(kind: CompletionKind) -> CompletionItemKind {
    match kind {
        CompletionKind::Local => CompletionItemKind::VARIABLE,
        CompletionKind::Definition => CompletionItemKind::FUNCTION,
        CompletionKind::Operator => CompletionItemKind::OPERATOR,
        CompletionKind::Location => CompletionItemKind::PROPERTY,
        CompletionKind::Case | CompletionKind::Choice => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Type => CompletionItemKind::STRUCT,
        CompletionKind::TypeVariable => CompletionItemKind::TYPE_PARAMETER,
        CompletionKind::File => CompletionItemKind::FILE,
    }
}

pub fn signature_help(
    workspace: &mut Workspace,
    params: SignatureHelpParams,
) -> Task<Option<SignatureHelp>> {
    workspace.read_at(params.text_document_position_params, |snapshot, file, offset| {
        let help = snapshot.analysis.signature_help(file, offset)?;
        let path = "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport";
        let has_offsets = snapshot.client.has(path);
        let column = |at: usize| help.label[..at].encode_utf16().count() as u32;
        let parameter = |range: &std::ops::Range<usize>| ParameterInformation {
            label: match has_offsets {
                true => ParameterLabel::LabelOffsets([range.start, range.end].map(column)),
                false => ParameterLabel::Simple(help.label[range.clone()].into()),
            },
            documentation: None,
        };
        let active_parameter = Some(help.active as u32);
        let signature = SignatureInformation {
            parameters: Some(help.parameters.iter().map(parameter).collect()),
            label: help.label,
            documentation: help.documentation.map(|it| markup(snapshot, "signatureHelp/signatureInformation", it)),
            active_parameter,
        };
        Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter })
    })
}
