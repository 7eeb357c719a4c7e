//! Latency beside ty, a language server for Python that is also built on Rust and salsa.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::json;
use xshell::{Shell, cmd};

use super::client::{Client, Clock, Document, uri};
use super::{figure, header, median, ratio, row, shapes};
use crate::{system, tools};

const TY: &str = "1.5.0";
const DEFINITIONS: usize = 10_000;
const SERVERS: usize = 3;
const FIGURES: [&str; 4] =
    ["open to diagnostics, ms", "edit to diagnostics, ms", "edit to hover, ms", "peak memory, MB"];

/// The twin of [`shapes::definitions`], with every type written out.
fn python(count: usize) -> String {
    let define = |k| match (k, shapes::callees(k), shapes::mark(k == count / 2)) {
        (0, ..) => "def f0(n: int) -> int:\n    m = n\n    return m\n".into(),
        (_, (one, other), mark) => format!(
            "def f{k}(n: int) -> int:\n    if n > {k}: return f{one}(n - 7{mark})\n    \
             else: return f{other}(n * 3)\n"
        ),
    };
    (0..count).map(define).collect()
}

fn fetch_ty(sh: &Shell) -> Result<PathBuf> {
    let dir = tools::cached(sh, "ty", TY, |dir| {
        let python = system::PIP.program(sh)?;
        let flags = ["--quiet", "--disable-pip-version-check", "--only-binary=:all:"];
        let install = cmd!(sh, "{python} -m pip install {flags...} --target {dir} ty=={TY}");
        Ok(install.env("PIP_ROOT_USER_ACTION", "ignore").run()?)
    })?;
    Ok(dir.join(format!("bin/ty{EXE_SUFFIX}")))
}

struct Side<'a> {
    program: &'a Path,
    argument: &'a str,
    language: &'a str,
    file: &'a str,
    text: String,
    /// How far the name of a callee is from the edit.
    to_callee: isize,
}

pub fn run(sh: &Shell, fmc: &Path, clock: Clock) -> Result<()> {
    let ty = fetch_ty(sh).inspect_err(|error| eprintln!("ty is left out: {error:#}")).ok();
    let text = shapes::definitions(DEFINITIONS);
    let ours =
        Side { program: fmc, argument: "lsp", language: "fmc", file: "a.fmc", text, to_callee: 6 };
    let theirs = ty.as_deref().map(|program| {
        let (language, text) = ("python", python(DEFINITIONS));
        Side { program, argument: "server", language, file: "a.py", text, to_callee: -8 }
    });
    let mut runs = [Vec::new(), Vec::new()];
    for _ in 0..SERVERS {
        runs[0].push(measure(sh, &ours, clock)?);
        runs[1].extend(theirs.as_ref().map(|side| measure(sh, side, clock)).transpose()?);
    }
    header(
        &format!("Latency on {DEFINITIONS} definitions, beside ty {TY}"),
        &["fmc", "ty", "fmc / ty"],
    );
    for (index, label) in FIGURES.into_iter().enumerate() {
        let [ours, theirs] = runs.each_ref().map(|runs| {
            let figures: Vec<f64> = runs.iter().filter_map(|run| run[index]).collect();
            (!figures.is_empty()).then(|| median(figures))
        });
        row(label, [figure(ours), figure(theirs), ratio(ours, theirs)]);
    }
    Ok(())
}

fn measure(sh: &Shell, side: &Side, clock: Clock) -> Result<[Option<f64>; 4]> {
    let (folder, mut document) = (sh.create_temp_dir()?, Document::new(&side.text, "0"));
    let path = folder.path().join(side.file);
    let mut client = Client::start(side.program, side.argument, folder.path())?;
    sh.write_file(&path, &document.text)?;
    let uri = uri(&path);
    let diagnose = |client: &mut Client| {
        let errors = client.errors(&uri)?;
        ensure!(errors.is_empty(), "{} has an error: {}", side.file, errors[0]);
        Ok(())
    };
    let open = client.time(clock, 1, |client| {
        client.open(&uri, side.language, &document.text)?;
        diagnose(client)
    })?;
    let edit = client.time(clock, 11, |client| {
        document.edit(client, &uri)?;
        diagnose(client)
    })?;
    let hover = client.time(clock, 11, |client| {
        document.edit(client, &uri)?;
        let at = json!({ "position": document.position(side.to_callee) });
        let hover = client.ask(&uri, "hover", at)?.to_string();
        ensure!(hover.to_lowercase().contains("int"), "the hover shows no type: {hover}");
        Ok(())
    })?;
    Ok([Some(open), Some(edit), Some(hover), client.megabytes()])
}
