//! Starting up, and changes of settings and of workspace folders.

use std::sync::Arc;

use serde_json::{Value, json};
use tower_lsp::lsp_types::notification::{self, Notification};
use tower_lsp::lsp_types::*;

use crate::lsp::capabilities::{self, Abilities};
use crate::lsp::workspace::path;
use crate::lsp::{Server, monitor, publish, settings};

pub fn initialize(server: &Server, params: InitializeParams) -> InitializeResult {
    // The transport has put them there, untouched.
    let client = Abilities::new(params.capabilities.experimental.unwrap_or_default());
    let capabilities = capabilities::offered(&client);
    let roots: Vec<Url> = match params.workspace_folders {
        Some(folders) if !folders.is_empty() => folders.into_iter().map(|it| it.uri).collect(),
        _ => params.root_uri.into_iter().collect(),
    };
    server.write(|workspace| {
        workspace.client = Arc::new(client);
        workspace.roots = roots.iter().filter_map(path).collect();
        workspace.initial_settings = section(params.initialization_options.unwrap_or_default());
    });
    settings::apply(server, Value::Null);
    tokio::spawn(publish::follow_changes(server.clone()));
    tokio::spawn(monitor::poll_imports(server.clone()));
    let version = Some(env!("CARGO_PKG_VERSION").into());
    InitializeResult { capabilities, server_info: Some(ServerInfo { name: "fmc".into(), version }) }
}

pub fn initialized(server: &Server) {
    if server.workspace().client.has("/workspace/configuration") {
        settings::fetch(server);
    }
    let watchers = json!({ "watchers": [{ "globPattern": "**/*.fmc" }] });
    register::<notification::DidChangeWatchedFiles>(server, watchers);
    register::<notification::DidChangeConfiguration>(
        server,
        json!({ "section": settings::SECTION }),
    );
    tokio::spawn(monitor::scan(server.clone()));
}

/// Asks for a `workspace/` notification, if the client lets us.
fn register<N: Notification>(server: &Server, options: Value) {
    if server.workspace().client.has(&format!("/{}/dynamicRegistration", N::METHOD)) {
        let (id, method) = (N::METHOD.into(), N::METHOD.into());
        let registration = Registration { id, method, register_options: Some(options) };
        let client = server.client.clone();
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }
}

pub fn configuration_changed(server: &Server, params: DidChangeConfigurationParams) {
    if server.workspace().client.has("/workspace/configuration") {
        settings::fetch(server);
    } else {
        settings::apply(server, section(params.settings));
    }
}

/// Clients send our settings with or without the name of their section around them.
fn section(mut settings: Value) -> Value {
    settings.get_mut(settings::SECTION).map(Value::take).unwrap_or(settings)
}

pub fn folders_changed(server: &Server, params: DidChangeWorkspaceFoldersParams) {
    let paths = |folders: &[WorkspaceFolder]| -> Vec<_> {
        folders.iter().filter_map(|folder| path(&folder.uri)).collect()
    };
    server.write(|workspace| {
        for root in paths(&params.event.removed) {
            workspace.remove_root(&root);
        }
        workspace.roots.extend(paths(&params.event.added));
    });
    tokio::spawn(monitor::scan(server.clone()));
}
