//! Tools that are fetched on first use, at pinned versions.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Cmd, Shell, cmd};

use crate::{root, system, target};

const CODE_SERVER: &str = "4.100.3";

/// The folder of a tool under `target/tools`, which `fetch` fills unless it has done so before.
/// A fetch that was interrupted starts afresh.
pub fn cached(
    sh: &Shell,
    name: &str,
    version: &str,
    fetch: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let dir = folder(name, version);
    if !is_cached(name, version) {
        eprintln!("fetching {name} {version} into {}", dir.display());
        sh.remove_path(&dir)?;
        sh.create_dir(&dir)?;
        fetch(&dir).with_context(|| format!("cannot fetch {name} {version}"))?;
        sh.write_file(dir.join(".complete"), "")?;
    }
    Ok(dir)
}

pub fn is_cached(name: &str, version: &str) -> bool {
    folder(name, version).join(".complete").exists()
}

fn folder(name: &str, version: &str) -> PathBuf {
    target().join(format!("tools/{name}-{version}"))
}

pub fn conda() -> Option<PathBuf> {
    ["micromamba", "mamba", "conda"].into_iter().find_map(system::find)
}

/// The top of an environment with packages from conda-forge.
pub fn from_conda(sh: &Shell, name: &str, version: &str, packages: &[String]) -> Result<PathBuf> {
    let dir = cached(sh, name, version, |dir| {
        let conda = conda().context(
            "there is no micromamba, mamba or conda on PATH; see https://conda-forge.org/download",
        )?;
        let flags = ["--yes", "--quiet", "--override-channels", "--channel=conda-forge"];
        Ok(cmd!(sh, "{conda} create {flags...} --prefix {dir}/env {packages...}").run()?)
    })?;
    Ok(dir.join("env"))
}

/// A program of conda-forge's, or the system's own where there is nothing to fetch it with.
pub fn program(sh: &Shell, name: &str, version: &str) -> Result<PathBuf> {
    if let (None, Some(found)) = (conda(), system::find(name)) {
        return Ok(found);
    }
    let environment = from_conda(sh, name, version, &[format!("{name}={version}")])?;
    Ok(environment.join(format!("bin/{name}{EXE_SUFFIX}")))
}

/// The folder of the VS Code that is inside code-server, which can serve itself to a browser.
///
/// Its own install scripts download binaries from outside the registry, so none of them is run. That
/// leaves it without a terminal, file search and log files, none of which the tests use.
pub fn vscode(sh: &Shell) -> Result<PathBuf> {
    let dir = cached(sh, "code-server", CODE_SERVER, |dir| {
        let npm = system::npm(sh)?;
        let _inside = sh.push_dir(dir);
        let archive = cmd!(sh, "{npm} pack --silent code-server@{CODE_SERVER}").read()?;
        cmd!(sh, "tar --extract --gzip --strip-components=1 --file {archive}").run()?;
        sh.remove_path(archive)?;
        let _inside = sh.push_dir("lib/vscode");
        Ok(cmd!(sh, "{npm} install --omit=dev --ignore-scripts {NPM_QUIET...}").run()?)
    })?;
    Ok(dir.join("lib/vscode"))
}

const NPM_QUIET: &[&str] = &["--no-audit", "--no-fund", "--loglevel=error"];

/// A script of an npm package. `npm exec` would not find it from a staged folder.
pub fn npm_script<'a>(sh: &'a Shell, script: &str) -> Result<Cmd<'a>> {
    npm_with_packages(sh)?;
    Ok(sh.cmd(system::NODE.program(sh)?).arg(root().join("node_modules").join(script)).quiet())
}

/// npm, once the packages of `package-lock.json` are in place: under `target`, with a link to them
/// where Node.js looks.
pub fn npm_with_packages(sh: &Shell) -> Result<PathBuf> {
    let npm = system::npm(sh)?;
    let wanted = sh.read_file("package-lock.json")?;
    let installed = "node_modules/.installed-from.json";
    if sh.read_file(installed).ok().as_ref() == Some(&wanted) {
        return Ok(npm);
    }
    // Windows lets few users make links, so there they go in the usual place.
    let dir = if cfg!(unix) { target().join("tools/npm") } else { root().to_owned() };
    #[cfg(unix)]
    {
        sh.write_file(dir.join("package-lock.json"), &wanted)?;
        for file in ["package.json", "editors/vscode/package.json", "editors/web/package.json"] {
            sh.write_file(dir.join(file), sh.read_file(file)?)?;
        }
        // The link may dangle, and `remove_path` passes over what does not exist.
        let link = root().join("node_modules");
        std::fs::remove_file(&link).or_else(|_| sh.remove_path(&link))?;
        std::os::unix::fs::symlink("target/tools/npm/node_modules", link)?;
    }
    let _inside = sh.push_dir(dir);
    cmd!(sh, "{npm} ci --ignore-scripts {NPM_QUIET...}").run()?;
    sh.write_file(installed, wanted)?;
    Ok(npm)
}
