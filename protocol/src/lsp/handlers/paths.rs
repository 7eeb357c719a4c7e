//! Completion of an import from the folder that has been typed. The analysis offers the files that it
//! knows by their shortest paths, but the folder may be spelled in any way, or be one that it never saw.

use std::collections::HashSet;
use std::path::Path;

use fmc_analysis::base::FileId;
use fmc_analysis::base::path::join;
use fmc_analysis::ide::{Completion, CompletionKind, Completions};
use fmc_analysis::{TextRange, TextSize};
use fmc_calculus::term::Choice;

use crate::files::{Entry, is_source};
use crate::lsp::snapshot::Snapshot;

const MAX_ENTRIES: usize = 200;

pub fn add_from_folder(
    snapshot: &Snapshot,
    file: FileId,
    offset: TextSize,
    found: &mut Completions,
) {
    let (analysis, files) = (&snapshot.analysis, &snapshot.files);
    let text = analysis.text(file);
    let typed = &text[TextRange::new(found.range.start(), offset.max(found.range.start()))];
    let (Some(slash), Some(own)) = (typed.rfind('/'), analysis.path(file).parent()) else { return };
    let (spelled, start) = (&typed[..=slash], typed[slash + 1..].to_lowercase());
    let folder = files.identity(&join(own, spelled));

    let unwanted = unwanted(snapshot, file);
    let is_offered = |Entry { name, is_folder }: &Entry| {
        let is_hidden = name.starts_with('.') && !start.starts_with('.');
        let is_importable = || {
            is_source(Path::new(name)) && !unwanted.contains(&*files.identity(&folder.join(name)))
        };
        !is_hidden && name.to_lowercase().contains(&start) && (*is_folder || is_importable())
    };
    let mut entries = Vec::from_iter(files.list(&folder).into_iter().filter(is_offered));
    entries.sort_by_key(|entry| (!entry.name.to_lowercase().starts_with(&start), entry.is_folder));

    let is_closed = text[found.range.end().into()..].starts_with('"');
    for Entry { name, is_folder } in entries.into_iter().take(MAX_ENTRIES) {
        let name = if is_folder { name + "/" } else { name };
        let (label, quoted) = (format!("{spelled}{name}"), Choice::Text(name.into()).to_string());
        let text =
            format!("{spelled}{}", &quoted[1..quoted.len() - usize::from(is_closed || is_folder)]);
        if found.items.iter().all(|item| item.label != label) {
            let (kind, filter) = (CompletionKind::File, label.clone());
            let (snippet, detail, documentation) = (None, None, None);
            found.items.push(Completion {
                label,
                kind,
                filter,
                text,
                snippet,
                detail,
                documentation,
            });
        }
    }
}

/// What the file imports already, and what would make a cycle: itself, and all that leads to it.
fn unwanted(snapshot: &Snapshot, file: FileId) -> HashSet<&Path> {
    let analysis = &snapshot.analysis;
    let files = snapshot.importers([file]).into_iter().chain([file]).chain(analysis.imports(file));
    files.map(|file| analysis.path(file)).collect()
}
