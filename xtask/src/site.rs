//! The playground: building it, serving it, testing it and measuring it.

use std::path::PathBuf;

use anyhow::Result;
use xshell::{Cmd, Shell};

use crate::check::test_files;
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
    let files = test_files(sh, "tests/editors/web", filter.unwrap_or(""))?;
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
    tools::npm_script(sh, "tsx/dist/cli.mjs")
}
