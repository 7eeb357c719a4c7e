//! Loading the program of a session, and naming its files to the client.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use fmc_analysis::base::FileId;
use fmc_analysis::run::debug::Debugger;
use fmc_calculus::machine::integer;
use fmc_calculus::term::{Kind, Location, Term};
use serde::Deserialize;
use serde_json::{Value, json};

use super::control::Phase;
use super::protocol::Client;
use crate::cli::program::{Loaded, Refusal};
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
        let loaded =
            Loaded::from_path(&path, !launch.unchecked).map_err(|refusal| match refusal {
                Refusal::Message(message) => message,
                Refusal::Errors { reports, could_run } => {
                    client.say("stderr", &reports.concat());
                    let first = reports[0].lines().next().unwrap_or_default();
                    let first = anstream::adapter::strip_str(first);
                    let advice = if could_run { " Set `unchecked` to run it anyway." } else { "" };
                    format!("{first}. The debug console shows where.{advice}")
                }
            })?;
        let (analysis, program) = (loaded.sources.analysis(), &loaded.linked.program);
        let seed = launch.seed.unwrap_or_else(|| fastrand::u64(..));
        let debugger = analysis.debugger(&loaded.linked, input, seed).expect("it has an entry");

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

/// Integers between white space or commas.
pub fn integers(text: &str) -> Result<Vec<i64>, String> {
    let words = text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty());
    words.map(|word| integer(word).map_err(|error| error.to_string())).collect()
}

fn input(given: &Value) -> Result<Vec<i64>, String> {
    match given {
        Value::Null => Ok(Vec::new()),
        Value::String(text) => integers(text),
        Value::Array(items) => Ok(items.iter().map(input).collect::<Result<Vec<_>, _>>()?.concat()),
        other => integers(&other.to_string()),
    }
}
