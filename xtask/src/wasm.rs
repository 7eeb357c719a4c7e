//! The engine as WebAssembly: getting a compiler for it, building it, and testing it under Node.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Cmd, Shell, cmd};

use crate::{system, target, tools};

const TARGET: &str = "wasm32-unknown-unknown";
/// The release of Rust that is fetched if the installed one cannot be given the target.
const CONDA_RUST: &str = "1.96.0";

/// Parts of the names of the tests of the binary that are about what only the binary has.
const NATIVE_ONLY: &[&str] = &[
    // Bytes on a stream, threads, a clock, the log and the size of the process.
    "lsp::messages::",
    "lsp::tower_lsp_server::",
    "lsp::cancellation::",
    "lsp::logging::",
    "a_panic_fails_one_document",
    "a_run_stays_within_its_memory",
    "an_endless_run_reports_progress",
    "the_end_of_the_input_ends_the_server",
    "wrong_messages_leave_the_session_working",
    // A real disk.
    "lsp::disk::",
    "a_code_links_to_its_explanation",
    "a_file_is_known_through_a_link",
    "a_reduction_opens_as_a_document",
    "a_relative_program_starts_from_cwd",
    "importing_a_pipe",
    "the_prelude_has_a_source",
    "the_prelude_opens_as_a_read_only_file",
    // An item past the limit on its length, which `tests/engine` tests.
    "100_000_steps",
];

/// Builds `target/engine`: `fmc.wasm`, and the scripts of its workers, `browser-worker.js` and
/// `node-worker.cjs`.
pub fn engine(sh: &Shell) -> Result<PathBuf> {
    engine_in(sh, &target().join("engine"))
}

pub fn engine_in(sh: &Shell, dir: &Path) -> Result<PathBuf> {
    let (dir, built) = (sh.create_dir(dir)?, target().join("wasm"));
    cargo(sh)?
        .args(["rustc", "--locked", "--package=fmc-wasm", "--profile=wasm", "--target", TARGET])
        .arg("--target-dir")
        .arg(&built)
        // Else each call and address takes five bytes.
        .args(["--", "-Clink-arg=--compress-relocations"])
        .run()?;
    sh.copy_file(built.join(TARGET).join("wasm/fmc_wasm.wasm"), dir.join("fmc.wasm"))?;
    bundle(sh, "editors/engine/browser-worker.ts", "browser", dir.join("browser-worker.js"))?;
    bundle(sh, "editors/engine/node-worker.ts", "node", dir.join("node-worker.cjs"))?;
    Ok(dir)
}

/// Runs the tests of the worker's wrapper, and those of both protocols with the engine as the server.
pub fn test(sh: &Shell, filter: Option<&str>) -> Result<()> {
    let (dir, node) = (engine(sh)?, system::NODE.program(sh)?);
    for name in ["stdio", "engine.test"] {
        bundle(sh, &format!("tests/engine/{name}.ts"), "node", dir.join(format!("{name}.cjs")))?;
    }
    if filter.is_none() {
        cmd!(sh, "{node} --test-reporter=spec {dir}/engine.test.cjs").run()?;
    }
    let filters = filter.map_or(vec!["lsp::", "dap::"], |filter| vec![filter]);
    let skips = NATIVE_ONLY.iter().map(|name| format!("--skip={name}"));
    cmd!(sh, "cargo test --locked --workspace --test binary -- {filters...} {skips...}")
        .env("FMC_ENGINE", dir.join("stdio.cjs"))
        .run()?;
    Ok(())
}

fn bundle(sh: &Shell, source: &str, platform: &str, output: PathBuf) -> Result<()> {
    tools::npm_script(sh, "esbuild/bin/esbuild")?
        .args([source, "--bundle", "--log-level=warning", "--target=es2022"])
        .args([format!("--platform={platform}"), format!("--outfile={}", output.display())])
        .run()?;
    Ok(())
}

/// A Cargo whose compiler has the target: the installed one if rustup can see to that.
fn cargo(sh: &Shell) -> Result<Cmd<'_>> {
    let has_target = || {
        let folder = cmd!(sh, "rustc --print target-libdir --target {TARGET}").quiet().read();
        folder.is_ok_and(|folder| sh.path_exists(folder))
    };
    if !has_target() && !tools::is_cached("rust-wasm", CONDA_RUST) {
        _ = cmd!(sh, "rustup target add {TARGET}")
            .env("RUSTUP_MAX_RETRIES", "0")
            .ignore_stderr()
            .run();
    }
    if has_target() {
        return Ok(cmd!(sh, "cargo"));
    }
    let packages = [format!("rust={CONDA_RUST}"), format!("rust-std-{TARGET}={CONDA_RUST}")];
    let environment = tools::from_conda(sh, "rust-wasm", CONDA_RUST, &packages)
        .with_context(|| format!("`rustup target add {TARGET}` failed, and so did conda-forge"))?;
    let bin = environment.join(if cfg!(windows) { "Library/bin" } else { "bin" });
    let cargo = sh
        .cmd(bin.join(format!("cargo{EXE_SUFFIX}")))
        .env("RUSTC", bin.join(format!("rustc{EXE_SUFFIX}")));
    // Build scripts are linked for this machine, and that Rust names a linker that is not on PATH.
    let linker =
        format!("CARGO_TARGET_{}_UNKNOWN_LINUX_GNU_LINKER", std::env::consts::ARCH.to_uppercase());
    Ok(cargo.env(linker, "cc"))
}
