//! The user's settings: the section `fmc` of the client's configuration.

use lsp_types::request::WorkspaceConfiguration;
use lsp_types::{ConfigurationItem, ConfigurationParams, MessageType};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Workspace;
use crate::input::Integers;

pub const SECTION: &str = "fmc";

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub diagnostics: Diagnostics,
    pub inlay_hints: InlayHints,
    pub lens: Lens,
    pub evaluate: Evaluate,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Diagnostics {
    /// The codes not to show.
    pub ignore: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct InlayHints {
    /// The type of a definition without a signature.
    pub definitions: bool,
    /// The type of a popped name.
    pub names: bool,
    /// The memory at the end of each line.
    pub memory: bool,
}

impl Default for InlayHints {
    fn default() -> InlayHints {
        InlayHints { definitions: true, names: true, memory: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(default)]
pub struct Lens {
    pub run: bool,
    pub reduction: bool,
}

impl Default for Lens {
    fn default() -> Lens {
        Lens { run: true, reduction: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Evaluate {
    /// The most calls and loop repeats in a run.
    pub fuel: u64,
    /// What a run pops from `in`.
    pub input: Integers,
    /// The most unrollings in a reduction.
    pub unroll: u64,
}

impl Default for Evaluate {
    fn default() -> Evaluate {
        Evaluate { fuel: 20_000_000, input: Integers::default(), unroll: 0 }
    }
}

/// Asks the client for the settings. Until it answers, the old ones hold.
pub fn fetch(workspace: &mut Workspace) {
    let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }];
    workspace.ask::<WorkspaceConfiguration>(
        ConfigurationParams { items },
        |workspace, sections| {
            if let Some(mut sections) = sections {
                apply(workspace, sections.pop().unwrap_or_default());
            }
        },
    );
}

/// Takes `section`, over the initialization options, as the settings. A wrong value is reported and
/// left at its default.
pub fn apply(workspace: &mut Workspace, section: Value) {
    let mut accepted = Value::Object(Default::default());
    let mut values = Vec::new();
    leaves(workspace.initial_settings.clone(), &mut Vec::new(), &mut values);
    leaves(section, &mut Vec::new(), &mut values);
    for (path, value) in values {
        let mut tried = accepted.clone();
        *path.iter().fold(&mut tried, field) = value;
        match Settings::deserialize(&tried) {
            Ok(_) => accepted = tried,
            Err(error) => {
                let name = path.join(".");
                let message = format!("The setting `{SECTION}.{name}` is ignored: {error}");
                workspace.tell(MessageType::WARNING, message);
            }
        }
    }
    let settings = Settings::deserialize(accepted).unwrap_or_default();
    if settings != *workspace.settings {
        workspace.settings = settings.into();
        workspace.changes.all = true;
    }
}

/// Collects each value with its path. A key may be a dotted path itself.
fn leaves(value: Value, path: &mut Vec<String>, found: &mut Vec<(Vec<String>, Value)>) {
    match value {
        Value::Object(fields) => {
            let depth = path.len();
            for (key, value) in fields {
                path.extend(key.splitn(8, '.').map(String::from));
                leaves(value, path, found);
                path.truncate(depth);
            }
        }
        Value::Null => {}
        _ if path.is_empty() => {}
        value => found.push((path.clone(), value)),
    }
}

fn field<'a>(value: &'a mut Value, key: &String) -> &'a mut Value {
    if !value.is_object() {
        *value = Value::Null;
    }
    &mut value[key]
}
