//! Building the server, and packing it into the VS Code extension.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::{Map, Value};
use xshell::{Shell, cmd};

use crate::{target, tools, wasm};

const EXTENSION: &str = "editors/vscode";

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

/// Makes the `.vsix` for this platform, with the `fmc` program in it.
pub fn extension(sh: &Shell, profile: Profile) -> Result<PathBuf> {
    let server = server(sh, profile)?;
    let (dir, mut manifest) =
        stage(sh, if profile == Profile::Debug { "fmc-debug" } else { "fmc" })?;
    sh.copy_file(server, sh.create_dir(dir.join("server"))?.join(format!("fmc{EXE_SUFFIX}")))?;
    manifest.remove("browser");
    pack(sh, &dir, manifest, "server", platform())
}

/// Makes the `.vsix` for every platform and for browsers, with the server as WebAssembly.
pub fn universal_extension(sh: &Shell) -> Result<PathBuf> {
    let (dir, manifest) = stage(sh, "fmc-universal")?;
    wasm::engine_in(sh, &dir.join("engine"))?;
    bundle(sh, "src/browser.ts", &["--platform=browser", "--format=cjs"], &dir)?;
    pack(sh, &dir, manifest, "engine", None)
}

type Manifest = Map<String, Value>;

/// A new folder with what both packages hold, and the manifest that they start from.
fn stage(sh: &Shell, name: &str) -> Result<(PathBuf, Manifest)> {
    let (source, dir) = (Path::new(EXTENSION), target().join("package").join(name));
    sh.remove_path(&dir)?;
    let grammars = sh.create_dir(dir.join("syntaxes"))?;
    for grammar in sh.read_dir(source.join("syntaxes"))? {
        sh.copy_file(grammar, &grammars)?;
    }
    for file in ["README.md", "language-configuration.json"] {
        sh.copy_file(source.join(file), &dir)?;
    }
    let licences = [sh.read_file("LICENSE-MIT")?, sh.read_file("LICENSE-APACHE")?].join("\n");
    let licence = format!("Use this under either licence below.\n\n{licences}");
    sh.write_file(dir.join("LICENSE.txt"), licence)?;
    bundle(sh, "src/node.ts", &["--platform=node"], &dir)?;
    bundle(sh, "webview/view.ts", &[], &dir)?;
    Ok((dir, serde_json::from_str(&sh.read_file(source.join("package.json"))?)?))
}

fn bundle(sh: &Shell, source: &str, flags: &[&str], dir: &Path) -> Result<()> {
    let common = ["--bundle", "--minify", "--target=es2023", "--external:vscode"];
    tools::npm_script(sh, "esbuild/bin/esbuild")?
        .arg(format!("{EXTENSION}/{source}"))
        .args(common.iter().chain(flags))
        .args(["--log-level=warning".into(), format!("--outdir={}", dir.join("dist").display())])
        .run()?;
    Ok(())
}

/// Packs a staged folder, whose server is in the subfolder `server`.
fn pack(
    sh: &Shell,
    dir: &Path,
    mut manifest: Manifest,
    server: &str,
    platform: Option<String>,
) -> Result<PathBuf> {
    let files = manifest.get_mut("files").and_then(Value::as_array_mut);
    files.context("the extension's manifest lists no files")?.push(server.into());
    sh.write_file(dir.join("package.json"), serde_json::to_string_pretty(&manifest)?)?;
    let vsix = target().join(dir.file_name().unwrap_or_default()).with_extension("vsix");
    let vsce = tools::npm_script(sh, "@vscode/vsce/vsce")?;
    let _inside = sh.push_dir(dir);
    vsce.args(["package", "--no-dependencies", "--allow-missing-repository"])
        .args(platform.map(|name| format!("--target={name}")))
        .arg("--out")
        .arg(&vsix)
        .run()?;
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
