//! Testing the packed extension in a real VS Code.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::build::{self, Profile};
use crate::system::BROWSER;
use crate::{target, tools};

pub fn test(sh: &Shell, filter: Option<&str>) -> Result<()> {
    let browser = BROWSER.program(sh)?;
    let npm = tools::npm_with_packages(sh)?;
    let ending = format!("{}.test.ts", filter.unwrap_or(""));
    let mut files = sh.read_dir("tests/editors/vscode")?;
    files.retain(|file| file.to_string_lossy().ends_with(&ending));
    ensure!(!files.is_empty(), "there is no tests/editors/vscode/{ending}");
    cmd!(sh, "{npm} test -- {files...}")
        .env("FMC_BROWSER", browser)
        .env("FMC_CODE_SERVER", tools::code_server(sh)?)
        .env("FMC_SERVER", build::server(sh, Profile::Debug)?)
        .env("FMC_VSIX", build::extension(sh, Profile::Debug)?)
        .env("FMC_SCREENSHOTS", target().join("screenshots"))
        .run()?;
    Ok(())
}
