//! Building the server, and packing it into the VS Code extension.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::Value;
use xshell::{Shell, cmd};

use crate::{target, tools};

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Debug,
    Release,
}

/// Builds the `fmc` binary. Cargo is asked where it is, since users can move the target folder.
pub fn server(sh: &Shell, profile: Profile) -> Result<PathBuf> {
    let release = (profile == Profile::Release).then_some("--release");
    // The whole workspace, so that features unify as in `cargo test` and nothing is built twice.
    let messages = cmd!(sh, "cargo build --locked --workspace --bin fmc {release...}")
        .arg("--message-format=json-render-diagnostics")
        .read()?;
    messages
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .context("cargo built no executable")
}

/// Makes the `.vsix` for this platform.
pub fn extension(sh: &Shell, profile: Profile) -> Result<PathBuf> {
    let npm = tools::npm_with_packages(sh)?;
    let server = server(sh, profile)?;
    let vsix = target().join(if profile == Profile::Debug { "fmc-debug.vsix" } else { "fmc.vsix" });
    sh.create_dir(target())?;

    let licences = [sh.read_file("LICENSE-MIT")?, sh.read_file("LICENSE-APACHE")?].join("\n");
    let _inside = sh.push_dir("editors/vscode");
    sh.write_file("LICENSE.txt", format!("Use this under either licence below.\n\n{licences}"))?;
    sh.remove_path("server")?;
    sh.copy_file(server, sh.create_dir("server")?.join(format!("fmc{EXE_SUFFIX}")))?;
    let platform = platform().map(|name| format!("--target={name}"));
    cmd!(sh, "{npm} run --silent package -- {platform...} --out {vsix}").run()?;
    Ok(vsix)
}

/// VS Code's name for this platform, with which it refuses the package on any other.
fn platform() -> Option<String> {
    let os = match OS {
        "linux" if cfg!(target_env = "musl") => "alpine",
        "linux" => "linux",
        "macos" => "darwin",
        "windows" => "win32",
        _ => return None,
    };
    let arch = match ARCH {
        "x86_64" => "x64",
        "aarch64" => "arm64",
        _ => return None,
    };
    Some(format!("{os}-{arch}"))
}
