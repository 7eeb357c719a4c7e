//! Loading the program of a session, and naming its files to the client.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fmc_analysis::base::FileId;
use fmc_analysis::base::diagnostic::Diagnostic;
use fmc_analysis::run::debug::Debugger;
use fmc_analysis::run::{Checks, Refusal};
use fmc_calculus::term::Term;
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Client;
use super::control::Phase;
use crate::files::{self, Files};
use crate::input::Integers;
use crate::snippet::{self, Style};
use crate::text::Text;
use crate::uri;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    program: Option<String>,
    cwd: Option<String>,
    definition: Option<String>,
    #[serde(default)]
    stop_on_entry: Value,
    #[serde(default)]
    stop_at_end: bool,
    fuel: Option<u64>,
    #[serde(default)]
    input: Value,
    seed: Option<u64>,
    #[serde(default)]
    unchecked: bool,
    #[serde(default)]
    no_debug: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnEntry {
    Run,
    Stop,
    /// With nowhere else to stop, the run would be over before there was anything to see.
    StopWithoutBreakpoints,
}

pub struct Session {
    pub debugger: Debugger,
    pub sources: Sources,
    pub phase: Phase,
    pub on_entry: OnEntry,
    /// Whether the final state is a stop, from which the run can only go back.
    pub stops_at_end: bool,
    /// How many steps a run may take before it pauses, and how many it has taken since it last stopped.
    pub fuel: Option<u64>,
    pub spent: u64,
    /// Whether the run is to stop anywhere.
    pub is_debugging: bool,
    /// Whether a line or function breakpoint can stop this program.
    pub has_breakpoints: bool,
    /// The values whose parts the client may ask for during this stop.
    pub expandable: Vec<Term>,
}

/// The files of the program, as they were at the launch.
pub struct Sources {
    files: Arc<dyn Files>,
    by_identity: HashMap<PathBuf, FileId>,
    /// The paths as the client spells them. The prelude has none if it cannot be shown.
    paths: HashMap<FileId, PathBuf>,
    texts: HashMap<FileId, Text>,
}

impl Session {
    pub fn launch(
        launch: Launch,
        files: &Arc<dyn Files>,
        folder: &Path,
        client: &mut Client,
    ) -> Result<Session, String> {
        let given = launch.program.ok_or("`launch` needs `program`, the path of an .fmc file")?;
        let Integers(input) = launch.input.try_into()?;
        let on_entry = match launch.stop_on_entry {
            Value::Null | Value::Bool(false) => OnEntry::Run,
            Value::Bool(true) => OnEntry::Stop,
            auto if auto == "auto" => OnEntry::StopWithoutBreakpoints,
            other => {
                return Err(format!("`stopOnEntry` is true, false or \"auto\", and not {other}"));
            }
        };

        let named =
            join(&uri::path_or_uri(&launch.cwd.unwrap_or_default()), &uri::path_or_uri(&given));
        // Collecting the parts leaves out each `.`.
        let path: PathBuf = join(folder, &named).components().collect();
        let text = files
            .read(&path)
            .map_err(|cause| format!("cannot read `{}`: {cause}", uri::text_of(&named)))?;
        let mut host = files::host(files);
        let main = host.file(&path);
        host.set_text(main, &text);
        files::read_imports(&mut host, &**files);

        let analysis = host.analysis();
        let mut paths: HashMap<_, PathBuf> =
            analysis.files().into_iter().map(|file| (file, analysis.path(file).into())).collect();
        paths.extend(
            files
                .show("prelude.fmc", analysis.text(FileId::PRELUDE))
                .map(|path| (FileId::PRELUDE, path)),
        );
        let by_identity = paths.iter().map(|(&file, path)| (files.identity(path), file)).collect();
        paths.insert(main, path);
        let all = analysis.files().into_iter().chain([FileId::PRELUDE]);
        let texts = all.map(|file| (file, Text::new(analysis.text(file)))).collect();
        let sources = Sources { files: files.clone(), by_identity, paths, texts };

        let checks = if launch.unchecked { Checks::Unchecked } else { Checks::All };
        let runner = analysis
            .runner(main, launch.definition.as_deref(), checks)
            .map_err(|it| sources.refuse(it, client))?;
        let seed = launch.seed.unwrap_or_else(|| fastrand::u64(..));
        Ok(Session {
            debugger: analysis.debugger(&runner.linked, input, seed).expect("it has an entry"),
            sources,
            phase: Phase::Configuring,
            on_entry,
            stops_at_end: launch.stop_at_end,
            fuel: launch.fuel,
            spent: 0,
            is_debugging: !launch.no_debug,
            has_breakpoints: false,
            expandable: Vec::new(),
        })
    }
}

/// As [`Path::join`], which knows only the roots of the system that it runs on.
fn join(folder: &Path, path: &Path) -> PathBuf {
    match path.to_str() {
        _ if uri::of(path).is_some() => path.into(),
        Some(written) => fmc_analysis::base::path::join(folder, written),
        None => folder.join(path),
    }
}

impl Sources {
    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.by_identity.get(&self.files.identity(path)).copied()
    }

    /// Takes over the client's spelling of a file, so that it opens no second copy of it.
    pub fn respell(&mut self, path: &Path) {
        self.paths.extend(self.file(path).map(|file| (file, path.into())));
    }

    pub fn text(&self, file: FileId) -> &Text {
        &self.texts[&file]
    }

    /// Whether a file of the program has another text than at the launch.
    pub fn has_changed(&self, path: &Path) -> bool {
        let is_same =
            |file| self.files.read(path).is_ok_and(|now| Text::new(&now) == *self.text(file));
        self.file(path).is_some_and(|file| !is_same(file))
    }

    /// The protocol's `Source`.
    pub fn source(&self, file: FileId) -> Value {
        let Some(path) = self.paths.get(&file) else { return json!({ "name": "prelude.fmc" }) };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        json!({ "name": name, "path": uri::text_of(path) })
    }

    /// A diagnostic with an excerpt of its place.
    pub fn report(&self, file: FileId, diagnostic: &Diagnostic) -> String {
        let source = |file| {
            let path = self.paths.get(&file).filter(|_| file != FileId::PRELUDE);
            (path.map_or("<prelude>".into(), |path| uri::text_of(path)), self.text(file).clone())
        };
        snippet::render(&source, file, diagnostic, Style::Plain)
    }

    /// Writes the errors to the console, and gives the message of the failed launch.
    fn refuse(
        &self,
        Refusal { reason, errors, could_run }: Refusal,
        client: &mut Client,
    ) -> String {
        if errors.is_empty() {
            return reason;
        }
        client.say(
            "stderr",
            &String::from_iter(errors.iter().map(|(file, it)| self.report(*file, it))),
        );
        let advice = if could_run { " Set `unchecked` to run it anyway." } else { "" };
        format!("{reason}. The debug console shows where.{advice}")
    }
}
