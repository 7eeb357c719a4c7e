//! The playground: building it, serving it, testing it and measuring it.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use xshell::{Cmd, Shell, cmd};

use crate::system::{self, BROWSER, NODE, NPM};
use crate::{target, tools, wasm};

/// Writes `target/site`.
pub fn build(sh: &Shell) -> Result<PathBuf> {
    system::provide(sh, &[&NODE, &NPM])?;
    let (engine, site) = (wasm::engine(sh)?, target().join("site"));
    tsx(sh)?.arg("editors/web/build.ts").args([&engine, &site]).run()?;
    Ok(site)
}

pub fn play(sh: &Shell) -> Result<()> {
    let site = build(sh)?;
    Ok(tsx(sh)?.arg("editors/web/serve.ts").arg(site).run()?)
}

pub fn test(sh: &Shell, filter: Option<&str>) -> Result<()> {
    let ending = format!("{}.test.ts", filter.unwrap_or(""));
    let mut files = sh.read_dir("tests/editors/web")?;
    files.retain(|file| file.to_string_lossy().ends_with(&ending));
    ensure!(!files.is_empty(), "there is no tests/editors/web/{ending}");
    in_browser(sh, tsx(sh)?.args(["--test", "--test-reporter=spec"]).args(files))
}

pub fn bench(sh: &Shell) -> Result<()> {
    system::provide(sh, &[&BROWSER])?;
    in_browser(sh, tsx(sh)?.arg("tests/editors/web/bench.ts"))
}

fn in_browser(sh: &Shell, command: Cmd) -> Result<()> {
    let command = command.env("FMC_SITE", build(sh)?).env("FMC_BROWSER", BROWSER.program(sh)?);
    Ok(command.env("FMC_SCREENSHOTS", target().join("screenshots")).run()?)
}

/// The runner of TypeScript.
fn tsx(sh: &Shell) -> Result<Cmd<'_>> {
    let npm = tools::npm_with_packages(sh)?;
    Ok(cmd!(sh, "{npm} exec --no -- tsx").quiet())
}
