//! Loading the program of a session, and naming its files to the client.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use fmc_analysis::base::FileId;
use fmc_analysis::run::debug::Debugger;
use fmc_analysis::run::{Checks, input};
use fmc_calculus::term::{Kind, Location, Term};
use serde::Deserialize;
use serde_json::{Value, json};

use super::control::Phase;
use super::protocol::Client;
use crate::cli::program::Loaded;
use crate::disk;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    program: Option<PathBuf>,
    #[serde(default)]
    stop_on_entry: bool,
    #[serde(default)]
    input: Value,
    seed: Option<u64>,
    #[serde(default)]
    unchecked: bool,
    #[serde(default)]
    no_debug: bool,
}

pub struct Session {
    pub loaded: Loaded,
    pub debugger: Debugger,
    pub phase: Phase,
    pub stop_on_entry: bool,
    /// Whether the run is to stop anywhere.
    pub is_debugging: bool,
    /// The main stack, and the other locations that the program pushes to or pops, by name.
    pub locations: Vec<Location>,
    paths: HashMap<FileId, PathBuf>,
    /// By their paths without links.
    files: HashMap<PathBuf, FileId>,
}

impl Session {
    pub fn launch(launch: Launch, client: &mut Client) -> Result<Session, String> {
        let path = launch.program.ok_or("`launch` needs `program`, the path of an .fmc file")?;
        let input = input(&launch.input)?;
        let checks = if launch.unchecked { Checks::Unchecked } else { Checks::All };
        let loaded = Loaded::from_path(&path, checks).map_err(|(reason, could_run, reports)| {
            if reports.is_empty() {
                return reason;
            }
            client.say("stderr", &reports);
            let advice = if could_run { " Set `unchecked` to run it anyway." } else { "" };
            format!("{reason}. The debug console shows where.{advice}")
        })?;
        let (analysis, program) = (loaded.sources.analysis(), loaded.runner.program());
        let seed = launch.seed.unwrap_or_else(|| fastrand::u64(..));
        let debugger =
            analysis.debugger(&loaded.runner.linked, input, seed).expect("it has an entry");

        let subterms = program.definitions.values().chain(&program.entry).flat_map(Term::subterms);
        let used = subterms.filter_map(|term| match term.kind() {
            Kind::Push(_, a, _) | Kind::Pop(a, ..) => Some(a.clone()),
            _ => None,
        });
        let shown = used.filter(|a| !a.is_stream() || *a == Location::IN).chain([Location::MAIN]);
        let locations = shown.collect::<BTreeSet<_>>().into_iter().collect();

        let mut paths: HashMap<_, _> =
            analysis.files().into_iter().map(|file| (file, analysis.path(file).into())).collect();
        let prelude = disk::cache::file("prelude.fmc", analysis.text(FileId::PRELUDE));
        paths.extend(prelude.map(|path| (FileId::PRELUDE, path)));
        Ok(Session {
            files: paths.iter().map(|(&file, path)| (without_links(path), file)).collect(),
            paths,
            loaded,
            debugger,
            phase: Phase::Configuring,
            stop_on_entry: launch.stop_on_entry,
            is_debugging: !launch.no_debug,
            locations,
        })
    }

    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.files.get(&without_links(path)).copied()
    }

    /// The protocol's `Source`.
    pub fn source(&self, file: FileId) -> Value {
        let Some(path) = self.paths.get(&file) else { return json!({ "name": "prelude.fmc" }) };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        json!({ "name": name, "path": path.to_string_lossy() })
    }
}

fn without_links(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

pub fn integers(text: &str) -> Result<Vec<i64>, String> {
    input::integers(text).map_err(|error| error.to_string())
}

fn input(given: &Value) -> Result<Vec<i64>, String> {
    match given {
        Value::Null => Ok(Vec::new()),
        Value::String(text) => integers(text),
        Value::Array(items) => Ok(items.iter().map(input).collect::<Result<Vec<_>, _>>()?.concat()),
        other => integers(&other.to_string()),
    }
}
