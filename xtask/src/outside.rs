//! Checks that the ways to install `fmc` work away from the checkout.
//!
//! The builds are unoptimised, and compile only our own crates again. The `.vsix` is covered by the
//! tests in VS Code.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::{root, target};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LIBRARIES: [&str; 6] =
    ["fmc-syntax", "fmc-calculus", "fmc-infer", "fmc-vm", "fmc-analysis", "fmc-protocol"];

/// Installs the last commit, as `cargo install --git` does for a user.
pub fn from_git(sh: &Shell) -> Result<()> {
    let dir = sh.create_temp_dir()?;
    let target = target_with_dependencies(sh, dir.path())?;
    let _outside = sh.push_dir(dir.path());
    let url = format!("file://{}", root().display());
    cmd!(sh, "cargo install --git {url} fmc --locked --debug --root . --target-dir {target}")
        .run()?;
    works(sh, &dir.path().join("bin"))
}

/// Builds from the archives that would be published, which lack all that is outside each crate.
pub fn from_crates(sh: &Shell) -> Result<()> {
    let dir = sh.create_temp_dir()?;
    let target = target_with_dependencies(sh, dir.path())?;
    let flags = ["--locked", "--allow-dirty", "--no-verify", "--quiet"];
    cmd!(sh, "cargo package --workspace --exclude xtask {flags...} --target-dir {target}").run()?;

    let _outside = sh.push_dir(dir.path());
    for name in LIBRARIES.into_iter().chain(["fmc"]) {
        cmd!(sh, "tar --extract --gzip --file {target}/package/{name}-{VERSION}.crate").run()?;
        let has_licence = sh.path_exists(format!("{name}-{VERSION}/LICENSE-MIT"));
        ensure!(has_licence, "the crate {name} has no licence");
    }
    let _inside = sh.push_dir(format!("fmc-{VERSION}"));
    let patches =
        LIBRARIES.map(|name| format!("--config=patch.crates-io.{name}.path='../{name}-{VERSION}'"));
    cmd!(sh, "cargo build --bin fmc {patches...} --target-dir {target}")
        // A packed crate has lost the workspace's profile.
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .run()?;
    works(sh, &target.join("debug"))
}

/// A target folder with all that the checkout has built but our own crates. In the checkout's own,
/// Cargo would take those for up to date, and compile nothing of what was installed.
fn target_with_dependencies(sh: &Shell, dir: &Path) -> Result<PathBuf> {
    let is_ours = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.contains("fmc") || name.starts_with("binary-")
    };
    for part in ["debug/.fingerprint", "debug/build", "debug/deps"] {
        let copy = sh.create_dir(dir.join("target").join(part))?;
        let mut built = sh.read_dir(target().join(part)).unwrap_or_default();
        built.retain(|path| !is_ours(path));
        if !built.is_empty() {
            cmd!(sh, "cp -pR {built...} {copy}").quiet().run()?;
        }
    }
    Ok(dir.join("target"))
}

/// Types and runs a program that needs the prelude.
fn works(sh: &Shell, folder: &Path) -> Result<()> {
    let fmc = folder.join(format!("fmc{EXE_SUFFIX}"));
    sh.write_file("square.fmc", "square = dup ; mul\nmain = [7].square.print\n")?;
    let types = cmd!(sh, "{fmc} type square.fmc").read()?;
    ensure!(types.starts_with("square : Int => Int"), "`fmc type` printed {types:?}");
    let output = cmd!(sh, "{fmc} run square.fmc").read()?;
    ensure!(output == "49", "`fmc run` printed {output:?}");
    Ok(())
}
