//! URIs as the client spelt them.
//!
//! lsp-types parses every URI, which respells some (`file:/a b` becomes `file:///a%20b`) and refuses
//! others. Clients compare URIs as strings, so we put their spelling back on the way out.

use std::collections::HashMap;
use std::sync::Mutex;

use lsp_types::Url;
use serde_json::Value;

use super::message::visit;

/// From our spelling to the client's, where they differ.
#[derive(Default)]
pub struct Spellings(Mutex<HashMap<String, String>>);

impl Spellings {
    pub fn normalise(&self, uri: &mut String) {
        let ours = Url::parse(uri).unwrap_or_else(|_| {
            Url::parse_with_params("unparsed:", [("uri", &uri)]).expect("a scheme alone is a URL")
        });
        let mut spellings = self.0.lock().unwrap();
        if ours.as_str() == uri {
            spellings.remove(uri);
        } else {
            spellings.insert(ours.to_string(), std::mem::replace(uri, ours.into()));
        }
    }

    pub fn restore(&self, message: &mut Value) {
        let spellings = self.0.lock().unwrap();
        if spellings.is_empty() {
            return;
        }
        let theirs = |ours: String| spellings.get(&ours).cloned().unwrap_or(ours);
        visit(message, &mut |key, value| match (key, value) {
            ("uri" | "targetUri", Value::String(uri)) => *uri = theirs(std::mem::take(uri)),
            ("changes", Value::Object(changes)) => {
                let by_uri = std::mem::take(changes).into_iter();
                *changes = by_uri.map(|(uri, edits)| (theirs(uri), edits)).collect();
            }
            _ => {}
        });
    }
}
