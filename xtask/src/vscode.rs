//! Testing the packed extensions in a real VS Code.

use std::fs::File;
use std::process::Command;

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::build::{self, Profile};
use crate::check::test_files;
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
    let files = test_files(sh, "tests/editors/vscode", &topics.concat())?;

    let (browser, npm) = (BROWSER.program(sh)?, tools::npm_with_packages(sh)?);
    let (vscode, server) = (tools::vscode(sh)?, build::server(sh, Profile::Debug)?);
    let universal = setups.iter().any(|it| *it != "native").then(|| build::universal_extension(sh));
    let native = setups.contains(&"native").then(|| build::extension(sh, Profile::Debug));
    let (universal, native) = (universal.transpose()?, native.transpose()?);
    let screenshots = target().join("screenshots");

    // They run at once, since each spends much of its time waiting for VS Code's timers.
    let mut runs = Vec::new();
    for &setup in &setups {
        let vsix = if setup == "native" { &native } else { &universal };
        let tests = cmd!(sh, "{npm} --silent test --")
            .args(&files)
            .env("FMC_SETUP", setup)
            .env("FMC_BROWSER", &browser)
            .env("FMC_VSCODE", &vscode)
            .env("FMC_SERVER", &server)
            .env("FMC_SCREENSHOTS", &screenshots)
            .envs(vsix.iter().map(|vsix| ("FMC_VSIX", vsix)));
        let (mut tests, mut log) = (Command::from(tests), None);
        // The first is seen as it goes, and the others afterwards.
        if !runs.is_empty() {
            let path = log.insert(sh.create_dir(screenshots.join(setup))?.join("tests.log"));
            let file = File::create(path)?;
            tests.stdout(file.try_clone()?).stderr(file);
        }
        runs.push((format!("vscode:{setup}"), tests.spawn()?, log));
    }
    let mut failed = Vec::new();
    for (name, mut run, log) in runs {
        eprintln!("-- {name}");
        failed.extend((!run.wait()?.success()).then_some(name));
        eprint!("{}", log.map(|log| sh.read_file(log)).transpose()?.unwrap_or_default());
    }
    ensure!(failed.is_empty(), "tests failed in {}", failed.join(" and "));
    Ok(())
}
