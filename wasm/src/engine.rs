//! One language server and any number of debug sessions, over the same files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fmc_protocol::dap::Adapter;
use fmc_protocol::files::{Memory, News};
use fmc_protocol::lsp::{Session, job};
use fmc_protocol::uri;
use serde_json::{Map, Value, json};

pub struct Engine {
    files: Arc<Memory>,
    pub server: Session,
    adapters: BTreeMap<u32, Adapter>,
    output: Vec<Value>,
}

impl Engine {
    pub fn new() -> Engine {
        let files = Arc::<Memory>::default();
        Engine {
            server: Session::new(files.clone()),
            files,
            adapters: BTreeMap::new(),
            output: Vec::new(),
        }
    }

    pub fn debug(&mut self, session: u32, message: &[u8]) {
        let start = || Adapter::new(self.files.clone(), PathBuf::new());
        let adapter = self.adapters.entry(session).or_insert_with(start);
        self.output.extend(adapter.handle(message).into_iter().map(|it| from_adapter(session, it)));
        if adapter.is_disconnected() {
            self.adapters.remove(&session);
        }
    }

    pub fn set_files(&mut self, changes: &[u8]) {
        let changes: BTreeMap<String, Option<String>> =
            serde_json::from_slice(changes).expect("each file has a text or null");
        // On a drive, a file that is gone may have the name of a new one, but for the letter case.
        let (gone, there): (Vec<_>, _) = changes.into_iter().partition(|(_, text)| text.is_none());
        for (uri, text) in gone.into_iter().chain(there) {
            self.files.set(&uri::path_or_uri(&uri), text);
        }
        self.server.workspace.refresh_imports();
    }

    pub fn run_job(&mut self, job: &[u8]) {
        self.output.push(match job::run(job) {
            Ok(outcome) => json!({ "outcome": outcome }),
            Err(cause) => json!({ "cause": cause }),
        });
    }

    pub fn finish_job(&mut self, message: &[u8]) {
        let message: Value = serde_json::from_slice(message).expect("the host writes JSON");
        let text = |field: &str| message[field].as_str().map(String::from);
        let outcome = text("outcome").ok_or(text("cause").unwrap_or_default());
        self.server.finish_job(&message["id"], outcome);
    }

    pub fn work(&mut self, may_be_slow: bool) -> bool {
        let mut has_worked = self.server.work(may_be_slow);
        for (&session, adapter) in self.adapters.iter_mut().filter(|(_, it)| it.is_running()) {
            self.output.extend(adapter.run_slice().into_iter().map(|it| from_adapter(session, it)));
            has_worked = true;
        }
        has_worked
    }

    /// News of files comes first, since the other messages may refer to it.
    pub fn take_output(&mut self) -> Vec<Value> {
        let uri = |path: &Path| uri::of(path).map(String::from);
        let news = self.files.take_news().into_iter().filter_map(|news| match news {
            News::Wanted(path) => Some(json!({ "wanted": uri(&path)? })),
            News::Shown(path, text) => Some(json!({ "shown": uri(&path)?, "text": text })),
        });
        let served = self.server.take_output().into_iter().map(|message| wrap("lsp", message));
        let jobs = self.server.take_jobs().into_iter();
        let jobs = jobs.map(|(id, job)| json!({ "job": job, "id": id }));
        let exit = self.server.exit_status.take().map(|status| json!({ "exit": status }));
        news.chain(served).chain(jobs).chain(self.output.drain(..)).chain(exit).collect()
    }
}

fn from_adapter(session: u32, message: Value) -> Value {
    let mut wrapped = wrap("dap", message);
    wrapped["session"] = session.into();
    wrapped
}

/// Unlike `json!`, this does not copy the message.
fn wrap(key: &str, message: Value) -> Value {
    Map::from_iter([(key.into(), message)]).into()
}
