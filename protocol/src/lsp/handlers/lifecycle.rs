//! Starting up, and changes of settings and of workspace folders.

use std::sync::Arc;

use lsp_types::notification::{self, Notification};
use lsp_types::*;
use serde_json::{Value, json};

use crate::lsp::capabilities::{self, Capabilities};
use crate::lsp::{Workspace, scan, settings};

pub fn initialize(workspace: &mut Workspace, params: InitializeParams) -> InitializeResult {
    // `Message::parse` has put them there, untouched.
    let client = Capabilities::new(params.capabilities.experimental.unwrap_or_default());
    let roots: Vec<Url> = match params.workspace_folders {
        Some(folders) if !folders.is_empty() => folders.into_iter().map(|it| it.uri).collect(),
        _ => params.root_uri.into_iter().collect(),
    };
    workspace.client = Arc::new(client);
    roots.into_iter().for_each(|root| workspace.add_root(root));
    let capabilities = capabilities::offered(&workspace.client, workspace.roots());
    workspace.initial_settings = section(params.initialization_options.unwrap_or_default());
    settings::apply(workspace, Value::Null);
    let version = Some(env!("CARGO_PKG_VERSION").into());
    InitializeResult { capabilities, server_info: Some(ServerInfo { name: "fmc".into(), version }) }
}

pub fn initialized(workspace: &mut Workspace, _: Value) {
    if workspace.client.has("/workspace/configuration") {
        settings::fetch(workspace);
    }
    let watchers = json!({ "watchers": [{ "globPattern": "**/*.fmc" }] });
    register::<notification::DidChangeWatchedFiles>(workspace, watchers);
    register::<notification::DidChangeConfiguration>(
        workspace,
        json!({ "section": settings::SECTION }),
    );
    workspace.spawn(scan::scan());
}

/// Asks for a `workspace/` notification, if the client lets us.
fn register<N: Notification>(workspace: &mut Workspace, options: Value) {
    if workspace.client.has(&format!("/{}/dynamicRegistration", N::METHOD)) {
        let (id, method) = (N::METHOD.into(), N::METHOD.into());
        let registration = Registration { id, method, register_options: Some(options) };
        let params = RegistrationParams { registrations: vec![registration] };
        workspace.ask::<request::RegisterCapability>(params, |_, _| {});
    }
}

pub fn configuration_changed(workspace: &mut Workspace, params: DidChangeConfigurationParams) {
    if workspace.client.has("/workspace/configuration") {
        settings::fetch(workspace);
    } else {
        settings::apply(workspace, section(params.settings));
    }
}

/// Clients send our settings with or without the name of their section around them.
fn section(mut settings: Value) -> Value {
    settings.get_mut(settings::SECTION).map(Value::take).unwrap_or(settings)
}

pub fn folders_changed(workspace: &mut Workspace, params: DidChangeWorkspaceFoldersParams) {
    params.event.removed.into_iter().for_each(|folder| workspace.remove_root(folder.uri));
    params.event.added.into_iter().for_each(|folder| workspace.add_root(folder.uri));
    workspace.spawn(scan::scan());
}
