//! Shows the result of a command: as a message, or as a read-only document if it is long.

use lsp_types::*;

use crate::lsp::Workspace;
use crate::uri;

/// `whole` is the text of the report, if the summary leaves something out.
pub fn show(
    workspace: &mut Workspace,
    summary: &str,
    kind: &str,
    whole: Option<&str>,
    has_failed: bool,
) {
    let message = inert(summary);
    let level = if has_failed { MessageType::WARNING } else { MessageType::INFO };
    let Some(path) = whole.and_then(|it| workspace.files.show(&format!("{kind}.txt"), it)) else {
        return workspace.tell(level, message);
    };
    let message = format!("{message}. The whole {kind} is in {}", uri::text_of(&path));
    let can_show = workspace.client.has("/window/showDocument/support");
    let Some(uri) = uri::of(&path).filter(|_| can_show) else {
        return workspace.tell(level, message);
    };
    let (external, take_focus) = (Some(false), Some(true));
    let params = ShowDocumentParams { uri, external, take_focus, selection: None };
    workspace.ask::<request::ShowDocument>(params, move |workspace, shown| {
        if !shown.is_some_and(|shown| shown.success) {
            workspace.tell(level, message);
        }
    });
}

/// A program's text, such that an editor makes no link or icon of it.
pub fn inert(text: &str) -> String {
    text.replace("](", "] (").replace("$(", "$ (").replace(char::is_control, " ")
}
