//! `cargo xtask`: builds, tries, tests and installs fmc.

mod bench;
mod build;
mod check;
mod dependencies;
mod install;
mod layers;
mod neovim;
mod outside;
mod site;
mod system;
mod tools;
mod vscode;
mod wasm;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail, ensure};
use xshell::Shell;

use crate::build::Profile;

const USAGE: &str = "\
usage: cargo xtask COMMAND

  try [FILE]       open the tour, or FILE, in Neovim with the plugin loaded
  play             build the playground, and serve it on the loopback address
  site             make target/site, the playground as static files
  test [STEP...]   run every check and test, or only the steps named;
                   rust:TOPIC runs some of a step's tests, and so for nvim, vscode and web;
                   it first installs the system packages that they lack, or says how to
  bench [PART...]  measure inference, latency, machine, commands, site and scale, or those named;
                   --cpu counts the server's processor time, for a busy machine
  engine           make target/engine, the server and the debugger as WebAssembly
  install          install the server, the Neovim plugin and the VS Code extension
  package          make the VS Code extension: target/fmc.vsix for this platform, and
                   target/fmc-universal.vsix for every platform and for browsers";

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match run(&args.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &[&str]) -> Result<()> {
    let sh = Shell::new()?;
    sh.change_dir(root());
    match args {
        ["try"] => try_out(&sh, &root().join("examples/tour.fmc")),
        ["try", file] => try_out(&sh, Path::new(file)),
        ["play"] => site::play(&sh),
        ["site"] => {
            println!("made {}", site::build(&sh)?.display());
            Ok(())
        }
        ["test", steps @ ..] => check::run(&sh, steps),
        ["bench", parts @ ..] => bench::run(&sh, parts),
        ["engine"] => {
            println!("made {}", wasm::engine(&sh)?.display());
            Ok(())
        }
        ["install"] => install::run(&sh),
        ["package"] => {
            println!("made {}", build::extension(&sh, Profile::Release)?.display());
            println!("made {}", build::universal_extension(&sh)?.display());
            Ok(())
        }
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}\n\nsteps of test:\n{}", check::list());
            Ok(())
        }
        _ => bail!("`{}` is not a command\n\n{USAGE}", args.join(" ")),
    }
}

fn try_out(sh: &Shell, file: &Path) -> Result<()> {
    let nvim = neovim::for_trying(sh)?;
    let server = build::server(sh, Profile::Debug)?;
    // Not through `sh`, which would keep the terminal's input from the editor.
    let status = Command::new(&nvim)
        .args(["--clean", "-u"])
        .arg(root().join("xtask/try.lua"))
        .arg("--")
        .arg(file)
        .env("FMC_SERVER", server)
        .env("FMC_PLUGIN", root().join("editors/nvim"))
        .status()
        .with_context(|| format!("cannot start {}", nvim.display()))?;
    ensure!(status.success(), "Neovim ended with {status}");
    Ok(())
}

/// The top of the checkout.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

/// Where all that is fetched or packed goes.
fn target() -> PathBuf {
    root().join("target")
}
