//! Testing the packed extensions in a real VS Code.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::build::{self, Profile};
use crate::system::BROWSER;
use crate::{target, tools};

/// The universal package in the Node.js host and in the web worker host, and the native package.
const SETUPS: [&str; 3] = ["node", "web", "native"];

/// The filter is a topic, a set-up, or both, as in `view:web`.
pub fn test(sh: &Shell, filter: Option<&str>) -> Result<()> {
    let words = filter.into_iter().flat_map(|filter| filter.split(':'));
    let (mut setups, topics): (Vec<_>, Vec<_>) = words.partition(|word| SETUPS.contains(word));
    if setups.is_empty() {
        setups.extend(SETUPS);
    }
    let ending = format!("{}.test.ts", topics.concat());
    let mut files = sh.read_dir("tests/editors/vscode")?;
    files.retain(|file| file.to_string_lossy().ends_with(&ending));
    ensure!(!files.is_empty(), "there is no tests/editors/vscode/{ending}");

    let (browser, npm) = (BROWSER.program(sh)?, tools::npm_with_packages(sh)?);
    let (vscode, server) = (tools::vscode(sh)?, build::server(sh, Profile::Debug)?);
    let (mut universal, mut failed) = (None, Vec::new());
    for setup in setups {
        let vsix = match &universal {
            _ if setup == "native" => &build::extension(sh, Profile::Debug)?,
            Some(packed) => packed,
            None => universal.insert(build::universal_extension(sh)?),
        };
        eprintln!("-- vscode:{setup}");
        let tests = cmd!(sh, "{npm} --silent test --")
            .args(&files)
            .quiet()
            .env("FMC_SETUP", setup)
            .env("FMC_BROWSER", &browser)
            .env("FMC_VSCODE", &vscode)
            .env("FMC_SERVER", &server)
            .env("FMC_VSIX", vsix)
            .env("FMC_SCREENSHOTS", target().join("screenshots"));
        if tests.run().is_err() {
            failed.push(format!("vscode:{setup}"));
        }
    }
    ensure!(failed.is_empty(), "tests failed in {}", failed.join(" and "));
    Ok(())
}
