//! Imports follow a file or folder that is moved: those that lead to it, and those in it.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use fmc_analysis::base::path::{join, normalise, relative, starts_with_drive};
use fmc_analysis::base::{FileId, edit};
use fmc_calculus::term::Choice;
use lsp_types::*;

use crate::files::Files;
use crate::lsp::documents::Folder;
use crate::lsp::read::read_all;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{Task, Workspace, scan};
use crate::uri;

/// For files, and for the virtual file systems that the roots are on.
pub fn offered(roots: &[Folder]) -> WorkspaceFileOperationsServerCapabilities {
    let filter = |scheme: &str, glob: &str, kind| {
        let options = Some(FileOperationPatternOptions { ignore_case: Some(true) });
        let pattern = FileOperationPattern { glob: glob.into(), matches: Some(kind), options };
        // `None` would be sent as null, which VS Code takes for a scheme that no file has.
        FileOperationFilter { scheme: Some(scheme.into()), pattern }
    };
    let schemes = BTreeSet::from_iter(roots.iter().map(|it| it.uri.scheme()).chain(["file"]));
    let filters = Vec::from_iter(schemes.into_iter().flat_map(|scheme| {
        let folders = filter(scheme, "**", FileOperationPatternKind::Folder);
        [filter(scheme, "**/*.fmc", FileOperationPatternKind::File), folders]
    }));
    let renames = Some(FileOperationRegistrationOptions { filters });
    WorkspaceFileOperationsServerCapabilities {
        will_rename: renames.clone(),
        did_rename: renames,
        ..Default::default()
    }
}

/// The edits are applied before the move, so they name the files by their old URIs.
pub fn before(workspace: &mut Workspace, params: RenameFilesParams) -> Task<Option<WorkspaceEdit>> {
    let moves = Moves::new(&*workspace.files, &params);
    // The search of the workspace may pass over what is moved.
    for (old, _) in &moves.0 {
        let identity = workspace.files.identity(old);
        workspace.include(&identity);
    }
    scan::before(read_all(move |snapshot| {
        let files = snapshot.analysis.files().into_iter();
        let edits = files.map(|file| (file, moves.edits(snapshot, file)));
        let edits = Vec::from_iter(edits.filter(|(_, edits)| !edits.is_empty()));
        (!edits.is_empty()).then(|| snapshot.workspace_edit(edits))
    }))
}

pub fn after(workspace: &mut Workspace, params: RenameFilesParams) {
    for (old, new) in Moves::new(&*workspace.files, &params).0 {
        workspace.touch(&old);
        workspace.touch(&new);
    }
    workspace.refresh_imports();
}

/// Old and new paths. The last part of each is taken as it is: to move a link moves no file.
struct Moves(Vec<(PathBuf, PathBuf)>);

impl Moves {
    fn new(files: &dyn Files, params: &RenameFilesParams) -> Moves {
        let entry = |uri: &str| {
            let path = uri::path(&Url::parse(uri).ok()?)?;
            Some(files.identity(path.parent()?).join(path.file_name()?))
        };
        let paths = |it: &FileRename| entry(&it.old_uri).zip(entry(&it.new_uri));
        Moves(params.files.iter().filter_map(paths).collect())
    }

    /// Where a path will be, if it moves.
    fn destination(&self, path: &Path) -> Option<PathBuf> {
        let moves =
            self.0.iter().filter_map(|(old, new)| Some((new, path.strip_prefix(old).ok()?)));
        let (new, below) = moves.min_by_key(|(_, below)| below.iter().count())?;
        Some(new.iter().chain(below).collect())
    }

    fn edits(&self, snapshot: &Snapshot, file: FileId) -> Vec<edit::TextEdit> {
        let imports = snapshot.analysis.import_paths(file).into_iter();
        let edit = |(written, range): (String, _)| {
            let new = self.rewritten(snapshot, snapshot.analysis.path(file), &written)?;
            Some(edit::TextEdit::replace(range, Choice::Text(new.into()).to_string()))
        };
        imports.filter_map(edit).collect()
    }

    /// What an import must say after the move, unless it can stay.
    fn rewritten(&self, snapshot: &Snapshot, importer: &Path, written: &str) -> Option<String> {
        let (files, folder) = (&*snapshot.files, importer.parent()?);
        let real = files.identity(&join(folder, written));
        let is_open = || snapshot.documents.keys().any(|&it| snapshot.analysis.path(it) == real);
        // An import that is broken already may be what the move is meant to mend.
        if files.stamp(&real).is_none() && !is_open() {
            return None;
        }
        let named = up_to_a_link(files, &join(folder, written));
        let moved = self.destination(&named).or_else(|| self.destination(&real));
        let new_importer = self.destination(importer);
        let is_absolute = written.starts_with(['/', '\\']) || starts_with_drive(written.as_bytes());
        let new_folder = new_importer.as_deref().and_then(Path::parent).unwrap_or(folder);
        let target = match moved {
            Some(moved) if is_absolute => return absolute(&moved),
            Some(moved) => moved,
            None if is_absolute || new_folder == folder => return None,
            None => named,
        };
        if normalise(&join(new_folder, written)) == normalise(&target) {
            return None;
        }
        let way = relative(new_folder, &target).or_else(|| absolute(&target))?;
        let keeps_dot = written.starts_with("./") && !way.starts_with("../");
        Some(if keeps_dot { format!("./{way}") } else { way })
    }
}

/// A path as an import spells it from the root. An import names no scheme.
fn absolute(path: &Path) -> Option<String> {
    let text = path.to_str()?;
    Some(match text.strip_prefix("file:") {
        Some(share) => format!("//{share}"),
        None if path.has_root() || starts_with_drive(text.as_bytes()) => text.into(),
        None => text[text.find('/')?..].into(),
    })
}

/// The path without `..` before its first link, and as it is written from there on.
fn up_to_a_link(files: &dyn Files, path: &Path) -> PathBuf {
    let (mut resolved, mut parts) = (PathBuf::new(), path.components());
    while let Some(part) = parts.next() {
        resolved = normalise(&resolved.join(part));
        if matches!(part, Component::Normal(_)) && files.identity(&resolved) != resolved {
            return resolved.components().chain(parts).collect();
        }
    }
    resolved
}
